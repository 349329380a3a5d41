"""How a change to one ship spreads: to its cargo, and to the ships that it meets."""

import numpy as np

from solver.search.jit import entry, kernel
from solver.search.kernels.demands import BINDING
from solver.search.kernels.paths import enlist, may_move
from solver.search.kernels.state import commit, release, release_if, touch
from solver.search.kernels.timing import draft_best_times
from solver.search.tables import EPS_H, LATE_H, Tables

_VISITS = 4  # times that one ship is replanned in a move; two ships can push each other for ever


@entry
def ask_replan(s: Tables, v: int) -> None:
    touch(s, v)
    s.ships[v].replan = True


@kernel
def _alert_partners(s: Tables, v: int) -> None:
    """Ships that exchange cargo with this one: those it now misses replan, and others may relax."""
    i = s.ships[v].leg
    while i >= 0:
        path = s.paths[s.legs[i].path]
        if path.unit > path.fixed:
            enlist(s, path.group)
        for step in (-1, 1):
            k = i + step
            while path.leg0 <= k < path.leg1 and s.legs[k].ship < 0:
                k += step
            if path.leg0 <= k < path.leg1:
                partner, onward = s.ships[s.legs[k].ship], s.legs[max(i, k)]
                flexible = partner.hit or partner.late
                if onward.ready_h > s.calls[onward.start].depart_h + EPS_H and (flexible or step > 0):
                    ask_replan(s, s.legs[k].ship)
                elif flexible:
                    touch(s, s.legs[k].ship)
        i = s.legs[i].next


@kernel
def _release_missed(s: Tables, v: int) -> None:
    i = s.ships[v].leg
    while i >= 0:
        i = release_if(s, i, s.paths[s.legs[i].path].miss_h > 0)


@kernel
def _is_excused(s: Tables, v: int) -> bool:
    """Whether a ship that is not hit is first late where it first waits for cargo."""
    ship = s.ships[v]
    first_late = first_hold = ship.first + ship.size
    for c in range(ship.first + ship.size - 1, ship.first - 1, -1):
        if s.calls[c].depart_h > s.calls[c].etd_h + LATE_H:
            first_late = c
    i = ship.leg
    while i >= 0:
        leg, path = s.legs[i], s.paths[s.legs[i].path]
        if leg.start >= 0 and leg.ready_h > s.calls[leg.start].etd_h + LATE_H:
            first_hold = min(first_hold, leg.start)
        if i == path.leg1 - 1 and s.groups[path.group].deliver_from_h > s.calls[leg.end].etd_h + LATE_H:
            first_hold = min(first_hold, leg.end)
        i = leg.next
    return bool(first_late == first_hold)


@kernel
def _recall(s: Tables, v: int) -> None:
    """The ship is on time again, so cargo that had no other reason to move goes back to its booking."""
    for k in range(s.ships[v].booked0, s.ships[v].booked1):
        g = s.booked[k]
        if s.groups[g].listed and not may_move(s, g):
            for n in range(s.groups[g].lot0, s.groups[g].lot1):
                if s.lots[n].path != g:
                    release(s, n)


@entry
def retime(s: Tables, first_weight: float, weight: float) -> None:
    """Give the touched ships their best times, then release the lots that no longer connect.

    Ships that were asked to replan weigh each connection against missing it (the first of them by
    `first_weight`). With a BINDING weight, every touched ship keeps all its connections.
    """
    run, busy = s.run, True
    for k in range(run.n_touched):
        s.ships[s.touched[k]].visits = 0
    while busy:
        busy, k = False, 0
        while k < run.n_touched:
            v = s.touched[k]
            ship = s.ships[v]
            k += 1
            due = (ship.settle and (ship.hit or ship.late)) if weight == BINDING else ship.replan
            if due and ship.visits < _VISITS:
                ship.visits += 1
                busy, was_retimed = True, ship.retimed and ship.visits == 1 and weight != BINDING
                improved = draft_best_times(s, v, first_weight)
                first_weight = weight
                if improved:
                    commit(s, v)
                if improved or was_retimed:
                    _alert_partners(s, v)
                ship.replan, ship.settle = False, weight != BINDING
    for k in range(run.n_touched):
        ship = s.ships[s.touched[k]]
        if ship.retimed or ship.visits:
            _release_missed(s, s.touched[k])
        if ship.recall:
            ship.recall = False
            _recall(s, s.touched[k])


@entry
def keeps_the_rules(s: Tables) -> bool:
    """Whether every touched ship that is late has an excuse, and every time is within reason."""
    for k in range(s.run.n_touched):
        ship = s.ships[s.touched[k]]
        if not ship.hit and ship.late and not ship.fixed and not _is_excused(s, s.touched[k]):
            return False
    return not s.run.log_full and s.run.n_waiting == 0 and bool(np.isfinite(s.run.cost))


@entry
def tight_leg(s: Tables, p: int) -> int:
    """A leg of this path that the cargo only just makes, coming from a hit or late ship, or -1."""
    fed = False
    for i in range(s.paths[p].leg0, s.paths[p].leg1):
        leg = s.legs[i]
        if leg.ship >= 0:
            if fed and s.calls[leg.start].depart_h - leg.ready_h < 0.1:
                return int(i)
            fed = s.ships[leg.ship].hit or s.ships[leg.ship].late
    return -1
