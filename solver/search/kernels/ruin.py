"""The ways in which a move begins: a new rotation, cargo taken off, or a wish for a connection."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.chance import below, uniform
from solver.search.kernels.paths import allowed, appraise, first_place, has_room, loss_on, movable
from solver.search.kernels.ripple import ask_replan
from solver.search.kernels.router import find_path
from solver.search.kernels.state import assign, commit, draft_as_is, release, release_if
from solver.search.kernels.stowage import make_room, squeeze_in
from solver.search.kernels.voyage import draft_unhurried, lay_out
from solver.search.tables import EPS_H, EVERY_SHIP, LATE_H, Tables

_LONGEST_HOLD_H = 96.0


@entry
def rotate(s: Tables, v: int, timed: bool) -> bool:
    """Give the ship the places in its new_times, and their times too if `timed`.

    Lots that no longer ride or fit are released. False if the ship stays over its capacity.
    """
    i = s.ships[v].leg
    while i >= 0:
        leg = s.legs[i]
        broken = s.new_times[leg.end].place < 0
        if leg.start >= 0:
            broken = not 0 <= s.new_times[leg.start].place < s.new_times[leg.end].place
        i = release_if(s, i, broken)
    commit(s, v)
    if not timed:
        lay_out(s, v, False)
        draft_as_is(s, v)
        draft_unhurried(s, v)
        commit(s, v)
    ask_replan(s, v)
    return make_room(s, v, -1)


@entry
def unload(s: Tables, c: int, share: float, through: bool) -> None:
    """Release that share of the paths that are handled at a call or, with `through`, leave it aboard."""
    call = s.calls[c]
    i = s.ships[call.ship].leg
    while i >= 0:
        leg = s.legs[i]
        chosen = (
            first_place(s, i) <= call.place < s.calls[leg.end].place if through else c in (leg.start, leg.end)
        )
        i = release_if(s, i, chosen and uniform(s) < share and movable(s, s.paths[leg.path].group))


@kernel
def _replan_ships(s: Tables, p: int) -> None:
    for i in range(s.paths[p].leg0, s.paths[p].leg1):
        if s.legs[i].ship >= 0:
            ask_replan(s, s.legs[i].ship)


@kernel
def insist(s: Tables, n: int, p: int) -> bool:
    """Put lot `n`, and those that share its path, on path `p`, and ask its ships to make that work."""
    appraise(s, p)
    path, left = s.paths[p], s.lots[n].path
    if path.miss_h == np.inf or not squeeze_in(s, n, p):
        return False
    for other in range(s.groups[path.group].lot0, s.groups[path.group].lot1):
        if s.lots[other].path == left and uniform(s) < 0.8 and not squeeze_in(s, other, p):
            release(s, other)
    s.run.insisted = p
    _replan_ships(s, p)
    return True


@entry
def focus_on(s: Tables, ships: np.uint64) -> None:
    """Overwrite the focus with the lots that cost something, and are booked on or ride one of these ships."""
    run, count, losses = s.run, 0, 1e-9
    for k in range(run.n_listed):
        g = s.listed[k]
        for n in range(s.groups[g].lot0, s.groups[g].lot1):
            p = s.lots[n].path
            if p < 0 or s.paths[p].unit <= 0:
                continue
            if ships == EVERY_SHIP or (s.paths[p].ships | s.paths[g].ships) & ships:
                s.focus[count] = n
                count, losses = count + 1, losses + loss_on(s, n, p)
    run.n_focus = count
    for k in range(count):
        n = s.focus[k]
        for _ in range(int(count * loss_on(s, n, s.lots[n].path) / losses + uniform(s))):
            s.focus[run.n_focus] = n
            run.n_focus += 1
    run.work += run.n_listed / 50


@kernel
def _sufferer(s: Tables) -> int:
    """A lot with no path, or one that this move has placed, or one in focus. A greater loss is likelier."""
    run, chosen, weights = s.run, -1, 0.0
    for n in range(len(s.lots) if run.unplaced else 0):
        if s.lots[n].path < 0 and uniform(s) * (weights := weights + 1) <= 1:
            chosen = n
    for _ in range(6 if chosen < 0 and (run.n_placed or run.n_focus) else 0):
        n = s.placed[below(s, run.n_placed)] if run.n_placed else s.focus[below(s, run.n_focus)]
        loss = loss_on(s, n, s.lots[n].path)
        if loss > 0 and uniform(s) * (weights := weights + loss) <= loss:
            chosen = n
    return int(chosen)


@entry
def wish(s: Tables) -> int:
    """Insist on a cheaper path that some lot just misses. Returns that path, or -1."""
    n = _sufferer(s)
    if n < 0:
        return -1
    lot = s.lots[n]
    g, unit, p = lot.group, s.paths[lot.path].unit if lot.path >= 0 else np.inf, -1
    if not movable(s, g):
        p = max(s.groups[g].kept, g) if lot.path < 0 else -1
    elif uniform(s) < 0.5:
        grace_h = _LONGEST_HOLD_H * uniform(s) ** 2 * (1 if lot.path >= 0 else 4)
        per_missed_h = s.groups[g].late_rate * 4 * uniform(s)
        p = find_path(
            s, g, lot.teu if uniform(s) < 0.7 else 0.0, lot.path, unit, False, grace_h, per_missed_h
        )
    else:
        best = 0.0
        for k in range(s.groups[g].pooled):
            path = s.paths[s.pool[g, k]]
            appraise(s, s.pool[g, k])
            if 0 < path.miss_h < np.inf and path.fixed < unit and allowed(s, s.pool[g, k]):
                score = min(unit - path.fixed, 1e12) / (path.miss_h + 12) * uniform(s)
                if score > best:
                    p, best = s.pool[g, k], score
    if p < 0 or not insist(s, n, p):
        return -1
    return int(p)


@entry
def missed_leg(s: Tables, p: int) -> int:
    """The first leg of a path that leaves before the cargo is there, or -1."""
    for i in range(s.paths[p].leg0, s.paths[p].leg1):
        leg = s.legs[i]
        if leg.ship >= 0 and leg.start >= 0 and leg.ready_h > s.calls[leg.start].depart_h + EPS_H:
            return int(i)
    return -1


@entry
def adopt_paths(s: Tables) -> None:
    """Move each lot with an entry in new_paths to that path, where the rotations allow it."""
    for step in range(2):  # all leave before any boards, so that they can take each other's room
        for n in range(len(s.lots)):
            p = s.new_paths[n]
            if p >= 0 and p != s.lots[n].path and allowed(s, p):
                appraise(s, p)
                g = s.lots[n].group
                if s.paths[p].miss_h < np.inf and (movable(s, g) or (p == g and s.groups[g].kept < 0)):
                    if step == 0 or not squeeze_in(s, n, p):
                        release(s, n)
                    elif s.paths[p].miss_h > 0:
                        _replan_ships(s, p)
    s.run.work += len(s.lots) / 200


@entry
def leave_without(s: Tables, c: int, margin_h: float) -> None:
    """Release the cargo for which a late call waits, to within that margin."""
    call = s.calls[c]
    i = s.ships[call.ship].leg
    while i >= 0:
        leg, path = s.legs[i], s.paths[s.legs[i].path]
        needed_h = leg.ready_h if leg.start == c else -np.inf
        if leg.end == c and i == path.leg1 - 1:
            needed_h = s.groups[path.group].deliver_from_h
        i = release_if(s, i, needed_h > max(call.etd_h + LATE_H, call.depart_h - margin_h))


@entry
def rebook(s: Tables, v: int, share: float) -> None:
    """Put cargo booked on a ship back on its booking, where the rotations allow it, connect or not.

    Timing only weighs the connections in use, so this is how it learns of those that were given up.
    """
    for k in range(s.ships[v].booked0, s.ships[v].booked1):
        g = s.booked[k]
        group = s.groups[g]
        if not group.listed or group.kept >= 0:
            continue
        appraise(s, g)
        booking = s.paths[g]
        if booking.miss_h == np.inf or uniform(s) > share:
            continue
        for n in range(group.lot0, group.lot1):
            p = s.lots[n].path
            if p != g and (p < 0 or s.paths[p].unit > booking.fixed) and has_room(s, g, s.lots[n].teu, p):
                if p >= 0:  # what it has lost by leaving, its booking's lateness counted in part
                    booking.regret = s.paths[p].unit - min(
                        booking.unit, (booking.fixed + s.paths[p].unit) / 2
                    )
                assign(s, n, g)
    ask_replan(s, v)
    s.ships[v].retimed = True
