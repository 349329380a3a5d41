"""Paths: storing them, pooling them, and pricing them at the plan's present times."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.ports import hire_times_h
from solver.search.tables import CHARTER, EPS_H, EPS_TEU, LATE_H, LEAVE, POOL, REROUTE, Tables


@kernel
def ship_bit(v: int) -> np.uint64:
    """Sets of ships are held in one word. Ships share bits, so a match only means "perhaps"."""
    return np.uint64(1) << np.uint64(v & 63)


@kernel
def books(s: Tables, g: int, v: int, start: int, end: int) -> bool:
    """Whether the group is booked on ship `v` or, when that is -1, on a charter between those ports."""
    for i in range(s.paths[g].leg0, s.paths[g].leg1):
        leg = s.legs[i]
        if leg.ship == v and (v >= 0 or (leg.start == start and leg.end == end)):
            return True
    return False


@kernel
def end_port(s: Tables, i: int) -> int:
    leg = s.legs[i]
    return int(leg.end if leg.ship < 0 else s.calls[leg.end].port)


@kernel
def describe(s: Tables, p: int) -> None:
    """Fill in what follows from a path's legs alone."""
    path = s.paths[p]
    g = path.group
    path.fixed = s.run.reroute_fee if p != g else 0.0
    if path.leg1 == path.leg0:
        path.fixed, path.needs = s.run.unserved_fee, LEAVE
    for i in range(path.leg0, path.leg1):
        leg = s.legs[i]
        leg.path, leg.booked = p, books(s, g, leg.ship, leg.start, leg.end)
        if leg.ship < 0:
            path.hire += s.hire[leg.start, leg.end]
            path.hire_co2_t += s.nmi[leg.start, leg.end] * s.run.hire_co2_t
        else:
            path.ships |= ship_bit(leg.ship)
        if not leg.booked:
            path.needs |= CHARTER if leg.ship < 0 else REROUTE
        if i + 1 < path.leg1:
            path.fixed += s.ports[end_port(s, i)].transship
    path.fixed += path.hire
    path.regret = s.run.reroute_fee + 100 * s.groups[g].late_rate  # a guess: four days late


@entry
def enlist(s: Tables, g: int) -> None:
    if not s.groups[g].listed:
        s.groups[g].listed = True
        s.listed[s.run.n_listed] = g
        s.run.n_listed += 1


@kernel
def remember(s: Tables, p: int) -> None:
    """Keep a path in its group's pool, in place of the one unused for longest. The booking stays."""
    g = s.paths[p].group
    group, oldest = s.groups[g], 1
    s.run.tick += np.uint64(1)
    s.paths[p].used = s.run.tick
    for k in range(group.pooled):
        if s.pool[g, k] == p:
            return
    if group.pooled < POOL:
        oldest = group.pooled
        group.pooled += 1
    else:
        for k in range(2, POOL):
            if s.paths[s.pool[g, k]].used < s.paths[s.pool[g, oldest]].used:
                oldest = k
    s.pool[g, oldest] = p
    group.ships |= s.paths[p].ships


@kernel
def _is_draft(s: Tables, p: int, size: int) -> bool:
    path = s.paths[p]
    if path.leg1 - path.leg0 != size:
        return False
    for k in range(size):
        leg, drafted = s.legs[path.leg0 + k], s.draft[k]
        if leg.end != drafted.end or leg.start != drafted.start or leg.ship != drafted.ship:
            return False
    return True


@entry
def store_draft(s: Tables, g: int, size: int) -> int:
    """The path with the first `size` legs of the draft, stored if it is new. -1 when there is no room."""
    run, group = s.run, s.groups[g]
    p = group.newest
    while p >= 0 and not _is_draft(s, p, size):
        p = s.paths[p].older
    if p < 0:
        if run.n_paths == len(s.paths) or run.n_legs + size > len(s.legs):
            return -1
        p = run.n_paths
        path = s.paths[p]
        path.group, path.leg0, path.leg1, path.older = g, run.n_legs, run.n_legs + size, group.newest
        for k in range(size):
            leg, drafted = s.legs[run.n_legs + k], s.draft[k]
            leg.ship, leg.start, leg.end = drafted.ship, drafted.start, drafted.end
        group.newest, run.n_paths, run.n_legs = p, p + 1, path.leg1
        describe(s, p)
    remember(s, p)
    return int(p)


@kernel
def loses_a_call(s: Tables, g: int) -> bool:
    """Whether a call that the group was booked on is omitted."""
    for i in range(s.paths[g].leg0, s.paths[g].leg1):
        leg = s.legs[i]
        if leg.ship >= 0 and (
            s.calls[leg.end].place < 0 or (leg.start >= 0 and s.calls[leg.start].place < 0)
        ):
            return True
    return False


@kernel
def _reappraise(s: Tables, p: int) -> None:
    path = s.paths[p]
    group = s.groups[path.group]
    time_h, loaded_h, miss_h, unit = group.ready_h, -np.inf, 0.0, path.fixed
    for i in range(path.leg0, path.leg1):
        leg = s.legs[i]
        if i > path.leg0:
            time_h += s.ports[end_port(s, i - 1)].connection_h
        leg.ready_h, leaves_h = time_h, -np.inf
        if leg.ship < 0:
            leaves_h, time_h = hire_times_h(s, leg.start, leg.end, time_h, leg.booked)
        else:
            discharge = s.calls[leg.end]
            if discharge.place < 0:
                miss_h = np.inf
            elif leg.start >= 0:
                load = s.calls[leg.start]
                leaves_h = load.depart_h
                miss_h = max(miss_h, time_h - leaves_h) if 0 <= load.place < discharge.place else np.inf
            time_h = discharge.depart_h
        if i == path.leg0:
            loaded_h = leaves_h
    if path.leg1 > path.leg0:
        hired = s.legs[path.leg1 - 1].ship < 0
        if not hired:
            miss_h = max(miss_h, group.deliver_from_h - time_h)
        time_h = max(time_h, group.deliver_from_h)
        lessor_pays = s.run.all_inclusive and hired and path.leg1 - path.leg0 == 1
        if not (lessor_pays and (p == path.group or loses_a_call(s, path.group))):
            unit += group.late_rate * max(time_h - group.due_h, 0.0)
            unit += s.run.late_loading * max(loaded_h - group.load_by_h, 0.0)
        if s.run.punctual and max(time_h - group.due_h, loaded_h - group.load_by_h) > EPS_H:
            miss_h = np.inf
    s.run.cost += path.flow_teu * (unit - path.unit)
    s.run.work += 0.04
    path.unit, path.delivered_h, path.epoch = unit, time_h, s.run.epoch
    path.miss_h = miss_h if miss_h > EPS_H else 0.0


@entry
def appraise(s: Tables, p: int) -> None:
    """Bring `unit`, `miss_h` (the worst missed time; infinite if the calls don't allow the path),
    the legs' `ready_h` and the plan's cost up to date. The epoch moves on whenever a time does."""
    if s.paths[p].epoch != s.run.epoch:
        _reappraise(s, p)


@entry
def allowed(s: Tables, p: int) -> bool:
    return bool(s.paths[p].needs & ~s.run.strategies == 0)


@kernel
def may_move(s: Tables, g: int) -> bool:
    """Whether the rules let the group leave its booking."""
    if s.groups[g].free:
        return True
    for i in range(s.paths[g].leg0, s.paths[g].leg1):
        if s.legs[i].ship >= 0 and s.ships[s.legs[i].ship].late:
            return True
    return False


@kernel
def movable(s: Tables, g: int) -> bool:
    """Whether the search will move it. Cargo on a ship that only holds moves only if that hurts it,
    or else a hold of seconds would be an excuse to rebook a healthy ship."""
    if s.groups[g].kept >= 0:
        return False
    if s.groups[g].free:
        return True
    if not may_move(s, g):
        return False
    appraise(s, g)
    return bool(s.paths[g].miss_h > 0 or s.paths[g].unit > s.paths[g].fixed)


@kernel
def is_excuse(s: Tables, p: int) -> bool:
    """Whether cargo stays on a path, though it has cheaper ones, for the sake of a ship that waits."""
    for i in range(s.paths[p].leg0 + 1, s.paths[p].leg1 if s.paths[p].excuse else 0):
        leg = s.legs[i]
        if leg.ship >= 0 and not s.ships[leg.ship].hit and leg.ready_h > s.calls[leg.start].etd_h + LATE_H:
            return True
    return False


@kernel
def loss_on(s: Tables, n: int, p: int) -> float:
    """What a lot costs on a path beyond its booking on time. Part of the booking's fees may be saved too."""
    lot = s.lots[n]
    return max(float(lot.teu * (s.paths[p].unit - s.paths[lot.group].fixed * 0.9)), 0.0) if p >= 0 else 0.0


@kernel
def first_place(s: Tables, i: int) -> int:
    """A leg takes room on leaving the calls from this place up to, not including, its discharge."""
    return int(s.calls[s.legs[i].start].place) if s.legs[i].start >= 0 else 0


@kernel
def rides(s: Tables, p: int, v: int, place: int) -> bool:
    if p >= 0:
        for i in range(s.paths[p].leg0, s.paths[p].leg1):
            if s.legs[i].ship == v and first_place(s, i) <= place < s.calls[s.legs[i].end].place:
                return True
    return False


@entry
def has_room(s: Tables, p: int, teu: float, now: int) -> bool:
    """Whether a lot fits on path `p` once it has left path `now`."""
    for i in range(s.paths[p].leg0, s.paths[p].leg1):
        leg = s.legs[i]
        if leg.ship >= 0:
            ship = s.ships[leg.ship]
            for place in range(first_place(s, i), s.calls[leg.end].place):
                full = s.calls[s.rotation[ship.first + place]].aboard_teu + teu > ship.capacity_teu + EPS_TEU
                if full and not rides(s, now, leg.ship, place):
                    return False
    return True
