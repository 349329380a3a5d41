"""Lays a voyage out as stages, and times it as a vessel would that only waits."""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.berths import departure_after_h, first_berth_h, queued_until_h
from solver.search.kernels.quays import add_blocks
from solver.search.kernels.routes import is_published
from solver.search.kernels.seconds import round_down_h, round_up_h, whole_duration_h
from solver.search.kernels.strategies import may_use
from solver.search.kernels.voyages import draft_as_planned, omitted_count, stop_at
from solver.search.kernels.work import fitted_work_h
from solver.search.state.chart import Stretch
from solver.search.state.constants import LATE_H, NONE
from solver.search.state.fleet import Vessel
from solver.search.state.terms import EARLY, SPEED
from solver.search.state.timing import Stage
from solver.search.state.whole import State

_ERROR_S = 1e-3
_NO_FUEL_PER_H = 1e-12  # keeps a vessel that burns nothing from dividing by 0


@kernel
def _sailing_h(nmi: float, speed_kn: float, round_up_s: float) -> float:
    return whole_duration_h(nmi / speed_kn * 3600 + round_up_s) if nmi > 0 else 0.0


@kernel
def _thriftiest_kn(vessel: Vessel, stage: Stage, cube_per_h: float) -> float:
    """Below this speed, an hour more at sea burns more than slowing down saves."""
    dearer_at_sea_per_h = stage.sea_per_h - stage.idle_per_h
    if dearer_at_sea_per_h <= 0:
        return vessel.min_kn
    speed_kn: float = (dearer_at_sea_per_h / (2 * cube_per_h + _NO_FUEL_PER_H)) ** (1 / 3)
    return max(vessel.min_kn, speed_kn)


@kernel
def _add_stage(state: State, stretch: Stretch, call_no: int, gate_no: int) -> Stage:
    """For a stretch of the passage to a call. If it ends at a gate, `gate_no` is the stop for that."""
    call = state.fleet.stops[call_no]
    visit = state.plan.visits[call_no]
    vessel = state.fleet.vessels[call.vessel]
    stage = state.timing.stages.add()
    stage.nmi = stretch.nmi
    stage.transit_h = stretch.transit_h
    stage.sea_per_h = vessel.sea_per_h + visit.carbon_per_t * vessel.sea_co2_t_per_h
    if stretch.gate == NONE:
        stage.stop = call_no
        stage.port = call.port
        stage.queued_h = call.queued_h
        stage.idle_per_h = call.waiting_per_h + call.carbon_per_t * vessel.port_co2_t_per_h
    else:
        stage.stop = gate_no
        stage.port = stretch.gate
        stage.work_h = stretch.gate_h
        stage.queued_h = vessel.queued_h if visit.place == 0 else 0.0
        stage.idle_per_h = state.prices.waiting_per_h + visit.carbon_per_t * vessel.port_co2_t_per_h
    stage.idle_per_h += vessel.port_per_h
    return stage


@kernel
def _top_kn(state: State, before_no: int, stop_no: int, *, may_hurry: bool) -> float:
    stop = state.fleet.stops[stop_no]
    vessel = state.fleet.vessels[stop.vessel]
    if may_hurry and may_use(state, stop.vessel, SPEED) and not state.move.orders[stop_no].is_unhurried:
        return vessel.top_kn
    if is_published(state, before_no, stop_no):
        return stop.unhurried_kn
    return min(vessel.economic_kn, vessel.top_kn)


@kernel
def _lay_out_passages(state: State, vessel_no: int, *, may_hurry: bool) -> None:
    vessel = state.fleet.vessels[vessel_no]
    state.timing.stages.resize(0)
    pays_for_slack = state.prices.slack_share > 0 and omitted_count(state, vessel_no) > 0
    before_no = NONE
    gate_no = vessel.first_gate
    for place in range(state.plan.voyages[vessel_no].length):
        stop_no = stop_at(state, vessel_no, place)
        visit = state.plan.visits[stop_no]
        top_kn = _top_kn(state, before_no, stop_no, may_hurry=may_hurry)
        cube_per_h = vessel.cube_per_h + visit.carbon_per_t * vessel.cube_co2_t_per_h
        for stretch_no in state.chart.routes[visit.route].stretches:
            stage = _add_stage(state, state.chart.stretches[stretch_no], stop_no, gate_no)
            if stage.stop == gate_no:
                gate_no += 1
            slowest_kn = vessel.min_kn
            if may_hurry and vessel.is_hit and math.isnan(state.fleet.stops[stage.stop].given_arrival_h):
                slowest_kn = _thriftiest_kn(vessel, stage, cube_per_h)
            stage.cube = cube_per_h * stage.nmi**3
            stage.plain_cube = vessel.cube_per_h * stage.nmi**3
            stage.usual_fuel = stage.nmi * vessel.usual_fuel_per_nmi if pays_for_slack else 0.0
            # The fastest is rounded down, so that a passage published at top speed can be sailed.
            stage.fastest_h = stage.transit_h + _sailing_h(stage.nmi, top_kn, round_up_s=_ERROR_S)
            stage.slowest_h = stage.transit_h + _sailing_h(stage.nmi, min(slowest_kn, top_kn), round_up_s=0.5)
        state.timing.stage_at[place] = len(state.timing.stages) - 1
        before_no = stop_no


@kernel
def may_be_early(state: State, stop_no: int) -> bool:
    stop = state.fleet.stops[stop_no]
    if not may_use(state, stop.vessel, EARLY) or state.prices.early_call == math.inf:
        return False
    is_barred = stop.is_in_port or stop.rank == NONE or state.move.orders[stop_no].is_never_early
    return state.fleet.vessels[stop.vessel].is_hit and not is_barred


@kernel
def _pace(state: State, first_gate: int) -> None:
    """Share out the time to each call among the stretches that lead to it."""
    stages = state.timing.stages
    due_h = 0.0
    left_nmi = 0.0
    for i in range(len(stages) - 1, -1, -1):
        stage = stages[i]
        stop = state.fleet.stops[stage.stop]
        if stage.stop < first_gate:
            due_h = round_down_h(state.clock, stop.earliest_h if stop.rank == NONE else stop.eta_h)
            left_nmi = 0.0
        else:
            due_h -= stage.work_h
        due_h -= stage.transit_h
        left_nmi += stage.nmi
        stage.due_h = due_h
        stage.share_of_way = stage.nmi / left_nmi if left_nmi > 0 else 1.0


@kernel
def lay_out(state: State, vessel_no: int, *, may_hurry: bool) -> None:
    """Overwrite the stages. Without `may_hurry` the vessel is never early, and its work stays as it is."""
    stages = state.timing.stages
    first_gate = state.fleet.vessels[vessel_no].first_gate
    _lay_out_passages(state, vessel_no, may_hurry=may_hurry)
    state.timing.blocks.resize(0)
    first_eta_h = math.inf
    is_behind = False
    for i in range(len(stages) - 1, -1, -1):
        stage = stages[i]
        stop = state.fleet.stops[stage.stop]
        visit = state.plan.visits[stage.stop]
        is_behind = is_behind or visit.departure_h > stop.etd_h + LATE_H
        if stage.stop < first_gate:
            stage.work_h = (
                fitted_work_h(state, stage.stop, is_behind=is_behind) if may_hurry else visit.work_h
            )
        stage.blocks = add_blocks(state, stage.stop)
        stage.depart_from_h = -math.inf
        first_eta_h = min(first_eta_h, stop.eta_h)
        stage.bound_h = stop.earliest_h if stop.rank == NONE else max(first_eta_h, stop.earliest_h)
        stage.early_before_h = -math.inf
        if may_hurry and may_be_early(state, stage.stop):
            stage.early_before_h = round_up_h(state.clock, queued_until_h(state, stage, stage.bound_h))
            stage.bound_h = stop.earliest_h


@kernel
def draft_unhurried(state: State, vessel_no: int) -> None:
    """Draft the wait plan's times, on stages that were laid out without hurry. Given times stand."""
    draft_as_planned(state, vessel_no)
    _pace(state, state.fleet.vessels[vessel_no].first_gate)
    free_h = state.fleet.vessels[vessel_no].start_h
    for stage in state.timing.stages:
        stop = state.fleet.stops[stage.stop]
        visit = state.draft.visits[stage.stop]
        visit.work_h = stage.work_h
        visit.is_early = stop.is_given_as_early
        visit.arrival_h = stop.given_arrival_h
        visit.berth_h = stop.given_berth_h
        visit.departure_h = stop.given_departure_h
        if math.isnan(visit.arrival_h):
            punctual_h = stage.transit_h + stage.share_of_way * (stage.due_h - free_h)
            sailing_h = min(max(punctual_h, stage.fastest_h), stage.slowest_h)
            visit.arrival_h = round_down_h(state.clock, free_h + sailing_h)
        if not math.isnan(visit.departure_h):
            stage.depart_from_h = visit.departure_h
        if math.isnan(visit.berth_h):
            visit.berth_h = first_berth_h(state, stage, visit.arrival_h)
        if math.isnan(visit.departure_h):
            visit.departure_h = departure_after_h(state, stage, visit.berth_h)
        free_h = visit.departure_h
