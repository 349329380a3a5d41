"""The cheapest times for one vessel's rotation.

Dynamic programming over a few slots a stage. A first pass spans each stage's whole useful range and
includes every edge at which the cost jumps, which settles the before-or-after choices. Then passes over
a shrinking corridor around the best times close in on the optimum. Between jumps the cost is convex, so
they reach it.
"""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.demands import gather_demands, piece_at
from solver.search.kernels.quays import is_window_full
from solver.search.kernels.seconds import round_down_h, whole_duration_h
from solver.search.kernels.slots import bound_berths, span_corridor, span_ranges
from solver.search.kernels.stages import lay_out
from solver.search.kernels.voyages import draft_as_planned
from solver.search.kernels.work import handling_teu, overruns
from solver.search.state import effort
from solver.search.state.constants import EPS_H, LATE_H, ON_TIME_H, SECOND_H
from solver.search.state.fleet import Stop, Vessel
from solver.search.state.timing import Slot, Stage
from solver.search.state.whole import State

_NO_TIME_H2 = 1e-30  # keeps a passage of no length from dividing by 0
_SAME_ARRIVAL_H = 1.5 * SECOND_H


@kernel
def _is_late(stop: Stop, stage: Stage, slot: Slot) -> bool:
    """Rounding is allowed only where it can't be helped."""
    could_be_sooner = slot.berth_h > stage.first_berth_h + EPS_H
    return slot.departure_h > stop.etd_h + (EPS_H if could_be_sooner else ON_TIME_H)


@kernel
def _price_slots(state: State, vessel: Vessel, place: int) -> None:
    """Give each slot of a stage its cheapest parent among the slots of the stage before."""
    timing = state.timing
    stage = timing.stages[place]
    stop = state.fleet.stops[stage.stop]
    idle_per_h = stage.idle_per_h
    sailing_per_h = stage.sea_per_h - idle_per_h  # an hour at sea is one less at anchor
    most_h = math.inf  # from the last departure to the latest arrival
    if not math.isnan(stop.given_arrival_h) and not stop.is_in_port:
        most_h = stage.slowest_h + SECOND_H
    parent_count = timing.stages[place - 1].slot_count if place else 1
    for slot_no in range(stage.slot_count):
        slot = timing.slots[place, slot_no]
        if timing.must_be_punctual and _is_late(stop, stage, slot):
            slot.cost = math.inf
            slot.parent = 0
            continue
        cheapest = math.inf
        cheapest_no = 0
        for parent_no in range(parent_count):
            free_h = timing.slots[place - 1, parent_no].departure_h if place else vessel.start_h
            hours = slot.latest_arrival_h - free_h
            if hours < stage.fastest_h - EPS_H or hours > most_h:
                continue
            hours = min(hours, stage.slowest_h) - stage.transit_h
            per_cube = 1 / (hours * hours + _NO_TIME_H2)
            cost = sailing_per_h * hours + stage.cube * per_cube - idle_per_h * free_h
            if stage.usual_fuel > 0:
                saved = stage.usual_fuel - vessel.sea_per_h * hours - stage.plain_cube * per_cube
                cost += state.prices.slack_share * max(saved, 0.0)
            if place:
                cost += timing.slots[place - 1, parent_no].cost
            if cost < cheapest:
                cheapest = cost
                cheapest_no = parent_no
        piece = timing.pieces[piece_at(timing, stage, slot.departure_h)]
        slot.cost = cheapest + (idle_per_h + piece.per_h) * slot.departure_h + piece.base
        if slot.berth_h < stage.early_before_h - EPS_H:
            slot.cost += state.prices.early_call
        slot.parent = cheapest_no
    state.effort += stage.slot_count * (effort.SLOT + effort.SLOT_PAIR * parent_count)


@kernel
def _draft_cheapest_slots(state: State, vessel: Vessel) -> float:
    """Draft the cheapest chain of slots, and make it each stage's best berth. Returns its cost."""
    timing = state.timing
    for place in range(len(timing.stages)):
        _price_slots(state, vessel, place)
    last = len(timing.stages) - 1
    slot_no = 0
    for other_no in range(1, timing.stages[last].slot_count):
        if timing.slots[last, other_no].cost < timing.slots[last, slot_no].cost:
            slot_no = other_no
    cost = timing.slots[last, slot_no].cost
    for place in range(last, -1, -1):
        stage = timing.stages[place]
        slot = timing.slots[place, slot_no]
        slot_no = slot.parent
        free_h = timing.slots[place - 1, slot_no].departure_h if place else vessel.start_h
        stage.berth_h = slot.berth_h
        visit = state.draft.visits[stage.stop]
        visit.arrival_h = min(slot.latest_arrival_h, round_down_h(state.clock, free_h + stage.slowest_h))
        visit.berth_h = slot.berth_h
        visit.departure_h = slot.departure_h
        visit.is_early = slot.berth_h < stage.early_before_h - EPS_H
    return cost


@kernel
def _draft_nearest_times(state: State, vessel: Vessel) -> float:
    """Draft the present times, as far as the stages' bounds allow. Returns their cost."""
    for stage in state.timing.stages:
        stage.berth_h = state.plan.visits[stage.stop].berth_h
    span_corridor(state, step_h=0.0)
    return _draft_cheapest_slots(state, vessel)


@kernel
def _are_drafted_times_present(state: State) -> bool:
    for stage in state.timing.stages:
        planned = state.plan.visits[stage.stop]
        drafted = state.draft.visits[stage.stop]
        if drafted.work_h != planned.work_h or drafted.is_early != planned.is_early:
            return False
        if abs(drafted.berth_h - planned.berth_h) > EPS_H:
            return False
        if abs(drafted.arrival_h - planned.arrival_h) > _SAME_ARRIVAL_H:
            return False
    return True


@kernel
def _close_in(state: State, vessel: Vessel, cost: float, step_h: float) -> float:
    """Improve on the drafted times, which have that cost. Returns the cost before the last, idle pass."""
    tuning = state.tuning.timing
    for _ in range(tuning.most_passes):
        step_h = whole_duration_h(step_h * 3600)
        span_corridor(state, step_h)
        new_cost = _draft_cheapest_slots(state, vessel)
        if new_cost < cost - tuning.least_gain:
            step_h *= tuning.widening
        elif step_h <= tuning.precision_h + EPS_H:
            break
        else:
            step_h /= tuning.narrowing
        cost = new_cost
    return cost


@kernel
def _draft_work(state: State) -> None:
    for stage in state.timing.stages:
        visit = state.draft.visits[stage.stop]
        if visit.work_h != stage.work_h:
            handled_teu = state.plan.stowage[stage.stop].handled_teu  # which the work was fitted to
            visit.work_h = stage.work_h
            visit.handling_teu = max(handling_teu(state, stage.stop, stage.work_h), handled_teu)


@kernel
def _draft_times(state: State, vessel: Vessel) -> bool:
    """Says whether they are worth adopting.

    While it keeps every connection, it looks only near the present times, unless those break a rule or
    the precision asked for is the finest.
    """
    tuning = state.tuning.timing
    cost = _draft_nearest_times(state, vessel)
    present_cost = cost if _are_drafted_times_present(state) else math.inf
    step_h = tuning.precision_h * tuning.first_step
    if not state.timing.keeps_connections or present_cost == math.inf or tuning.precision_h <= SECOND_H:
        step_h = span_ranges(state, vessel.start_h) / 2
        cost = _draft_cheapest_slots(state, vessel)
    if cost < math.inf:
        cost = _close_in(state, vessel, cost, step_h)
    state.timing.cost = min(cost, present_cost)
    return cost < present_cost - tuning.least_gain


@kernel
def _must_hold(state: State, stage: Stage) -> bool:
    """For its work or for a berth, whatever becomes of its connections."""
    return overruns(state, stage.stop) or is_window_full(state, state.fleet.stops[stage.stop], stage.blocks)


@kernel
def _could_hold(state: State) -> bool:
    for stage in state.timing.stages:
        if stage.hold_from_h < math.inf or _must_hold(state, stage):
            return True
    return False


@kernel
def _is_drafted_late_without_hold(state: State) -> bool:
    is_late = False
    for stage in state.timing.stages:
        departure_h = state.draft.visits[stage.stop].departure_h
        if departure_h >= stage.hold_from_h - EPS_H or _must_hold(state, stage):
            return False
        is_late = is_late or departure_h > state.fleet.stops[stage.stop].etd_h + LATE_H
    return is_late


@kernel
def draft_best_times(state: State, vessel_no: int) -> bool:
    """Draft the vessel's cheapest times and its work, and say whether they are worth adopting."""
    vessel = state.fleet.vessels[vessel_no]
    timing = state.timing
    timing.cost = math.inf
    if vessel.has_given_times or vessel.is_held:
        return False
    lay_out(state, vessel_no, may_hurry=True)
    gather_demands(state, vessel_no)
    if not bound_berths(state, vessel.start_h):
        return False
    draft_as_planned(state, vessel_no)
    _draft_work(state)
    timing.must_be_punctual = not vessel.is_hit and not _could_hold(state)
    while True:
        is_better = _draft_times(state, vessel)
        if vessel.is_hit or timing.must_be_punctual or not _is_drafted_late_without_hold(state):
            return is_better
        timing.must_be_punctual = True  # it has chosen not to wait for its cargo, so it may not be late
