"""Crossover: a plan takes over ships' rotations, with their cargo, from another plan."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.kernels import ruin
from solver.search.lns import Lns
from solver.search.repair import repair
from solver.search.workspace import Workspace, ship_bits

_NOTICEABLE_H = 0.5


def graft(space: Workspace, donor: Chromosome, ships: Sequence[int], hope: float, ceiling: float) -> bool:
    """Whole rotations are taken, so every lock that the donor keeps is kept."""
    s = space.tables
    for ship in ships:
        span = space.spans[ship]
        s.new_times[span.start : span.stop] = donor.order[span.start : span.stop]
        if not ruin.rotate(s, ship, True):
            return False
    lots = np.flatnonzero((donor.cargo != s.lots["path"]) & (donor.cargo >= 0))
    now, rides = s.lots["path"][lots], s.paths["ships"]
    lots = lots[(now < 0) | ((rides[now] | rides[donor.cargo[lots]]) & ship_bits(ships) != 0)]
    s.new_paths[:] = -1
    s.new_paths[lots] = donor.cargo[lots]
    ruin.adopt_paths(s)
    return repair(space, 1.0, 1.0, ceiling, hope)


def cross(lns: Lns, donor: Chromosome) -> None:
    """Graft the ships in which the donor differs, alone and then a few together, wherever that pays."""
    space, calls = lns.space, lns.space.tables.calls
    for size in (1, 2, 3):
        differs = calls["place"] != donor.order["place"]
        if size == 1:
            differs |= (calls["place"] >= 0) & (
                abs(calls["depart_h"] - donor.order["depart_h"]) > _NOTICEABLE_H
            )
        ships = sorted(set(calls["ship"][differs].tolist()).intersection(space.hit_ships))
        lns.rng.shuffle(ships)
        for first in range(0, len(ships) - size + 1, size):
            if not lns.should_stop():
                lns.attempt(partial(graft, space, donor, ships[first : first + size], lns.scale))
