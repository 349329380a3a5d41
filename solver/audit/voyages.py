"""The rules and prices of one vessel's rotation and times."""

from collections.abc import Sequence

from solver.audit.case import Case
from solver.audit.fleet import Ship, Stop
from solver.audit.schedule import ROUNDING_H, Visit
from solver.audit.verdict import Burn, Made, Verdict


def pulled_ahead(rotation: Sequence[Stop]) -> list[Stop]:
    """The calls that come before a call published earlier."""
    return [stop for i, stop in enumerate(rotation) if any(s.rank < stop.rank for s in rotation[i + 1 :])]


def audit_rotation(case: Case, ship: Ship, calls: Sequence[str], verdict: Verdict) -> bool:
    """Check and price the order of calls. False if it is too broken to be timed."""
    own = {stop.id: stop for stop in ship.stops}
    strays = [call for i, call in enumerate(calls) if call not in own or call in calls[:i]]
    for call in strays:
        verdict.breaks("vessel", ship.id, f"call {call} is not its own, or is listed twice. Remove it.")
    if strays:
        return False
    rotation = [own[call] for call in calls]
    omitted = [stop for stop in ship.stops if stop.id not in calls]
    pulled = pulled_ahead(rotation)
    if (omitted or pulled) and ship.id not in case.hit:
        verdict.breaks("vessel", ship.id, "it is not hit, so it must keep its published rotation.")
    for stops, strategy, done in ((omitted, "omit", "omitted"), (pulled, "swap", "pulled ahead")):
        for stop in stops if strategy not in case.strategies else ():
            verdict.breaks("call", stop.id, f"it is {done}, but the {strategy} strategy is off.")
    _audit_pins(case, ship, calls, verdict)
    if omitted or pulled:
        costs = case.costs
        saved = case.rotation_worth(ship, ship.stops) - case.rotation_worth(ship, rotation)
        verdict.cost["changes"] += (
            len(omitted) * costs.omit_call
            + len(pulled) * costs.swap_call
            + costs.shortcut_share * max(saved, 0.0)
        )
    before = len(verdict.broken)
    _audit_locks(ship, rotation, verdict)
    for last, stop in zip([None, *rotation], rotation, strict=False):
        if case.passage_nmi(last, stop) is None:
            origin = last.port if last else "the vessel's position"
            verdict.breaks("call", stop.id, f"no distance from {origin} to {stop.port} is known. Add one.")
    return len(verdict.broken) == before


def _audit_pins(case: Case, ship: Ship, calls: Sequence[str], verdict: Verdict) -> None:
    for stop in ship.stops:
        if stop.id in calls and stop.id in case.pins.omit_calls:
            verdict.breaks("call", stop.id, "it is pinned as omitted, but is made.")
        if stop.id not in calls and stop.id in case.pins.make_calls:
            verdict.breaks("call", stop.id, "it is pinned as made, but is omitted.")


def _audit_locks(ship: Ship, rotation: Sequence[Stop], verdict: Verdict) -> None:
    ranks = [stop.rank for stop in rotation]
    for stop in (stop for stop in ship.stops if stop.locked):
        if stop.rank not in ranks:
            verdict.breaks("call", stop.id, "it is locked, so it can't be omitted. Make the call.")
            continue
        place = ranks.index(stop.rank)
        if any(r > stop.rank for r in ranks[:place]) or any(r < stop.rank for r in ranks[place:]):
            verdict.breaks("call", stop.id, "it is locked, so no call may pass it. Restore the order.")


def audit_times(case: Case, ship: Ship, visits: Sequence[Visit], verdict: Verdict) -> None:
    """Check and price the times of a rotation that audit_rotation has passed."""
    rotation = [case.stops[visit.call] for visit in visits]
    before, free_h = None, ship.delay_h
    for place, (stop, visit, bound_h) in enumerate(
        zip(rotation, visits, case.berth_bounds_h(rotation), strict=True)
    ):
        nmi = speed_kn = 0.0
        if stop.alongside:
            if abs(visit.arrival_h - stop.eta_h) > ROUNDING_H:
                verdict.breaks(
                    "call", stop.id, f"the vessel is in port, so arrival is {_at(case, stop.eta_h)}."
                )
            ready_h = max(stop.eta_h + ship.delay_h, bound_h)
        else:
            nmi, speed_kn = _audit_passage(case, before, stop, free_h, visit.arrival_h, verdict)
            ready_h = case.queue_ends_h(stop, max(visit.arrival_h, free_h, bound_h))
        _audit_stay(case, stop, visit, ready_h, bound_h, verdict)
        late_h = max(visit.departure_h - stop.etd_h, 0.0)
        verdict.cost["late_calls"] += late_h * stop.late_per_hour
        verdict.made[stop.id] = Made(place, visit, nmi, speed_kn, late_h)
        before, free_h = stop, visit.departure_h


def _audit_passage(
    case: Case, before: Stop | None, stop: Stop, start_h: float, arrival_h: float, verdict: Verdict
) -> tuple[float, float]:
    ship, hours = case.ships[stop.vessel], arrival_h - start_h
    nmi = case.passage_nmi(before, stop) or 0.0
    low_kn, top_kn = case.speed_range_kn(before, stop)
    if not nmi / top_kn - ROUNDING_H <= hours <= nmi / low_kn + ROUNDING_H:
        verdict.breaks(
            "call",
            stop.id,
            f"{nmi:,.0f} nmi in {hours:,.2f} h is outside {low_kn:.2f} to {top_kn:.2f} kn. Arrive between "
            f"{_at(case, start_h + nmi / top_kn)} and {_at(case, start_h + nmi / low_kn)}.",
        )
    adrift_h = 0.0 if before else ship.delay_h
    verdict.cost["waiting"] += adrift_h * case.costs.waiting_per_hour
    verdict.cost["sailing"] += nmi * ship.record.cost_per_nmi
    at = ship.record.position
    origin = before.port if before else at.last_port if at else None
    sea_t, port_t = ship.sea_fuel_t(nmi, hours), ship.record.port_fuel_t_per_day * adrift_h / 24
    co2_t = _pay_for_fuel(case, sea_t, port_t, verdict)
    verdict.burns.append(
        Burn(
            *("passage", ship.id, stop.id, None, origin, stop.port),
            *(start_h - adrift_h, arrival_h, nmi, sea_t, port_t, co2_t),
        )
    )
    return nmi, nmi / hours if hours > 0 else 0.0


def _audit_stay(
    case: Case, stop: Stop, visit: Visit, ready_h: float, bound_h: float, verdict: Verdict
) -> None:
    harbour = case.harbours[stop.port]
    berth_h = max(visit.berth_h, ready_h)
    opens_h = harbour.opens_h(berth_h)
    if visit.berth_h < ready_h - ROUNDING_H:
        verdict.breaks(
            "call",
            stop.id,
            f"it berths at {_at(case, visit.berth_h)}, before it has arrived, queued and reached its window. "
            f"Berth at {_at(case, opens_h)} or later.",
        )
    elif opens_h > berth_h + ROUNDING_H:
        verdict.breaks(
            "call",
            stop.id,
            f"it berths while {harbour.label} is closed. Berth at {_at(case, opens_h)} or later.",
        )
    else:
        # The true berth time lies within rounding of the stated one, and a slowdown magnifies that.
        starts_h = max(berth_h - ROUNDING_H, bound_h), berth_h, berth_h + ROUNDING_H
        ends_h = [harbour.work_ends_h(start_h, stop.work_h) for start_h in starts_h]
        between = ends_h[0] <= visit.departure_h <= ends_h[2] < ends_h[0] + 0.1
        if not between and all(abs(visit.departure_h - end_h) > ROUNDING_H for end_h in ends_h):
            verdict.breaks(
                "call",
                stop.id,
                f"it departs at {_at(case, visit.departure_h)}, but its work ends at {_at(case, ends_h[1])}. "
                "Depart then, or berth at another time.",
            )
    in_port_h = visit.departure_h - visit.arrival_h
    verdict.cost["port_fees"] += stop.fee
    verdict.cost["waiting"] += (in_port_h - stop.work_h) * stop.waiting_per_hour
    port_t = case.ships[stop.vessel].record.port_fuel_t_per_day * in_port_h / 24
    co2_t = _pay_for_fuel(case, 0.0, port_t, verdict)
    verdict.burns.append(
        Burn(
            *("call", stop.vessel, stop.id, None, stop.port, stop.port),
            *(visit.arrival_h, visit.departure_h, 0.0, 0.0, port_t, co2_t),
        )
    )


def _pay_for_fuel(case: Case, sea_t: float, port_t: float, verdict: Verdict) -> float:
    """Returns its CO2."""
    costs = case.costs
    co2_t = sea_t * costs.sea_co2_factor + port_t * costs.port_co2_factor
    verdict.cost["sea_fuel"] += sea_t * costs.sea_fuel_per_t
    verdict.cost["port_fuel"] += port_t * costs.port_fuel_per_t
    verdict.cost["carbon"] += co2_t * costs.carbon_per_t
    return co2_t


def _at(case: Case, hours: float) -> str:
    return case.clock.time(hours).isoformat()
