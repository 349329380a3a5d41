"""The kinds of leg. Each says where and when it carries cargo, and at what fare.

A new kind needs the same members as these, a record in `solver.model.legs`, and a place in `Leg`.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from pydantic import TypeAdapter

from solver.model import legs as records
from solver.rules.chart import Route
from solver.rules.fleet import given_or
from solver.rules.network import Network
from solver.rules.waterways import charter_route, clear_h


class Fare(NamedTuple):
    """What a third party charges and emits for carrying one TEU."""

    term: str  # of the plan's cost
    hire: float
    carbon: float
    co2_t: float
    nmi: float


class VesselLeg(NamedTuple):
    """On an own vessel. As a tuple it is quick to compare and to hash, which is done for every cargo."""

    vessel: str
    load: str | None  # None for cargo already on board
    discharge: str

    @property
    def strategy(self) -> str:
        """Needed unless the leg counts as booked."""
        return "reroute"

    @property
    def calls(self) -> tuple[str, ...]:
        return (self.discharge,) if self.load is None else (self.load, self.discharge)

    @property
    def starts_on_board(self) -> bool:
        return self.load is None

    def counts_as_booked(self, booking: "Itinerary") -> bool:
        return any(leg.vessel == self.vessel for leg in booking)

    def exists(self, network: Network) -> bool:
        return all(call in network.calls and network.calls[call].vessel == self.vessel for call in self.calls)

    def start_port(self, network: Network) -> str | None:
        return None if self.load is None else network.calls[self.load].port

    def end_port(self, network: Network) -> str:
        return network.calls[self.discharge].port

    def times_h(
        self, network: Network, booking: "Itinerary", available_h: float, departures_h: Mapping[str, float]
    ) -> tuple[float, float]:
        """When it leaves and when it lands the cargo, whether or not that was there in time."""
        leaves_h = 0.0 if self.load is None else departures_h.get(self.load, math.inf)
        return leaves_h, departures_h.get(self.discharge, math.inf)

    def fare(self, network: Network) -> Fare | None:
        return None

    def in_words(self, network: Network) -> str:
        origin = f" from {network.call_label(self.load)}" if self.load else ""
        return f"on {network.vessels[self.vessel].label}{origin} to {network.call_label(self.discharge)}"

    def as_json(self) -> dict[str, Any]:
        return {"vessel": self.vessel, "load": self.load, "discharge": self.discharge}


@dataclass(frozen=True, slots=True)
class _HiredLeg:
    """With a third party, from one port to another."""

    origin: str
    destination: str

    vessel: ClassVar[None] = None
    load: ClassVar[None] = None
    discharge: ClassVar[None] = None
    calls: ClassVar[tuple[str, ...]] = ()
    starts_on_board: ClassVar[bool] = False

    def counts_as_booked(self, booking: "Itinerary") -> bool:
        return self in booking

    def start_port(self, network: Network) -> str:
        return self.origin

    def end_port(self, network: Network) -> str:
        return self.destination

    def _ends_in_words(self, network: Network) -> str:
        return f"from {network.ports[self.origin].label} to {network.ports[self.destination].label}"


@dataclass(frozen=True, slots=True)
class CharterLeg(_HiredLeg):
    """On a hired vessel, which leaves when the cargo is ready."""

    strategy: ClassVar[str] = "charter"

    def exists(self, network: Network) -> bool:
        return network.charter is not None and network.chart.joins(self.origin, self.destination)

    def times_h(
        self, network: Network, booking: "Itinerary", available_h: float, departures_h: Mapping[str, float]
    ) -> tuple[float, float]:
        charter = network.charter
        assert charter is not None
        route = charter_route(network, self.origin, self.destination)
        lead_h = 0.0 if self.counts_as_booked(booking) else charter.lead_hours
        leaves_h = network.ports[self.origin].opens_h(max(available_h, lead_h, clear_h(network, route)))
        arrives_h = leaves_h + route.nmi / charter.speed_kn
        there = network.ports[self.destination]
        return leaves_h, there.opens_h(there.queue_ends_h(arrives_h))

    def fare(self, network: Network) -> Fare:
        return charter_fare(network, charter_route(network, self.origin, self.destination))

    def in_words(self, network: Network) -> str:
        return f"by charter {self._ends_in_words(network)}"

    def as_json(self) -> dict[str, Any]:
        return {"charter": True, "from": self.origin, "to": self.destination}


@dataclass(frozen=True, slots=True)
class HaulLeg(_HiredLeg):
    """By road, rail or barge. It leaves when the cargo is ready, and no event touches it."""

    strategy: ClassVar[str] = "haul"

    def exists(self, network: Network) -> bool:
        return (self.origin, self.destination) in network.roads

    def times_h(
        self, network: Network, booking: "Itinerary", available_h: float, departures_h: Mapping[str, float]
    ) -> tuple[float, float]:
        leaves_h = max(available_h, 0.0)
        return leaves_h, leaves_h + network.roads[self.origin, self.destination].hours

    def fare(self, network: Network) -> Fare:
        road = network.roads[self.origin, self.destination]
        co2_t = road.co2_kg_per_teu / 1000
        return Fare("haulage", road.per_teu, co2_t * network.costs.carbon_per_t, co2_t, nmi=0.0)

    def in_words(self, network: Network) -> str:
        return f"over land {self._ends_in_words(network)}"

    def as_json(self) -> dict[str, Any]:
        return {"haul": True, "from": self.origin, "to": self.destination}


Leg = VesselLeg | CharterLeg | HaulLeg
Itinerary = tuple[Leg, ...]

_LEG_RECORD: TypeAdapter[records.Leg] = TypeAdapter(records.Leg, config={"defer_build": True})


def charter_fare(network: Network, route: Route) -> Fare:
    charter = network.charter
    assert charter is not None
    hire = charter.per_teu + given_or(route.charter_per_teu_nmi, charter.per_teu_nmi) * route.nmi
    co2_t = route.nmi * charter.co2_kg_per_teu_nmi / 1000
    carbon = 0.0 if charter.all_inclusive else co2_t * network.costs.carbon_per_t
    return Fare("charter", hire, carbon, co2_t, route.nmi)


def itinerary_of(legs: Iterable[records.Leg | records.PlannedLeg]) -> Itinerary:
    return tuple(map(_leg_of, legs))


def _leg_of(record: records.Leg | records.PlannedLeg) -> Leg:
    match record.kind:
        case "vessel":
            return VesselLeg(record.vessel, record.load, record.discharge)
        case "charter":
            return CharterLeg(record.from_, record.to)
        case "haul":
            return HaulLeg(record.from_, record.to)


def record_of(leg: Leg) -> records.Leg:
    return _LEG_RECORD.validate_python(leg.as_json())


def own_legs(legs: Itinerary) -> list[VesselLeg]:
    return [leg for leg in legs if leg.vessel is not None]


def new_charters(legs: Itinerary, booking: Itinerary) -> int:
    """How many of the legs take from charter.available_teu."""
    return sum(leg.strategy == "charter" and not leg.counts_as_booked(booking) for leg in legs)
