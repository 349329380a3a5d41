"""Who is at berth when, in the ports that have a limit."""

import math

from solver.search.compiler.jit import kernel
from solver.search.compiler.tables import Table
from solver.search.state import effort
from solver.search.state.constants import EPS_H, NONE, SECOND_H
from solver.search.state.fleet import Stop
from solver.search.state.plan import Plan
from solver.search.state.timing import Block
from solver.search.state.whole import State

# The rules overlook an overlap of four seconds. The kernels stay clear of that edge on both sides.
_OVERLOOKED_H = 3.9 * SECOND_H
_COUNTED_H = 4.1 * SECOND_H


@kernel
def _has_berth_limit(state: State, port_no: int) -> bool:
    return state.chart.ports[port_no].berths != NONE


@kernel
def _time_h(plan: Plan, stop_no: int, *, of_berth: bool) -> float:
    return plan.visits[stop_no].berth_h if of_berth else plan.visits[stop_no].departure_h


@kernel
def _sort(plan: Plan, stops: Table[int], within: range, *, by_berth: bool) -> None:
    """By insertion, since few stops have moved."""
    for i in range(within.start + 1, within.stop):
        stop_no = stops[i]
        time_h = _time_h(plan, stop_no, of_berth=by_berth)
        j = i
        while j > within.start and _time_h(plan, stops[j - 1], of_berth=by_berth) > time_h:
            stops[j] = stops[j - 1]
            j -= 1
        stops[j] = stop_no


@kernel
def _sort_quay(state: State, port_no: int) -> None:
    quays = state.quays
    if quays.is_stale[port_no]:
        _sort(state.plan, quays.by_berth, state.chart.ports[port_no].stops, by_berth=True)
        _sort(state.plan, quays.by_departure, state.chart.ports[port_no].stops, by_berth=False)
        quays.is_stale[port_no] = False


@kernel
def takes_a_berth(state: State, stop_no: int, vessel_no: int, turn_h: float) -> bool:
    """Whether the stop takes a berth that this vessel must leave to it. Those after `turn_h` give way."""
    visit = state.plan.visits[stop_no]
    stop = state.fleet.stops[stop_no]
    if visit.place == NONE or stop.vessel == vessel_no or visit.departure_h <= visit.berth_h + EPS_H:
        return False
    if visit.berth_h > turn_h:
        return stop.keeps_its_berth
    return not state.move.orders[stop_no].is_lifted


@kernel
def _add_block(state: State, first_block: int, from_h: float, to_h: float) -> None:
    blocks = state.timing.blocks
    if len(blocks) > first_block and blocks[len(blocks) - 1].to_h >= from_h - EPS_H:
        blocks[len(blocks) - 1].to_h = to_h
    else:
        block = blocks.add()
        block.from_h = from_h
        block.to_h = to_h


@kernel
def add_port_blocks(state: State, port_no: int, vessel_no: int, *, from_h: float, turn_h: float) -> range:
    """Add the times from `from_h` on at which other vessels take every berth. Returns them, in order."""
    first_block = len(state.timing.blocks)
    if not _has_berth_limit(state, port_no):
        return range(first_block, first_block)
    _sort_quay(state, port_no)
    quays = state.quays
    visits = state.plan.visits
    port = state.chart.ports[port_no]
    at_berth = 0
    full_from_h = 0.0
    next_berth = port.stops.start
    for next_departure in port.stops:
        leaving_no = quays.by_departure[next_departure]
        leaves_h = visits[leaving_no].departure_h
        while next_berth < port.stops.stop and visits[quays.by_berth[next_berth]].berth_h < leaves_h - EPS_H:
            if takes_a_berth(state, quays.by_berth[next_berth], vessel_no, turn_h):
                at_berth += 1
                if at_berth == port.berths:
                    full_from_h = visits[quays.by_berth[next_berth]].berth_h
            next_berth += 1
        if takes_a_berth(state, leaving_no, vessel_no, turn_h):
            if at_berth == port.berths and leaves_h > from_h:
                _add_block(state, first_block, full_from_h, leaves_h)
            at_berth -= 1
    state.effort += (port.stops.stop - port.stops.start) / effort.QUAY_STOPS_PER_UNIT
    return range(first_block, len(state.timing.blocks))


@kernel
def yielding_from_h(state: State, stop_no: int) -> float:
    """Others that berth after this give way to the stop, while its vessel is being timed."""
    order = state.move.orders[stop_no]
    if state.timing.has_right_of_way:
        return -math.inf
    return order.turn_h if order.pushes_from_h < math.inf else math.inf


@kernel
def add_blocks(state: State, stop_no: int) -> range:
    """Those that are in the stop's way."""
    stop = state.fleet.stops[stop_no]
    turn_h = yielding_from_h(state, stop_no)
    return add_port_blocks(state, stop.port, stop.vessel, from_h=stop.earliest_h, turn_h=turn_h)


@kernel
def _overlap_h(block: Block, from_h: float, to_h: float) -> float:
    return min(block.to_h, to_h) - max(block.from_h, from_h)


@kernel
def is_in_the_way(block: Block, stop: Stop, berth_h: float, departure_h: float) -> bool:
    """Published windows may overlap by rounding, and that must not make anyone late."""
    is_as_published = abs(berth_h - stop.eta_h) < SECOND_H
    return _overlap_h(block, berth_h, departure_h) > (_OVERLOOKED_H if is_as_published else EPS_H)


@kernel
def is_window_full(state: State, stop: Stop, blocks: range) -> bool:
    """Whether others take every berth at some moment of the published window, so that it gives way."""
    for block_no in blocks:
        if _overlap_h(state.timing.blocks[block_no], stop.eta_h, stop.etd_h) > _COUNTED_H:
            return True
    return False


@kernel
def blocks_now(state: State, stop_no: int) -> range:
    """For one stop alone, while no vessel is being timed."""
    stop = state.fleet.stops[stop_no]
    state.timing.blocks.resize(0)
    return add_port_blocks(state, stop.port, stop.vessel, from_h=stop.earliest_h, turn_h=math.inf)


@kernel
def first_clash(state: State, stop_no: int) -> int:
    """The first block that the stop's visit overlaps, or NONE."""
    visit = state.plan.visits[stop_no]
    stop = state.fleet.stops[stop_no]
    for block_no in blocks_now(state, stop_no):
        if is_in_the_way(state.timing.blocks[block_no], stop, visit.berth_h, visit.departure_h):
            return block_no
    return NONE
