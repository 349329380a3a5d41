"""Why a vessel is late, why a booking fails, and why a cargo is moved or late."""

from solver.audit.case import Case
from solver.audit.fleet import Lot, Stop
from solver.audit.schedule import ROUNDING_H, Hire, Sail
from solver.audit.verdict import Journey, Verdict
from solver.report import words


def port_trouble(case: Case, port: str, from_h: float, to_h: float) -> str | None:
    """What troubles a port at some time in that span."""
    harbour = case.harbours[port]
    to_h = max(to_h - ROUNDING_H, from_h)  # a call that ends as the trouble begins has escaped it
    rates = [span for span in harbour.rates if span.start_h <= to_h and from_h < span.end_h]
    closures = [span.start_h for span in rates if span.value == 0]
    if closures:
        backlog = ", backlog included" if harbour.port.backlog_factor else ""
        return f"{harbour.label} is closed until {words.when(case, harbour.opens_h(max(closures)))}{backlog}"
    waits_h = [
        span.value for span in harbour.queues if span.start_h <= to_h and from_h < span.end_h and span.value
    ]
    troubles = [f"has a queue of {words.hours(max(waits_h))}"] if waits_h else []
    if any(span.value < 1 for span in rates):
        troubles.append(f"works at {min(span.value for span in rates):.0%} of its usual rate")
    return f"{harbour.label} {' and '.join(troubles)}" if troubles else None


def vessel_trouble(case: Case, name: str) -> str | None:
    """What troubles the vessel itself."""
    ship = case.ships[name]
    troubles = [f"stands idle for {words.hours(ship.delay_h)}"] if ship.delay_h else []
    if ship.top_speed_kn < ship.record.max_speed_kn:
        troubles.append(f"is limited to {ship.top_speed_kn:g} kn")
    elif not troubles and (ship.record.off_schedule or any(map(case.too_far, ship.stops))):
        troubles.append("is behind its published schedule")
    return f"{ship.label} {' and '.join(troubles)}" if troubles else None


class Reasons:
    def __init__(self, case: Case, verdict: Verdict) -> None:
        self.case, self.verdict = case, verdict
        self._causes: dict[str, str] = {}

    def cause(self, stop: Stop) -> str:
        """Why a call is late: the last trouble that the vessel meets up to there."""
        if stop.id not in self._causes:
            case, made = self.case, self.verdict.made
            ship, place = case.ships[stop.vessel], made[stop.id].place
            cause = vessel_trouble(case, ship.id)
            for other in sorted(ship.stops, key=lambda s: made[s.id].place if s.id in made else -1):
                if other.id not in made or made[other.id].place > place:
                    cause = cause or port_trouble(case, other.port, other.eta_h, other.etd_h)
                elif made[other.id].late_h > ROUNDING_H:
                    cause = (
                        port_trouble(case, other.port, other.eta_h, made[other.id].visit.departure_h) or cause
                    )
            self._causes[stop.id] = cause or self._own_doing(stop)
        return self._causes[stop.id]

    def _own_doing(self, stop: Stop) -> str:
        case, made = self.case, self.verdict.made
        for other in case.ships[stop.vessel].stops[stop.rank + 1 :]:
            if other.id in made and made[other.id].place < made[stop.id].place:
                return f"it calls at {words.call(case, other)} first"
        return "keeping to time would cost more" if stop.vessel in case.hit else "it waits for cargo"

    def booking_fault(self, lot: Lot) -> str | None:
        """Why the booking can't be kept at the plan's times, room aside."""
        case, made = self.case, self.verdict.made
        available_h, landed_h = lot.ready_h, lot.ready_h
        for leg in lot.booking:
            if isinstance(leg, Hire):
                port, landed_h = leg.destination, case.charter_times_h(leg, available_h, booked=True)[1]
            else:
                if fault := self._leg_fault(leg, available_h):
                    return fault
                port, landed_h = case.stops[leg.discharge].port, made[leg.discharge].visit.departure_h
            available_h = landed_h + case.ports[port].connection_hours
        if not lot.booking:
            return "it has no booking"
        if isinstance(lot.booking[-1], Sail) and landed_h < lot.deliver_from_h:
            return f"as booked it would land too early, before {words.when(case, lot.deliver_from_h)}"
        return None

    def _leg_fault(self, leg: Sail, available_h: float) -> str | None:
        case, made = self.case, self.verdict.made
        ship = words.vessel(case, leg.vessel)
        for call in (leg.load, leg.discharge):
            if call and call not in made:
                return f"{ship} omits {words.call(case, case.stops[call])}"
        if leg.load is None:
            return None
        load, discharge = (words.call(case, case.stops[call]) for call in (leg.load, leg.discharge))
        if made[leg.load].place > made[leg.discharge].place:
            return f"{ship} now calls at {discharge} before {load}"
        missed_h = available_h - made[leg.load].visit.departure_h
        return f"it would miss {ship} at {load} by {words.hours(missed_h)}" if missed_h > 1e-7 else None

    def for_move(self, lot: Lot) -> str:
        if fault := self.booking_fault(lot):
            return fault
        for leg in lot.booking:
            if isinstance(leg, Sail) and self._is_full(leg, lot):
                return f"{words.vessel(self.case, leg.vessel)} has no room for it"
        return self._sooner_hold(lot) or "its booking would cost more"

    def _sooner_hold(self, lot: Lot) -> str | None:
        """If the lot joins its booked vessel at an earlier call, where that vessel then holds."""
        case, made = self.case, self.verdict.made
        booked = {leg.vessel: leg.load for leg in lot.booking if isinstance(leg, Sail)}
        for leg in self.verdict.journeys[lot.id].legs[1:]:
            if not (isinstance(leg, Sail) and leg.load and leg.vessel not in case.hit):
                continue
            later = booked.get(leg.vessel) or leg.load
            waits = min(made[leg.load].late_h, made[later].late_h) > ROUNDING_H
            if waits and made[leg.load].place < made[later].place:
                ship, call = words.vessel(case, leg.vessel), words.call(case, case.stops[later])
                return f"{ship} leaves {call} late anyway, and by waiting sooner it can sail more slowly"
        return None

    def _is_full(self, leg: Sail, lot: Lot) -> bool:
        case, made = self.case, self.verdict.made
        ship = case.ships[leg.vessel]
        calls = sorted((stop.id for stop in ship.stops if stop.id in made), key=lambda call: made[call].place)
        aboard_teu = [teu for _, teu in self.verdict.stowage.aboard_teu(ship, calls)][1:]
        for ride in self.verdict.journeys[lot.id].legs:
            if isinstance(ride, Sail) and ride.vessel == leg.vessel:
                for place in self._places(ride):
                    aboard_teu[place] -= lot.teu
        return any(
            aboard_teu[place] + lot.teu > ship.record.capacity_teu + 1e-6 for place in self._places(leg)
        )

    def _places(self, leg: Sail) -> range:
        made = self.verdict.made
        return range(made[leg.load].place if leg.load else 0, made[leg.discharge].place)

    def for_cargo(self, lot: Lot, journey: Journey) -> str:
        if not journey.legs:
            return f"Left behind: {self.for_move(lot)}."
        late = f"{words.hours(journey.late_h)} late" if journey.late_h > ROUNDING_H else "on time"
        if journey.moved:
            return f"Moved, and {late}: {self.for_move(lot)}."
        last = journey.legs[-1]
        if isinstance(last, Hire):
            trouble = port_trouble(self.case, last.origin, lot.ready_h, journey.times_h[-1][0])
            trouble = port_trouble(self.case, last.destination, *journey.times_h[-1]) or trouble
            return f"{late.capitalize()}: {trouble or 'its charter can land it no sooner'}."
        stop, made = self.case.stops[last.discharge], self.verdict.made[last.discharge]
        if made.late_h <= ROUNDING_H:
            return f"{late.capitalize()}: it is due before its booked call ends, even as published."
        return (
            f"{late.capitalize()}: {words.vessel(self.case, last.vessel)} leaves "
            f"{words.call(self.case, stop)} {words.hours(made.late_h)} late, because {self.cause(stop)}."
        )
