"""The only kernels that change the plan. Each keeps loads and cost current, and logs how to undo it."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.paths import appraise, describe, enlist, first_place, ship_bit
from solver.search.kernels.voyage import enter_voyage
from solver.search.tables import (
    CHARTER_HIRE,
    CO2_T,
    HANDLING,
    LATE_CARGO,
    LATE_H,
    LATE_TEU,
    LATE_TEU_H,
    UNSERVED,
    Tables,
)


@entry
def touch(s: Tables, v: int) -> None:
    """Note that the ship's times should be looked at again before the move ends."""
    ship = s.ships[v]
    ship.settle = True
    if not ship.touched:
        ship.touched = True
        s.touched[s.run.n_touched] = v
        s.run.n_touched += 1


@kernel
def _log(s: Tables, lot: int, v: int, old: int) -> bool:
    run = s.run
    if run.logging and (run.n_log == len(s.log) or run.n_call_log + len(s.stages) > len(s.call_log)):
        run.log_full = True
    if not run.logging or run.log_full:
        return False
    undo = s.log[run.n_log]
    undo.lot, undo.ship, undo.old = lot, v, old
    run.n_log += 1
    return True


@kernel
def _flow(s: Tables, p: int, teu: float) -> None:
    """Add a lot to a path, or take one off if `teu` is negative."""
    appraise(s, p)
    path = s.paths[p]
    path.lots += 1 if teu > 0 else -1
    path.flow_teu = path.flow_teu + teu if path.lots else 0.0
    s.run.cost += teu * path.unit
    for i in range(path.leg0, path.leg1):
        leg = s.legs[i]
        if leg.ship < 0:
            continue
        ship = s.ships[leg.ship]
        if leg.start >= 0:
            s.calls[leg.start].net_teu += teu
        else:
            ship.start_teu += teu
        s.calls[leg.end].net_teu -= teu
        for place in range(first_place(s, i), s.calls[leg.end].place):
            s.calls[s.rotation[ship.first + place]].aboard_teu += teu
        if path.lots == 0:
            if leg.previous >= 0:
                s.legs[leg.previous].next = leg.next
            else:
                ship.leg = leg.next
            if leg.next >= 0:
                s.legs[leg.next].previous = leg.previous
        elif path.lots == 1 and teu > 0:
            leg.previous, leg.next = -1, ship.leg
            if ship.leg >= 0:
                s.legs[ship.leg].previous = i
            ship.leg = i


@kernel
def _put(s: Tables, n: int, p: int) -> None:
    lot = s.lots[n]
    if lot.path >= 0:
        _flow(s, lot.path, -lot.teu)
    if p >= 0:
        _flow(s, p, lot.teu)
    s.run.unplaced += int(p < 0) - int(lot.path < 0)
    s.run.work += 0.1
    lot.path = p


@entry
def assign(s: Tables, n: int, p: int) -> None:
    """Put lot `n` on path `p`, whose calls must be made and in order, or on none. Room is not checked."""
    old = s.lots[n].path
    if old == p:
        return
    _log(s, n, -1, old)
    _put(s, n, p)
    for q in (np.int64(old), np.int64(p)):
        if q >= 0:
            for i in range(s.paths[q].leg0, s.paths[q].leg1):
                if s.legs[i].ship >= 0:
                    touch(s, s.legs[i].ship)
    if old >= 0:
        s.run.changed |= s.paths[old].ships


@kernel
def release(s: Tables, n: int) -> None:
    """Take a lot off its path, to wait for a new one."""
    lot = s.lots[n]
    lot.left = lot.path
    assign(s, n, -1)
    enlist(s, lot.group)
    if not lot.waiting:
        lot.waiting = True
        s.waiting[s.run.n_waiting] = n
        s.run.n_waiting += 1


@kernel
def release_if(s: Tables, i: int, wanted: bool) -> int:
    """While walking a ship's legs: release the lots on leg `i`'s path if `wanted`. Returns the next leg."""
    p, i = s.legs[i].path, s.legs[i].next
    if wanted:
        while i >= 0 and s.legs[i].path == p:  # its other legs are about to leave the list too
            i = s.legs[i].next
        group = s.groups[s.paths[p].group]
        for n in range(group.lot0, group.lot1):
            if s.lots[n].path == p:
                release(s, n)
    return int(i)


@kernel
def _install(s: Tables, v: int) -> None:
    """Give the ship the places and times in new_times, and price again what that touches."""
    ship, run = s.ships[v], s.run
    ship.made, ship.late = 0, False
    for c in range(ship.first, ship.first + ship.size):
        call, times = s.calls[c], s.new_times[c]
        call.place, call.arrive_h = times.place, times.arrive_h
        call.berth_h, call.depart_h = times.berth_h, times.depart_h
        if call.place >= 0:
            s.rotation[ship.first + call.place] = c
            ship.made += 1
            ship.late |= call.depart_h > call.etd_h + LATE_H
    teu = ship.start_teu
    for place in range(ship.made):
        call = s.calls[s.rotation[ship.first + place]]
        teu += call.net_teu
        call.aboard_teu = teu
    cost = enter_voyage(s, v)
    run.cost += cost - ship.cost
    ship.cost, run.timeline_stale = cost, True
    run.epoch += np.uint64(1)
    i = ship.leg
    while i >= 0:
        appraise(s, s.legs[i].path)
        i = s.legs[i].next
    if run.all_inclusive:  # an omission changes who pays for a charter's lateness
        for k in range(ship.booked0, ship.booked1):
            group = s.groups[s.booked[k]]
            for n in range(group.lot0, group.lot1):
                if s.lots[n].path >= 0:
                    appraise(s, s.lots[n].path)


@kernel
def draft_as_is(s: Tables, v: int) -> None:
    """Overwrite the ship's new_times with its present places and times."""
    for c in range(s.ships[v].first, s.ships[v].first + s.ships[v].size):
        call, times = s.calls[c], s.new_times[c]
        times.place, times.arrive_h = call.place, call.arrive_h
        times.berth_h, times.depart_h = call.berth_h, call.depart_h


@kernel
def commit(s: Tables, v: int) -> None:
    """Adopt the ship's new_times. No lot may be on a path that its new rotation breaks."""
    ship, run = s.ships[v], s.run
    if _log(s, -1, v, run.n_call_log):
        for c in range(ship.first, ship.first + ship.size):
            call, old = s.calls[c], s.call_log[run.n_call_log]
            old.place, old.arrive_h = call.place, call.arrive_h
            old.berth_h, old.depart_h = call.berth_h, call.depart_h
            run.n_call_log += 1
    was_late = ship.late
    _install(s, v)
    touch(s, v)
    ship.retimed = True
    ship.recall |= was_late and not ship.late and not ship.hit
    run.changed |= ship_bit(v)


@entry
def undo(s: Tables, n_log: int, cost: float) -> None:
    """Go back to when the log had that length and the plan that cost."""
    run = s.run
    while run.n_log > n_log:
        run.n_log -= 1
        step = s.log[run.n_log]
        if step.lot >= 0:
            _put(s, step.lot, step.old)
        else:
            ship, run.n_call_log = s.ships[step.ship], step.old
            for k in range(ship.size):
                s.new_times[ship.first + k] = s.call_log[step.old + k]
            _install(s, step.ship)
    for k in range(run.n_waiting):
        s.lots[s.waiting[k]].waiting = False
    run.cost, run.n_waiting = cost, 0


@entry
def begin(s: Tables) -> None:
    """Start a move: forget what the last one touched, and queue the lots that have no path."""
    run = s.run
    for k in range(run.n_touched):
        ship = s.ships[s.touched[k]]
        ship.touched = ship.replan = ship.settle = ship.retimed = ship.recall = False
        ship.visits = 0
    run.n_touched, run.n_placed, run.changed, run.insisted = 0, 0, 0, -1
    run.work += 10
    for n in range(len(s.lots) if run.unplaced else 0):
        if s.lots[n].path < 0:
            release(s, n)


@kernel
def _is_installed(s: Tables, v: int) -> bool:
    for c in range(s.ships[v].first, s.ships[v].first + s.ships[v].size):
        call, times = s.calls[c], s.new_times[c]
        if call.place != times.place or call.arrive_h != times.arrive_h:
            return False
        if call.berth_h != times.berth_h or call.depart_h != times.depart_h:
            return False
    return True


@entry
def load(s: Tables) -> None:
    """Make the plan that of new_times and new_paths, changing only what differs. Nothing is logged."""
    for n in range(len(s.lots)):
        if s.lots[n].path != s.new_paths[n]:
            _put(s, n, -1)
    for v in range(len(s.ships)):
        if not _is_installed(s, v):
            _install(s, v)
    for n in range(len(s.lots)):
        if s.lots[n].path != s.new_paths[n]:
            _put(s, n, s.new_paths[n])
    s.run.work += len(s.lots) / 200


@entry
def describe_bookings(s: Tables) -> None:
    for g in range(len(s.groups)):
        describe(s, g)
        s.groups[g].ships = s.paths[g].ships


@entry
def fill_ledger(s: Tables) -> None:
    """Overwrite the ledger with the plan's costs by kind, all priced afresh."""
    s.ledger[:] = 0.0
    s.run.epoch += np.uint64(1)
    for v in range(len(s.ships)):
        enter_voyage(s, v)
    for n in range(len(s.lots)):
        lot = s.lots[n]
        if lot.path < 0:
            continue
        appraise(s, lot.path)
        path = s.paths[lot.path]
        s.ledger[HANDLING if path.leg1 > path.leg0 else UNSERVED] += lot.teu * (path.fixed - path.hire)
        s.ledger[CHARTER_HIRE] += lot.teu * path.hire
        s.ledger[LATE_CARGO] += lot.teu * (path.unit - path.fixed)
        s.ledger[CO2_T] += lot.teu * path.hire_co2_t
        late_h = path.delivered_h - s.groups[lot.group].due_h
        if late_h > LATE_H and path.leg1 > path.leg0:
            s.ledger[LATE_TEU] += lot.teu
            s.ledger[LATE_TEU_H] += lot.teu * late_h
