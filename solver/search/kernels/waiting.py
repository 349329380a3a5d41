"""The two halves of the wait plan: vessels that only wait, and cargo served in order of priority."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import appraised, is_movable, per_teu_for, usual_itinerary
from solver.search.kernels.changes import adopt_visits, put_down, stow
from solver.search.kernels.choosing import best_pooled
from solver.search.kernels.demands import stage_of
from solver.search.kernels.holds import demand_h
from solver.search.kernels.room import has_room
from solver.search.kernels.router import route
from solver.search.kernels.stages import draft_unhurried, lay_out
from solver.search.kernels.store import note_affected
from solver.search.kernels.voyages import is_drafted_as_planned
from solver.search.state.constants import LATE_H, NONE
from solver.search.state.routing import EVERY_CHARTER
from solver.search.state.whole import State


@kernel
def _hold_for_cargo(state: State, vessel_no: int) -> None:
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        for stop_no in (leg.load, leg.discharge):
            if stop_no != NONE:
                stage = stage_of(state, stop_no)
                stage.depart_from_h = max(stage.depart_from_h, demand_h(state, leg_no, stop_no))
        leg_no = leg.next


@kernel
def _wait(state: State, vessel_no: int) -> None:
    """Give a vessel the times of waiting, holding for the cargo now stowed."""
    lay_out(state, vessel_no, may_hurry=False)
    _hold_for_cargo(state, vessel_no)
    draft_unhurried(state, vessel_no)
    if not is_drafted_as_planned(state, vessel_no):
        adopt_visits(state, vessel_no)


@kernel
def _give_out_kept_berths(state: State) -> None:
    for stop_no in range(len(state.fleet.stops)):
        if state.fleet.stops[stop_no].keeps_its_berth:
            _wait(state, state.fleet.stops[stop_no].vessel)
            state.move.orders[stop_no].is_lifted = False


@kernel
def _give_out_windows(state: State, vessel_no: int) -> None:
    for stop_no in state.fleet.vessels[vessel_no].stops:
        if state.plan.visits[stop_no].departure_h <= state.fleet.stops[stop_no].etd_h + LATE_H:
            state.move.orders[stop_no].is_lifted = False


@kernel
def _first_come(state: State) -> int:
    """Of the stops that have no berth yet, the one whose vessel is ready for it first. Or NONE."""
    first_no = NONE
    first_h = math.inf
    for stop_no in state.quays.unberthed:
        visit = state.plan.visits[stop_no]
        if state.move.orders[stop_no].is_lifted:
            ready_h = max(visit.arrival_h, min(state.fleet.stops[stop_no].eta_h, visit.berth_h))
            if ready_h < first_h or (ready_h == first_h and stop_no < first_no):
                first_no = stop_no
                first_h = ready_h
    return first_no


@entry
def sail_unhurried(state: State) -> None:
    """Give every vessel the times of waiting.

    Berths go to those at work, then to the windows of vessels that are not hit, and then to the first come.
    """
    vessel_count = len(state.fleet.vessels)
    for stop_no in state.quays.by_berth:
        state.move.orders[stop_no].is_lifted = True
    if len(state.quays.by_berth) > 0:
        _give_out_kept_berths(state)
    for vessel_no in range(vessel_count):
        _wait(state, vessel_no)
        if not state.fleet.vessels[vessel_no].is_hit:
            _give_out_windows(state, vessel_no)
    state.quays.unberthed.resize(0)
    for stop_no in state.quays.by_berth:
        if state.move.orders[stop_no].is_lifted and state.plan.visits[stop_no].place != NONE:
            state.quays.unberthed.push(stop_no)
    stop_no = _first_come(state)
    while stop_no != NONE:
        _wait(state, state.fleet.stops[stop_no].vessel)
        state.move.orders[stop_no].is_lifted = False
        stop_no = _first_come(state)
    for vessel_no in range(vessel_count):
        put_down(state, vessel_no)


@kernel
def _stow_as_usual(state: State, cargo_no: int, *, must_connect: bool) -> None:
    cargo = state.manifest.cargoes[cargo_no]
    itinerary_no = usual_itinerary(state, cargo.group)
    itinerary = appraised(state, itinerary_no)
    if itinerary.fixed_per_teu == math.inf or itinerary.missed_h == math.inf:
        return
    if must_connect and itinerary.missed_h > 0:
        return
    if has_room(state, itinerary_no, cargo.teu, leaving=NONE):
        stow(state, cargo_no, itinerary_no)


@entry
def stow_held_for(state: State) -> None:
    """Stow the cargo that vessels hold for on its usual itinerary, whether or not that connects yet."""
    for cargo_no in state.manifest.priority:
        if state.plan.itineraries[cargo_no] == NONE and state.move.releases[cargo_no].is_held_for:
            _stow_as_usual(state, cargo_no, must_connect=False)


@entry
def stow_as_booked(state: State) -> None:
    """Stow the cargo whose usual itinerary connects and has room."""
    for cargo_no in state.manifest.priority:
        if state.plan.itineraries[cargo_no] == NONE:
            _stow_as_usual(state, cargo_no, must_connect=True)


@kernel
def _cheapest_itinerary(state: State, cargo_no: int) -> int:
    """Weighing every charter is slow, unless a good itinerary is there to beat."""
    teu = state.manifest.cargoes[cargo_no].teu
    known_no = best_pooled(state, cargo_no, room_teu=teu)
    if known_no == NONE:
        known_no = route(state, cargo_no, room_teu=teu)
    below_per_teu = math.inf if known_no == NONE else per_teu_for(appraised(state, known_no), teu)
    found_no = route(state, cargo_no, room_teu=teu, below_per_teu=below_per_teu, charter_reach=EVERY_CHARTER)
    return known_no if found_no == NONE else found_no


@entry
def route_the_rest(state: State, first_turn: int, *, budget: float) -> int:
    """Give unstowed cargo its cheapest itinerary, from that turn in the order of priority on.

    Returns the turn reached when that much effort is spent.
    """
    priority = state.manifest.priority
    until = state.effort + budget
    for turn in range(first_turn, len(priority)):
        if state.effort > until:
            return turn
        cargo_no = priority[turn]
        if state.plan.itineraries[cargo_no] != NONE:
            continue
        cargo = state.manifest.cargoes[cargo_no]
        note_affected(state.store, cargo.group)
        if is_movable(state, cargo.group):
            stow(state, cargo_no, _cheapest_itinerary(state, cargo_no))
    return len(priority)
