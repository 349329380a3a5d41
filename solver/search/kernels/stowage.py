"""Placing cargo at fixed times, and making room for it."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.chance import uniform
from solver.search.kernels.paths import (
    allowed,
    appraise,
    first_place,
    has_room,
    is_excuse,
    loss_on,
    movable,
    remember,
)
from solver.search.kernels.router import find_path
from solver.search.kernels.state import assign, release
from solver.search.tables import EPS_COST, EPS_TEU, Tables


@entry
def best_path(s: Tables, g: int, teu: float, now: int, bound: float, explore: bool) -> int:
    """The cheapest path under `bound` with room for `teu` (any, if 0), or -1. The booking wins ties.

    It comes from the pool or, with `explore` or when the pool has none for an unplaced lot, the router.
    """
    group, best, free = s.groups[g], -1, movable(s, g)
    for k in range(group.pooled if free else 1):
        p = s.pool[g, k] if group.kept < 0 else group.kept
        path = s.paths[p]
        if path.fixed < bound - EPS_COST and allowed(s, p):
            appraise(s, p)
            if path.unit < bound - EPS_COST and path.miss_h == 0 and (teu == 0 or has_room(s, p, teu, now)):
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
def deserves_router(s: Tables, n: int, p: int) -> bool:
    """By chance: the more a lot loses on this path, the likelier."""
    return bool(uniform(s) < loss_on(s, n, p) * s.run.explore_per_loss)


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
        explore = uniform(s) < run.explore
        p = best_path(s, lot.group, lot.teu, -1, np.inf, explore)
        if not explore and deserves_router(s, n, p):
            p = best_path(s, lot.group, lot.teu, -1, np.inf, True)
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


@entry
def reroute_all(s: Tables) -> None:
    """Give every lot that may move its cheapest path with room. A tie goes to the booking."""
    for k in range(s.run.n_listed):
        g = s.listed[k]
        for n in range(s.groups[g].lot0, s.groups[g].lot1):
            lot = s.lots[n]
            if lot.path < 0 or s.groups[g].kept >= 0 or is_excuse(s, lot.path):
                continue
            appraise(s, g)
            unit, p = s.paths[lot.path].unit, -1
            if (
                s.paths[g].miss_h == 0
                and s.paths[g].unit <= unit + EPS_COST
                and has_room(s, g, lot.teu, lot.path)
            ):
                assign(s, n, g)
            if n == s.groups[g].lot0 or lot.path != s.lots[n - 1].path or lot.teu < s.lots[n - 1].teu:
                p = best_path(s, g, lot.teu, lot.path, s.paths[lot.path].unit, True)
            if p >= 0:
                assign(s, n, p)
