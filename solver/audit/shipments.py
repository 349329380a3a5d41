"""The rules and prices of each cargo's itinerary, given the vessels' times."""

from itertools import pairwise

from solver.audit.case import Case
from solver.audit.fleet import Lot
from solver.audit.schedule import ROUNDING_H, STATED_H, Hire, Itinerary, Sail
from solver.audit.verdict import Burn, Journey, Verdict


class CargoAudit:
    def __init__(self, case: Case, verdict: Verdict, unsound: set[str]) -> None:
        """`unsound` names the vessels whose rotations could not be timed; their cargo is passed over."""
        self.case, self.verdict, self.unsound = case, verdict, unsound
        self.pinned = set(case.pins.keep_cargo)
        self.late_vessels = {
            case.stops[c].vessel for c, made in verdict.made.items() if made.late_h > ROUNDING_H
        }
        self.holds: set[str] = set()  # calls at which a vessel must wait for cargo

    def audit(self, lot: Lot, legs: Itinerary) -> None:
        if self.unsound and any(isinstance(leg, Sail) and leg.vessel in self.unsound for leg in legs):
            return
        moved = legs != lot.booking
        if moved:
            self._audit_move(lot, legs)
        if not legs:
            self._leave_behind(lot, moved)
            return
        times_h = self._follow(lot, legs)
        if times_h is not None:
            self.verdict.stowage.add(legs, lot.teu)
            if moved:
                self._audit_transfers(lot, legs)
            self._deliver(lot, legs, moved, times_h)

    def _breaks(self, lot: Lot, detail: str) -> None:
        self.verdict.breaks("cargo", lot.id, detail)

    def _at(self, hours: float) -> str:
        return self.case.clock.time(hours).isoformat()

    def _audit_move(self, lot: Lot, legs: Itinerary) -> None:
        case = self.case
        booked_on = {leg.vessel for leg in lot.booking if isinstance(leg, Sail)}
        troubled = any(v in case.hit or v in self.late_vessels or v in self.unsound for v in booked_on)
        if lot.booking and not troubled and not case.booking_fails(lot):
            self._breaks(lot, "it is moved, though its vessels run as published. Keep its booking.")
        if lot.id in self.pinned:
            self._breaks(lot, "it is pinned to its booking, but is moved.")
        for leg in legs:
            if isinstance(leg, Sail) and leg.vessel not in booked_on and "reroute" not in case.strategies:
                self._breaks(lot, f"it rides vessel {leg.vessel}, but the reroute strategy is off.")
            if isinstance(leg, Hire) and leg not in lot.booking and "charter" not in case.strategies:
                self._breaks(lot, "it takes a new charter, but the charter strategy is off.")
        if legs:
            self.verdict.cost["changes"] += lot.teu * case.costs.reroute_per_teu

    def _leave_behind(self, lot: Lot, moved: bool) -> None:
        price = self.case.costs.unserved_per_teu
        if lot.aboard:
            self._breaks(lot, "it is on board, so it can't be left behind. Give it legs.")
        elif price is None:
            self._breaks(lot, "it is left behind, but costs.unserved_per_teu is not set. Give it legs.")
        self.verdict.cost["unserved"] += lot.teu * (price or 0.0)
        self.verdict.journeys[lot.id] = Journey((), moved, [], None, 0.0)

    def _follow(self, lot: Lot, legs: Itinerary) -> list[tuple[float, float]] | None:
        """Each leg's departure and arrival, or None if the legs do not make a journey."""
        if lot.aboard and (isinstance(legs[0], Hire) or legs[0][:2] != lot.booking[0][:2]):
            self._breaks(lot, f"it is on board {lot.booking[0][0]}. Start there, with load null.")
            return None
        port, available_h = lot.origin, lot.ready_h
        times_h: list[tuple[float, float]] = []
        for leg in legs:
            if times_h:
                here = self.case.ports[port]
                available_h = times_h[-1][1] + here.connection_hours
                self.verdict.cost["transshipment"] += lot.teu * here.transship_per_teu
            if isinstance(leg, Hire):
                times = self._hire(lot, leg, port, available_h)
            else:
                times = self._sail(lot, leg, port, available_h, first=not times_h)
            if times is None:
                return None
            times_h.append(times)
            port = self._end_port(leg)
        if port != lot.destination:
            self._breaks(lot, f"its legs end at {port}, not at {lot.destination}. Add a leg.")
            return None
        return times_h

    def _end_port(self, leg: Sail | Hire) -> str:
        return leg.destination if isinstance(leg, Hire) else self.case.stops[leg.discharge].port

    def _sail(
        self, lot: Lot, leg: Sail, port: str, available_h: float, first: bool
    ) -> tuple[float, float] | None:
        stops, made = self.case.stops, self.verdict.made
        for call in (leg.load, leg.discharge):
            if call is not None and (call not in made or stops[call].vessel != leg.vessel):
                self._breaks(lot, f"it uses call {call}, which vessel {leg.vessel} does not make. Move it.")
                return None
        landed_h = made[leg.discharge].visit.departure_h
        if leg.load is None:
            if first and lot.aboard:
                return 0.0, landed_h
            self._breaks(lot, f"it is not on board {leg.vessel}. Name the call that loads it.")
            return None
        stop, leaves_h = stops[leg.load], made[leg.load].visit.departure_h
        if stop.port != port:
            self._breaks(
                lot, f"call {stop.id} loads it at {stop.port}, but it is at {port}. Join the legs up."
            )
        if made[leg.load].place >= made[leg.discharge].place:
            self._breaks(lot, f"call {leg.discharge} lands it before call {stop.id} has loaded it. Move it.")
            return None
        if available_h > leaves_h + (STATED_H if first else ROUNDING_H):
            self._breaks(
                lot,
                f"it is available at {self._at(available_h)}, but call {stop.id} leaves at "
                f"{self._at(leaves_h)}. Hold the vessel, or move the cargo.",
            )
        if available_h > stop.etd_h + ROUNDING_H:
            self.holds.add(stop.id)
        return leaves_h, landed_h

    def _hire(self, lot: Lot, leg: Hire, port: str, available_h: float) -> tuple[float, float] | None:
        case, cost = self.case, self.verdict.cost
        charter, lane = case.charter, case.lanes.get(leg)
        if charter is None or lane is None:
            lacks = "charter terms" if charter is None else f"distance from {leg.origin} to {leg.destination}"
            self._breaks(lot, f"it is chartered, but the snapshot has no {lacks}.")
            return None
        if leg.origin != port:
            self._breaks(lot, f"a charter takes it from {leg.origin}, but it is at {port}. Join the legs up.")
            return None
        rate = charter.per_teu_nmi if lane.charter_per_teu_nmi is None else lane.charter_per_teu_nmi
        cost["charter"] += lot.teu * (charter.per_teu + rate * lane.nmi)
        co2_t = lot.teu * lane.nmi * charter.co2_kg_per_teu_nmi / 1000
        if not charter.all_inclusive:
            cost["carbon"] += co2_t * case.costs.carbon_per_t
        times_h = case.charter_times_h(leg, available_h, booked=leg in lot.booking)
        self.verdict.burns.append(
            Burn("charter", None, None, lot.id, *leg, *times_h, lane.nmi, 0.0, 0.0, co2_t, lot.teu)
        )
        return times_h

    def _audit_transfers(self, lot: Lot, legs: Itinerary) -> None:
        ashore = ([] if lot.aboard else [lot.origin]) + [self._end_port(leg) for leg in legs]
        if len(set(ashore)) < len(ashore):
            self._breaks(lot, f"it is ashore twice in one port ({', '.join(ashore)}). Cut out the loop.")
        for one, other in pairwise(legs):
            if isinstance(one, Sail) and isinstance(other, Sail) and one.discharge == other.load:
                self._breaks(lot, f"call {other.load} lands and reloads it. Make those two legs one.")

    def _deliver(self, lot: Lot, legs: Itinerary, moved: bool, times_h: list[tuple[float, float]]) -> None:
        last, delivered_h, cost = legs[-1], times_h[-1][1], self.verdict.cost
        if isinstance(last, Hire):
            delivered_h = max(delivered_h, lot.deliver_from_h)
        else:
            if delivered_h < lot.deliver_from_h - STATED_H:
                self._breaks(
                    lot,
                    f"it is landed at {self._at(delivered_h)}, before its deliver_from "
                    f"({self._at(lot.deliver_from_h)}). Berth call {last.discharge} later.",
                )
            if lot.deliver_from_h > self.case.stops[last.discharge].etd_h + ROUNDING_H:
                self.holds.add(last.discharge)
        late_h = max(delivered_h - lot.due_h, 0.0)
        if moved or late_h > STATED_H:
            self.verdict.journeys[lot.id] = Journey(legs, moved, times_h, delivered_h, late_h)
        if isinstance(last, Hire) and len(legs) == 1 and self._lessor_bears_lateness(lot, moved):
            return
        cost["late_delivery"] += lot.teu * lot.late_per_teu_hour * late_h
        if not lot.aboard and times_h[0][0] > lot.load_by_h:
            rate = self.case.costs.late_loading_per_teu_hour
            cost["late_loading"] += lot.teu * rate * (times_h[0][0] - lot.load_by_h)

    def _lessor_bears_lateness(self, lot: Lot, moved: bool) -> bool:
        calls = [call for leg in lot.booking if isinstance(leg, Sail) for call in leg[1:] if call]
        stranded = any(call not in self.verdict.made for call in calls)
        return self.case.charter is not None and self.case.charter.all_inclusive and (stranded or not moved)
