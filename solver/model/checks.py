"""The rules that tie one record to another: unique ids, known references, legs that join up."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import chain, pairwise

from solver.errors import Fault, refuse
from solver.model import limits
from solver.model.events import Event
from solver.model.legs import CharterLeg, HaulLeg, VesselLeg
from solver.model.notes import notes_on
from solver.model.options import Options
from solver.model.parse import show
from solver.model.pin_checks import pin_faults
from solver.model.references import repeats, unknown
from solver.model.snapshot import Cargo, Snapshot, Vessel
from solver.model.way_checks import WayCheck

_HORIZON = timedelta(days=limits.HORIZON_DAYS)


def check_snapshot(snapshot: Snapshot) -> None:
    """Raise InvalidInput unless the snapshot is in normal form."""
    notes_on(snapshot, snapshot.costs).recall("is in normal form", lambda: _check(snapshot))


def _check(snapshot: Snapshot) -> None:
    refuse(_repeated_ids(snapshot))
    refuse(_SnapshotCheck(snapshot).faults())


def check_request(snapshot: Snapshot, events: Sequence[Event], options: Options) -> None:
    """Raise InvalidInput unless the events and pins fit the snapshot."""
    refuse(chain(_event_faults(snapshot, events), pin_faults(snapshot, events, options)))


def _repeated_ids(snapshot: Snapshot) -> Iterator[Fault]:
    vessels = list(enumerate(snapshot.vessels))
    yield from repeats("Port", ((f"/ports/{i}", port.id) for i, port in enumerate(snapshot.ports)))
    yield from repeats("Waterway", ((f"/waterways/{i}", way.id) for i, way in enumerate(snapshot.waterways)))
    yield from repeats("Vessel", ((f"/vessels/{i}", vessel.id) for i, vessel in vessels))
    yield from repeats(
        "Call", ((f"/vessels/{i}/calls/{k}", c.id) for i, v in vessels for k, c in enumerate(v.calls))
    )
    yield from repeats("Cargo", ((f"/cargo/{i}", cargo.id) for i, cargo in enumerate(snapshot.cargo)))


def _past_horizon(as_of: datetime, where: str, owner: str, field: str, time: datetime) -> Iterator[Fault]:
    if abs(time - as_of) > _HORIZON:
        yield Fault(
            f"{where}/{field}",
            f"{owner}: {field} is {time.isoformat()}, beyond the horizon's limit of {limits.HORIZON_DAYS} "
            f"days from as_of ({as_of.isoformat()}). Check the year, or bring it nearer.",
        )


class _SnapshotCheck:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.ports = {port.id for port in snapshot.ports}
        self.ways = WayCheck(snapshot)
        self.calls = {
            vessel.id: {call.id: (rank, call.port) for rank, call in enumerate(vessel.calls)}
            for vessel in snapshot.vessels
        }

    def faults(self) -> Iterator[Fault]:
        yield from self.ways.distances()
        yield from self.ways.haulage()
        for i, vessel in enumerate(self.snapshot.vessels):
            yield from self.speeds(f"/vessels/{i}", vessel)
            yield from self.ways.vessel(f"/vessels/{i}", vessel)
            yield from self.rotation(f"/vessels/{i}", vessel)
        for i, cargo in enumerate(self.snapshot.cargo):
            yield from self.booking(f"/cargo/{i}", cargo)

    def port(self, where: str, owner: str, field: str, port: str) -> Iterator[Fault]:
        if port not in self.ports:
            yield unknown(f"{where}/{field}", owner, field, port, "port", self.ports)

    def speeds(self, where: str, vessel: Vessel) -> Iterator[Fault]:
        for low, high in pairwise(("min_speed_kn", "economic_speed_kn", "max_speed_kn")):
            slow, fast = getattr(vessel, low), getattr(vessel, high)
            if slow is not None and slow > fast:
                yield Fault(
                    f"{where}/{low}",
                    f"Vessel {vessel.id}: {low} is {slow:g}, above {high} ({fast:g}). "
                    "Lower the one or raise the other.",
                )

    def rotation(self, where: str, vessel: Vessel) -> Iterator[Fault]:
        before = ""
        for rank, call in enumerate(vessel.calls):
            at, owner = f"{where}/calls/{rank}", f"Vessel {vessel.id}, call {call.id}"
            yield from self.port(at, owner, "port", call.port)
            yield from _past_horizon(self.snapshot.as_of, at, owner, "arrival", call.arrival)
            if call.departure and call.departure < call.arrival:
                yield Fault(
                    f"{at}/departure",
                    f"{owner}: departure is {call.departure.isoformat()}, before its arrival "
                    f"({call.arrival.isoformat()}). Correct one of them.",
                )
            elif call.departure:
                yield from _past_horizon(self.snapshot.as_of, at, owner, "departure", call.departure)
            sailed = before in self.ports and call.port in self.ports and before != call.port
            if sailed and not self.ways.joins(before, call.port):
                yield Fault(
                    f"{at}/port", f"{owner}: no distance from {before} to {call.port}. Add it to distances."
                )
            before = call.port

    def booking(self, where: str, cargo: Cargo) -> Iterator[Fault]:
        owner = f"Cargo {cargo.id}"
        if cargo.origin not in self.ports or cargo.destination not in self.ports:
            yield from self.port(where, owner, "origin", cargo.origin)
            yield from self.port(where, owner, "destination", cargo.destination)
            return
        for field, time in (("ready", cargo.ready), ("deliver_from", cargo.deliver_from)):
            if time and time > self.snapshot.as_of:
                yield from _past_horizon(self.snapshot.as_of, where, owner, field, time)
        may_end_short = self.snapshot.costs.leave_short_per_teu is not None
        if not cargo.legs:
            if self.snapshot.costs.unserved_per_teu is None and not may_end_short:
                yield Fault(
                    f"{where}/legs",
                    f"{owner}: legs is empty, but no cargo may be left behind. "
                    "Give it legs, leave the field out to have it booked, or set costs.unserved_per_teu.",
                )
            return
        port = cargo.origin
        for i, leg in enumerate(cargo.legs):
            match leg.kind:
                case "vessel":
                    step = self.vessel_leg(leg, port, first=i == 0)
                case "charter" | "haul":
                    step = self.hired_leg(leg, port)
            if isinstance(step, Fault):
                yield Fault(f"{where}/legs/{i}{step.pointer}", f"{owner}, leg number {i + 1}{step.detail}")
                return
            port = step
        if port != cargo.destination and not may_end_short:
            yield Fault(
                f"{where}/legs",
                f"{owner}: its legs end at {port}, but its destination is {cargo.destination}. "
                "Add a leg, or correct the destination. To end it there, set costs.leave_short_per_teu.",
            )

    def hired_leg(self, leg: CharterLeg | HaulLeg, port: str) -> Fault | str:
        """The port at which the leg ends, or its fault."""
        if leg.kind == "charter" and self.snapshot.charter is None:
            return Fault("", ": it is a charter, but the snapshot has no charter terms. Add charter.")
        if leg.from_ != port:
            return Fault(
                "/from", f": from is {show(leg.from_)}, but the cargo is at {port}. Join the legs up."
            )
        if leg.to not in self.ports:
            return unknown("/to", "", "to", leg.to, "port", self.ports)
        if leg.kind == "charter" and not self.ways.joins(port, leg.to):
            return Fault("/to", f": no distance from {port} to {leg.to}. Add it to distances.")
        if leg.kind == "haul" and not self.ways.has_haulage(port, leg.to):
            return Fault("/to", f": no haulage from {port} to {leg.to}. Add it to haulage.")
        return leg.to

    def vessel_leg(self, leg: VesselLeg, port: str, *, first: bool) -> Fault | str:
        """The port at which the leg ends, or its fault."""
        calls = self.calls.get(leg.vessel)
        if calls is None:
            return unknown("/vessel", "", "vessel", leg.vessel, "vessel", self.calls)
        for field, call in (("load", leg.load), ("discharge", leg.discharge)):
            if call is not None and call not in calls:
                return unknown(f"/{field}", "", field, call, f"call of vessel {leg.vessel}", calls)
        if leg.load is None:
            if not first:
                return Fault(
                    "/load", ": load is missing. Only a first leg can start on board; name the call."
                )
        elif calls[leg.load][1] != port:
            return Fault(
                "/load",
                f": load is {show(leg.load)}, a call at {calls[leg.load][1]}, but the cargo is at {port}. "
                "Join the legs up.",
            )
        elif calls[leg.load][0] >= calls[leg.discharge][0]:
            return Fault(
                "/discharge",
                f": discharge is {show(leg.discharge)}, which is not after its load ({leg.load}). "
                "Name a later call.",
            )
        return calls[leg.discharge][1]


def _event_faults(snapshot: Snapshot, events: Sequence[Event]) -> Iterator[Fault]:
    known = {
        "port": {port.id for port in snapshot.ports},
        "waterway": {waterway.id for waterway in snapshot.waterways},
        "vessel": {vessel.id for vessel in snapshot.vessels},
    }
    yield from repeats("Event", ((f"/events/{i}", e.id) for i, e in enumerate(events) if e.id))
    for i, event in enumerate(events):
        where, owner = f"/events/{i}", f"Event {event.id or f'number {i + 1}'}"
        kind, name = event.subject
        if name not in known[kind]:
            yield unknown(f"{where}/{kind}", owner, kind, name, kind, known[kind])
        if event.period is None:
            continue
        start, end = event.period
        if end <= start:
            yield Fault(
                f"{where}/end",
                f"{owner}: end is {end.isoformat()}, not after its start ({start.isoformat()}). "
                "Correct one of them.",
            )
        elif end > snapshot.as_of:
            yield from _past_horizon(snapshot.as_of, where, owner, "start", start)
            yield from _past_horizon(snapshot.as_of, where, owner, "end", end)
