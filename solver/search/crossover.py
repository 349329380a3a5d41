"""Crossover: a plan takes over ships' rotations, with their cargo, from another plan."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.search.chromosome import Chromosome
from solver.search.kernels import ruin
from solver.search.lns import Lns
from solver.search.repair import repair
from solver.search.workspace import Workspace, ship_bits

_NOTICEABLE_H = 0.5
_GRAFT_SIZES = (1, 2, 3, 5)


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
    """Graft the ships in which the donor differs, wherever that pays: each alone, and then together with
    those that it trades the most cargo with."""
    space, calls, tried = lns.space, lns.space.tables.calls, set[frozenset[int]]()
    for size in _GRAFT_SIZES:
        differs = calls["place"] != donor.order["place"]
        if size == 1:
            differs |= (calls["place"] >= 0) & (
                abs(calls["depart_h"] - donor.order["depart_h"]) > _NOTICEABLE_H
            )
        ships = sorted(set(calls["ship"][differs].tolist()).intersection(space.hit_ships))
        if len(ships) <= size // 2:
            return
        lns.rng.shuffle(ships)
        ties = _ties_teu(space, donor, ships) if size > 1 else np.eye(len(ships))
        for first in range(len(ships)):
            cluster = [first]
            while len(cluster) < min(size, len(ships)):
                pull = ties[cluster].sum(axis=0)
                pull[cluster] = -1
                cluster.append(int(pull.argmax()))
            chosen = [ships[i] for i in cluster]
            if frozenset(chosen) not in tried and not lns.should_stop():
                tried.add(frozenset(chosen))
                lns.attempt(partial(graft, space, donor, chosen, lns.scale))


def _ties_teu(space: Workspace, donor: Chromosome, ships: Sequence[int]) -> NDArray[np.float64]:
    """For each two ships, the cargo that the plans route differently and that either plan puts on each."""
    lots, rides = space.tables.lots, space.tables.paths["ships"]
    moved = np.flatnonzero(donor.cargo != lots["path"])
    either = rides[lots["path"][moved]] | rides[donor.cargo[moved]]
    aboard = np.array([either & ship_bits([ship]) != 0 for ship in ships], dtype=float)
    return np.asarray(np.einsum("al,bl->ab", aboard * lots["teu"][moved], aboard))
