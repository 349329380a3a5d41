"""Better paths for cargo that has one: offering them, scouting for them, and trading room for them."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.chance import below, uniform
from solver.search.kernels.paths import allowed, appraise, is_excuse, movable, remember
from solver.search.kernels.router import find_path
from solver.search.kernels.state import assign, undo
from solver.search.kernels.stowage import best_path, deserves_router, place_waiting, squeeze_in
from solver.search.tables import EPS_COST, Tables


@kernel
def _tempted(s: Tables, g: int, dearest: float, changed: np.uint64) -> bool:
    """Whether a path on the changed ships is cheaper than the dearest that the group uses."""
    for k in range(s.groups[g].pooled):
        p = s.pool[g, k]
        path = s.paths[p]
        if path.ships & changed and path.fixed < dearest - EPS_COST:
            appraise(s, p)
            if path.miss_h == 0 and path.unit < dearest - EPS_COST:
                return True
    return False


@entry
def offer(s: Tables, explore: float) -> None:
    """Move lots to cheaper paths that this move's changes have opened.

    Cargo that has suffered and is tied to a retimed ship gets the router with chance `explore`, or
    more if it has lost much.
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
        look = explore > 0 and dearest > s.paths[g].fixed + EPS_COST and tied & retimed != 0
        look = look and (uniform(s) < explore or deserves_router(s, group.lot0, s.lots[group.lot0].path))
        if not (look or _tempted(s, g, dearest, changed)):
            continue
        for n in range(group.lot0, group.lot1):
            lot = s.lots[n]
            if lot.path >= 0 and not is_excuse(s, lot.path):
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
def _prospect(s: Tables, n: int, whole_chance: float) -> None:
    """Pool a cheaper path with room for all of a lot, or for some or none: the rest can be traded for."""
    lot = s.lots[n]
    share = 1.0 if uniform(s) < whole_chance else max(1.5 * uniform(s) - 0.7, 0.0)
    if movable(s, lot.group):
        bound = s.paths[lot.path].unit
        find_path(s, lot.group, share * lot.teu, lot.path, bound, uniform(s) < 0.2, 0.0, 0.0)


@kernel
def _coveted_path(s: Tables, g: int, bound: float) -> int:
    """One of the pool's paths that is cheaper than `bound`, room or no room. A larger gain is likelier."""
    chosen, weights = -1, 0.0
    for k in range(s.groups[g].pooled):
        p = s.pool[g, k]
        path = s.paths[p]
        if path.fixed < bound - EPS_COST and allowed(s, p):
            appraise(s, p)
            if path.miss_h == 0 and path.unit < bound - EPS_COST:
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
    for k in range(run.n_placed if nearby else 0):
        if deserves_router(s, s.placed[k], s.lots[s.placed[k]].path):
            _prospect(s, s.placed[k], 0.0)
    until, count = run.work + work, run.n_placed if nearby else run.n_focus
    while count and run.work < until and not run.log_full:
        run.work += 0.05
        n = s.placed[below(s, count)] if nearby else s.focus[below(s, count)]
        lot = s.lots[n]
        if lot.path < 0 or s.paths[lot.path].unit <= 0 or not movable(s, lot.group) or is_excuse(s, lot.path):
            continue
        unit = s.paths[lot.path].unit
        if uniform(s) < run.explore * 0.2:
            _prospect(s, n, 0.5)
        p = _coveted_path(s, lot.group, unit)
        if p < 0:
            continue
        n_log, cost, unplaced = run.n_log, run.cost, run.unplaced
        ceiling = cost - temperature * np.log(uniform(s)) - EPS_COST
        whole = squeeze_in(s, n, p)
        while whole and run.n_waiting and run.cost < ceiling and uniform(s) < run.chain:
            whole = _push_on(s, s.waiting[below(s, run.n_waiting)])
        if whole and place_waiting(s, ceiling) and run.cost < ceiling and run.unplaced <= unplaced:
            remember(s, p)
        else:
            undo(s, n_log, cost)
