"""Why a vessel is late, and why it sails slowly."""

from collections import defaultdict
from functools import cached_property

from solver.audit.verdict import Made, Verdict
from solver.model.causes import Cause
from solver.report.defaults import LEEWAY_H, default_speed_kn
from solver.report.delays import delays_on_the_way
from solver.report.troubles import (
    Delay,
    port_trouble,
    soonest_departure_h,
    timed_for_port,
    timed_for_waterway,
    vessel_trouble,
    worst,
)
from solver.report.waits import Waits
from solver.rules.case import Case
from solver.rules.fleet import Call
from solver.rules.tolerances import ROUNDING_H
from solver.rules.waterways import sail


class Causes:
    """`case` makes the plan's extra calls."""

    def __init__(self, case: Case, verdict: Verdict) -> None:
        self.case = case
        self.verdict = verdict
        self.waits = Waits(case, verdict)
        self._causes: dict[str, Cause | None] = {}
        self._late: dict[str, Cause] = {}
        self._delays: dict[str, list[Delay]] = {}

    @cached_property
    def voyages(self) -> dict[str, list[Made]]:
        """Each vessel's calls, in the order made."""
        voyages = defaultdict(list)
        for made in sorted(self.verdict.made.values(), key=lambda made: made.place):
            voyages[made.passage.vessel.id].append(made)
        return voyages

    @cached_property
    def most_late_h(self) -> dict[str, float]:
        """By vessel, at any of its calls."""
        return {name: max(made.late_h for made in voyage) for name, voyage in self.voyages.items()}

    def from_on(self, made: Made) -> list[Made]:
        """This call, and the rest of its voyage."""
        return self.voyages[made.passage.vessel.id][made.place :]

    # Lateness

    def late(self, made: Made) -> Cause:
        """That a call is late, with the reason."""
        name = made.visit.call
        if name not in self._late:
            behind = self.why_late(made)
            self._late[name] = Cause(kind="late", call=name, hours=round(made.late_h, 3), behind=behind)
        return self._late[name]

    def why_late(self, made: Made) -> Cause | None:
        """Whatever has cost the vessel the most time since it last kept to its schedule."""
        name = made.visit.call
        if name not in self._causes:
            delay = worst(self._delays_up_to(made))
            self._causes[name] = delay.cause if delay else None
        return self._causes[name]

    def _delays_up_to(self, made: Made) -> list[Delay]:
        call, vessel = made.passage.call, made.passage.vessel
        behind: list[Made] = []
        for earlier in reversed(self.voyages[call.vessel][: made.place + 1]):
            if not earlier.is_late and earlier.passage.call.rank < call.rank and not call.is_extra:
                break
            behind.append(earlier)
        delays = [delay for earlier in behind for delay in self._delays_of(earlier)]
        unexplained_h = made.late_h - sum(delay.hours for delay in delays)
        trouble = vessel_trouble(self.case, vessel)
        if trouble and len(behind) > made.place:  # it has been late from the start
            delays.append(Delay(min(vessel.delay_h, made.late_h), trouble))
        if rest := next(filter(None, map(self._passed_by, behind)), trouble):
            delays.append(Delay(unexplained_h, rest))
        return [delay for delay in delays if delay.hours > ROUNDING_H]

    def _delays_of(self, made: Made) -> list[Delay]:
        call = made.passage.call
        if call.id not in self._delays:
            delays = delays_on_the_way(self.case, self.voyages[call.vessel], made)
            if made.is_late:
                delays += self.waits.delays(made) or self._idling(made)
                delays += self._slow_steaming(made)
                if made.work_h > call.work_h:
                    delays.append(Delay(made.work_h - call.work_h, Cause(kind="longer_stay", call=call.id)))
            self._delays[call.id] = delays
        return self._delays[call.id]

    def _idling(self, made: Made) -> list[Delay]:
        idle_h = made.visit.departure_h - soonest_departure_h(self.case, made, made.visit.arrival_h)
        cause = self.why_idle(made) if idle_h > LEEWAY_H else None
        return [Delay(idle_h, cause)] if cause else []

    def _slow_steaming(self, made: Made) -> list[Delay]:
        """Time that is lost for a wait on this passage or at its end counts as that wait's."""
        case, passage = self.case, made.passage
        if passage.call.in_port or self.haste_is_vain(made):
            return []
        start_h = made.stretches[0].start_h
        speed_kn = default_speed_kn(case, passage, start_h)
        _, could_arrive_h = sail(case, passage.route, start_h, speed_kn, passage.queued_h)
        lost_h = made.visit.arrival_h - max(could_arrive_h, passage.call.eta_h)
        if lost_h <= ROUNDING_H:
            return []
        return [Delay(lost_h, Cause(kind="slow_steaming", call=passage.call.id, behind=self.why_slow(made)))]

    def _passed_by(self, made: Made) -> Cause | None:
        call = made.passage.call
        earlier = (other.passage.call for other in self.voyages[call.vessel][: made.place])
        first = next((other for other in earlier if not other.is_extra and other.rank > call.rank), None)
        if first is None:
            return None
        trouble = port_trouble(self.case, call.port, call.eta_h, call.etd_h)
        return Cause(kind="swap", call=first.id, behind=trouble)

    # Slow steaming

    def why_slow(self, made: Made) -> Cause | None:
        """The first thing ahead that haste would not help with."""
        for ahead in self.from_on(made):
            if cause := self.haste_is_vain(ahead):
                return cause
            if ahead.late_h <= LEEWAY_H and not ahead.passage.call.is_extra:
                omitted = self._omitted_between(made.passage.before, ahead.passage.call)
                return Cause(kind="in_time", call=ahead.visit.call, behind=omitted)
        vessel = made.passage.vessel
        usual_kn = default_speed_kn(self.case, made.passage, made.stretches[0].start_h)
        burnt_t = sum(vessel.sea_fuel_t(stretch.nmi, stretch.hours) for stretch in made.stretches)
        is_saving = burnt_t < vessel.sea_fuel_t(made.passage.nmi, made.passage.nmi / usual_kn)
        return Cause(kind="saves_fuel") if is_saving else None

    def haste_is_vain(self, made: Made) -> Cause | None:
        """What would keep the vessel as long if it came a little sooner, on the way to a call or at it."""
        return (
            timed_for_waterway(self.case, made, LEEWAY_H)
            or self.waits.set_by_others(made)
            or timed_for_port(self.case, made, LEEWAY_H)
        )

    def why_idle(self, made: Made) -> Cause | None:
        """For a wait that nothing at the call asks for: it may as well wait there as further on."""
        return next(filter(None, map(self.haste_is_vain, self.from_on(made)[1:])), None)

    def _omitted_between(self, before: Call | None, call: Call) -> Cause | None:
        first_rank = before.rank + 1 if before and not before.is_extra else 0
        between = self.case.vessels[call.vessel].calls[first_rank : call.rank]
        omitted = next((other for other in between if other.id not in self.verdict.made), None)
        return Cause(kind="omission", call=omitted.id) if omitted else None
