"""The cheapest itinerary for a lot: one scan of the fleet's calls in order of departure.

A *label* says that the cargo can be ashore in a port from some time at some cost per TEU. A ship's
*rider* is the cheapest way to be aboard it. This is the connection scan of Dibbelt, Pajor, Strasser
and Wagner, with cost in place of arrival time.
"""

import numpy as np

from solver.search.jit import kernel
from solver.search.kernels.paths import books, loses_a_call, rides, store_draft
from solver.search.kernels.ports import hire_times_h
from solver.search.tables import CHARTER, EPS_COST, EPS_H, EPS_TEU, LEAVE, MAX_LEGS, REROUTE, Tables

# Label 0 is the cheapest delivery so far, and label 1 the start.
_BEST, _START = 0, 1


@kernel
def _later(s: Tables, a: int, b: int) -> bool:
    one, other = s.calls[a], s.calls[b]
    return bool(one.depart_h > other.depart_h or (one.depart_h == other.depart_h and one.place > other.place))


@kernel
def _sort_timeline(s: Tables) -> None:
    """By insertion, since few calls have moved."""
    for i in range(1, len(s.timeline)):
        c, j = s.timeline[i], i
        while j and _later(s, s.timeline[j - 1], c):
            s.timeline[j] = s.timeline[j - 1]
            j -= 1
        s.timeline[j] = c
    s.run.timeline_stale = False
    s.run.work += len(s.timeline) / 400


@kernel
def _hopeless(s: Tables, g: int, port: int, time_h: float, cost: float) -> bool:
    group = s.groups[g]
    late_h = time_h + s.least_nmi[group.destination, port] / s.run.fastest_kn - group.due_h
    return bool(cost + group.late_rate * max(late_h, 0.0) >= s.labels[_BEST].cost)


@kernel
def _land(
    s: Tables, g: int, port: int, time_h: float, cost: float, parent: int, v: int, start: int, end: int
) -> None:
    """Put the cargo ashore after a leg, unless a label there is no later and no dearer."""
    group, here, n = s.groups[g], s.ports[port], _BEST
    if port == group.destination:
        if v >= 0 and time_h < group.deliver_from_h - s.run.grace_h - EPS_H:
            return
        late_h = max(time_h, group.deliver_from_h) - group.due_h
        if not (v < 0 and parent == _START and s.run.all_inclusive and loses_a_call(s, g)):
            cost += group.late_rate * max(late_h, 0.0)
        if cost >= s.labels[_BEST].cost - EPS_COST or (s.run.punctual and late_h > EPS_H):
            return
    else:
        cost += here.transship
        time_h += here.connection_h
        if s.run.n_labels == len(s.labels) or _hopeless(s, g, port, time_h, cost):
            return
        k = here.label
        while k >= 0:
            if k == _START or (s.labels[k].cost <= cost + EPS_COST and s.labels[k].ready_h <= time_h):
                return
            k = s.labels[k].next
        n = s.run.n_labels
        s.run.n_labels += 1
        s.labels[n].next, here.label = here.label, n
    label = s.labels[n]
    label.cost, label.ready_h, label.port, label.parent = cost, time_h, port, parent
    label.ship, label.start, label.end = v, start, end


@kernel
def _late_loading(s: Tables, g: int, leaves_h: float) -> float:
    late_h = leaves_h - s.groups[g].load_by_h
    return 0.0 if late_h <= EPS_H else np.inf if s.run.punctual else float(s.run.late_loading * late_h)


@kernel
def _hire(s: Tables, g: int, n: int, to: int) -> None:
    label = s.labels[n]
    cost = label.cost + s.hire[label.port, to]
    if cost >= s.labels[_BEST].cost:
        return
    booked = books(s, g, -1, label.port, to)
    if booked or s.run.strategies & CHARTER:
        leaves_h, lands_h = hire_times_h(s, label.port, to, label.ready_h, booked)
        if n == _START and not (to == s.groups[g].destination and s.run.all_inclusive and loses_a_call(s, g)):
            cost += _late_loading(s, g, leaves_h)
        _land(s, g, to, lands_h, cost, n, -1, label.port, to)


@kernel
def _hire_onward(s: Tables, g: int, first: int, thorough: bool) -> None:
    """Charters from every label since `first`: to the destination and, from the origin or when
    `thorough`, to every other port."""
    n = first
    while n < s.run.n_labels:
        _hire(s, g, n, s.groups[g].destination)
        if n == _START or thorough:
            for to in range(len(s.ports)):
                _hire(s, g, n, to)
            s.run.work += len(s.ports) / 200
        n += 1


@kernel
def _discharge(s: Tables, g: int, c: int, thorough: bool) -> None:
    call = s.calls[c]
    ship, first = s.ships[call.ship], s.run.n_labels
    _land(s, g, call.port, call.depart_h, ship.rider_cost, ship.rider, call.ship, ship.rider_load, c)
    _hire_onward(s, g, first, thorough)


@kernel
def _board(s: Tables, g: int, c: int, per_missed_h: float) -> None:
    call = s.calls[c]
    ship, n = s.ships[call.ship], s.ports[call.port].label
    while n >= 0:
        label = s.labels[n]
        missed_h = label.ready_h - call.depart_h
        if missed_h <= s.run.grace_h + EPS_H and not (label.ship >= 0 and label.end == c):
            cost = label.cost + per_missed_h * max(missed_h, 0.0)
            if n == _START:
                cost += _late_loading(s, g, call.depart_h)
            if cost < ship.rider_cost - EPS_COST:
                ship.rider_cost, ship.rider, ship.rider_load = cost, n, c
        n = label.next


@kernel
def _draft_best(s: Tables) -> int:
    """Write the best label's legs to the draft. Returns their number, or -1 if they break a rule."""
    size, n = 0, _BEST
    while n != _START:
        k = s.labels[n].parent
        while k != _START:
            if s.labels[k].port == s.labels[n].port:
                return -1  # ashore twice in one port
            k = s.labels[k].parent
        size, n = size + 1, s.labels[n].parent
    if size > MAX_LEGS:
        return -1
    n = _BEST
    for k in range(size - 1, -1, -1):
        leg, label = s.draft[k], s.labels[n]
        leg.ship, leg.start, leg.end, n = label.ship, label.start, label.end, label.parent
    return size


@kernel
def _start(s: Tables, g: int, bound: float, thorough: bool) -> None:
    group, run, start = s.groups[g], s.run, s.labels[_START]
    if run.timeline_stale:
        _sort_timeline(s)
    for port in range(len(s.ports)):
        s.ports[port].label = -1
    for v in range(len(s.ships)):
        s.ships[v].rider_cost = np.inf
    s.labels[_BEST].cost, s.labels[_BEST].parent, run.n_labels = bound, -1, 2
    start.cost, start.ready_h, start.port = run.reroute_fee, group.ready_h, group.origin
    start.ship, start.next = -1, -1
    if group.aboard >= 0:
        ship = s.ships[group.aboard]
        ship.rider_cost, ship.rider, ship.rider_load, ship.rider_place = run.reroute_fee, _START, -1, -1
    else:
        s.ports[group.origin].label = _START
        if group.origin != group.destination:
            _hire_onward(s, g, _START, thorough)


@kernel
def find_path(
    s: Tables, g: int, teu: float, now: int, bound: float, thorough: bool, grace_h: float, per_missed_h: float
) -> int:
    """A changed itinerary for `teu` of a group that costs under `bound` a TEU, as a stored path, or -1.

    The lot's room on path `now` counts as free. With `grace_h`, it may board a call that it misses
    by up to that long, at a price: such a path is a wish, which needs other times.
    """
    group, run, count = s.groups[g], s.run, len(s.timeline)
    run.grace_h = grace_h
    may_leave = run.strategies & LEAVE and group.aboard < 0 and run.unserved_fee < bound
    _start(s, g, run.unserved_fee if may_leave else bound, thorough)
    first, high = 0, count if group.aboard < 0 else 0
    while first < high:
        middle = (first + high) >> 1
        if s.calls[s.timeline[middle]].depart_h < group.ready_h - grace_h - EPS_H:
            first = middle + 1
        else:
            high = middle
    landed, any_ship = first, run.strategies & REROUTE != 0
    for i in range(first, count if group.aboard >= 0 or group.origin != group.destination else 0):
        c = s.timeline[i]
        call = s.calls[c]
        horizon_h = call.depart_h + grace_h + EPS_H
        while landed < count and s.calls[s.timeline[landed]].depart_h <= horizon_h:
            other = s.calls[s.timeline[landed]]
            ship = s.ships[other.ship]
            if ship.rider_cost < np.inf and other.place == ship.rider_place + 1 and other.place >= 0:
                _discharge(s, g, s.timeline[landed], thorough)
            landed += 1
        ship = s.ships[call.ship]
        if call.place < 0 or (ship.rider_cost == np.inf and s.ports[call.port].label < 0):
            continue
        if _hopeless(s, g, group.destination, call.depart_h, run.reroute_fee):
            break
        run.work += 0.025
        ship.rider_place = call.place
        full = teu > 0 and call.aboard_teu + teu > ship.capacity_teu + EPS_TEU
        if call.place == ship.made - 1 or (full and not rides(s, now, call.ship, call.place)):
            ship.rider_cost = np.inf
            continue
        if any_ship or books(s, g, call.ship, 0, 0):
            _board(s, g, c, per_missed_h)
        onward = s.rotation[ship.first + call.place + 1]
        if _hopeless(s, g, s.calls[onward].port, s.calls[onward].depart_h, ship.rider_cost):
            ship.rider_cost = np.inf
        elif s.calls[onward].depart_h <= horizon_h:  # the scan of landings has passed it
            _discharge(s, g, onward, thorough)
    run.work += 0.5 + (landed - first) / 200
    size = _draft_best(s) if s.labels[_BEST].parent >= 0 else 0 if may_leave else -1
    return store_draft(s, g, size) if size >= 0 else -1
