"""The last pass over the best plan, so that no planner can spot an easy saving or a needless change."""

from functools import partial

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.kernels import state, stowage
from solver.search.lns import Lns
from solver.search.repair import settle
from solver.search.tables import SECOND_H
from solver.search.workspace import Workspace


def polish(lns: Lns, best: Chromosome) -> Chromosome:
    space = lns.space
    space.load(best)
    lns.temperature = 0.0
    for ship, rotations in lns.rotations.items():
        for calls in rotations.neighbours(tuple(space.rotation(ship)), reach=1):
            if lns.loss.get(calls, 0.0) < 0.2 * lns.scale and not lns.should_stop():
                lns.attempt(partial(lns.sail, calls))
    tie = 1e-9 * max(space.cost, 1.0)
    space.run["precision_h"], space.run["least_gain"] = SECOND_H, tie / 100
    for _ in range(3):
        before = space.cost
        if not lns.should_stop():
            lns.attempt(partial(_reroute_all, space), slack=tie)
        for ship in _troubled(space):
            if not lns.should_stop():
                lns.attempt(partial(_settle_one, space, ship))
        _slide_connections(lns)
        if space.cost > before - 100 * tie:
            break
    return space.save()


def _troubled(space: Workspace) -> list[int]:
    return [int(v) for v in np.flatnonzero(space.tables.ships["hit"] | space.tables.ships["late"])]


def _reroute_all(space: Workspace, _: float) -> bool:
    space.keep_room()
    stowage.reroute_all(space.tables)
    return settle(space)


def _settle_one(space: Workspace, ship: int, _: float) -> bool:
    state.touch(space.tables, ship)
    return settle(space)


def _slide_connections(lns: Lns) -> None:
    """Where one ship waits for another, neither can gain alone. Search along the line on which both move."""
    s = lns.space.tables
    legs = s.legs[: lns.space.run["n_legs"]]
    onward = np.flatnonzero((s.paths["lots"][legs["path"]] > 0) & (legs["ship"] >= 0) & (legs["start"] >= 0))
    onward = onward[(onward > s.paths["leg0"][legs["path"][onward]]) & (legs["ship"][onward - 1] >= 0)]
    tight = onward[s.calls["depart_h"][legs["start"][onward]] - legs["ready_h"][onward] < 0.1]
    troubled = set(_troubled(lns.space))
    for feeder in sorted({int(c) for c in legs["end"][tight - 1] if lns.ship_of[c] in troubled}):
        hours, tries = 2.0, 0
        while hours > 0.01 and tries < 20 and not lns.should_stop():
            tries += 1
            if not any(lns.attempt(partial(lns.slide, feeder, way * hours)) for way in (-1, 1)):
                hours /= 4
