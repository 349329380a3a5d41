"""Cargo moves at fixed times: placing released lots, offering better paths, and trading room."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.chance import below, uniform
from solver.search.kernels.paths import allowed, appraise, first_place, has_room, movable, remember
from solver.search.kernels.router import find_path
from solver.search.kernels.state import assign, release, undo
from solver.search.tables import EPS_TEU, Tables

_EPS_COST = 1e-7


@entry
def best_path(s: Tables, g: int, teu: float, now: int, bound: float, explore: bool) -> int:
    """The cheapest path under `bound` with room for `teu` (any, if 0), or -1. The booking wins ties.

    It comes from the pool or, with `explore` or when the pool has none for an unplaced lot, the router.
    """
    group, best, free = s.groups[g], -1, movable(s, g)
    for k in range(group.pooled if free else 1):
        p = s.pool[g, k] if group.kept < 0 else group.kept
        path = s.paths[p]
        if path.fixed < bound - _EPS_COST and allowed(s, p):
            appraise(s, p)
            if path.unit < bound - _EPS_COST and path.miss_h == 0 and (teu == 0 or has_room(s, p, teu, now)):
                best, bound = p, path.unit
    s.run.work += 0.03 + 0.015 * group.pooled
    if free and bound > 0 and (explore or bound == np.inf):
        p = find_path(s, g, teu, now, bound, bound == np.inf or uniform(s) < 0.2, 0.0, 0.0)
        if p >= 0:
            appraise(s, p)
            if s.paths[p].miss_h == 0 and s.paths[p].unit < bound:
                best = p
    return best


@kernel
def _evict_one(s: Tables, v: int, place: int, excess_teu: float, spared: int) -> bool:
    """Release lots of one path that is aboard there, by preference one that is cheap to leave."""
    victim, lowest, i = -1, np.inf, s.ships[v].leg
    noise = 3.0 if uniform(s) < 0.2 else 0.5
    while i >= 0:
        leg = s.legs[i]
        path = s.paths[leg.path]
        if first_place(s, i) <= place < s.calls[leg.end].place and leg.path != spared:
            group = s.groups[path.group]
            waste = max(s.lots[group.lot1 - 1].teu / excess_teu, 1.0)
            score = (
                (max(path.regret, 0.0) + 1.0) * min(waste, 1 + 0.25 * waste) * (1 + noise * uniform(s)) ** 3
            )
            if score < lowest and movable(s, path.group):
                victim, lowest = leg.path, score
        s.run.work += 0.012
        i = leg.next
    if victim < 0:
        return False
    group = s.groups[s.paths[victim].group]
    while excess_teu > EPS_TEU and s.paths[victim].lots:
        chosen = -1
        for n in range(group.lot0, group.lot1):  # the smallest that is enough, or else the largest
            if s.lots[n].path == victim and (chosen < 0 or s.lots[n].teu >= excess_teu):
                chosen = n
        excess_teu -= s.lots[chosen].teu
        release(s, chosen)
    return True


@kernel
def make_room(s: Tables, v: int, spared: int) -> bool:
    """Release lots until the ship is within its capacity. False if none is left that may go."""
    ship = s.ships[v]
    for place in range(ship.made):
        call = s.calls[s.rotation[ship.first + place]]
        while call.aboard_teu > ship.capacity_teu + EPS_TEU:
            if not _evict_one(s, v, place, call.aboard_teu - ship.capacity_teu, spared):
                return False
    return True


@kernel
def squeeze_in(s: Tables, n: int, p: int) -> bool:
    """Put a lot on a path and release others to make room. If that fails, the lot is left unplaced."""
    assign(s, n, p)
    for i in range(s.paths[p].leg0, s.paths[p].leg1):
        if s.legs[i].ship >= 0 and not make_room(s, s.legs[i].ship, p):
            assign(s, n, -1)
            return False
    return True


@kernel
def _sort_waiting(s: Tables) -> None:
    """So that the lot to place first stands last: those with no choice, then by what they stood to lose."""
    count, by_size = s.run.n_waiting, uniform(s) < 0.3
    for k in range(count):
        lot = s.lots[s.waiting[k]]
        lot.key = lot.teu if by_size or lot.left < 0 else max(s.paths[lot.left].regret, 0.0) + 1.0
        lot.key *= 1 + uniform(s)
        if not s.groups[lot.group].free:
            lot.key *= 1e3
    gap = count // 2
    while gap:  # Shell's sort, which needs no room
        for k in range(gap, count):
            n, j = s.waiting[k], k
            while j >= gap and s.lots[s.waiting[j - gap]].key > s.lots[n].key:
                s.waiting[j] = s.waiting[j - gap]
                j -= gap
            s.waiting[j] = n
        gap = 1 if gap == 2 else gap * 5 // 11


@entry
def place_waiting(s: Tables, give_up_at: float) -> bool:
    """Give each released lot its cheapest path. False, with lots still waiting, once the plan costs
    `give_up_at`; a lot with no path at all stays unplaced."""
    run = s.run
    squeezes = 8 + run.n_waiting // 2
    _sort_waiting(s)
    while run.n_waiting:
        if run.cost >= give_up_at:
            return False
        run.n_waiting -= 1
        n = s.waiting[run.n_waiting]
        lot = s.lots[n]
        lot.waiting = False
        if lot.path >= 0:
            continue
        p = best_path(s, lot.group, lot.teu, -1, np.inf, uniform(s) < run.explore)
        if p >= 0:
            assign(s, n, p)
        elif squeezes:
            squeezes -= 1
            p = best_path(s, lot.group, 0.0, -1, np.inf, False)
            if p >= 0 and not squeeze_in(s, n, p):
                p = -1
        if p >= 0:
            remember(s, p)
            if run.n_placed < len(s.placed):
                s.placed[run.n_placed] = n
                run.n_placed += 1
        if lot.left >= 0 and lot.left != p:
            left = s.paths[lot.left]
            lost = s.paths[p].unit - left.unit if p >= 0 else 4 * abs(left.regret) + 1
            left.regret = min(left.regret + 0.5 * (lost - left.regret), 1e12)
    return True


@kernel
def _tempted(s: Tables, g: int, dearest: float, changed: np.uint64) -> bool:
    """Whether a path on the changed ships is cheaper than the dearest that the group uses."""
    for k in range(s.groups[g].pooled):
        p = s.pool[g, k]
        path = s.paths[p]
        if path.ships & changed and path.fixed < dearest - _EPS_COST:
            appraise(s, p)
            if path.miss_h == 0 and path.unit < dearest - _EPS_COST:
                return True
    return False


@entry
def offer(s: Tables, explore: float) -> None:
    """Move lots to cheaper paths that this move's changes have opened.

    Cargo that has suffered and is tied to a retimed ship gets the router, with chance `explore`.
    """
    run, retimed = s.run, np.uint64(0)
    changed, count, first = run.changed, run.n_listed, below(s, run.n_listed)
    for k in range(run.n_touched):
        if s.ships[s.touched[k]].retimed:
            retimed |= np.uint64(1) << np.uint64(s.touched[k] & 63)
    run.changed = 0
    for k in range(count):
        g = s.listed[first + k - count if first + k >= count else first + k]
        group = s.groups[g]
        if not group.ships & changed:
            continue
        dearest, tied = 0.0, s.paths[g].ships
        for n in range(group.lot0, group.lot1):
            if s.lots[n].path >= 0:
                dearest = max(dearest, s.paths[s.lots[n].path].unit)
                tied |= s.paths[s.lots[n].path].ships
        run.work += 0.02 + 0.004 * group.pooled
        look = dearest > s.paths[g].fixed + _EPS_COST and tied & retimed != 0 and uniform(s) < explore
        if not (look or _tempted(s, g, dearest, changed)):
            continue
        for n in range(group.lot0, group.lot1):
            lot = s.lots[n]
            if lot.path >= 0:
                p = best_path(s, g, lot.teu, lot.path, s.paths[lot.path].unit, look)
                look = False
                if p >= 0:
                    assign(s, n, p)
                    remember(s, p)


@entry
def scout(s: Tables, count: int) -> None:
    """Seek better paths, room or no room, for that many lots in focus that this move's changes may concern.

    A hold seldom pays for the one lot that asked for it, but it may for all that could use it.
    """
    run = s.run
    for _ in range(20 * count if run.n_focus else 0):
        n = s.focus[below(s, run.n_focus)]
        lot = s.lots[n]
        if lot.path >= 0 and s.paths[lot.path].ships & run.changed and movable(s, lot.group):
            p = find_path(s, lot.group, 0.0, lot.path, s.paths[lot.path].unit, False, 0.0, 0.0)
            if p >= 0 and s.paths[p].ships & run.changed and run.n_placed < len(s.placed):
                s.placed[run.n_placed] = n
                run.n_placed += 1
            count -= 1
            if count == 0:
                return


@kernel
def _coveted_path(s: Tables, g: int, bound: float) -> int:
    """One of the pool's paths that is cheaper than `bound`, room or no room. A larger gain is likelier."""
    chosen, weights = -1, 0.0
    for k in range(s.groups[g].pooled):
        p = s.pool[g, k]
        path = s.paths[p]
        if path.fixed < bound - _EPS_COST and allowed(s, p):
            appraise(s, p)
            if path.miss_h == 0 and path.unit < bound - _EPS_COST:
                weights += bound - path.unit
                if uniform(s) * weights <= bound - path.unit:
                    chosen = p
    s.run.work += 0.03 + 0.01 * s.groups[g].pooled
    return chosen


@kernel
def _push_on(s: Tables, n: int) -> bool:
    """A lot that was pushed off pushes others in turn, if that gets it a cheaper path."""
    lot = s.lots[n]
    p = best_path(s, lot.group, lot.teu, -1, 1e300, False) if lot.path < 0 and movable(s, lot.group) else -1
    p = _coveted_path(s, lot.group, s.paths[p].unit) if p >= 0 else -1
    return p < 0 or p == lot.left or squeeze_in(s, n, p)


@entry
def trade_room(s: Tables, work: float, temperature: float, nearby: bool) -> None:
    """Let lots push others off cheaper paths, as annealing accepts. They are the lots in focus
    or, with `nearby`, those that this move has placed."""
    run = s.run
    until, count = run.work + work, run.n_placed if nearby else run.n_focus
    while count and run.work < until and not run.log_full:
        run.work += 0.05
        n = s.placed[below(s, count)] if nearby else s.focus[below(s, count)]
        lot = s.lots[n]
        if lot.path < 0 or s.paths[lot.path].unit <= 0 or not movable(s, lot.group):
            continue
        unit = s.paths[lot.path].unit
        if uniform(s) < run.explore * 0.2:
            find_path(
                s, lot.group, lot.teu if uniform(s) < 0.6 else 0.0, lot.path, unit, uniform(s) < 0.2, 0.0, 0.0
            )
        p = _coveted_path(s, lot.group, unit)
        if p < 0:
            continue
        n_log, cost, unplaced = run.n_log, run.cost, run.unplaced
        ceiling = cost - temperature * np.log(uniform(s)) - _EPS_COST
        whole = squeeze_in(s, n, p)
        while whole and run.n_waiting and run.cost < ceiling and uniform(s) < run.chain:
            whole = _push_on(s, s.waiting[below(s, run.n_waiting)])
        if whole and place_waiting(s, ceiling) and run.cost < ceiling and run.unplaced <= unplaced:
            remember(s, p)
        else:
            undo(s, n_log, cost)


@entry
def reroute_all(s: Tables) -> None:
    """Give every lot that may move its cheapest path with room. A tie goes to the booking."""
    for k in range(s.run.n_listed):
        g = s.listed[k]
        for n in range(s.groups[g].lot0, s.groups[g].lot1):
            lot = s.lots[n]
            if lot.path < 0 or s.groups[g].kept >= 0:
                continue
            appraise(s, g)
            unit, p = s.paths[lot.path].unit, -1
            if (
                s.paths[g].miss_h == 0
                and s.paths[g].unit <= unit + _EPS_COST
                and has_room(s, g, lot.teu, lot.path)
            ):
                assign(s, n, g)
            if n == s.groups[g].lot0 or lot.path != s.lots[n - 1].path or lot.teu < s.lots[n - 1].teu:
                p = best_path(s, g, lot.teu, lot.path, s.paths[lot.path].unit, True)
            if p >= 0:
                assign(s, n, p)
