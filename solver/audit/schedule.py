"""A plan stripped to its decisions, with times in hours after as_of."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from solver.model.plan import Plan, PlannedCharterLeg, PlannedVesselLeg
from solver.model.snapshot import CharterLeg, VesselLeg

ROUNDING_H = 2 / 3600  # plans state whole seconds
STATED_H = 0.1 / 3600  # no rounding is owed against a time that the snapshot states


class Sail(NamedTuple):
    """A leg on an own vessel. `load` is None for cargo already on board."""

    vessel: str
    load: str | None
    discharge: str


class Hire(NamedTuple):
    """A charter leg."""

    origin: str
    destination: str


Itinerary = tuple[Sail | Hire, ...]


class Visit(NamedTuple):
    call: str
    arrival_h: float
    berth_h: float
    departure_h: float


@dataclass
class Schedule:
    voyages: dict[str, list[Visit]]
    itineraries: dict[str, Itinerary]  # cargo that is not listed keeps its booking


def itinerary(legs: Iterable[VesselLeg | CharterLeg | PlannedVesselLeg | PlannedCharterLeg]) -> Itinerary:
    return tuple(
        Sail(leg.vessel, leg.load, leg.discharge)
        if isinstance(leg, VesselLeg | PlannedVesselLeg)
        else Hire(leg.from_, leg.to)
        for leg in legs
    )


class Clock:
    """Converts between times and hours after as_of."""

    def __init__(self, as_of: datetime) -> None:
        self.as_of = as_of

    def hours(self, time: datetime) -> float:
        return (time - self.as_of).total_seconds() / 3600

    def time(self, hours: float) -> datetime:
        """To the nearest whole second, in as_of's offset."""
        seconds = round(hours * 3600 + self.as_of.microsecond / 1e6)
        return self.as_of.replace(microsecond=0) + timedelta(seconds=seconds)

    def schedule(self, plan: Plan) -> Schedule:
        voyages = {
            voyage.id: [
                Visit(c.id, *map(self.hours, (c.arrival, c.berth, c.departure))) for c in voyage.calls
            ]
            for voyage in plan.vessels
        }
        return Schedule(voyages, {cargo.id: itinerary(cargo.legs) for cargo in plan.cargo})
