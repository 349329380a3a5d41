"""Closures, slowdowns and queues. The arithmetic follows the audit's, so that both agree at an edge."""

import numpy as np

from solver.search.jit import kernel
from solver.search.tables import EPS_H, SECOND_H, Tables


@kernel
def floor_s(s: Tables, time_h: float) -> float:
    """Down to a whole second."""
    return float(np.floor(time_h * 3600 + s.run.offset_s + 1e-4) - s.run.offset_s) / 3600


@kernel
def ceil_s(s: Tables, time_h: float) -> float:
    return float(np.ceil(time_h * 3600 + s.run.offset_s - 1e-4) - s.run.offset_s) / 3600


@kernel
def work_ends_h(s: Tables, port: int, start_h: float, work_h: float) -> float:
    """With no work: when the port is open. Its spans tile all time, the last at the normal rate."""
    for i in range(s.ports[port].rate0, s.ports[port].rate1):
        span = s.spans[i]
        if span.end_h > start_h:
            if span.value > 0 and start_h + work_h / span.value <= span.end_h + 1e-9:
                return float(start_h + work_h / span.value)
            work_h -= span.value * (span.end_h - start_h)
            start_h = span.end_h
    return start_h + work_h


@kernel
def queue_ends_h(s: Tables, port: int, joined_h: float) -> float:
    ends_h = joined_h
    for i in range(s.ports[port].queue0, s.ports[port].queue1):
        span = s.spans[i]
        if span.start_h <= joined_h < span.end_h:
            ends_h = max(ends_h, min(joined_h + span.value, span.end_h))
    return ends_h


@kernel
def latest_arrival_h(s: Tables, port: int, berth_h: float) -> float:
    """The last moment to join the queue and still be out of it by `berth_h`."""
    joined_h, i = berth_h, s.ports[port].queue0
    while i < s.ports[port].queue1:
        span = s.spans[i]
        i += 1
        if span.start_h <= joined_h < span.end_h and min(joined_h + span.value, span.end_h) > berth_h + EPS_H:
            before_h = floor_s(s, ceil_s(s, span.start_h) - SECOND_H)
            joined_h = max(floor_s(s, berth_h - span.value), before_h)
            i = s.ports[port].queue0
    return joined_h


@kernel
def open_berth_h(s: Tables, port: int, time_h: float) -> float:
    """The first whole second from `time_h` on at which the port is open."""
    berth_h = ceil_s(s, time_h)
    if s.ports[port].rate1 > s.ports[port].rate0:
        opens_h = work_ends_h(s, port, berth_h, 0.0)
        while opens_h > berth_h + EPS_H:
            berth_h = ceil_s(s, opens_h)
            opens_h = work_ends_h(s, port, max(berth_h, opens_h), 0.0)
    return berth_h


@kernel
def departure_h(s: Tables, c: int, berth_h: float) -> float:
    return floor_s(s, work_ends_h(s, s.calls[c].port, berth_h, s.calls[c].work_h) + SECOND_H / 2)


@kernel
def last_berth_h(s: Tables, c: int, first_h: float, depart_by_h: float) -> float:
    """The last second to berth and still depart by then; just before `first_h` if that is too late."""
    call = s.calls[c]
    high_h = floor_s(s, floor_s(s, depart_by_h) - call.work_h + 0.499 * SECOND_H)
    low_h = floor_s(s, first_h - SECOND_H)
    if s.ports[call.port].rate1 == s.ports[call.port].rate0 or high_h <= low_h:
        return max(high_h, low_h)
    middle_h = high_h  # usually right, so tried first
    while high_h > low_h + EPS_H:
        if departure_h(s, c, open_berth_h(s, call.port, middle_h)) <= depart_by_h + EPS_H:
            low_h = middle_h
        else:
            high_h = floor_s(s, middle_h - SECOND_H)
        middle_h = ceil_s(s, (low_h + high_h) / 2)
    return low_h


@kernel
def holding_berth_h(s: Tables, c: int, first_h: float, depart_from_h: float) -> float:
    """The first berth from `first_h` on that departs no sooner than `depart_from_h`."""
    if depart_from_h <= first_h:
        return first_h
    too_soon_h = last_berth_h(s, c, first_h, ceil_s(s, depart_from_h) - SECOND_H)
    return open_berth_h(s, s.calls[c].port, too_soon_h + SECOND_H)


@kernel
def hire_times_h(s: Tables, origin: int, to: int, ready_h: float, booked: bool) -> tuple[float, float]:
    """When a charter leaves, and when it lands the cargo."""
    leaves_h = work_ends_h(s, origin, max(ready_h, 0.0 if booked else s.run.hire_lead_h), 0.0)
    arrives_h = leaves_h + s.nmi[origin, to] / s.run.hire_kn
    return leaves_h, work_ends_h(s, to, queue_ends_h(s, to, arrives_h), 0.0)
