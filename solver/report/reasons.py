"""Why a booking fails, and why a cargo is moved or late."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property

from solver.audit.verdict import Journey, Verdict
from solver.model.causes import Cause
from solver.report import words
from solver.report.causes import Causes
from solver.report.clauses import because, clause
from solver.report.delays import charter_trouble
from solver.rules.cargo import Cargo
from solver.rules.cargo_charges import fixed_charges
from solver.rules.case import Case
from solver.rules.fuel import total
from solver.rules.itineraries import TimedLeg, delivered_h, ends_short, follow
from solver.rules.legs import VesselLeg, own_legs
from solver.rules.stowage import fits
from solver.rules.tolerances import ROUNDING_H
from solver.rules.work import needed_work_h

_LEAST_MISS_H = 1e-7


def _lot(cargo: Cargo, journey: Journey) -> Hashable:
    """What cargo has in common that moves for one reason."""
    return cargo.booking, journey.legs, cargo.ready_h, cargo.load_by_h, cargo.deliver_from_h, cargo.due_h


class Reasons:
    def __init__(self, case: Case, verdict: Verdict) -> None:
        self.case = case
        self.verdict = verdict
        self.causes = Causes(case, verdict)
        self._departures_h = verdict.departures_h()
        self._lots: dict[Hashable, str] = {}  # why each moves
        self._brought_late: dict[str, str] = {}  # by call
        self._late_calls: dict[str | None, str | None] = {}

    @cached_property
    def _aboard_teu(self) -> dict[str, list[float]]:
        """By vessel, on the way to each call that it makes."""
        aboard_teu = {}
        for name, voyage in self.causes.voyages.items():
            calls = [made.visit.call for made in voyage]
            aboard_teu[name] = [
                teu for _, teu in self.verdict.stowage.aboard_teu(self.case.vessels[name], calls)
            ]
        return aboard_teu

    @cached_property
    def _lots_teu(self) -> dict[Hashable, float]:
        lots_teu: dict[Hashable, float] = defaultdict(float)
        for name, journey in self.verdict.journeys.items():
            cargo = self.case.cargoes[name]
            lots_teu[_lot(cargo, journey)] += cargo.teu
        return lots_teu

    def for_move(self, cargo: Cargo, teu: float) -> Cause | None:
        """`teu` is that of all the cargo that moves with it."""
        if not cargo.booking:
            return Cause(kind="unbooked")
        if ends_short(self.case, cargo, cargo.booking):
            return Cause(kind="booked_short")
        timed = follow(self.case, cargo, cargo.booking, self._departures_h)
        return (
            self._booking_fault(cargo, timed)
            or self._short_of_room(cargo, teu)
            or self._short_of_time(cargo, teu)
            or self._later_as_booked(cargo, timed)
            or self._dearer_as_booked(cargo)
        )

    def _booking_fault(self, cargo: Cargo, timed: Sequence[TimedLeg]) -> Cause | None:
        """Why the booking can't be kept at the plan's times, room aside."""
        made = self.verdict.made
        for place, step in enumerate(timed):
            leg = step.leg
            if omitted := next((call for call in leg.calls if call not in made), None):
                return Cause(kind="omission", call=omitted)
            if leg.load is None:
                continue
            if made[leg.load].place > made[leg.discharge].place:
                return Cause(kind="swap", call=leg.discharge)
            missed_h = step.available_h - step.leaves_h
            if missed_h > _LEAST_MISS_H:
                brought_late = self._late_landing(timed[place - 1]) if place else None
                return Cause(kind="missed", call=leg.load, hours=round(missed_h, 3), behind=brought_late)
        if delivered_h(cargo, timed) < cargo.deliver_from_h:
            until = self.case.clock.time(cargo.deliver_from_h)
            return Cause(kind="too_early", call=timed[-1].leg.discharge, until=until)
        return None

    def _late_landing(self, step: TimedLeg) -> Cause | None:
        made = self.verdict.made.get(step.leg.discharge or "")
        return self.causes.late(made) if made and made.is_late else None

    def _short_of_room(self, cargo: Cargo, teu: float) -> Cause | None:
        planned = own_legs(self.verdict.journeys[cargo.id].legs)
        for leg in own_legs(cargo.booking):
            kept = {place for other in planned if other.vessel == leg.vessel for place in self._places(other)}
            for place in self._places(leg):
                with_it_teu = self._aboard_teu[leg.vessel][place] + teu
                if place not in kept and not fits(self.case.vessels[leg.vessel], with_it_teu):
                    return Cause(kind="no_room", call=self.causes.voyages[leg.vessel][place].visit.call)
        return None

    def _places(self, leg: VesselLeg) -> range:
        """Of the calls that a leg's passages lead to."""
        made = self.verdict.made
        return range(made[leg.load].place + 1 if leg.load else 0, made[leg.discharge].place + 1)

    def _short_of_time(self, cargo: Cargo, teu: float) -> Cause | None:
        """A booked call whose work could not take this cargo as well."""
        case, verdict = self.case, self.verdict
        planned_calls = {call for leg in verdict.journeys[cargo.id].legs for call in leg.calls}
        for name in cargo.booked_calls:
            made, call = verdict.made[name], case.calls[name]
            needed_h = needed_work_h(case, case.booked, call, verdict.stowage.handled_teu(name) + teu)
            if name not in planned_calls and needed_h > made.work_h + ROUNDING_H:
                cut_h = round(call.work_h - made.work_h, 3) if made.is_cut else None
                return Cause(kind="no_time", call=name, hours=cut_h)
        return None

    def _later_as_booked(self, cargo: Cargo, timed: Sequence[TimedLeg]) -> Cause | None:
        """For a booking that could be kept."""
        journey = self.verdict.journeys[cargo.id]
        late_h = delivered_h(cargo, timed) - cargo.due_h
        if late_h > journey.late_h + ROUNDING_H:
            return Cause(kind="lands_late", hours=round(late_h, 3), behind=self._late_vessel(timed))
        loads_h = timed[0].leaves_h
        in_time_h = max(cargo.load_by_h, journey.timed[0].leaves_h) if journey.timed else cargo.load_by_h
        if loads_h > in_time_h + ROUNDING_H and self.case.costs.late_loading_per_teu_hour:
            made = self.verdict.made.get(timed[0].leg.load or "")
            behind = self.causes.late(made) if made and made.is_late else None
            return Cause(kind="loads_late", hours=round(loads_h - cargo.load_by_h, 3), behind=behind)
        return None

    def _late_vessel(self, timed: Sequence[TimedLeg]) -> Cause | None:
        """The last own vessel of an itinerary, if it is late."""
        last = next((step for step in reversed(timed) if step.leg.vessel), None)
        return self._late_landing(last) if last else None

    def _dearer_as_booked(self, cargo: Cargo) -> Cause | None:
        legs = self.verdict.journeys[cargo.id].legs
        if total(fixed_charges(self.case, cargo, legs)) >= total(
            fixed_charges(self.case, cargo, cargo.booking)
        ):
            return None
        is_delivered = self.verdict.journeys[cargo.id].delivered_h is not None
        return Cause(kind="fewer_changes" if is_delivered and len(legs) < len(cargo.booking) else "cheaper")

    def for_cargo(self, cargo: Cargo, journey: Journey) -> str:
        late = words.lateness(journey.late_h)
        if not journey.legs:
            fate = "Left behind"
        elif journey.delivered_h is None:
            fate = f"Left short at {self.case.ports[journey.legs[-1].end_port(self.case)].label}"
        elif journey.moved:
            fate = f"{self._move_in_words(cargo, journey)}, and {late}"
        else:
            return f"{late.capitalize()}: {self._late_as_booked(journey.timed)}."
        lot = _lot(cargo, journey)
        if lot not in self._lots:
            cause = self.for_move(cargo, self._lots_teu[lot])
            self._lots[lot] = f": {clause(self.case, cause)}.{self._behind_the_miss(cause)}" if cause else "."
        return fate + self._lots[lot]

    def _behind_the_miss(self, cause: Cause) -> str:
        """Why the vessel that brings it to a missed connection is late."""
        late = cause.behind
        if cause.kind != "missed" or late is None or late.call is None:
            return ""
        if late.call not in self._brought_late:
            vessel = self.case.vessels[self.case.calls[late.call].vessel]
            why = because(self.case, late.behind, vessel.id)
            self._brought_late[late.call] = f" {vessel.label} brings it late{why}."
        return self._brought_late[late.call]

    def _move_in_words(self, cargo: Cargo, journey: Journey) -> str:
        ports = self.case.ports
        first, last = journey.legs[0], journey.legs[-1]
        hauls = [leg for leg in journey.legs if leg.strategy == "haul" and leg not in cargo.booking]
        if len(journey.legs) > 1 and last in hauls:
            port = ports[journey.timed[-1].port]
            return f"Landed at {port.label}, hauled to {ports[cargo.destination].label}"
        if len(journey.legs) > 1 and first in hauls:
            return f"Hauled to {ports[first.end_port(self.case)].label}, shipped from there"
        return "Moved"

    def _late_as_booked(self, timed: Sequence[TimedLeg]) -> str:
        """The last leg that is held up."""
        for step in reversed(timed):
            if step.leg.vessel is not None:
                if late := self._late_in_words(step):
                    return late
                break
            if trouble := charter_trouble(self.case, step):
                return trouble
        last = timed[-1].leg
        if last.vessel is None:
            return f"its {'charter' if last.strategy == 'charter' else 'haulier'} can land it no sooner"
        return "it is due before its booked call ends, even as published"

    def _late_in_words(self, step: TimedLeg) -> str | None:
        """Thousands of cargoes share a few late calls."""
        call = step.leg.discharge
        if call not in self._late_calls:
            cause = self._late_landing(step)
            self._late_calls[call] = clause(self.case, cause) if cause else None
        return self._late_calls[call]
