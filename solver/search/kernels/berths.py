"""When a stage can berth, and when it then departs. Timing learns of a port only through these."""

from solver.search.compiler.jit import kernel
from solver.search.kernels.ports import has_steady_rate, opens_h, queue_ends_h, work_ends_h
from solver.search.kernels.quays import is_in_the_way
from solver.search.kernels.seconds import round_down_h, round_up_h
from solver.search.state.constants import EPS_H, SECOND_H
from solver.search.state.timing import Stage
from solver.search.state.whole import State

_UNDER_HALF_A_SECOND_H = 0.499 * SECOND_H  # departures are rounded to the nearest second
_AT_AS_OF_H = 2 * SECOND_H


@kernel
def _port_opens_h(state: State, stage: Stage, time_h: float) -> float:
    """The first whole second from `time_h` on at which the port is open."""
    berth_h = round_up_h(state.clock, time_h)
    if has_steady_rate(state.chart, stage.port):
        return berth_h
    open_h = opens_h(state.chart, stage.port, berth_h)
    while open_h > berth_h + EPS_H:
        berth_h = round_up_h(state.clock, open_h)
        open_h = opens_h(state.chart, stage.port, max(berth_h, open_h))
    return berth_h


@kernel
def departure_after_h(state: State, stage: Stage, berth_h: float) -> float:
    ends_h = work_ends_h(state.chart, stage.port, berth_h, stage.work_h)
    return round_down_h(state.clock, ends_h + SECOND_H / 2)


@kernel
def open_berth_h(state: State, stage: Stage, time_h: float) -> float:
    """The first whole second from `time_h` on at which the port is open, with a berth for the whole stay."""
    berth_h = _port_opens_h(state, stage, time_h)
    for block_no in stage.blocks:
        block = state.timing.blocks[block_no]
        if block.to_h <= berth_h:
            continue
        if has_steady_rate(state.chart, stage.port) and block.from_h > berth_h + stage.work_h + SECOND_H:
            break  # which saves rounding
        departure_h = departure_after_h(state, stage, berth_h)
        if block.from_h >= departure_h:
            break
        if is_in_the_way(block, state.fleet.stops[stage.stop], berth_h, departure_h):
            berth_h = _port_opens_h(state, stage, block.to_h)
    return berth_h


@kernel
def last_berth_h(state: State, stage: Stage, first_h: float, depart_by_h: float) -> float:
    """The last second to berth and still depart by then; just before `first_h` if that is too late."""
    clock = state.clock
    high_h = round_down_h(clock, round_down_h(clock, depart_by_h) - stage.work_h + _UNDER_HALF_A_SECOND_H)
    low_h = round_down_h(clock, first_h - SECOND_H)
    is_clear = has_steady_rate(state.chart, stage.port) and stage.blocks.start == stage.blocks.stop
    if is_clear or high_h <= low_h:
        return max(high_h, low_h)
    middle_h = high_h  # usually right, so tried first
    while high_h > low_h + EPS_H:
        if departure_after_h(state, stage, open_berth_h(state, stage, middle_h)) <= depart_by_h + EPS_H:
            low_h = middle_h
        else:
            high_h = round_down_h(clock, middle_h - SECOND_H)
        middle_h = round_up_h(clock, (low_h + high_h) / 2)
    return low_h


@kernel
def holding_berth_h(state: State, stage: Stage, first_h: float, depart_from_h: float) -> float:
    """The first berth from `first_h` on that departs no sooner than `depart_from_h`."""
    if depart_from_h <= first_h:
        return first_h
    too_soon_h = last_berth_h(state, stage, first_h, round_up_h(state.clock, depart_from_h) - SECOND_H)
    return open_berth_h(state, stage, too_soon_h + SECOND_H)


@kernel
def queued_until_h(state: State, stage: Stage, joins_h: float) -> float:
    queued_h = stage.queued_h if joins_h <= _AT_AS_OF_H else 0.0
    return max(joins_h, queue_ends_h(state.chart, stage.port, joins_h - queued_h))


@kernel
def first_berth_h(state: State, stage: Stage, arrival_h: float) -> float:
    """The first second at which the vessel can berth, having queued and held for its cargo."""
    stop = state.fleet.stops[stage.stop]
    if stop.is_in_port:
        ready_h = max(stop.eta_h + state.fleet.vessels[stop.vessel].delay_h, stage.bound_h)
    else:
        ready_h = queued_until_h(state, stage, max(arrival_h, stage.bound_h))
    return holding_berth_h(state, stage, open_berth_h(state, stage, ready_h), stage.depart_from_h)
