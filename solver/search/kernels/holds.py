"""Where a vessel holds."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.changes import release_leg
from solver.search.kernels.quays import blocks_now, is_window_full
from solver.search.kernels.store import last_leg
from solver.search.kernels.voyages import stop_at
from solver.search.kernels.work import overruns
from solver.search.state.constants import LATE_H, NONE
from solver.search.state.store import VESSEL_LEG
from solver.search.state.whole import State

_TIGHT_H = 0.1


@kernel
def demand_h(state: State, leg_no: int, stop_no: int) -> float:
    """For this leg's cargo, the stop may depart no sooner. Minus infinity if it asks nothing of it."""
    leg = state.store.legs[leg_no]
    itinerary = state.store.itineraries[leg.itinerary]
    if stop_no == leg.load:
        return leg.available_h
    if stop_no == leg.discharge and leg_no == last_leg(itinerary) and itinerary.delivers:
        return state.manifest.groups[itinerary.group].deliver_from_h
    return -math.inf


@kernel
def _holds_for_cargo(state: State, vessel_no: int) -> bool:
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        for stop_no in (leg.load, leg.discharge):
            if (
                stop_no != NONE
                and demand_h(state, leg_no, stop_no) > state.fleet.stops[stop_no].etd_h + LATE_H
            ):
                return True
        leg_no = leg.next
    return False


@kernel
def holds_somewhere(state: State, vessel_no: int) -> bool:
    """For cargo, for more work or for a berth. A vessel that is not hit may be late only then."""
    voyage = state.plan.voyages[vessel_no]
    for place in range(voyage.length):
        if overruns(state, stop_at(state, vessel_no, place)):
            return True
    for place in range(voyage.length):
        stop_no = stop_at(state, vessel_no, place)
        stop = state.fleet.stops[stop_no]
        is_late = state.plan.visits[stop_no].departure_h > stop.etd_h + LATE_H
        if is_late and is_window_full(state, stop, blocks_now(state, stop_no)):
            return True
    return _holds_for_cargo(state, vessel_no)  # last, since it is the slowest to find out


@entry
def release_awaited(state: State, stop_no: int, margin_h: float) -> None:
    """Release the cargo for which a late call waits, to within that margin."""
    stop = state.fleet.stops[stop_no]
    awaited_from_h = max(stop.etd_h + LATE_H, state.plan.visits[stop_no].departure_h - margin_h)
    leg_no = state.plan.voyages[stop.vessel].first_leg
    while leg_no != NONE:
        is_awaited = demand_h(state, leg_no, stop_no) > awaited_from_h
        leg_no = release_leg(state, leg_no) if is_awaited else state.store.legs[leg_no].next


@entry
def tight_leg(state: State, itinerary_no: int) -> int:
    """A leg that the cargo only just makes, coming from a hit or late vessel, or NONE."""
    is_fed_late = False
    for leg_no in state.store.itineraries[itinerary_no].legs:
        leg = state.store.legs[leg_no]
        if leg.kind != VESSEL_LEG:
            continue
        if is_fed_late and state.plan.visits[leg.load].departure_h - leg.available_h < _TIGHT_H:
            return leg_no
        is_fed_late = state.fleet.vessels[leg.vessel].is_hit or state.plan.voyages[leg.vessel].is_late
    return NONE
