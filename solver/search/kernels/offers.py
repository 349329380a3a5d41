"""Moves stowed cargo to cheaper itineraries that have room."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import appraised, is_movable
from solver.search.kernels.chance import below, happens, one_of
from solver.search.kernels.changes import stow
from solver.search.kernels.choosing import better_itinerary, deserves_router, is_cheaper, present_per_teu
from solver.search.kernels.focus import draw_cargo_with_loss
from solver.search.kernels.room import has_room
from solver.search.kernels.router import route
from solver.search.kernels.store import has_legs, keep_in_pool
from solver.search.kernels.stowing import note_stowed
from solver.search.kernels.voyages import vessel_bit
from solver.search.state import effort
from solver.search.state.constants import EPS_COST, EVERY_VESSEL, NONE
from solver.search.state.whole import State


@kernel
def _pool_has_cheaper(state: State, group_no: int, below_per_teu: float, vessels: int) -> bool:
    """On one of that set of vessels, for a cargo of any size."""
    cargoes = state.manifest.groups[group_no].cargoes
    for column in range(state.store.pools[group_no].size):
        itinerary_no = state.store.pooled[group_no, column]
        itinerary = state.store.itineraries[itinerary_no]
        has_them_all = itinerary.cargo_count == cargoes.stop - cargoes.start
        is_new = itinerary.vessels & vessels != 0 and not has_them_all
        if is_new and is_cheaper(state, itinerary_no, math.inf, below_per_teu):
            return True
    return False


@kernel
def _offer_to_group(state: State, group_no: int, changed: int, retimed: int, router_chance: float) -> None:
    cargoes = state.manifest.groups[group_no].cargoes
    planned = state.plan.itineraries
    booking = state.store.itineraries[group_no]
    dearest_per_teu = 0.0
    tied_vessels = booking.vessels
    for cargo_no in cargoes:
        if planned[cargo_no] != NONE:
            itinerary = state.store.itineraries[planned[cargo_no]]
            dearest_per_teu = max(dearest_per_teu, present_per_teu(state, cargo_no))
            tied_vessels |= itinerary.vessels
    state.effort += effort.OFFER + effort.POOLED_ITINERARY_IN_OFFER * state.store.pools[group_no].size
    use_router = False
    if router_chance > 0 and tied_vessels & retimed and dearest_per_teu > booking.fixed_per_teu + EPS_COST:
        use_router = happens(state.chance, router_chance)
        use_router = use_router or deserves_router(state, cargoes.start, planned[cargoes.start])
    if not use_router and not _pool_has_cheaper(state, group_no, dearest_per_teu, changed):
        return
    for cargo_no in cargoes:
        if planned[cargo_no] == NONE:
            continue
        itinerary_no = better_itinerary(state, cargo_no, use_router=use_router)
        use_router = False  # what it found is in the pool for the rest
        if itinerary_no != NONE:
            stow(state, cargo_no, itinerary_no)
            keep_in_pool(state.store, itinerary_no)


@entry
def offer_changes(state: State, *, router_chance: float) -> None:
    """Move cargo to cheaper itineraries that this move's changes have opened.

    Cargo that has a loss and is tied to a retimed vessel gets the router with that chance, or a greater
    one if it has lost much. So may cargo that a new call could serve.
    """
    move = state.move
    losing = move.losing
    changed = move.changed_vessels
    move.changed_vessels = 0
    new_ports = move.new_ports
    move.new_ports = 0
    tuning = state.tuning.stowing
    retimed = 0
    for vessel_no in move.touched:
        if move.touches[vessel_no].is_retimed:
            retimed |= vessel_bit(vessel_no)
    count = len(losing)
    first = below(state.chance, count)  # so that no group always gets the room first
    for i in range(first, first + count):
        group_no = losing[i if i < count else i - count]
        pool = state.store.pools[group_no]
        if pool.ports & new_ports and happens(state.chance, pool.loss / tuning.new_call_loss):
            _offer_to_group(state, group_no, changed, EVERY_VESSEL, router_chance=1.0)
        elif pool.vessels & changed and happens(state.chance, pool.loss / tuning.offer_loss):
            _offer_to_group(state, group_no, changed, retimed, router_chance)
    state.effort += count / effort.GROUPS_PASSED_PER_UNIT


@entry
def survey_changes(state: State, cargo_count: int) -> None:
    """Pool cheaper itineraries, room or no room, for that many cargoes in focus on the changed vessels.

    A hold seldom pays for the one cargo that asked for it, but it may for all that could use it.
    """
    move = state.move
    itineraries = state.store.itineraries
    if len(move.focus) == 0:
        return
    for _ in range(state.tuning.trading.draws_per_survey * cargo_count):
        cargo_no = one_of(state.chance, move.focus)
        group_no = state.manifest.cargoes[cargo_no].group
        present_no = state.plan.itineraries[cargo_no]
        if present_no == NONE or itineraries[present_no].vessels & move.changed_vessels == 0:
            continue
        if not is_movable(state, group_no):
            continue
        per_teu = present_per_teu(state, cargo_no)
        found_no = route(state, cargo_no, room_teu=0.0, leaving=present_no, below_per_teu=per_teu)
        if found_no != NONE and itineraries[found_no].vessels & move.changed_vessels:
            note_stowed(move, cargo_no)
        cargo_count -= 1
        if cargo_count == 0:
            return


@entry
def offer_router(state: State, cargo_count: int) -> bool:
    """To that many cargoes with a loss. Says whether any moved."""
    has_moved = False
    for _ in range(cargo_count):
        cargo_no = draw_cargo_with_loss(state)
        itinerary_no = NONE if cargo_no == NONE else better_itinerary(state, cargo_no, use_router=True)
        if itinerary_no != NONE:
            stow(state, cargo_no, itinerary_no)
            state.move.changed_vessels |= state.store.itineraries[itinerary_no].vessels
            has_moved = True
    return has_moved


@kernel
def _land_nearer_if_short(state: State, cargo_no: int) -> None:
    """Every port short of the destination has the same price, and the router knows the nearest."""
    cargo = state.manifest.cargoes[cargo_no]
    present_no = state.plan.itineraries[cargo_no]
    present = state.store.itineraries[present_no]
    if present.delivers or not has_legs(present) or present_no == cargo.group:
        return
    no_dearer = present_per_teu(state, cargo_no) + 2 * EPS_COST
    found_no = route(state, cargo_no, room_teu=cargo.teu, leaving=present_no, below_per_teu=no_dearer)
    if found_no != NONE and appraised(state, found_no).missed_h == 0:
        stow(state, cargo_no, found_no)


@kernel
def _return_to_booking_if_no_dearer(state: State, cargo_no: int) -> None:
    cargo = state.manifest.cargoes[cargo_no]
    booking = appraised(state, cargo.group)
    if booking.missed_h > 0 or booking.per_teu > present_per_teu(state, cargo_no) + EPS_COST:
        return
    if has_room(state, cargo.group, cargo.teu, leaving=state.plan.itineraries[cargo_no]):
        stow(state, cargo_no, cargo.group)


@kernel
def _is_like_the_one_before(state: State, cargo_no: int) -> bool:
    cargoes = state.manifest.cargoes
    if state.plan.itineraries[cargo_no] != state.plan.itineraries[cargo_no - 1]:
        return False
    return cargoes[cargo_no].teu == cargoes[cargo_no - 1].teu


@entry
def reroute_all(state: State) -> None:
    """Give every cargo that may move its cheapest itinerary with room. A tie goes to the booking."""
    for group_no in state.store.affected:
        group = state.manifest.groups[group_no]
        if group.required != NONE:
            continue
        for cargo_no in group.cargoes:
            present_no = state.plan.itineraries[cargo_no]
            if present_no == NONE:
                continue
            _return_to_booking_if_no_dearer(state, cargo_no)
            _land_nearer_if_short(state, cargo_no)
            if cargo_no > group.cargoes.start and _is_like_the_one_before(state, cargo_no):
                continue  # for which nothing better was found
            itinerary_no = better_itinerary(state, cargo_no, use_router=True)
            if itinerary_no != NONE:
                stow(state, cargo_no, itinerary_no)
