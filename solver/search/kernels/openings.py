"""Ways in which a move begins: with a new rotation, with cargo taken off, or with cargo put back."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import appraised, is_allowed, is_movable
from solver.search.kernels.chance import happens
from solver.search.kernels.changes import adopt_visits, ask_replan, note_turn, release, release_leg, stow
from solver.search.kernels.choosing import present_per_teu
from solver.search.kernels.connecting import ask_vessels_to_replan
from solver.search.kernels.eviction import make_room, squeeze_in
from solver.search.kernels.room import has_room, is_aboard_leaving, is_handled_at
from solver.search.kernels.stages import draft_unhurried, lay_out
from solver.search.kernels.voyages import port_bit
from solver.search.state.constants import NONE
from solver.search.state.plan import Draft
from solver.search.state.store import Leg
from solver.search.state.whole import State


@kernel
def _is_broken_by(draft: Draft, leg: Leg) -> bool:
    discharge_place = draft.visits[leg.discharge].place
    if leg.load == NONE:
        return discharge_place == NONE
    return not 0 <= draft.visits[leg.load].place < discharge_place


@kernel
def _note_new_call(state: State, port_no: int) -> None:
    state.move.new_ports |= port_bit(port_no)
    for road_no in state.chart.ports[port_no].roads:
        state.move.new_ports |= port_bit(state.chart.roads[road_no].to_port)


@entry
def rotate(state: State, vessel_no: int, *, is_timed: bool) -> bool:
    """Give a vessel its drafted visits. Unless they are timed, it starts from the times of waiting.

    Cargo that no longer rides or fits is released. False if too much is left that may not go.
    """
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        leg_no = release_leg(state, leg_no) if _is_broken_by(state.draft, leg) else leg.next
    if not is_timed:
        for stop_no in state.fleet.vessels[vessel_no].stops:
            note_turn(state, stop_no)
            if state.plan.visits[stop_no].place == NONE and state.draft.visits[stop_no].place != NONE:
                _note_new_call(state, state.fleet.stops[stop_no].port)
    adopt_visits(state, vessel_no)
    if not is_timed:
        lay_out(state, vessel_no, may_hurry=False)
        draft_unhurried(state, vessel_no)
        adopt_visits(state, vessel_no)
    ask_replan(state.move, vessel_no)
    return make_room(state, vessel_no, spared=NONE)


@entry
def unload(state: State, stop_no: int, *, share: float, aboard: bool) -> None:
    """Release that share of the itineraries that a stop handles or, with `aboard`, leaves with."""
    place = state.plan.visits[stop_no].place
    leg_no = state.plan.voyages[state.fleet.stops[stop_no].vessel].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        is_there = is_aboard_leaving(state.plan, leg, place) if aboard else is_handled_at(leg, stop_no)
        is_drawn = is_there and happens(state.chance, share)
        if is_drawn and is_movable(state, state.store.itineraries[leg.itinerary].group):
            leg_no = release_leg(state, leg_no)
        else:
            leg_no = leg.next


@kernel
def _can_adopt(state: State, cargo_no: int) -> bool:
    """Whether a cargo has another itinerary drafted, which the rules and the rotations allow."""
    drafted_no = state.draft.itineraries[cargo_no]
    if drafted_no == NONE or drafted_no == state.plan.itineraries[cargo_no]:
        return False
    if not is_allowed(state, drafted_no) or appraised(state, drafted_no).missed_h == math.inf:
        return False
    group_no = state.manifest.cargoes[cargo_no].group
    may_go_back = drafted_no == group_no and state.manifest.groups[group_no].required == NONE
    return is_movable(state, group_no) or may_go_back


@entry
def adopt_itineraries(state: State) -> None:
    """Move each of Draft.cargoes to its drafted itinerary, if it can."""
    for cargo_no in state.draft.cargoes:  # all leave first, so that they can take each other's room
        if _can_adopt(state, cargo_no):
            release(state, cargo_no)
    for cargo_no in state.draft.cargoes:
        if _can_adopt(state, cargo_no):
            drafted_no = state.draft.itineraries[cargo_no]
            if not squeeze_in(state, cargo_no, drafted_no):
                release(state, cargo_no)
            elif state.store.itineraries[drafted_no].missed_h > 0:
                ask_vessels_to_replan(state, drafted_no)


@kernel
def _rebook_cargo(state: State, cargo_no: int) -> None:
    cargo = state.manifest.cargoes[cargo_no]
    booking = state.store.itineraries[cargo.group]
    present_no = state.plan.itineraries[cargo_no]
    per_teu = present_per_teu(state, cargo_no)
    if present_no == cargo.group or (present_no != NONE and per_teu <= booking.fixed_per_teu):
        return
    if not has_room(state, cargo.group, cargo.teu, leaving=present_no):
        return
    if present_no != NONE:  # what it has lost by leaving, with its booking's lateness counted in part
        per_teu = state.store.itineraries[present_no].per_teu
        booking.leaving_per_teu = per_teu - min(booking.per_teu, (booking.fixed_per_teu + per_teu) / 2)
    stow(state, cargo_no, cargo.group)


@entry
def rebook(state: State, vessel_no: int, *, share: float) -> None:
    """Put that share of a vessel's cargo back on its booking, connect or not, and have the vessel replan.

    Timing weighs only the connections in use, so this is how it learns of those that were given up.
    """
    for i in state.fleet.vessels[vessel_no].booked_groups:
        group_no = state.manifest.booked_groups[i]
        group = state.manifest.groups[group_no]
        if not state.store.pools[group_no].is_affected or group.required != NONE:
            continue
        if appraised(state, group_no).missed_h < math.inf and happens(state.chance, share):
            for cargo_no in group.cargoes:
                _rebook_cargo(state, cargo_no)
    ask_replan(state.move, vessel_no)
    state.move.touches[vessel_no].is_retimed = True


@entry
def release_moved(state: State, vessel_no: int) -> None:
    """Release the cargo that is booked on a vessel and has left its booking, for it to be routed afresh."""
    for i in state.fleet.vessels[vessel_no].booked_groups:
        group_no = state.manifest.booked_groups[i]
        for cargo_no in state.manifest.groups[group_no].cargoes:
            present_no = state.plan.itineraries[cargo_no]
            if present_no not in (NONE, group_no) and is_movable(state, group_no):
                release(state, cargo_no)
