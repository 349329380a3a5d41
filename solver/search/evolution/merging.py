"""Merging: a plan takes over all that another has changed since the plan that both began from."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.search.chromosome import Chromosome
from solver.search.evolution.crossover import take_cargo, take_visits
from solver.search.moves.lns import Lns
from solver.search.moves.repair import repair
from solver.search.workspace.space import Workspace, are_resailed

_OVERRUN_WEIGHT = 1.0  # the cargo comes from calls that had time for it
_DECIDED = ["place", "route", "departure_h", "work_h"]


def merge(lns: Lns, base: Chromosome, theirs: Chromosome) -> None:
    """Into the plan in the workspace, if that pays. A vessel that both have changed takes the cheaper side.

    Their times may clash with ours, so their rotations are also tried without them.
    """
    space = lns.space
    ours = space.save()
    may_take = ~_are_changed(space, base, ours) | (theirs.vessel_costs < ours.vessel_costs)
    vessels = np.flatnonzero(_are_changed(space, base, theirs) & may_take).tolist()
    is_theirs = (theirs.itineraries != base.itineraries) & (ours.itineraries == base.itineraries)
    cargoes = np.flatnonzero(is_theirs)
    if not vessels and not len(cargoes):
        return
    is_resailed = _by_vessel(space, are_resailed(ours.visits, theirs.visits))
    resailed = [vessel for vessel in vessels if is_resailed[vessel]]
    best = ours
    for taken, is_timed in ((resailed, False), (vessels, True)):
        space.load(ours)
        lns.attempt(partial(_take_over, space, theirs, taken, cargoes, is_timed))
        if space.standing < best.standing:
            best = space.save()
    space.load(best)


def _are_changed(space: Workspace, base: Chromosome, plan: Chromosome) -> NDArray[np.bool_]:
    """By vessel."""
    return _by_vessel(space, plan.visits[_DECIDED] != base.visits[_DECIDED])


def _by_vessel(space: Workspace, by_stop: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether it holds for any of the vessel's stops."""
    owners = space.state.fleet.stops.array["vessel"][by_stop]
    return np.bincount(owners, minlength=len(space.stops_of)) > 0


def _take_over(
    space: Workspace,
    theirs: Chromosome,
    vessels: list[int],
    cargoes: NDArray[np.intp],
    is_timed: bool,
    _ceiling: float,
) -> bool:
    if not take_visits(space, theirs, vessels, is_timed=is_timed):
        return False
    space.state.move.overrun_weight = _OVERRUN_WEIGHT
    take_cargo(space, theirs, cargoes)
    return repair(space)
