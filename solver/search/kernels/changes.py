"""The changes that a move makes. Each is logged for undoing, and notes what it leaves to mend."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.compiler.tables import Table
from solver.search.kernels.store import note_affected
from solver.search.kernels.upkeep import write_itinerary, write_visits
from solver.search.kernels.voyages import may_be_late, vessel_bit
from solver.search.state import effort
from solver.search.state.constants import NONE, SECOND_H
from solver.search.state.move import Move, Order, Touch, UndoLog
from solver.search.state.plan import Visit
from solver.search.state.store import VESSEL_LEG
from solver.search.state.whole import State


@kernel
def note_touched(move: Move, vessel_no: int) -> Touch:
    """Note that the vessel must be checked before the move ends."""
    touched = move.touches[vessel_no]
    if not touched.is_touched:
        touched.is_touched = True
        move.touched.push(vessel_no)
    return touched


@entry
def touch(move: Move, vessel_no: int) -> None:
    """Note that the vessel's times should be settled before the move ends."""
    note_touched(move, vessel_no).needs_settling = True


@entry
def ask_replan(move: Move, vessel_no: int) -> None:
    touch(move, vessel_no)
    move.touches[vessel_no].needs_replanning = True


@kernel
def _note_restowed(state: State, itinerary_no: int, teu: float) -> None:
    if itinerary_no == NONE:
        return
    for leg_no in state.store.itineraries[itinerary_no].legs:
        leg = state.store.legs[leg_no]
        if leg.kind == VESSEL_LEG:
            note_touched(state.move, leg.vessel).restowed_teu += teu


@kernel
def _overflow(state: State) -> None:
    """Work out the plan that the log began with, while every change since then is still in it."""
    log = state.log
    for stop_no in range(len(log.first_visits)):
        log.first_visits[stop_no] = state.plan.visits[stop_no]
    for cargo_no in range(len(log.first_itineraries)):
        log.first_itineraries[cargo_no] = state.plan.itineraries[cargo_no]
    while len(log.steps) > 0:
        step = log.steps.pop()
        if step.cargo != NONE:
            log.first_itineraries[step.cargo] = step.old_itinerary
        else:
            _pop_visits(log, state.fleet.vessels[step.vessel].stops, into=log.first_visits)
    log.has_overflowed = True


@kernel
def _pop_visits(log: UndoLog, stops: range, *, into: Table[Visit]) -> None:
    for stop_no in range(stops.stop - 1, stops.start - 1, -1):
        into[stop_no] = log.visits.pop()


@kernel
def _can_log(state: State, visit_count: int) -> bool:
    log = state.log
    if not log.is_on or log.has_overflowed:
        return False
    if log.steps.spare == 0 or log.visits.spare < visit_count:
        _overflow(state)
    return not log.has_overflowed


@entry
def stow(state: State, cargo_no: int, itinerary_no: int) -> None:
    """Put a cargo on an itinerary that the rotations allow, or on none. Room is not checked."""
    old_no = state.plan.itineraries[cargo_no]
    if old_no == itinerary_no:
        return
    if _can_log(state, visit_count=0):
        step = state.log.steps.add()
        step.cargo = cargo_no
        step.old_itinerary = old_no
    write_itinerary(state, cargo_no, itinerary_no)
    teu = state.manifest.cargoes[cargo_no].teu
    _note_restowed(state, old_no, teu)
    _note_restowed(state, itinerary_no, teu)
    if old_no != NONE:
        state.move.changed_vessels |= state.store.itineraries[old_no].vessels


@kernel
def release(state: State, cargo_no: int) -> None:
    """Take a cargo off its itinerary, to wait for a new one."""
    released = state.move.releases[cargo_no]
    released.left = state.plan.itineraries[cargo_no]
    if not released.is_released:
        released.expected = 0.0
    stow(state, cargo_no, NONE)
    note_affected(state.store, state.manifest.cargoes[cargo_no].group)
    if not released.is_released:
        released.is_released = True
        state.move.released.push(cargo_no)


@kernel
def release_leg(state: State, leg_no: int) -> int:
    """Release all the cargo on a leg. Returns the next leg that is still in its vessel's list."""
    legs = state.store.legs
    itinerary_no = legs[leg_no].itinerary
    while leg_no != NONE and legs[leg_no].itinerary == itinerary_no:
        leg_no = legs[leg_no].next
    for cargo_no in state.manifest.groups[state.store.itineraries[itinerary_no].group].cargoes:
        if state.plan.itineraries[cargo_no] == itinerary_no:
            release(state, cargo_no)
    return leg_no


@kernel
def _touch_next_at_berth(state: State, stop_no: int) -> None:
    """The stop's stay is about to change. Touch those that it has made wait, hurry or give way."""
    stay = state.plan.visits[stop_no]
    for i in state.chart.ports[state.fleet.stops[stop_no].port].stops:
        other_no = state.quays.by_berth[i]
        other = state.fleet.stops[other_no]
        visit = state.plan.visits[other_no]
        if visit.place == NONE or not may_be_late(state, other.vessel):
            continue
        is_behind = abs(visit.berth_h - stay.departure_h) < SECOND_H
        is_ahead = abs(visit.departure_h - stay.berth_h) < SECOND_H
        takes_its_window = stay.berth_h < other.etd_h and other.eta_h < stay.departure_h
        if is_behind or is_ahead or (takes_its_window and not state.fleet.vessels[other.vessel].is_hit):
            touch(state.move, other.vessel)


@kernel
def _touch_berth_neighbours(state: State, vessel_no: int) -> None:
    for stop_no in state.fleet.vessels[vessel_no].stops:
        planned = state.plan.visits[stop_no]
        drafted = state.draft.visits[stop_no]
        has_moved = drafted.berth_h != planned.berth_h or drafted.departure_h != planned.departure_h
        if planned.place != NONE and (has_moved or drafted.place == NONE):
            _touch_next_at_berth(state, stop_no)


@kernel
def note_turn(state: State, stop_no: int) -> Order:
    """The stop's stay may be about to change, so remember which turn it has."""
    order = state.move.orders[stop_no]
    visit = state.plan.visits[stop_no]
    if math.isnan(order.turn_h):
        order.turn_h = math.inf if visit.place == NONE else visit.berth_h
        order.turn_ends_h = math.inf if visit.place == NONE else visit.departure_h
    return order


@kernel
def put_down(state: State, vessel_no: int) -> None:
    """Its stops take their berths again, in the turns that they have now."""
    for stop_no in state.fleet.vessels[vessel_no].stops:
        order = state.move.orders[stop_no]
        order.is_lifted = False
        order.turn_h = math.nan
        order.pushes_from_h = math.inf


@kernel
def adopt_visits(state: State, vessel_no: int) -> None:
    """Give a vessel its drafted visits. No cargo may be on an itinerary that they break."""
    vessel = state.fleet.vessels[vessel_no]
    voyage = state.plan.voyages[vessel_no]
    if _can_log(state, visit_count=vessel.stops.stop - vessel.stops.start):
        step = state.log.steps.add()
        step.cargo = NONE
        step.vessel = vessel_no
        for stop_no in vessel.stops:
            state.log.visits.push(state.plan.visits[stop_no])
    was_late = voyage.is_late
    touch(state.move, vessel_no)
    if len(state.quays.by_berth) > 0:
        _touch_berth_neighbours(state, vessel_no)
    for stop_no in vessel.stops:
        moved_h = state.draft.visits[stop_no].departure_h - state.plan.visits[stop_no].departure_h
        state.move.orders[stop_no].unannounced_h += moved_h
    write_visits(state, vessel_no)
    touched = state.move.touches[vessel_no]
    touched.is_retimed = True
    touched.may_miss_cargo = True
    if was_late and not voyage.is_late and not vessel.is_hit:
        touched.needs_recall = True
    state.move.changed_vessels |= vessel_bit(vessel_no)


@entry
def undo(state: State, step_count: int, cost: float) -> None:
    """Go back to when the log had that many steps, and the plan that cost. Not once it has overflowed."""
    log = state.log
    while len(log.steps) > step_count:
        step = log.steps.pop()
        if step.cargo != NONE:
            teu = state.manifest.cargoes[step.cargo].teu
            _note_restowed(state, state.plan.itineraries[step.cargo], -teu)
            _note_restowed(state, step.old_itinerary, -teu)
            write_itinerary(state, step.cargo, step.old_itinerary)
        else:
            _pop_visits(log, state.fleet.vessels[step.vessel].stops, into=state.draft.visits)
            write_visits(state, step.vessel)
    for cargo_no in state.move.released:
        state.move.releases[cargo_no].is_released = False
    state.move.released.resize(0)
    if not log.has_overflowed:
        state.plan.cost = cost


@entry
def begin_move(state: State) -> None:
    """Forget what the last move touched, and release the cargo that has no itinerary."""
    move = state.move
    for vessel_no in move.touched:
        touched = move.touches[vessel_no]
        touched.is_touched = False
        touched.is_retimed = False
        touched.needs_replanning = False
        touched.needs_settling = False
        touched.needs_recall = False
        touched.was_lifted = False
        touched.may_miss_cargo = False
        touched.timings = 0
        touched.restowed_teu = 0.0
        touched.awaited_worth = 0.0
        for stop_no in state.fleet.vessels[vessel_no].stops:
            move.orders[stop_no].unannounced_h = 0.0
        put_down(state, vessel_no)
    move.touched.resize(0)
    move.stowed.resize(0)
    move.changed_vessels = 0
    move.new_ports = 0
    move.forced = NONE
    move.overrun_weight = math.inf
    move.right_of_way_chance = 0.0
    state.effort += effort.BEGINNING_A_MOVE
    if state.plan.unstowed:
        for cargo_no in range(len(state.manifest.cargoes)):
            if state.plan.itineraries[cargo_no] == NONE:
                release(state, cargo_no)
