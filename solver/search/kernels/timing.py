"""The cheapest times for one ship's rotation.

Dynamic programming over a few berth times a call. A first pass spans each call's whole useful range
and includes every edge at which the cost jumps, which settles the before-or-after choices. Then
passes over a shrinking corridor around the best times close in on the optimum; between jumps the
cost is convex, so they reach it.
"""

import numpy as np

from solver.search.jit import kernel
from solver.search.kernels.chance import uniform
from solver.search.kernels.demands import BINDING, gather_demands, kink_before
from solver.search.kernels.ports import (
    ceil_s,
    departure_h,
    floor_s,
    holding_berth_h,
    last_berth_h,
    latest_arrival_h,
    open_berth_h,
)
from solver.search.kernels.state import draft_as_is
from solver.search.kernels.voyage import first_berth_h, lay_out
from solver.search.tables import EPS_H, ON_TIME_H, SECOND_H, SLOTS, Tables

_GRID = 8


@kernel
def _add_slot(s: Tables, place: int, berth_h: float) -> None:
    stage = s.stages[place]
    call = s.calls[stage.call]
    berth_h = open_berth_h(s, call.port, max(min(berth_h, stage.last_berth_h), stage.first_berth_h))
    for k in range(stage.slots):
        if abs(s.slots[place, k].berth_h - berth_h) < EPS_H:
            return
    if stage.slots < SLOTS:
        slot = s.slots[place, stage.slots]
        slot.berth_h, slot.depart_h = berth_h, departure_h(s, stage.call, berth_h)
        at_anchor = place == 0 and stage.best_h == 0
        slot.latest_h = berth_h if at_anchor else latest_arrival_h(s, call.port, berth_h)
        if not np.isnan(call.given_arrive_h):
            slot.latest_h = call.given_arrive_h
        stage.slots += 1


@kernel
def _bound_berths(s: Tables, v: int) -> bool:
    """Each stage's first berth, at top speed, and its last. False if they cross."""
    free_h = s.ships[v].start_h
    for place in range(s.ships[v].made):
        stage = s.stages[place]
        call = s.calls[stage.call]
        arrive_h = (
            floor_s(s, free_h + stage.least_h) if np.isnan(call.given_arrive_h) else call.given_arrive_h
        )
        if not np.isnan(call.given_depart_h):
            stage.low_h, stage.high_h = call.given_depart_h, call.given_depart_h + SECOND_H
        stage.first_berth_h, stage.last_berth_h = first_berth_h(s, place, arrive_h), np.inf
        if not np.isnan(call.given_berth_h):
            stage.first_berth_h = max(stage.first_berth_h, call.given_berth_h)
            stage.last_berth_h = ceil_s(s, call.given_berth_h)
        if stage.high_h < np.inf:
            latest_h = last_berth_h(s, stage.call, stage.first_berth_h, stage.high_h)
            stage.last_berth_h = min(stage.last_berth_h, latest_h)
        if stage.first_berth_h > stage.last_berth_h + EPS_H:
            return False
        free_h = departure_h(s, stage.call, stage.first_berth_h)
    return True


@kernel
def _span_ranges(s: Tables, v: int) -> float:
    """Slots across every useful time. Returns the widest gap between them."""
    free_h, widest_h = s.ships[v].start_h, 0.0
    for place in range(s.ships[v].made):
        stage = s.stages[place]
        c, first_h = stage.call, stage.first_berth_h
        port = s.ports[s.calls[c].port]
        slowest_h = max(first_berth_h(s, place, floor_s(s, free_h + stage.best_h)), first_h)
        slowest_h = min(holding_berth_h(s, c, slowest_h, stage.wish_h), stage.last_berth_h)
        free_h = departure_h(s, c, slowest_h)
        stage.slots = 0
        for berth_h in (s.calls[c].berth_h, first_h, slowest_h):
            _add_slot(s, place, berth_h)
        gap_h, shift = (slowest_h - first_h) / _GRID, uniform(s)
        if gap_h <= 0:
            continue
        widest_h = max(widest_h, gap_h)
        for k in range(_GRID):
            _add_slot(s, place, first_h + (k + shift) * gap_h)
        for i in range(port.rate0, port.rate1):
            if first_h <= s.spans[i].end_h <= free_h:
                _add_slot(s, place, last_berth_h(s, c, first_h, s.spans[i].end_h))
        for i in range(port.queue0, port.queue1):
            if first_h < s.spans[i].start_h <= slowest_h:
                _add_slot(s, place, s.spans[i].start_h - SECOND_H)
        for k in range(kink_before(s, place, first_h + s.calls[c].work_h) + 1, stage.term1):
            if s.kinks[k].at_h <= free_h:
                berth_h = last_berth_h(s, c, first_h, s.kinks[k].at_h)
                _add_slot(s, place, berth_h + SECOND_H if s.kinks[k - 1].next < 0 else berth_h)
    return widest_h


@kernel
def _is_settled(s: Tables, v: int, place: int) -> bool:
    """Whether a stage and its neighbours all berth as published, and none is asked to wait."""
    for k in range(max(place - 1, 0), min(place + 2, s.ships[v].made)):
        stage = s.stages[k]
        if (
            abs(stage.berth_h - s.calls[stage.call].eta_h) > SECOND_H
            or stage.wish_h > stage.berth_h + s.calls[stage.call].work_h
        ):
            return False
    return True


@kernel
def _span_corridor(s: Tables, v: int, step_h: float) -> None:
    """Slots at each stage's present berth and a step to either side, cut short at a kink."""
    for place in range(s.ships[v].made):
        stage = s.stages[place]
        stage.slots = 0
        _add_slot(s, place, stage.berth_h)
        if step_h == 0 or (s.run.precision_h > SECOND_H and _is_settled(s, v, place)):
            continue
        berth_h, depart_h = s.slots[place, 0].berth_h, s.slots[place, 0].depart_h
        k, back_h, on_h = kink_before(s, place, depart_h), step_h, step_h
        if depart_h - s.kinks[k].at_h > 1.5 * SECOND_H:
            back_h = min(step_h, depart_h - s.kinks[k].at_h)
        if k + 1 < stage.term1 and s.kinks[k + 1].at_h - depart_h > 1.5 * SECOND_H:
            on_h = min(step_h, s.kinks[k + 1].at_h - depart_h)
        _add_slot(s, place, floor_s(s, berth_h - back_h))
        _add_slot(s, place, floor_s(s, berth_h + on_h))
        # Also follow the call before by as much as it moves, to slide along a limit of speed.
        for k in range(1, min(s.stages[place - 1].slots, 5) if place else 0):
            shift_h = s.slots[place - 1, k].depart_h - s.slots[place - 1, 0].depart_h
            if abs(abs(shift_h) - step_h) > EPS_H or back_h < step_h or on_h < step_h:
                _add_slot(s, place, berth_h + shift_h)


@kernel
def _cheapest_slots(s: Tables, v: int) -> float:
    """Set each stage's berth_h and the ship's new_times to the cheapest chain of slots; return its cost."""
    ship = s.ships[v]
    for place in range(ship.made):
        stage = s.stages[place]
        call = s.calls[stage.call]
        idle_per_h = call.waiting_per_h + ship.port_per_h
        sailing_per_h, given = ship.sea_per_h - idle_per_h, not np.isnan(call.given_arrive_h)
        ways = s.stages[place - 1].slots if place else 1
        on_time_h = s.calls[s.stages[place - 1].call].etd_h + ON_TIME_H if place else np.inf
        for k in range(stage.slots):
            slot = s.slots[place, k]
            # A ship that is not hit may be late only for cargo, or because it was late already.
            unexcused = not ship.hit and slot.depart_h < stage.hold_h - EPS_H
            if unexcused:
                unexcused = slot.depart_h > call.etd_h + ON_TIME_H
                if not unexcused and slot.berth_h > stage.first_berth_h + EPS_H:
                    unexcused = slot.depart_h > call.etd_h + EPS_H
            cheapest, parent = np.inf, 0
            for j in range(ways):
                free_h = s.slots[place - 1, j].depart_h if place else ship.start_h
                hours = slot.latest_h - free_h
                if hours < stage.least_h - EPS_H or (unexcused and free_h <= on_time_h):
                    continue
                if given and hours > stage.best_h + SECOND_H and not call.alongside:
                    continue
                hours = min(hours, stage.best_h)
                cost = sailing_per_h * hours + stage.cube / (hours * hours + 1e-30) - idle_per_h * free_h
                cost += s.slots[place - 1, j].cost if place else 0.0
                if cost < cheapest:
                    cheapest, parent = cost, j
            kink = s.kinks[kink_before(s, place, slot.depart_h)]
            slot.cost, slot.parent = cheapest + (idle_per_h + kink.slope) * slot.depart_h + kink.step, parent
        s.run.work += stage.slots * (0.04 + 0.003 * ways)
    last, k = ship.made - 1, 0
    for j in range(1, s.stages[last].slots):
        if s.slots[last, j].cost < s.slots[last, k].cost:
            k = j
    total = s.slots[last, k].cost
    for place in range(last, -1, -1):
        stage, slot = s.stages[place], s.slots[place, k]
        times, k = s.new_times[stage.call], slot.parent
        free_h = s.slots[place - 1, k].depart_h if place else ship.start_h
        times.arrive_h = min(slot.latest_h, floor_s(s, free_h + stage.best_h))
        stage.berth_h, times.berth_h, times.depart_h = slot.berth_h, slot.berth_h, slot.depart_h
    return float(total)


@kernel
def draft_best_times(s: Tables, v: int, weight: float) -> bool:
    """Overwrite the ship's new_times with the cheapest, and say whether they are worth adopting.

    With BINDING connections this looks near the present times, unless those break a rule or the
    precision asked for is the finest.
    """
    ship = s.ships[v]
    if ship.fixed:
        return False
    lay_out(s, v, True)
    gather_demands(s, v, weight)
    if not _bound_berths(s, v):
        return False
    draft_as_is(s, v)
    for place in range(ship.made):
        s.stages[place].berth_h = s.calls[s.stages[place].call].berth_h
    _span_corridor(s, v, 0.0)
    best = present = _cheapest_slots(s, v)
    for place in range(ship.made):
        call, times = s.calls[s.stages[place].call], s.new_times[s.stages[place].call]
        if abs(times.berth_h - call.berth_h) > EPS_H or abs(times.arrive_h - call.arrive_h) > 1.5 * SECOND_H:
            present = np.inf
    step_h = s.run.precision_h * 4
    if weight != BINDING or present == np.inf or s.run.precision_h <= SECOND_H:
        step_h = _span_ranges(s, v) / 2
        best = _cheapest_slots(s, v)
    if best == np.inf:
        return False
    for _ in range(200):
        step_h = max(float(np.floor(step_h * 3600)), 1.0) / 3600
        _span_corridor(s, v, step_h)
        cost = _cheapest_slots(s, v)
        if cost < best - s.run.least_gain:
            step_h *= 2
        elif step_h <= s.run.precision_h + EPS_H:
            break
        else:
            step_h /= 8
        best = cost
    return bool(best < present - s.run.least_gain)
