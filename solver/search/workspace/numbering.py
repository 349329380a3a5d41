"""The numbers by which the kernels know a case's records. They follow the order of id."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.model.limits import EXTRA_CALLS
from solver.model.ways import Distance, Way
from solver.rules.cargo import Cargo
from solver.rules.case import Case
from solver.rules.fleet import Call
from solver.rules.legs import CharterLeg, HaulLeg, Itinerary, Leg, VesselLeg
from solver.rules.passages import passages_of
from solver.search.state import store
from solver.search.state.constants import NONE

H = TypeVar("H", bound=Hashable)

# What Numbering.leg gives, in order.
LEG_FIELDS = ("kind", "vessel", "load", "discharge", "from_port", "to_port")


class Stops(NamedTuple):
    """One vessel's, which follow each other."""

    calls: range
    extras: range
    gates: range

    @property
    def all(self) -> range:
        return range(self.calls.start, self.gates.stop)


class Numbering:
    def __init__(self, case: Case, required: Mapping[str, Itinerary]) -> None:
        """`required` gives the only itinerary that some cargo may take. The case's extra calls get stops."""
        self.port_ids = list(case.ports)
        self.vessel_ids = list(case.vessels)
        self._number_stops(case)
        self.port = _numbered(self.port_ids)
        self.vessel = _numbered(self.vessel_ids)
        self.waterway = _numbered(list(case.waterways))
        self.required = frozenset(required.items())  # all that the groups depend on, beside the snapshot
        self.groups = case.notes.recall("groups", lambda: _grouped(case, required), self.required)
        self.cargoes = [cargo for group in self.groups for cargo in group]
        self._stop_ports = {self.stop[call.id]: self.port[call.port] for call in case.calls.values()}

    def _number_stops(self, case: Case) -> None:
        extras: dict[str, list[Call]] = defaultdict(list)
        for call in case.calls.values():
            if call.is_extra:
                extras[call.vessel].append(call)
        self.stop: dict[str, int] = {}
        self.stops: list[Stops] = []  # by vessel
        count = 0
        for vessel, gate_count in zip(case.vessels.values(), _gate_counts(case), strict=True):
            calls = range(count, count + len(vessel.calls))
            own_extras = range(calls.stop, calls.stop + len(extras[vessel.id]))
            self.stops.append(Stops(calls, own_extras, range(own_extras.stop, own_extras.stop + gate_count)))
            for number, call in enumerate(vessel.calls + extras[vessel.id], start=count):
                self.stop[call.id] = number
            count = own_extras.stop + gate_count
        self.stop_count = count
        self.call_ids = {number: name for name, number in self.stop.items()}  # gates have none

    def leg(self, leg: Leg) -> tuple[int, ...]:
        match leg:
            case VesselLeg():
                load = NONE if leg.load is None else self.stop[leg.load]
                from_port = NONE if leg.load is None else self._stop_ports[load]
                discharge = self.stop[leg.discharge]
                vessel = self.vessel[leg.vessel]
                return store.VESSEL_LEG, vessel, load, discharge, from_port, self._stop_ports[discharge]
            case CharterLeg():
                return store.CHARTER_LEG, NONE, NONE, NONE, self.port[leg.origin], self.port[leg.destination]
            case HaulLeg():
                return store.HAUL_LEG, NONE, NONE, NONE, self.port[leg.origin], self.port[leg.destination]

    def leg_by_id(self, leg: store.Leg) -> Leg:
        if leg.kind == store.CHARTER_LEG:
            return CharterLeg(self.port_ids[leg.from_port], self.port_ids[leg.to_port])
        if leg.kind == store.HAUL_LEG:
            return HaulLeg(self.port_ids[leg.from_port], self.port_ids[leg.to_port])
        load = None if leg.load == NONE else self.call_ids[leg.load]
        return VesselLeg(self.vessel_ids[leg.vessel], load, self.call_ids[leg.discharge])


def distinct(items: Sequence[H]) -> tuple[list[H], NDArray[np.int64]]:
    """Each once, and for every item its place among those."""
    places = {item: place for place, item in enumerate(dict.fromkeys(items))}
    return list(places), np.array([places[item] for item in items], dtype=np.int64)


def _numbered(ids: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(ids)}


def _gate_counts(case: Case) -> list[int]:
    """For each vessel, the most gates that one voyage could pass."""
    gates = case.gates
    if not gates:
        return [0] * len(case.vessels)
    positions = [vessel.position for vessel in case.snapshot.vessels if vessel.position]
    routes: list[Distance | Way] = [way for position in positions for way in position.ways or ()]
    routes += case.snapshot.distances
    most_on_a_route = max(
        (sum(point.waterway in gates for point in route.via) for route in routes), default=0
    )
    counts = []
    for vessel in case.vessels.values():
        if vessel.id in case.hit:
            counts.append(most_on_a_route * (len(vessel.calls) + EXTRA_CALLS))
        else:
            passages = passages_of(case, vessel.calls)
            counts.append(sum(name in gates for passage in passages for name in passage.route.via))
    return counts


def _grouped(case: Case, required: Mapping[str, Itinerary]) -> list[list[Cargo]]:
    groups: dict[object, list[Cargo]] = defaultdict(list)
    for cargo in case.cargoes.values():
        groups[cargo.like, cargo.origin, required.get(cargo.id)].append(cargo)
    for group in groups.values():
        if len(group) > 1:
            group.sort(key=lambda cargo: -cargo.teu)
    return list(groups.values())
