"""One ship's passages: how long they may take, what they cost, and its times when it only waits."""

import numpy as np

from solver.search.jit import kernel
from solver.search.kernels.ports import (
    departure_h,
    floor_s,
    holding_berth_h,
    open_berth_h,
    queue_ends_h,
)
from solver.search.tables import (
    CALL_CHANGES,
    CO2_T,
    LATE_CALLS,
    PORT_FEES,
    SECOND_H,
    SPEED,
    STEAMING,
    WAITING,
    Tables,
)


@kernel
def passage_nmi(s: Tables, before: int, c: int) -> float:
    call = s.calls[c]
    return float(call.from_start_nmi if before < 0 else s.nmi[s.calls[before].port, call.port])


@kernel
def _sailing_h(nmi: float, speed_kn: float, round_up_s: float) -> float:
    return max(float(np.floor(nmi / speed_kn * 3600 + round_up_s)), 1.0) / 3600 if nmi > 0 else 0.0


@kernel
def lay_out(s: Tables, v: int, hurry: bool) -> None:
    """Overwrite the stages with each passage's least and best hours and each call's berth bound."""
    ship, before = s.ships[v], -1
    for place in range(ship.made):
        c, stage = s.rotation[ship.first + place], s.stages[place]
        call, nmi, top_kn = s.calls[c], passage_nmi(s, before, c), ship.top_kn
        if call.unhurried or not (hurry and s.run.strategies & SPEED):
            as_published = call.rank == (s.calls[before].rank + 1 if before >= 0 else 0)
            top_kn = call.unhurried_kn if as_published else min(ship.economic_kn, top_kn)
        best_kn = ship.low_kn
        dearer_at_sea_per_h = ship.sea_per_h - ship.port_per_h - call.waiting_per_h
        if hurry and ship.hit and dearer_at_sea_per_h > 0:
            # Below this speed, an hour more at sea burns more than slowing down saves.
            best_kn = max(best_kn, (dearer_at_sea_per_h / (2 * ship.cube_per_h + 1e-12)) ** (1 / 3))
        stage.call, stage.cube = c, ship.cube_per_h * nmi**3
        # The least is rounded down, so that a passage published at top speed can be sailed.
        stage.least_h, stage.best_h = (
            _sailing_h(nmi, top_kn, 1e-3),
            _sailing_h(nmi, min(best_kn, top_kn), 0.5),
        )
        stage.low_h = -np.inf
        before = c
    slot_h = np.inf
    for place in range(ship.made - 1, -1, -1):
        call = s.calls[s.stages[place].call]
        slot_h = min(slot_h, call.eta_h)
        s.stages[place].bound_h = max(slot_h, call.eta_h - call.early_h, 0.0)


@kernel
def first_berth_h(s: Tables, place: int, arrive_h: float) -> float:
    """The first second at which a stage can berth, having queued and held until its `low_h`."""
    stage = s.stages[place]
    call = s.calls[stage.call]
    ready_h = max(arrive_h, stage.bound_h)
    if call.alongside:
        ready_h = max(call.eta_h + s.ships[call.ship].delay_h, stage.bound_h)
    else:
        credit_h = call.queued_h if ready_h <= 2 * SECOND_H else 0.0
        ready_h = max(ready_h, queue_ends_h(s, call.port, ready_h - credit_h))
    return holding_berth_h(s, stage.call, open_berth_h(s, call.port, ready_h), stage.low_h)


@kernel
def draft_unhurried(s: Tables, v: int) -> None:
    """Overwrite the ship's new_times with the wait plan's, on stages laid out without hurry."""
    free_h = s.ships[v].start_h
    for place in range(s.ships[v].made):
        stage = s.stages[place]
        call, times = s.calls[stage.call], s.new_times[stage.call]
        hours = min(max(floor_s(s, call.eta_h) - free_h, stage.least_h), stage.best_h)
        times.arrive_h = floor_s(s, free_h + hours) if np.isnan(call.given_arrive_h) else call.given_arrive_h
        if not np.isnan(call.given_depart_h):
            stage.low_h = call.given_depart_h
        times.berth_h = call.given_berth_h
        if np.isnan(times.berth_h):
            times.berth_h = first_berth_h(s, place, times.arrive_h)
        times.depart_h = call.given_depart_h
        if np.isnan(times.depart_h):
            times.depart_h = departure_h(s, stage.call, times.berth_h)
        free_h = times.depart_h


@kernel
def enter_voyage(s: Tables, v: int) -> float:
    """The ship's own cost. Its parts are also added to the ledger."""
    ship, run = s.ships[v], s.run
    in_port_h = 0.0 if s.calls[ship.first].alongside else ship.delay_h
    waiting = in_port_h * run.waiting_per_h
    before, free_h = -1, ship.delay_h
    miles = sea_h = cubes = fees = late = 0.0
    for place in range(ship.made):
        c = s.rotation[ship.first + place]
        call, nmi = s.calls[c], passage_nmi(s, before, c)
        hours = call.arrive_h - free_h
        if nmi > 0 and hours > 0:
            sea_h += hours
            cubes += nmi**3 / hours**2
        miles += nmi
        fees += call.fee
        in_port_h += call.depart_h - call.arrive_h
        waiting += call.waiting_per_h * (call.depart_h - call.arrive_h - call.work_h)
        late += call.late_per_h * max(call.depart_h - call.etd_h, 0.0)
        before, free_h = c, call.depart_h
    pulled, lowest = 0, ship.first + ship.size
    for place in range(ship.made - 1, -1, -1):
        pulled += s.rotation[ship.first + place] > lowest
        lowest = min(lowest, s.rotation[ship.first + place])
    changes = 0.0
    if pulled or ship.made < ship.size:
        saved = ship.published_worth - miles * ship.worth_per_nmi - fees
        changes = (ship.size - ship.made) * run.omit_fee + pulled * run.swap_fee
        changes += run.shortcut_share * max(saved, 0.0)
    steaming = ship.sea_per_h * sea_h + ship.cube_per_h * cubes + ship.per_nmi * miles
    waiting += ship.port_per_h * in_port_h
    s.ledger[STEAMING] += steaming
    s.ledger[WAITING] += waiting
    s.ledger[PORT_FEES] += fees
    s.ledger[LATE_CALLS] += late
    s.ledger[CALL_CHANGES] += changes
    s.ledger[CO2_T] += ship.sea_co2_t * sea_h + ship.cube_co2_t * cubes + ship.port_co2_t * in_port_h
    return float(steaming + waiting + fees + late + changes)
