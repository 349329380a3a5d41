"""Each cargo's choice among itineraries, and what that asks of the vessels."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from benchmarks.mip.voyage import FixedVoyage, Voyage
from solver.audit.case import Case
from solver.audit.fleet import Lot
from solver.audit.schedule import Hire, Itinerary, Sail

_EARLY_H, _LATE_H = 72, 240  # a hit vessel is offered cargo only within this much of its published times


class Cargo:
    def __init__(
        self, model: Any, case: Case, voyages: Mapping[str, Voyage | FixedVoyage], horizon_h: float
    ) -> None:
        self.model, self.case, self.voyages, self.big_h = model, case, voyages, 2 * horizon_h
        self.costs: list[Any] = []
        self.choices: dict[str, dict[Itinerary, Any]] = {}
        self._handled_teu: dict[str, list[Any]] = defaultdict(list)  # by call; by vessel, at the start
        self._orders: dict[tuple[str | None, str, float], Any] = {}
        for lot in case.lots.values():
            self._choose(lot)
        for name in voyages:
            self._capacity(name)

    def _legs_from(self, port: str, ready_h: float) -> Iterator[tuple[Sail | Hire, str, float]]:
        """Each leg, with where and about when it ends."""
        case = self.case
        for to in case.ports if case.charter else ():
            if (port, to) in case.lanes:
                yield Hire(port, to), to, case.charter_times_h(Hire(port, to), ready_h, False)[1]
        for load in case.stops.values():
            hit = load.vessel in case.hit
            if load.port == port and ready_h - hit * _LATE_H <= load.etd_h <= ready_h + 2 * _LATE_H:
                for end in case.ships[load.vessel].stops:
                    if end.rank > load.rank or (
                        hit and end is not load and end.eta_h > load.eta_h - 2 * _EARLY_H
                    ):
                        yield Sail(load.vessel, load.id, end.id), end.port, end.etd_h - hit * _EARLY_H

    def _itineraries(self, lot: Lot) -> Iterator[Itinerary]:
        case = self.case
        yield lot.booking
        if not (any(leg[0] in case.hit for leg in lot.booking) or case.booking_fails(lot)):
            return
        firsts: Any = self._legs_from(lot.origin, lot.ready_h)
        if lot.aboard:
            stops = case.ships[lot.booking[0][0]].stops
            firsts = ((Sail(stop.vessel, None, stop.id), stop.port, stop.etd_h - _EARLY_H) for stop in stops)
        for first, port, landed_h in firsts:
            if port == lot.destination:
                yield (first,)
            elif (port != lot.origin or lot.aboard) and landed_h < lot.due_h + _LATE_H:
                for second, end, delivered_h in self._legs_from(
                    port, landed_h + case.ports[port].connection_hours
                ):
                    if (
                        end == lot.destination
                        and delivered_h < lot.due_h + _LATE_H
                        and first[-1] != second[1]
                    ):
                        yield first, second

    def _departure_h(self, call: str) -> Any:
        stop = self.case.stops[call]
        return self.voyages[stop.vessel].departure_h[stop.rank]

    def _after(self, earlier: str | None, call: str, gap_h: float) -> Any:
        """1 only if `call` leaves `gap_h` after the `earlier` call, or after as_of."""
        if (earlier, call, gap_h) not in self._orders:
            room_h = self._departure_h(call) - (self._departure_h(earlier) if earlier else 0.0) - gap_h
            kept: Any = int(room_h >= 0) if isinstance(room_h, float) else self.model.addBinary()
            if not isinstance(room_h, float):
                self.model.addConstr(room_h >= -self.big_h * (1 - kept))
            self._orders[earlier, call, gap_h] = kept
        return self._orders[earlier, call, gap_h]

    def _choose(self, lot: Lot) -> None:
        model = self.model
        ways = self.choices[lot.id] = {
            legs: model.addBinary() for legs in dict.fromkeys(self._itineraries(lot))
        }
        model.addConstr(model.qsum(ways.values()) == 1)
        needs: dict[Any, list[Any]] = defaultdict(list)
        for legs, chosen in ways.items():
            self.costs.append(lot.teu * self._fees_per_teu(lot, legs) * chosen)
            for need in self._follow(lot, legs):
                needs[need].append(chosen)
            for leg in (leg for leg in legs if isinstance(leg, Sail)):
                self._handled_teu[leg.load or leg.vessel].append(lot.teu * chosen)
                self._handled_teu[leg.discharge].append(-lot.teu * chosen)
        rates = {"delivery": lot.late_per_teu_hour, "loading": self.case.costs.late_loading_per_teu_hour}
        late_h = {kind: model.addVariable() for kind in rates}
        self.costs += [lot.teu * rate * late_h[kind] for kind, rate in rates.items()]
        for (kind, *terms), choices in needs.items():
            taken = model.qsum(choices)
            if kind in rates:
                call, offset_h = terms
                hours = offset_h + (self._departure_h(call) if call else 0.0)
                if not isinstance(hours, float):
                    model.addConstr(late_h[kind] >= hours - self.big_h * (1 - taken))
                elif hours > 0:
                    self.costs.append(lot.teu * rates[kind] * hours * taken)
            else:
                model.addConstr(taken <= (self._after(*terms) if kind == "after" else self._rides(*terms)))

    def _rides(self, leg: Sail) -> Any:
        voyage, end = self.voyages[leg.vessel], self.case.stops[leg.discharge].rank
        if isinstance(voyage, FixedVoyage):
            return 1
        return voyage.before.get((self.case.stops[leg.load].rank, end), 0) if leg.load else voyage.made[end]

    def _follow(self, lot: Lot, legs: Itinerary) -> Iterator[tuple[Any, ...]]:
        """What an itinerary needs. A time is a call's departure (or as_of) and an offset from it."""
        case, call, offset_h = self.case, None, lot.ready_h
        lessor_pays = (
            case.charter and case.charter.all_inclusive and legs == (Hire(lot.origin, lot.destination),)
        )
        for i, leg in enumerate(legs):
            if isinstance(leg, Sail):
                yield "rides", leg
                if leg.load:
                    yield "after", call, leg.load, offset_h
                leaves, call, offset_h, port = (
                    (leg.load, 0.0),
                    leg.discharge,
                    0.0,
                    case.stops[leg.discharge].port,
                )
            else:  # after a call, its delays are taken as they would be at the published time
                base_h = case.stops[call].etd_h if call else 0.0
                leaves_h, lands_h = case.charter_times_h(leg, base_h + offset_h, leg in lot.booking)
                leaves, offset_h, port = (None, leaves_h), lands_h - base_h, leg.destination
            if i == 0 and not lot.aboard and lot.load_by_h < self.big_h and not lessor_pays:
                yield "loading", leaves[0], leaves[1] - lot.load_by_h
            offset_h += case.ports[port].connection_hours if i + 1 < len(legs) else 0.0
        if isinstance(legs[-1], Sail) and lot.deliver_from_h > 0:
            yield "after", None, call, lot.deliver_from_h
        if not lessor_pays:
            yield "delivery", call, offset_h - lot.due_h

    def _fees_per_teu(self, lot: Lot, legs: Itinerary) -> float:
        case, charter = self.case, self.case.charter
        fees = case.costs.reroute_per_teu * (legs != lot.booking)
        for leg in legs[:-1]:
            port = leg.destination if isinstance(leg, Hire) else case.stops[leg.discharge].port
            fees += case.ports[port].transship_per_teu
        for leg in legs:
            if charter and isinstance(leg, Hire):
                rate = case.lanes[leg].charter_per_teu_nmi or charter.per_teu_nmi
                carbon = (
                    0
                    if charter.all_inclusive
                    else charter.co2_kg_per_teu_nmi / 1000 * case.costs.carbon_per_t
                )
                fees += charter.per_teu + (rate + carbon) * case.lanes[leg].nmi
        return fees

    def _capacity(self, name: str) -> None:
        model, voyage, ship = self.model, self.voyages[name], self.case.ships[name]
        capacity_teu = ship.record.capacity_teu
        aboard_teu = [
            *(model.addVariable(ub=capacity_teu) for _ in ship.stops),
            model.qsum(self._handled_teu[name]),
        ]
        net_teu = [model.addVariable(lb=-capacity_teu) for _ in ship.stops]
        for stop, net in zip(ship.stops, net_teu, strict=True):
            model.addConstr(net == model.qsum(self._handled_teu[stop.id]))
        arcs = (
            voyage.sails
            if isinstance(voyage, Voyage)
            else dict.fromkeys(pairwise(range(-1, len(ship.stops))), 1)
        )
        for (i, j), sails in arcs.items():
            model.addConstr(aboard_teu[j] >= aboard_teu[i] + net_teu[j] - 2 * capacity_teu * (1 - sails))

    def decisions(self, values: Sequence[float]) -> list[dict[str, Any]]:
        return [
            {"id": name, "legs": [_leg(leg) for leg in legs]}
            for name, ways in self.choices.items()
            for legs, chosen in ways.items()
            if values[chosen.index] > 0.5
        ]


def _leg(leg: Sail | Hire) -> dict[str, Any]:
    return (
        leg._asdict()
        if isinstance(leg, Sail)
        else {"charter": True, "from": leg.origin, "to": leg.destination}
    )
