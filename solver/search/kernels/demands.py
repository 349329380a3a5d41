"""What a ship's cargo asks of its times: bounds on each departure, and a price for each hour."""

import numpy as np

from solver.search.jit import kernel
from solver.search.kernels.paths import end_port
from solver.search.kernels.ports import ceil_s, floor_s
from solver.search.tables import CHARTER, EPS_H, LATE_H, LEAVE, REROUTE, SECOND_H, Tables

# As the weight of connections: they are bounds, not prices.
BINDING = -1.0
# Dearer than anything that a change of times can save, as a multiple of the plan's cost.
_PROHIBITIVE = 10.0
# An hour late costs at least this share of the voyage, so that of equal plans the punctual one wins.
_TIE_BREAK = 2e-7


@kernel
def _add_term(s: Tables, count: int, place: int, at_h: float, slope: float, step: float) -> int:
    """A departure after `at_h` costs `step`, and `slope` an hour. A stage's terms are kept in order."""
    before, t = -1, s.stages[place].term
    while t >= 0 and s.terms[t].at_h < at_h - EPS_H:
        before, t = t, s.terms[t].next
    if t >= 0 and s.terms[t].at_h <= at_h + EPS_H:
        s.terms[t].slope += slope
        s.terms[t].step += step
        return count
    if count == len(s.terms) or at_h == np.inf or (slope == 0 and step == 0):
        return count
    term = s.terms[count]
    term.at_h, term.slope, term.step, term.next = at_h, slope, step, t
    if before < 0:
        s.stages[place].term = count
    else:
        s.terms[before].next = count
    return count + 1


@kernel
def _miss_price(s: Tables, p: int, weight: float) -> float:
    path = s.paths[p]
    if weight == 0:
        return 0.0
    if p == s.run.insisted or s.groups[path.group].kept >= 0:
        return float(_PROHIBITIVE * s.run.cost)
    if s.run.strategies & (CHARTER | REROUTE | LEAVE) == 0:
        return float(weight * s.run.cost * 0.01)
    return float(weight * path.flow_teu * max(path.regret, 0.0))


@kernel
def _wait_until(s: Tables, count: int, c: int, time_h: float, p: int, weight: float) -> int:
    call = s.calls[c]
    stage = s.stages[call.place]
    if time_h <= stage.bound_h:
        return count
    if time_h > call.etd_h + LATE_H:
        stage.hold_h = min(stage.hold_h, time_h)
    if weight == BINDING or call.etd_h < time_h <= call.etd_h + LATE_H:
        stage.low_h = max(stage.low_h, time_h)
        return count
    stage.wish_h = max(stage.wish_h, time_h)
    return _add_term(s, count, call.place, ceil_s(s, time_h) - SECOND_H, 0.0, -_miss_price(s, p, weight))


@kernel
def _add_onward(s: Tables, count: int, i: int, weight: float) -> int:
    """The terms for what follows leg `i`: charters, perhaps, then another ship or delivery."""
    p = s.legs[i].path
    path, call = s.paths[p], s.calls[s.legs[i].end]
    group, onward_h, k = s.groups[path.group], 0.0, i + 1
    while k < path.leg1 and s.legs[k].ship < 0:
        onward_h += s.ports[end_port(s, k - 1)].connection_h
        onward_h += s.nmi[s.legs[k].start, s.legs[k].end] / s.run.hire_kn
        k += 1
    if k == path.leg1:
        # A charter that is kept waiting lands no sooner for an earlier start.
        waits = k > i + 1 and path.delivered_h > call.depart_h + onward_h + EPS_H
        late_from_h = max(group.due_h, path.delivered_h) if waits else group.due_h
        if k == i + 1:
            count = _wait_until(s, count, s.legs[i].end, group.deliver_from_h, p, weight)
        return _add_term(s, count, call.place, late_from_h - onward_h, path.flow_teu * group.late_rate, 0.0)
    if s.legs[k].ship == s.legs[i].ship and weight != BINDING:
        return count  # both calls are about to move
    by_h = floor_s(s, call.depart_h + s.calls[s.legs[k].start].depart_h - s.legs[k].ready_h)
    if weight == BINDING:
        s.stages[call.place].high_h = min(s.stages[call.place].high_h, by_h)
        return count
    return _add_term(s, count, call.place, by_h, 0.0, _miss_price(s, p, weight))


@kernel
def gather_demands(s: Tables, v: int, weight: float) -> None:
    """Fill in the laid-out stages. A missed connection costs `weight` times its path's regret."""
    ship, count = s.ships[v], 0
    haste = _TIE_BREAK * ship.cost
    for place in range(ship.made):
        stage = s.stages[place]
        call = s.calls[stage.call]
        stage.high_h, stage.hold_h, stage.wish_h = np.inf, np.inf, -np.inf
        stage.slope, stage.term = 0.0, -1
        count = _add_term(s, count, place, call.etd_h, call.late_per_h + haste, 0.0)
        if not np.isnan(call.target_h):
            stage.slope, stage.wish_h = -s.run.cost, call.target_h
            count = _add_term(s, count, place, call.target_h, 2 * s.run.cost, 0.0)
    i = ship.leg
    while i >= 0:
        leg = s.legs[i]
        path = s.paths[leg.path]
        if leg.start >= 0:
            count = _wait_until(s, count, leg.start, leg.ready_h, leg.path, weight)
            if i == path.leg0:
                slope = path.flow_teu * s.run.late_loading
                count = _add_term(
                    s, count, s.calls[leg.start].place, s.groups[path.group].load_by_h, slope, 0.0
                )
        count = _add_onward(s, count, i, weight)
        s.run.work += 0.04
        i = leg.next
    _accumulate(s, v)


@kernel
def _accumulate(s: Tables, v: int) -> None:
    """Copy each stage's terms to `kinks` as running sums, so that pricing a time is one look-up."""
    count = 0
    for place in range(s.ships[v].made):
        stage = s.stages[place]
        stage.term0, t, slope, level = count, stage.term, stage.slope, 0.0
        if slope != 0:
            level = -slope * s.calls[stage.call].target_h
        at_h = -np.inf
        while True:
            kink = s.kinks[count]
            kink.at_h, kink.slope, kink.step = at_h, slope, level
            count += 1
            if t < 0:
                break
            term = s.terms[t]
            kink.next = 1 if term.step > 0 else -1 if term.step < 0 else 0  # the step up to the next kink
            at_h, slope, level = term.at_h, slope + term.slope, level + term.step - term.slope * term.at_h
            t = term.next
        stage.term1 = count


@kernel
def kink_before(s: Tables, place: int, depart_h: float) -> int:
    """The last of a stage's kinks that a departure passes."""
    low, high = s.stages[place].term0, s.stages[place].term1 - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if s.kinks[middle].at_h + EPS_H < depart_h:
            low = middle
        else:
            high = middle - 1
    return int(low)
