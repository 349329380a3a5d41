"""The last pass over the best plan, so that no planner can spot an easy saving or a needless change."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.kernels import ripple, state, stowage
from solver.search.lns import Lns, Move
from solver.search.repair import KEEP_ALL, settle
from solver.search.tables import SECOND_H
from solver.search.workspace import Workspace


def polish(lns: Lns, best: Chromosome) -> Chromosome:
    space = lns.space
    space.load(best)
    lns.aim()

    def attempt(move: Move, slack: float = 0.0) -> None:
        if not lns.should_stop():
            lns.attempt(move, slack)

    def exactly() -> None:
        """Times to the second, and every lot on its cheapest path. Ties go to the booking."""
        tie = 1e-9 * max(space.cost, 1.0)
        space.run["precision_h"], space.run["least_gain"] = SECOND_H, tie / 100
        attempt(partial(_reroute_all, space), tie)
        for ship in _troubled(space):
            attempt(partial(_settle_one, space, ship), tie)

    exactly()
    lns.sweep()
    for _ in range(4):
        before = space.cost
        _slide_connections(lns)
        exactly()
        if space.cost > before - 1e-5 * lns.scale:
            break
    return lns.snapshot()


def _troubled(space: Workspace) -> list[int]:
    return [int(ship) for ship in np.flatnonzero(space.tables.ships["hit"] | space.tables.ships["late"])]


def _reroute_all(space: Workspace, _: float) -> bool:
    stowage.reroute_all(space.tables)
    return settle(space)


def _settle_one(space: Workspace, ship: int, _: float) -> bool:
    state.touch(space.tables, ship)
    return settle(space)


def _slide_connections(lns: Lns) -> None:
    """Where one ship waits for another, neither can gain alone. Search the line on which both move."""
    space = lns.space
    lns.aim()
    space.run["precision_h"], space.run["least_gain"] = 10 * SECOND_H, 1e-6 * lns.scale
    for feeder, waiting in sorted(_tight_connections(space).items()):
        hours, tries = 2.0, 0
        while hours > 0.01 and tries < 20 and not lns.should_stop():
            tries += 1
            # A feeder won't miss a connection for the sake of a slide, so those that wait for it go first.
            slides = (
                partial(_slide, space, [feeder], -hours),
                partial(_slide, space, [*sorted(waiting), feeder], hours),
            )
            if not any(lns.attempt(slide, -space.run["least_gain"]) for slide in slides):
                hours /= 4


def _tight_connections(space: Workspace) -> dict[int, set[int]]:
    """By feeder's call, the calls that its cargo only just makes."""
    s, found = space.tables, defaultdict[int, set[int]](set)
    for path in np.unique(s.lots["path"][s.lots["path"] >= 0]) if _troubled(space) else ():
        first = s.paths[path]["leg0"]
        if s.paths[path]["leg1"] - first > 1 and (leg := ripple.tight_leg(s, path)) >= 0:
            before = s.legs[first:leg]
            found[int(before["end"][before["ship"] >= 0][-1])].add(int(s.legs[leg]["start"]))
    return found


def _slide(space: Workspace, calls: Sequence[int], hours: float, _: float) -> bool:
    with ExitStack() as forced:
        for call in calls:
            forced.enter_context(space.departure_forced(call, hours))
        ripple.retime(space.tables, KEEP_ALL, KEEP_ALL)
        whole = not space.run["n_waiting"] and settle(space)
    return whole and settle(space)
