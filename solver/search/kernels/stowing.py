"""Stows the cargo that a move has released. No time moves for it."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import loss_on
from solver.search.kernels.chance import happens, uniform
from solver.search.kernels.changes import stow
from solver.search.kernels.choosing import best_itinerary, better_itinerary, deserves_router
from solver.search.kernels.eviction import squeeze_in
from solver.search.kernels.focus import note_loss
from solver.search.kernels.store import keep_in_pool
from solver.search.state.constants import NONE
from solver.search.state.move import Move
from solver.search.state.whole import State

_MOST_LEAVING_PER_TEU = 1e12  # keeps it finite, however often cargo is stranded


@kernel
def _rate_urgency(state: State) -> None:
    """Cargo with no choice is the most urgent. The rest goes by what it stands to lose, or by size."""
    tuning = state.tuning.stowing
    by_size = happens(state.chance, tuning.by_size_chance)
    for cargo_no in state.move.released:
        cargo = state.manifest.cargoes[cargo_no]
        released = state.move.releases[cargo_no]
        urgency = cargo.teu
        if not by_size and released.left != NONE:
            urgency = max(state.store.itineraries[released.left].leaving_per_teu, 0.0) + 1.0
        urgency *= 1 + uniform(state.chance)
        if not state.manifest.groups[cargo.group].is_free:
            urgency *= tuning.bound_urgency
        released.urgency = urgency


@kernel
def _sort_by_urgency(move: Move) -> None:
    """The most urgent last. This is Shell's sort with Gonnet's gaps, which needs no room."""
    released = move.released
    gap = len(released) // 2
    while gap > 0:
        for i in range(gap, len(released)):
            cargo_no = released[i]
            j = i
            while j >= gap and move.releases[released[j - gap]].urgency > move.releases[cargo_no].urgency:
                released[j] = released[j - gap]
                j -= gap
            released[j] = cargo_no
        gap = 1 if gap == 2 else gap * 5 // 11


@kernel
def _stow_where_it_fits(state: State, cargo_no: int) -> bool:
    use_router = happens(state.chance, state.tuning.stowing.router_chance)
    itinerary_no = better_itinerary(state, cargo_no, use_router=use_router)
    if not use_router and deserves_router(state, cargo_no, itinerary_no):
        itinerary_no = better_itinerary(state, cargo_no, use_router=True)
    stow(state, cargo_no, itinerary_no)
    return itinerary_no != NONE


@kernel
def _stow_in_place_of_others(state: State, cargo_no: int) -> None:
    itinerary_no = best_itinerary(
        state, cargo_no, room_teu=0.0, leaving=NONE, below_per_teu=math.inf, use_router=False
    )
    if itinerary_no != NONE:
        squeeze_in(state, cargo_no, itinerary_no)


@kernel
def _learn_cost_of_leaving(state: State, left_no: int, taken_no: int) -> None:
    tuning = state.tuning.stowing
    left = state.store.itineraries[left_no]
    if taken_no == NONE:
        lost = tuning.stranded_factor * abs(left.leaving_per_teu) + 1
    else:
        lost = state.store.itineraries[taken_no].per_teu - left.per_teu
    learnt = left.leaving_per_teu + tuning.learning_rate * (lost - left.leaving_per_teu)
    left.leaving_per_teu = min(learnt, _MOST_LEAVING_PER_TEU)


@kernel
def note_stowed(move: Move, cargo_no: int) -> None:
    if move.stowed.spare > 0:
        move.stowed.push(cargo_no)


@kernel
def _expected_cost(state: State, cargo_no: int) -> float:
    """Released cargo seldom comes to cost less than its booking's fees, or than it did if that was less."""
    left_no = state.move.releases[cargo_no].left
    cargo = state.manifest.cargoes[cargo_no]
    if left_no == NONE or state.plan.itineraries[cargo_no] != NONE:
        return 0.0
    itineraries = state.store.itineraries
    return cargo.teu * min(itineraries[left_no].per_teu, itineraries[cargo.group].fixed_per_teu)


@entry
def stow_released(state: State, give_up_at: float) -> bool:
    """Give each released cargo its cheapest itinerary. One that has none stays unstowed.

    False, with cargo still released, once the plan costs `give_up_at`.
    """
    move = state.move
    squeezes_left = state.tuning.stowing.least_squeezes + len(move.released) // 2
    _rate_urgency(state)
    _sort_by_urgency(move)
    expected = 0.0
    for cargo_no in move.released:
        move.releases[cargo_no].expected = _expected_cost(state, cargo_no)
        expected += move.releases[cargo_no].expected
    while len(move.released) > 0:
        if state.plan.cost + expected >= give_up_at:
            return False
        cargo_no = move.released.pop()
        expected -= move.releases[cargo_no].expected
        move.releases[cargo_no].expected = 0.0
        released = move.releases[cargo_no]
        released.is_released = False
        if state.plan.itineraries[cargo_no] != NONE:
            continue
        if not _stow_where_it_fits(state, cargo_no) and squeezes_left > 0:
            squeezes_left -= 1
            _stow_in_place_of_others(state, cargo_no)
        taken_no = state.plan.itineraries[cargo_no]
        if taken_no != NONE:
            keep_in_pool(state.store, taken_no)
            note_stowed(move, cargo_no)
            note_loss(state, state.manifest.cargoes[cargo_no].group, loss_on(state, cargo_no, taken_no))
        if released.left != NONE and released.left != taken_no:
            _learn_cost_of_leaving(state, released.left, taken_no)
    return True
