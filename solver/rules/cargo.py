"""The snapshot's cargo, with every default filled in."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from solver.model import snapshot as records
from solver.rules.clock import Clock
from solver.rules.fleet import given_or
from solver.rules.legs import Itinerary, itinerary_of


@dataclass(slots=True)
class Cargo:
    id: str
    teu: float
    origin: str
    destination: str
    ready_h: float
    load_by_h: float
    deliver_from_h: float
    due_h: float
    late_per_teu_hour: float
    booking: Itinerary
    on_board: str | None  # the vessel that carries it at as_of
    # The id of the first cargo that differs from it only in size and, if they are on board, in origin.
    # On their booking they fare alike, so what is found for one holds for all.
    like: str

    @property
    def booked_vessels(self) -> list[str]:
        return [leg.vessel for leg in self.booking if leg.vessel is not None]

    @property
    def booked_calls(self) -> list[str]:
        return [call for leg in self.booking for call in leg.calls]

    def twin(self, record: records.Cargo) -> "Cargo":
        """For the record of a cargo that is like this one."""
        return Cargo(
            record.id,
            record.teu,
            record.origin,
            self.destination,
            self.ready_h,
            self.load_by_h,
            self.deliver_from_h,
            self.due_h,
            self.late_per_teu_hour,
            self.booking,
            self.on_board,
            self.like,
        )


def cargo_of(record: records.Cargo, costs: records.Costs, clock: Clock) -> Cargo:
    return _booked_cargo(record, itinerary_of(record.legs), costs, clock)


def _booked_cargo(record: records.Cargo, booking: Itinerary, costs: records.Costs, clock: Clock) -> Cargo:
    return Cargo(
        id=record.id,
        teu=record.teu,
        origin=record.origin,
        destination=record.destination,
        ready_h=clock.hours(record.ready) if record.ready else 0.0,
        load_by_h=clock.hours(record.load_by) if record.load_by else math.inf,
        deliver_from_h=clock.hours(record.deliver_from) if record.deliver_from else -math.inf,
        due_h=clock.hours(record.due),
        late_per_teu_hour=given_or(record.late_per_teu_hour, costs.late_delivery_per_teu_hour),
        booking=booking,
        on_board=booking[0].vessel if booking and booking[0].starts_on_board else None,
        like=record.id,
    )


def cargoes_of(listed: Iterable[records.Cargo], costs: records.Costs, clock: Clock) -> dict[str, Cargo]:
    """By id."""
    cargoes = {}
    firsts: dict[Hashable, Cargo] = {}
    for record in listed:
        booking = itinerary_of(record.legs)
        origin = None if booking and booking[0].starts_on_board else record.origin
        times = record.ready, record.load_by, record.deliver_from, record.due
        likeness = booking, origin, record.destination, times, record.late_per_teu_hour
        if first := firsts.get(likeness):
            cargoes[record.id] = first.twin(record)
        else:
            cargoes[record.id] = firsts[likeness] = _booked_cargo(record, booking, costs, clock)
    return cargoes
