"""Holding a call sooner.

A ship that is not hit may not be late before it waits for cargo. So, with a hold ahead just after a
short passage, it must hurry to the call before and then lie idle. If some cargo changes to it at that
earlier call, it may spend the hours on the long passage instead, and save fuel.
"""

from solver.search.jit import entry, kernel
from solver.search.kernels.chance import uniform
from solver.search.kernels.paths import allowed, end_port, movable, store_draft
from solver.search.kernels.ruin import insist
from solver.search.tables import LATE_H, Tables


@kernel
def _feeder_call(s: Tables, i: int, c: int, within_h: float) -> int:
    """Where the ship before leg `i` could land its cargo so that call `c` waits, up to that long. Or -1."""
    path, call = s.paths[s.legs[i].path], s.calls[c]
    group = s.groups[path.group]
    if i == path.leg0 or s.legs[i - 1].ship < 0 or call.port == group.origin:
        return -1
    for k in range(path.leg0, path.leg1):
        if end_port(s, k) == call.port:
            return -1  # ashore twice in one port
    fed = s.legs[i - 1]
    feeder = s.ships[fed.ship]
    for place in range(s.calls[fed.start].place + 1 if fed.start >= 0 else 0, feeder.made):
        landing = s.rotation[feeder.first + place]
        wait_h = s.calls[landing].depart_h + s.ports[call.port].connection_h - call.etd_h
        if s.calls[landing].port == call.port and LATE_H < wait_h <= within_h:
            return int(landing)
    return -1


@kernel
def _changing_at(s: Tables, i: int, landing: int, c: int) -> int:
    """Leg `i`'s path, but with the change of ship before it made from `landing` to `c`. Or -1."""
    path = s.paths[s.legs[i].path]
    for k in range(path.leg0, path.leg1):
        leg, drafted = s.legs[k], s.draft[k - path.leg0]
        drafted.ship = leg.ship
        drafted.start, drafted.end = c if k == i else leg.start, landing if k == i - 1 else leg.end
    return store_draft(s, path.group, path.leg1 - path.leg0)


@entry
def hold_sooner(s: Tables, v: int) -> bool:
    """Have a lot, by preference a small one, join a holding ship at the call before its first hold."""
    ship = s.ships[v]
    held = ship.first
    while held < ship.first + ship.size - 1 and s.calls[held].depart_h <= s.calls[held].etd_h + LATE_H:
        held += 1
    hold_h, chosen, landing, weights = s.calls[held].depart_h - s.calls[held].etd_h, -1, -1, 0.0
    i = ship.leg if held > ship.first else -1
    while i >= 0:
        path = s.paths[s.legs[i].path]
        call = _feeder_call(s, i, held - 1, 2 * hold_h) if s.legs[i].start >= held else -1
        if call >= 0 and movable(s, path.group):
            weights += 1 / path.flow_teu
            if uniform(s) * weights <= 1 / path.flow_teu:
                chosen, landing = i, call
        s.run.work += 0.03
        i = s.legs[i].next
    p = _changing_at(s, chosen, landing, held - 1) if chosen >= 0 else -1
    if p < 0 or not allowed(s, p):
        return False
    n = s.groups[s.paths[p].group].lot1 - 1
    while s.lots[n].path != s.legs[chosen].path:
        n -= 1
    s.paths[p].excuse = True
    return insist(s, n, p)
