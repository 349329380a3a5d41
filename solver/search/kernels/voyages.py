"""One vessel's rotation: reading it, and comparing it with its draft."""

import math

from solver.search.compiler.jit import kernel
from solver.search.state.constants import NONE
from solver.search.state.whole import State


@kernel
def vessel_bit(vessel_no: int) -> int:
    """A set of vessels is held in one word. Vessels share bits, so a match only means "perhaps"."""
    return 1 << (vessel_no & 63)


@kernel
def port_bit(port_no: int) -> int:
    """Likewise."""
    return 1 << (port_no & 63)


@kernel
def stop_at(state: State, vessel_no: int, place: int) -> int:
    return state.plan.rotations[state.fleet.vessels[vessel_no].stops.start + place]


@kernel
def may_be_late(state: State, vessel_no: int) -> bool:
    """Whether it is hit or holds, so that its times are worth looking at."""
    return state.fleet.vessels[vessel_no].is_hit or state.plan.voyages[vessel_no].is_late


@kernel
def draft_as_planned(state: State, vessel_no: int) -> None:
    for stop_no in state.fleet.vessels[vessel_no].stops:
        state.draft.visits[stop_no] = state.plan.visits[stop_no]


@kernel
def is_drafted_as_planned(state: State, vessel_no: int) -> bool:
    for stop_no in state.fleet.vessels[vessel_no].stops:
        planned = state.plan.visits[stop_no]
        drafted = state.draft.visits[stop_no]
        if planned.place != drafted.place or planned.route != drafted.route:
            return False
        if planned.work_h != drafted.work_h or planned.handling_teu != drafted.handling_teu:
            return False
        if planned.arrival_h != drafted.arrival_h or planned.berth_h != drafted.berth_h:
            return False
        if planned.departure_h != drafted.departure_h or planned.is_early != drafted.is_early:
            return False
    return True


@kernel
def omitted_count(state: State, vessel_no: int) -> int:
    vessel = state.fleet.vessels[vessel_no]
    count = 0
    for stop_no in range(vessel.stops.start, vessel.stops.start + vessel.published_calls):
        if state.plan.visits[stop_no].place == NONE:
            count += 1
    return count


@kernel
def last_published_stop(state: State, vessel_no: int) -> int:
    """Of those that it makes. NONE if it makes only extra calls."""
    for place in range(state.plan.voyages[vessel_no].length - 1, -1, -1):
        if state.fleet.stops[stop_at(state, vessel_no, place)].rank != NONE:
            return stop_at(state, vessel_no, place)
    return NONE


@kernel
def return_due_h(state: State, vessel_no: int, stop_no: int) -> float:
    """After this, a departure from the vessel's last stop or its last published one makes its return late."""
    due_h = math.inf
    if stop_no == last_published_stop(state, vessel_no):
        due_h = state.fleet.stops[stop_no].etd_h
    if state.plan.visits[stop_no].place == state.plan.voyages[vessel_no].length - 1:
        due_h = min(due_h, state.fleet.vessels[vessel_no].end_h)
    return due_h


@kernel
def latest_returning_stop(state: State, vessel_no: int) -> int:
    """Of those two stops, the one whose lateness is paid for."""
    last_no = stop_at(state, vessel_no, state.plan.voyages[vessel_no].length - 1)
    published_no = last_published_stop(state, vessel_no)
    if published_no in (NONE, last_no):
        return last_no
    last_late_h = state.plan.visits[last_no].departure_h - return_due_h(state, vessel_no, last_no)
    late_h = state.plan.visits[published_no].departure_h - return_due_h(state, vessel_no, published_no)
    return published_no if late_h > last_late_h else last_no
