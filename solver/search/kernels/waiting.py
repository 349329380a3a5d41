"""The two halves of the wait plan: ships that only wait, and cargo served in order of priority."""

import numpy as np

from solver.search.jit import entry
from solver.search.kernels.paths import appraise, enlist, has_room, movable
from solver.search.kernels.router import find_path
from solver.search.kernels.state import assign, commit, draft_as_is
from solver.search.kernels.voyage import draft_unhurried, lay_out
from solver.search.tables import EPS_H, Tables


@entry
def sail_unhurried(s: Tables) -> bool:
    """Give every ship its wait times, holding for the cargo now placed. True if a departure moved."""
    moved = False
    for v in range(len(s.ships)):
        ship = s.ships[v]
        lay_out(s, v, False)
        i = ship.leg
        while i >= 0:
            leg, path = s.legs[i], s.paths[s.legs[i].path]
            if leg.start >= 0:
                stage = s.stages[s.calls[leg.start].place]
                stage.low_h = max(stage.low_h, leg.ready_h)
            if i == path.leg1 - 1:
                stage = s.stages[s.calls[leg.end].place]
                stage.low_h = max(stage.low_h, s.groups[path.group].deliver_from_h)
            i = leg.next
        draft_as_is(s, v)
        draft_unhurried(s, v)
        differs = False
        for c in range(ship.first, ship.first + ship.size):
            call, times = s.calls[c], s.new_times[c]
            moved |= abs(times.depart_h - call.depart_h) > EPS_H
            differs |= times.depart_h != call.depart_h or times.arrive_h != call.arrive_h
            differs |= times.berth_h != call.berth_h
        if differs:
            commit(s, v)
    return moved


@entry
def stow_as_booked(s: Tables, held: bool) -> None:
    """Place the unplaced lots whose bookings connect and fit; or the `held` ones, connect or not."""
    for k in range(len(s.priority)):
        n = s.priority[k]
        lot = s.lots[n]
        p = max(s.groups[lot.group].kept, lot.group)
        if lot.path < 0 and (lot.held or not held):
            appraise(s, p)
            path = s.paths[p]
            unbooked = path.leg1 == path.leg0 and s.run.unserved_fee == np.inf
            if path.miss_h <= (1e300 if held else 0.0) and not unbooked and has_room(s, p, lot.teu, -1):
                assign(s, n, p)


@entry
def stow_the_rest(s: Tables, first: int, work: float) -> int:
    """Give unplaced lots their cheapest itineraries, from that rank on. Returns the rank reached."""
    until = s.run.work + work
    for k in range(first, len(s.priority)):
        if s.run.work > until:
            return k
        lot = s.lots[s.priority[k]]
        if lot.path < 0:
            enlist(s, lot.group)
            if movable(s, lot.group):
                p = find_path(s, lot.group, lot.teu, -1, np.inf, True, 0.0, 0.0)
                if p >= 0:
                    assign(s, s.priority[k], p)
    return len(s.priority)
