"""Closures, slowdowns and queues. The arithmetic follows `rules.ports`, so that both agree at an edge."""

import math

from solver.rules.tolerances import INSTANT_H
from solver.search.compiler.jit import kernel
from solver.search.kernels.seconds import round_down_h, round_up_h
from solver.search.state.chart import Chart, Queue, Road
from solver.search.state.constants import EPS_H, SECOND_H
from solver.search.state.whole import State


@kernel
def work_ends_h(chart: Chart, port_no: int, start_h: float, work_h: float) -> float:
    for rate_no in chart.ports[port_no].rates:
        rate = chart.rates[rate_no]
        if rate.end_h <= start_h:
            continue
        if rate.productivity > 0:
            ends_h = start_h + work_h / rate.productivity
            if ends_h <= rate.end_h + INSTANT_H:
                return ends_h
        work_h -= rate.productivity * (rate.end_h - start_h)
        start_h = rate.end_h
    return start_h + work_h


@kernel
def opens_h(chart: Chart, port_no: int, time_h: float) -> float:
    """The first moment from `time_h` on at which the port is open."""
    return work_ends_h(chart, port_no, time_h, work_h=0.0)


@kernel
def closes_h(chart: Chart, port_no: int, time_h: float) -> float:
    """When the port next closes after `time_h`. Infinite if it never does."""
    from_h = -math.inf
    for rate_no in chart.ports[port_no].rates:
        if chart.rates[rate_no].productivity == 0 and from_h > time_h:
            return from_h
        from_h = chart.rates[rate_no].end_h
    return math.inf


@kernel
def has_steady_rate(chart: Chart, port_no: int) -> bool:
    rates = chart.ports[port_no].rates
    return rates.start == rates.stop


@kernel
def _leaves_queue_h(queue: Queue, joined_h: float) -> float:
    if queue.start_h <= joined_h < queue.end_h:
        return min(joined_h + queue.wait_h, queue.end_h)
    return joined_h


@kernel
def queue_ends_h(chart: Chart, port_no: int, joined_h: float) -> float:
    ends_h = joined_h
    for queue_no in chart.ports[port_no].queues:
        ends_h = max(ends_h, _leaves_queue_h(chart.queues[queue_no], joined_h))
    return ends_h


@kernel
def latest_arrival_h(state: State, port_no: int, berth_h: float) -> float:
    """The last moment to join the queue and still be out of it by `berth_h`."""
    clock = state.clock
    queues = state.chart.ports[port_no].queues
    joined_h = berth_h
    queue_no = queues.start
    while queue_no < queues.stop:
        queue = state.chart.queues[queue_no]
        queue_no += 1
        if _leaves_queue_h(queue, joined_h) > berth_h + EPS_H:
            before_it_h = round_down_h(clock, round_up_h(clock, queue.start_h) - SECOND_H)
            joined_h = max(round_down_h(clock, berth_h - queue.wait_h), before_it_h)
            queue_no = queues.start  # the earlier time may fall into a queue already passed
    return joined_h


@kernel
def charter_leaves_h(
    state: State, from_port: int, to_port: int, available_h: float, *, is_booked: bool
) -> float:
    lead_h = 0.0 if is_booked else state.charter.lead_h
    return opens_h(state.chart, from_port, max(available_h, lead_h, state.chart.clear_h[from_port, to_port]))


@kernel
def charter_sailing_h(state: State, from_port: int, to_port: int) -> float:
    return state.chart.nmi[from_port, to_port] / state.charter.speed_kn


@kernel
def charter_lands_h(state: State, from_port: int, to_port: int, leaves_h: float) -> float:
    arrives_h = leaves_h + charter_sailing_h(state, from_port, to_port)
    return opens_h(state.chart, to_port, queue_ends_h(state.chart, to_port, arrives_h))


@kernel
def road_between(chart: Chart, from_port: int, to_port: int) -> Road:
    """For two ports that have one."""
    road_no = chart.ports[from_port].roads.start
    while chart.roads[road_no].to_port != to_port:
        road_no += 1
    return chart.roads[road_no]
