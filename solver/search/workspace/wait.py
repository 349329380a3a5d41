"""The wait plan: no vessel hurries, and cargo makes the best of it."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.search.chromosome import Chromosome
from solver.search.kernels import appraisal, changes, room, waiting
from solver.search.state.constants import EPS_H, NONE
from solver.search.workspace.space import Workspace

_EFFORT_BETWEEN_CHECKS = 20_000.0  # more is slower to notice a cancel
_MOST_ROUNDS_WITH_BERTHS = 50


def wait_plan(
    space: Workspace, rotations: Mapping[int, Sequence[int]], check_in: Callable[[], None]
) -> Chromosome:
    """Vessels keep their published rotations, except for `rotations`. Cargo with no way stays unstowed.

    A hold delays other cargo and takes room, so all is done again whenever one more cargo needs one.
    Once a hold has failed to save a cargo, none may take the place of cargo that is on board.
    """
    state = space.state
    held_for = state.move.releases.array["is_held_for"]
    held_for[:] = state.manifest.groups.array["required"][state.manifest.cargoes.array["group"]] != NONE
    may_hold = True
    keeps_places = False
    while True:
        _start_empty(space, rotations)
        waiting.stow_held_for(state)
        if not _holds_settle(space, check_in):
            held_for[:] = False
            may_hold = False
            continue
        waiting.stow_as_booked(state)
        if keeps_places:
            _route_keeping_places(space, check_in)
        route_unstowed(space, check_in)
        is_stranded = state.plan.itineraries.array == NONE
        is_beyond_holds = is_stranded & held_for if may_hold else is_stranded
        if not keeps_places and _could_be_left_short(space)[is_beyond_holds].any():
            keeps_places = True
        elif np.array_equal(is_stranded, is_beyond_holds):
            return space.reprice()
        if may_hold:
            held_for |= is_stranded


def _could_be_left_short(space: Workspace) -> NDArray[np.bool_]:
    """By cargo: it is on board, and may be landed where its vessel was to land it."""
    manifest = space.state.manifest
    groups = manifest.groups.array
    may_be = (groups["on_board"] != NONE) & (groups["required"] == NONE)
    may_be &= groups["left_short_per_teu"] < math.inf
    return np.asarray(may_be[manifest.cargoes.array["group"]])


def _route_keeping_places(space: Workspace, check_in: Callable[[], None]) -> None:
    """Route the cargo on board. Until its turn, each is stowed on the leg that it has begun."""
    state = space.state
    priority = state.manifest.priority.array
    is_waiting = (state.plan.itineraries.array == NONE) & _could_be_left_short(space)
    turns = {int(priority[turn]): turn for turn in np.flatnonzero(is_waiting[priority]).tolist()}
    for number in turns:
        cargo = space.numbers.cargoes[number]
        begun = space.store(state.manifest.cargoes[number].group, cargo.booking[:1])
        appraisal.appraise(state, begun)
        is_landed = state.store.itineraries[begun].missed_h == 0
        if is_landed and room.has_room(state, begun, cargo.teu, leaving=NONE):
            changes.stow(state, number, begun)
    for number, turn in turns.items():
        check_in()
        space.keep_store_ahead()
        changes.stow(state, number, NONE)
        waiting.route_the_rest(state, turn, budget=0.0)  # which stops after one cargo


def route_unstowed(space: Workspace, check_in: Callable[[], None]) -> None:
    """Each in turn takes its cheapest itinerary with room."""
    turn = 0
    while turn < len(space.numbers.cargoes):
        check_in()
        space.keep_store_ahead()
        turn = waiting.route_the_rest(space.state, turn, budget=_EFFORT_BETWEEN_CHECKS)


def _start_empty(space: Workspace, rotations: Mapping[int, Sequence[int]]) -> None:
    draft = space.state.draft
    draft.visits.array[:] = space.state.plan.visits.array
    draft.itineraries.array[:] = NONE
    space.draft_rotations(rotations)
    space.load_draft()
    waiting.sail_unhurried(space.state)


def _holds_settle(space: Workspace, check_in: Callable[[], None]) -> bool:
    """False if vessels wait for each other in a circle."""
    departures_h = space.state.plan.visits.array["departure_h"]
    # No chain of holds is longer than the list of stops. But turns at a berth may change for ever.
    rounds = _MOST_ROUNDS_WITH_BERTHS if space.case.berths else len(departures_h) + 1
    for _ in range(rounds):
        check_in()
        before_h = departures_h.copy()
        waiting.sail_unhurried(space.state)
        if not (abs(departures_h - before_h) > EPS_H).any():
            _unstow_missed(space)
            return True
    return False


def _unstow_missed(space: Workspace) -> None:
    """A vessel can't wait if its times are given."""
    state = space.state
    planned = state.plan.itineraries.array
    missed = (planned != NONE) & (state.store.itineraries.array["missed_h"][planned] > 0)
    for cargo in np.flatnonzero(missed).tolist():
        changes.stow(state, cargo, NONE)
