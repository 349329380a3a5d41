"""Brings a snapshot that still holds completed calls and delivered cargo to normal form."""

from collections.abc import Collection, Iterator
from datetime import datetime

from solver.audit.case import Case
from solver.audit.fleet import Ship
from solver.audit.schedule import Schedule, Visit
from solver.errors import Fault, refuse
from solver.model.options import Options
from solver.model.snapshot import Call, Cargo, Snapshot, Vessel, VesselLeg
from solver.prepare.roll import roll


def drop_completed(snapshot: Snapshot) -> tuple[Snapshot, list[str]]:
    """The snapshot without its past, which is taken to have gone as published, and warnings that say so.

    Its references must be sound, as check_snapshot tests them, though cargo may be without legs.
    """
    behind = [vessel for vessel in snapshot.vessels if _has_history(vessel, snapshot.as_of)]
    if not behind:
        return snapshot, []
    start = min(vessel.calls[0].arrival for vessel in behind).astimezone(snapshot.as_of.tzinfo)
    case = Case(snapshot.model_copy(update={"as_of": start}), [], Options())
    voyages = {vessel.id: _as_published(case, case.ships[vessel.id]) for vessel in behind}
    now_h = case.clock.hours(snapshot.as_of)
    completed = {v.call for visits in voyages.values() for v in visits if v.departure_h <= now_h}
    begun = {i: cargo for i, cargo in enumerate(snapshot.cargo) if not completed.isdisjoint(_calls(cargo))}
    refuse(fault for i, cargo in begun.items() for fault in _missed(i, cargo, completed, snapshot.as_of))
    itineraries = {cargo.id: case.lots[cargo.id].booking for cargo in begun.values()}
    rolled = roll(case, Schedule(voyages, itineraries), snapshot.as_of).snapshot
    warnings = [
        f"Calls published to end before as_of are taken as made on time, and dropped: {len(completed):,}, "
        f"such as {behind[0].calls[0].id}, with {len(snapshot.cargo) - len(rolled.cargo):,} cargoes "
        "delivered. If a vessel is late and has yet to make such a call, give it a position or "
        "work_left_hours."
    ]
    if gone := sorted(voyages.keys() - {vessel.id for vessel in rolled.vessels}):
        warnings.append(f"Vessels with no call after as_of are dropped: {len(gone):,}, such as {gone[0]}.")
    return rolled, warnings


def _ends(call: Call) -> datetime:
    return call.departure or call.arrival


def _has_history(vessel: Vessel, as_of: datetime) -> bool:
    """A vessel that says where it is, or that it is late, has its first call still before it."""
    placed = vessel.position is not None or vessel.work_left_hours is not None or vessel.off_schedule
    return not placed and _ends(vessel.calls[0]) < as_of


def _as_published(case: Case, ship: Ship) -> list[Visit]:
    slowest_kn = ship.record.min_speed_kn or ship.record.economic_speed_kn
    first = ship.stops[0]
    visits = [Visit(first.id, first.eta_h, first.eta_h, first.etd_h)]
    for before, stop in zip(ship.stops, ship.stops[1:], strict=False):
        left_h = visits[-1].departure_h
        berth_h = max(stop.eta_h, left_h)
        arrival_h = min(berth_h, left_h + (case.passage_nmi(before, stop) or 0.0) / slowest_kn)
        visits.append(Visit(stop.id, arrival_h, berth_h, max(stop.etd_h, berth_h)))
    return visits


def _calls(cargo: Cargo) -> list[str]:
    legs = (leg for leg in cargo.legs if isinstance(leg, VesselLeg))
    return [call for leg in legs for call in (leg.load, leg.discharge) if call is not None]


def _missed(index: int, cargo: Cargo, completed: Collection[str], as_of: datetime) -> Iterator[Fault]:
    """Cargo that can't have been on a call that is over."""
    pending = f"its ready time ({cargo.ready.isoformat()})" if cargo.ready and cargo.ready > as_of else None
    for call in _calls(cargo):
        if call not in completed:
            pending = pending or f"call {call}"
        elif pending:
            yield Fault(
                f"/cargo/{index}/legs",
                f"Cargo {cargo.id}: it is booked on call {call}, which ended before as_of, but {pending} "
                "comes first and is still ahead. Book it on a later call or, if the vessel is late, give "
                "that vessel a position or work_left_hours.",
            )
            return
