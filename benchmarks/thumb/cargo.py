"""New legs for the cargo that loses its ship: what is on board first, then the largest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

from benchmarks.thumb.room import Room
from benchmarks.thumb.rotations import landing_for
from solver.errors import NoValidPlan
from solver.rules.cabotage import barred_zone
from solver.rules.cargo import Cargo
from solver.rules.cargo_charges import (
    fixed_charges,
    lateness_charges,
    left_behind_per_teu,
    left_short_per_teu,
    lessor_pays_lateness,
)
from solver.rules.case import Case
from solver.rules.itineraries import after, delivered_h, ends_short, follow
from solver.rules.legs import CharterLeg, HaulLeg, Itinerary, Leg, VesselLeg, own_legs
from solver.rules.schedule import Schedule, Visit
from solver.rules.tolerances import STATED_H


def itineraries_for(case: Case, voyages: dict[str, list[Visit]]) -> dict[str, Itinerary]:
    """Of the cargo that is moved. The case has the voyages' extra calls."""
    desk = _Desk(case, voyages)
    cargoes = sorted(case.cargoes.values(), key=lambda cargo: (cargo.on_board is None, -cargo.teu))
    for cargo in cargoes:  # what is on board must have its room, whatever else does
        desk.room.take(cargo, desk.landing(cargo))
    lost = []
    for cargo in cargoes:
        desk.room.give_back(cargo, desk.landing(cargo))
        is_kept = desk.works(cargo, cargo.booking)
        desk.room.take(cargo, cargo.booking if is_kept else desk.landing(cargo))
        if not is_kept:
            lost.append(cargo)
    moved = {}
    for cargo in lost:
        desk.room.give_back(cargo, desk.landing(cargo))
        moved[cargo.id] = desk.cheapest(cargo)
        desk.room.take(cargo, moved[cargo.id])
    return moved


class _Desk:
    def __init__(self, case: Case, voyages: dict[str, list[Visit]]) -> None:
        self.case = case
        self.room = Room(case, voyages)
        self._calls = {name: [case.calls[visit.call] for visit in visits] for name, visits in voyages.items()}
        self._departures_h = Schedule(voyages, {}).departures_h()
        self._sailings = _sailings(case, voyages)
        self._next_door: dict[str, list[str]] = defaultdict(list)
        for start, end in sorted(case.roads):
            self._next_door[start].append(end)

    def landing(self, cargo: Cargo) -> Itinerary:
        """The first leg that cargo on board can always have."""
        if cargo.on_board is None:
            return ()
        booked = own_legs(cargo.booking)[0]
        if booked.discharge in self._departures_h:
            return (booked,)
        instead = landing_for(self.case.calls[booked.discharge], self._calls[booked.vessel])
        return (VesselLeg(booked.vessel, None, instead.id),)

    def works(self, cargo: Cargo, legs: Itinerary) -> bool:
        """Whether their calls are made, in time for the cargo and with room for it."""
        if any(call not in self._departures_h for leg in legs for call in leg.calls):
            return False
        timed = follow(self.case, cargo, legs, self._departures_h)
        if any(step.leg.load and step.available_h > step.leaves_h + STATED_H for step in timed):
            return False
        is_delivered = bool(legs) and not ends_short(self.case, cargo, legs)
        if is_delivered and delivered_h(cargo, timed) < cargo.deliver_from_h - STATED_H:
            return False
        return self.room.takes(cargo, legs)

    def cheapest(self, cargo: Cargo) -> Itinerary:
        options = dict.fromkeys(legs for start in self._starts(cargo) for legs in self._options(cargo, start))
        allowed = [legs for legs in options if self._is_allowed(cargo, legs)]
        if not allowed:
            raise NoValidPlan(f"The rule of thumb finds no way for cargo {cargo.id}, which may not be left.")
        return min(allowed, key=lambda legs: self._price(cargo, legs))

    def _starts(self, cargo: Cargo) -> Iterator[Itinerary]:
        """Cargo on board may also stay there until a port that it is bound for, or one next door."""
        yield self.landing(cargo)
        if cargo.on_board:
            ends = (cargo.booking[0].end_port(self.case), cargo.destination)
            ports = {*ends, *(port for end in ends for port in self._next_door[end])}
            for call in self._calls[cargo.on_board]:
                if call.port in ports:
                    yield (VesselLeg(cargo.on_board, None, call.id),)

    def _options(self, cargo: Cargo, legs: Itinerary) -> Iterator[Itinerary]:
        """It goes on by its booked ports as far as it can. At each, it may leave them or be left."""
        for booked in cargo.booking:
            yield from self._endings(cargo, legs)
            onward = self._onward(cargo, legs, booked)
            if onward is None:
                return
            legs = onward
        yield from self._endings(cargo, legs)

    def _onward(self, cargo: Cargo, legs: Itinerary, booked: Leg) -> Itinerary | None:
        """To where the booked leg ends: by that leg if it can."""
        port, end = self._where(cargo, legs)[0], booked.end_port(self.case)
        if port == end:
            return legs
        if booked.start_port(self.case) == port and self.works(cargo, (*legs, booked)):
            return (*legs, booked)
        return min(self._ways(cargo, legs, end), key=lambda way: self._where(cargo, way)[1], default=None)

    def _endings(self, cargo: Cargo, legs: Itinerary) -> Iterator[Itinerary]:
        yield legs
        port = self._where(cargo, legs)[0]
        if port != cargo.destination:
            yield from self._ways(cargo, legs, cargo.destination)
            if (charter := CharterLeg(port, cargo.destination)).exists(self.case):
                yield (*legs, charter)

    def _ways(self, cargo: Cargo, legs: Itinerary, end: str) -> Iterator[Itinerary]:
        """By truck, or by the next direct sailing. With none, by one that calls next door at either end."""
        port = self._where(cargo, legs)[0]
        if (port, end) in self.case.roads:
            yield (*legs, HaulLeg(port, end))
        if direct := self._by_next_sailing(cargo, legs, end):
            yield direct
            return
        for other in self._next_door[end]:
            if sailed := self._by_next_sailing(cargo, legs, other):
                yield (*sailed, HaulLeg(other, end))
        for other in self._next_door[port]:
            if sailed := self._by_next_sailing(cargo, (*legs, HaulLeg(port, other)), end):
                yield sailed

    def _by_next_sailing(self, cargo: Cargo, legs: Itinerary, end: str) -> Itinerary | None:
        port, available_h = self._where(cargo, legs)
        for leaves_h, leg in self._sailings.get((port, end), ()):
            is_open = leaves_h >= available_h and self.room.takes(cargo, (leg,))
            if is_open and not barred_zone(self.case, cargo, leg):
                return (*legs, leg)
        return None

    def _where(self, cargo: Cargo, legs: Itinerary) -> tuple[str, float]:
        """The port at which the legs leave it, and when it can go on."""
        if not legs:
            return cargo.origin, cargo.ready_h
        return after(self.case, follow(self.case, cargo, legs, self._departures_h)[-1])

    def _is_allowed(self, cargo: Cargo, legs: Itinerary) -> bool:
        case = self.case
        if not legs:
            return left_behind_per_teu(case, cargo) is not None
        if ends_short(case, cargo, legs) and left_short_per_teu(case, cargo) is None:
            return False
        ashore = [*([] if cargo.on_board else [cargo.origin]), *(leg.end_port(case) for leg in legs)]
        is_reloaded = any(one.discharge and one.discharge == other.load for one, other in pairwise(legs))
        return len(set(ashore)) == len(ashore) and not is_reloaded and self.works(cargo, legs)

    def _price(self, cargo: Cargo, legs: Itinerary) -> float:
        case = self.case
        charges = fixed_charges(case, cargo, legs)
        is_delivered = bool(legs) and not ends_short(case, cargo, legs)
        if is_delivered and not lessor_pays_lateness(case, cargo, legs, self._departures_h):
            charges += lateness_charges(case, cargo, follow(case, cargo, legs, self._departures_h))
        return sum(amount for _, amount in charges)


def _sailings(
    case: Case, voyages: Mapping[str, Sequence[Visit]]
) -> dict[tuple[str, str], list[tuple[float, VesselLeg]]]:
    """By port from and to, with when each leaves. The first to arrive comes first."""
    rides = [(name, *pair) for name, visits in voyages.items() for pair in combinations(visits, 2)]
    sailings = defaultdict(list)
    for name, load, discharge in sorted(rides, key=lambda ride: (ride[2].departure_h, -ride[1].departure_h)):
        ports = case.calls[load.call].port, case.calls[discharge.call].port
        sailings[ports].append((load.departure_h, VesselLeg(name, load.call, discharge.call)))
    return sailings
