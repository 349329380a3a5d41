"""The snapshot's calls, vessels and cargo with every default filled in. Times are hours after as_of."""

import math
from dataclasses import dataclass

from solver.audit.schedule import Clock, Itinerary, Sail, itinerary
from solver.model.checks import locked_calls
from solver.model.snapshot import Cargo, Costs, Port, Vessel


@dataclass(slots=True)
class Stop:
    """A published call."""

    id: str
    vessel: str
    rank: int
    port: str
    eta_h: float
    etd_h: float
    work_h: float
    alongside: bool  # the vessel is in this port already
    locked: bool
    fee: float
    late_per_hour: float  # with the late return, at a last call
    waiting_per_hour: float


@dataclass(slots=True)
class Ship:
    record: Vessel
    stops: list[Stop]
    delay_h: float
    top_speed_kn: float

    @property
    def id(self) -> str:
        return self.record.id

    @property
    def label(self) -> str:
        return self.record.name or self.record.id

    def sea_fuel_t(self, nmi: float, hours: float) -> float:
        if not nmi or hours <= 0:
            return 0.0
        return (
            (self.record.sea_fuel_t_per_day + self.record.fuel_coefficient * (nmi / hours) ** 3) * hours / 24
        )


@dataclass(slots=True)
class Lot:
    """A cargo."""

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
    aboard: bool


def sea_fuel_price_per_t(costs: Costs) -> float:
    """With its carbon."""
    return costs.sea_fuel_per_t + costs.sea_co2_factor * costs.carbon_per_t


def stops_of(vessel: Vessel, ports: dict[str, Port], costs: Costs, clock: Clock) -> list[Stop]:
    stops, locked = [], locked_calls(vessel)
    for rank, call in enumerate(vessel.calls):
        eta_h, etd_h = clock.hours(call.arrival), clock.hours(call.departure or call.arrival)
        alongside, work_h = rank == 0 and vessel.position is None, etd_h - eta_h
        if alongside:
            eta_h = max(eta_h, 0.0)
            work_h = _given(vessel.work_left_hours, max(etd_h - eta_h, 0.0))
        stops.append(
            Stop(
                *(call.id, vessel.id, rank, call.port, eta_h, etd_h, work_h, alongside, call.id in locked),
                fee=_given(call.fee, ports[call.port].call_fee),
                late_per_hour=_given(call.late_per_hour, costs.late_call_per_hour),
                waiting_per_hour=_given(call.waiting_per_hour, costs.waiting_per_hour),
            )
        )
    catch_up_t_per_hour = 2 * vessel.fuel_coefficient * vessel.max_speed_kn**3 / 24
    stops[-1].late_per_hour += _given(
        vessel.late_return_per_hour, catch_up_t_per_hour * sea_fuel_price_per_t(costs)
    )
    return stops


def lot_of(cargo: Cargo, costs: Costs, clock: Clock) -> Lot:
    booking = itinerary(cargo.legs)
    return Lot(
        cargo.id,
        cargo.teu,
        cargo.origin,
        cargo.destination,
        ready_h=clock.hours(cargo.ready) if cargo.ready else 0.0,
        load_by_h=clock.hours(cargo.load_by) if cargo.load_by else math.inf,
        deliver_from_h=clock.hours(cargo.deliver_from) if cargo.deliver_from else -math.inf,
        due_h=clock.hours(cargo.due),
        late_per_teu_hour=_given(cargo.late_per_teu_hour, costs.late_delivery_per_teu_hour),
        booking=booking,
        aboard=bool(booking) and isinstance(booking[0], Sail) and booking[0].load is None,
    )


def _given(value: float | None, default: float) -> float:
    return default if value is None else value
