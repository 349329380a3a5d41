"""Changes whose turn it is at a berth. A lifted stop takes no berth until its vessel is timed again."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.changes import ask_replan, note_turn
from solver.search.kernels.ports import work_ends_h
from solver.search.kernels.quays import add_port_blocks, first_clash, takes_a_berth, yielding_from_h
from solver.search.kernels.voyages import may_be_late, stop_at
from solver.search.state.constants import EPS_H, NONE
from solver.search.state.whole import State

_SHORT_STAY_H = 12.0  # those behind a shorter one are not likely to be as short


@entry
def lift(state: State, stop_no: int, *, behind_h: float) -> None:
    """Its turn is then after all that berth by `behind_h`.

    Vessels that the move has not yet touched are timed in the order lifted.
    """
    vessel_no = state.fleet.stops[stop_no].vessel
    order = note_turn(state, stop_no)
    order.turn_h = max(order.turn_h, behind_h)
    order.is_lifted = True
    ask_replan(state.move, vessel_no)
    state.move.touches[vessel_no].was_lifted = True


@entry
def delay_per_h(state: State, stop_no: int) -> float:
    """About what an hour's delay at the stop costs, if the vessel never wins it back."""
    plan = state.plan
    stop = state.fleet.stops[stop_no]
    place = plan.visits[stop_no].place
    vessel = state.fleet.vessels[stop.vessel]
    per_h = stop.waiting_per_h + vessel.port_per_h + vessel.return_per_h
    for later in range(place, plan.voyages[stop.vessel].length):
        per_h += state.fleet.stops[stop_at(state, stop.vessel, later)].late_per_h
    leg_no = plan.voyages[stop.vessel].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        if plan.visits[leg.discharge].place >= place:
            itinerary = state.store.itineraries[leg.itinerary]
            per_h += itinerary.teu * state.manifest.groups[itinerary.group].late_per_teu_h
        leg_no = leg.next
    return per_h


@kernel
def _who_gives_way(state: State, stop_no: int, time_h: float) -> int:
    """Of the others at berth then, the last to come. One that is late anyway goes before one that is not."""
    stop = state.fleet.stops[stop_no]
    turn_h = yielding_from_h(state, stop_no)
    chosen_no = NONE
    chosen_is_late = False
    for i in state.chart.ports[stop.port].stops:
        other_no = state.quays.by_berth[i]
        visit = state.plan.visits[other_no]
        if not turn_h < visit.berth_h <= time_h + EPS_H < visit.departure_h:
            continue
        other = state.fleet.stops[other_no]
        if takes_a_berth(state, other_no, stop.vessel, math.inf) and not other.keeps_its_berth:
            is_late = may_be_late(state, other.vessel)
            if is_late or not chosen_is_late:
                chosen_no = other_no
                chosen_is_late = is_late
    return chosen_no


@kernel
def _make_way_for(state: State, stop_no: int) -> None:
    berth_h = state.plan.visits[stop_no].berth_h
    block_no = first_clash(state, stop_no)
    while block_no != NONE:
        other_no = _who_gives_way(state, stop_no, max(state.timing.blocks[block_no].from_h, berth_h))
        if other_no == NONE:
            return
        lift(state, other_no, behind_h=berth_h)
        block_no = first_clash(state, stop_no)


@kernel
def make_way(state: State, vessel_no: int) -> None:
    """Lift those that must give way to the vessel, until it has a berth for each of its visits."""
    for place in range(state.plan.voyages[vessel_no].length):
        stop_no = stop_at(state, vessel_no, place)
        if yielding_from_h(state, stop_no) < math.inf:
            _make_way_for(state, stop_no)


@kernel
def _find_knock_ons_at(state: State, port_no: int) -> None:
    """Where every berth is taken as a stay ends, all the stays behind it would move too."""
    overrun_h = state.tuning.timing.usual_overrun_h
    state.timing.blocks.resize(0)
    blocks = add_port_blocks(state, port_no, NONE, from_h=-math.inf, turn_h=math.inf)
    block_no = blocks.start
    for i in state.chart.ports[port_no].stops:
        stop_no = state.quays.by_departure[i]
        visit = state.plan.visits[stop_no]
        while block_no < blocks.stop and state.timing.blocks[block_no].to_h <= visit.departure_h + EPS_H:
            block_no += 1
        if visit.place != NONE and block_no < blocks.stop:
            block = state.timing.blocks[block_no]
            if block.from_h < visit.departure_h + overrun_h:
                state.quays.knock_on[stop_no] *= 1 + stays_in(block.to_h - visit.departure_h, visit.work_h)


@kernel
def stays_in(hours: float, work_h: float) -> float:
    """About how many stays like one with that work follow each other at a berth in that time."""
    return max(hours / max(work_h, _SHORT_STAY_H), 1.0)


@entry
def find_knock_ons(state: State) -> None:
    """Bring Quays.knock_on up to date. An hour's work may run into a closure, and hold up a queue."""
    overrun_h = state.tuning.timing.usual_overrun_h
    for stop_no in range(len(state.fleet.stops)):
        visit = state.plan.visits[stop_no]
        state.quays.knock_on[stop_no] = 1.0
        if visit.place != NONE:
            ends_h = work_ends_h(state.chart, state.fleet.stops[stop_no].port, visit.departure_h, overrun_h)
            state.quays.knock_on[stop_no] = (ends_h - visit.departure_h) / overrun_h
    for port_no in range(state.chart.port_count):
        _find_knock_ons_at(state, port_no)
