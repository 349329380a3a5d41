"""What a vessel may do until the true end is known: its heading, and its pace on the last stretch."""

import copy
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from solver.audit.allowed import is_allowed
from solver.model.decisions import CallDecision, TransitDecision, VesselDecision
from solver.rules.case import Case
from solver.rules.chart import Via
from solver.rules.passages import Passage, find_passage, in_turn, passages_sailed, routes_to
from solver.rules.schedule import Schedule, Visit, decided_voyage
from solver.rules.waterways import Transit

_CALLS_AHEAD = 3  # that a vessel may make for in place of its next. More are tried in more rounds.
_MARGIN_H = 2 / 3600  # keeps a rounded time within the vessel's speeds


class Run(NamedTuple):
    """The way to the next gate or port, which is sailed at one speed, and has begun by known_at."""

    start_h: float
    nmi: float
    transit_h: float  # in waterways that are no gates
    gate: int | None  # its place among the passage's waterways
    slowest_kn: float
    fastest_kn: float


@dataclass(frozen=True)
class Opening:
    visits: tuple[Visit, ...]  # the whole voyage. Of its times, only those until known_at count.
    next_place: int  # of the first call that has not berthed by then
    run: Run | None  # None while it is in port or in a waterway
    speed_kn: float | None  # on the run. None leaves it to the search.

    @property
    def heading(self) -> object:
        """Equal for two openings that differ only in speed."""
        rotation = tuple(visit.call for visit in self.visits)
        routes = tuple(visit.via for visit in self.visits[: self.next_place + 1])
        return rotation, routes, round(self.run.start_h, 1) if self.run else self._last_berth_h

    @property
    def _last_berth_h(self) -> float:
        return round(self.visits[max(self.next_place - 1, 0)].berth_h, 1)


class Openings:
    """Reads them from plans, varies them, and states them for a search of one case."""

    def __init__(self, case: Case, exposed: Collection[str], known_at: datetime) -> None:
        self.case = copy.copy(case)
        self.case.hit = case.hit | set(exposed)
        self.known_h = case.clock.hours(known_at)

    def _making(self, vessel: str, visits: Sequence[Visit]) -> Case:
        return self.case.making(Schedule({vessel: list(visits)}, {}))

    def _is_allowed(self, vessel: str, visits: Sequence[Visit]) -> bool:
        return is_allowed(self._making(vessel, visits), vessel, visits)

    def read(self, vessel: str, visits: Sequence[Visit]) -> Opening | None:
        """None for a voyage that only another end allows."""
        if not self._is_allowed(vessel, visits):
            return None
        place = sum(visit.berth_h < self.known_h for visit in visits)
        run = self._run(vessel, visits, place)
        speed_kn = None
        if run:
            visit = visits[place]
            end_h = visit.arrival_h if run.gate is None else visit.transits[run.gate].arrival_h
            speed_kn = run.nmi / max(end_h - run.start_h - run.transit_h, _MARGIN_H)
        return Opening(tuple(visits), place, run, speed_kn)

    def _run(self, vessel: str, visits: Sequence[Visit], place: int) -> Run | None:
        if place == len(visits):
            return None
        passage = passages_sailed(self._making(vessel, visits), visits)[place]
        start_h = visits[place - 1].departure_h if place else passage.vessel.delay_h
        start_nmi = transit_h = 0.0
        for i, (transit, at_nmi) in enumerate(zip(visits[place].transits, passage.route.at_nmi, strict=True)):
            waterway = self.case.waterways[transit.waterway]
            if not waterway.has_events:
                transit_h += waterway.record.transit_hours
            elif transit.entry_h < self.known_h:
                start_h, start_nmi, transit_h = transit.exit_h, at_nmi, 0.0
            else:
                return self._begun(passage, start_h, at_nmi - start_nmi, transit_h, i)
        return self._begun(passage, start_h, passage.nmi - start_nmi, transit_h, None)

    def _begun(
        self, passage: Passage, start_h: float, nmi: float, transit_h: float, gate: int | None
    ) -> Run | None:
        if passage.call.in_port or start_h >= self.known_h or nmi <= 0:
            return None
        return Run(start_h, nmi, transit_h, gate, passage.slowest_kn, passage.fastest_kn)

    def other_headings(self, vessel: str, opening: Opening) -> Iterator[Opening]:
        """By another route, or for another port first."""
        if opening.run is None:
            return
        case = self._making(vessel, opening.visits)
        made = opening.visits[: opening.next_place]
        planned = {visit.call: visit for visit in opening.visits}
        ahead = [visit.call for visit in opening.visits[opening.next_place :]]
        passed_rank = max((case.calls[one.call].rank for one in made if not one.extra_port), default=-1)
        omitted = [
            call.id for call in case.vessels[vessel].calls[passed_rank + 1 :] if call.id not in planned
        ]
        orders = [ahead, *([name, *ahead] for name in omitted[:1])]
        for i in range(1, min(_CALLS_AHEAD, len(ahead))):
            orders += [[ahead[i], *ahead[:i], *ahead[i + 1 :]], ahead[i:]]
        before = case.calls[made[-1].call] if made else None
        for order in orders:
            for route in routes_to(case, case.vessels[vessel], before, case.calls[order[0]].port):
                visits = _untimed(case, made, order, route.via)
                if visits and self._is_allowed(vessel, visits):
                    run = self._run(vessel, visits, opening.next_place)
                    yield Opening(tuple(visits), opening.next_place, run, None)

    def stated(self, vessel: str, opening: Opening) -> VesselDecision:
        """Its rotation and routes, and the times that can't be taken back at known_at."""
        place = opening.next_place
        calls = decided_voyage(self.case.clock, vessel, list(opening.visits[:place])).calls if place else []
        if place and opening.visits[place - 1].departure_h > self.known_h:
            calls[-1] = calls[-1].model_copy(update={"departure": None, "work_hours": None})
        calls += [self._ahead(visit) for visit in opening.visits[place:]]
        if opening.run and opening.speed_kn:
            calls[place] = self._at_speed(calls[place], opening.run, opening.speed_kn)
        return VesselDecision(id=vessel, calls=calls)

    def _ahead(self, visit: Visit) -> CallDecision:
        def past(time_h: float) -> datetime | None:
            return self.case.clock.time(time_h) if time_h < self.known_h else None

        via = [
            TransitDecision(waterway=one.waterway, arrival=past(one.arrival_h), entry=past(one.entry_h))
            for one in visit.transits
        ]
        return CallDecision(id=visit.call, extra=bool(visit.extra_port), port=visit.extra_port, via=via)

    def _at_speed(self, call: CallDecision, run: Run, speed_kn: float) -> CallDecision:
        least_h = run.nmi / run.fastest_kn + _MARGIN_H
        hours = max(min(run.nmi / speed_kn, run.nmi / run.slowest_kn - _MARGIN_H), least_h)
        arrival = {"arrival": self.case.clock.time(run.start_h + run.transit_h + hours)}
        if run.gate is None or call.via is None:
            return call.model_copy(update=arrival)
        via = list(call.via)
        via[run.gate] = via[run.gate].model_copy(update=arrival)
        return call.model_copy(update={"via": via})


def at_speed(opening: Opening, speed_kn: float) -> Opening:
    return replace(opening, speed_kn=speed_kn)


def _untimed(case: Case, made: Sequence[Visit], order: Sequence[str], first_via: Via) -> list[Visit]:
    """The calls in that order after those made, by their usual routes. Empty if some passage has none."""
    rotation = [case.calls[name] for name in (*(visit.call for visit in made), *order)]
    visits = list(made)
    for before, call in list(in_turn(rotation))[len(made) :]:
        passage = find_passage(case, before, call, first_via if call.id == order[0] else None)
        if passage is None:
            return []
        transits = tuple(Transit(name, math.inf, math.inf, math.inf) for name in passage.route.via)
        extra_port = call.port if call.is_extra else None
        visits.append(Visit(call.id, math.inf, math.inf, math.inf, transits=transits, extra_port=extra_port))
    return visits
