"""Crossover: a plan takes over ships' rotations, with their cargo, from another plan."""

from collections.abc import Sequence

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.kernels import ruin
from solver.search.lns import Lns
from solver.search.repair import repair
from solver.search.workspace import Workspace


def graft(space: Workspace, donor: Chromosome, ships: Sequence[int], ceiling: float) -> bool:
    """Whole rotations are taken, so every lock that the donor keeps is kept."""
    s, bits = space.tables, 0
    for ship in ships:
        span = space.spans[ship]
        s.new_times[span.start : span.stop] = donor.order[span.start : span.stop]
        if not ruin.rotate(s, ship, True):
            return False
        bits |= 1 << (ship & 63)
    lots = np.flatnonzero((donor.cargo != s.lots["path"]) & (donor.cargo >= 0))
    now, touching = s.lots["path"][lots], s.paths["ships"]
    lots = lots[(now < 0) | ((touching[now] | touching[donor.cargo[lots]]) & np.uint64(bits) != 0)]
    s.new_paths[:] = -1
    s.new_paths[lots] = donor.cargo[lots]
    ruin.adopt_paths(s)
    return repair(space, 1.0, 1.0, ceiling, np.inf)


def cross(lns: Lns, donor: Chromosome) -> list[int]:
    """Graft the ships in which the donor differs, alone and a few together, wherever that pays.

    Returns the ships that were taken over.
    """
    space, rng, calls = lns.space, lns.rng, lns.space.tables.calls
    taken: list[int] = []
    for size in (1, 2, 3):
        differs = (calls["place"] != donor.order["place"]) | (
            abs(calls["depart_h"] - donor.order["depart_h"]) > 0.5
        )
        ships = sorted(set(calls["ship"][differs].tolist()) & set(space.hit_ships))
        rng.shuffle(ships)
        for first in range(0, len(ships) - size + 1, size):
            some = ships[first : first + size]
            if lns.should_stop():
                return taken
            if lns.attempt(lambda ceiling, some=some: graft(space, donor, some, ceiling)):
                taken += some
    return taken
