"""When each call is made. Hit vessels take berths first come, first served, around the others' windows."""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence

from benchmarks.thumb.rotations import Stop, quickest_passage
from solver.rules.berthing import berth_bounds_h, ready_to_berth_h
from solver.rules.berths import Span, are_full_within
from solver.rules.case import Case
from solver.rules.passages import Passage
from solver.rules.schedule import Visit
from solver.rules.tolerances import INSTANT_H
from solver.rules.waterways import Transit, sail, transit_h

_SPEED_STEP_KN = 0.1


def _in_seconds(time_h: float, *, down: bool = False) -> float:
    """As a plan states it. An arrival is rounded down, lest it cross the start of an event."""
    return (math.floor((time_h + INSTANT_H) * 3600) if down else round(time_h * 3600)) / 3600


class _Approach:
    """A vessel on its way to its next call."""

    def __init__(self, case: Case, stops: Sequence[Stop], made: Sequence[Visit]) -> None:
        place = len(made)
        self.case = case
        self.call, self.work_h = stops[place]
        self.bound_h = berth_bounds_h(case, [stop.call for stop in stops])[place]
        self.leaves_h = made[-1].departure_h if made else case.vessels[self.call.vessel].delay_h
        passage = quickest_passage(case, stops[place - 1].call if made else None, self.call, self.leaves_h)
        assert passage is not None
        self.passage: Passage = passage
        self.soonest_h = self._ready_h(passage.fastest_kn)
        if self.call.in_port:
            self._stay_for_cargo()

    def _stay_for_cargo(self) -> None:
        """With little work left it could leave before its published time, on which bookings count."""
        berth_h = self.call.etd_h - self.work_h
        if not self.call.is_late_at(self.case.ports[self.call.port].work_ends_h(berth_h, self.work_h)):
            self.soonest_h = max(self.soonest_h, berth_h)

    def _sailed(self, speed_kn: float) -> tuple[list[Transit], float]:
        if self.call.in_port:
            return [], self.call.eta_h
        return sail(self.case, self.passage.route, self.leaves_h, speed_kn, self.passage.queued_h)

    def _ready_h(self, speed_kn: float) -> float:
        return ready_to_berth_h(self.case, self.call, self._sailed(speed_kn)[1], self.bound_h)

    def _speed_for_kn(self, berth_h: float) -> float:
        """It hurries no more than it must to berth then."""
        passage = self.passage
        slowest_kn, fastest_kn = passage.slowest_kn, passage.fastest_kn
        steps = int((fastest_kn - slowest_kn) / _SPEED_STEP_KN)
        speeds_kn = [slowest_kn + step * _SPEED_STEP_KN for step in range(steps)]
        under_way_h = self.bound_h - self.leaves_h - transit_h(self.case, passage.route)
        if under_way_h > 0 and slowest_kn < passage.nmi / under_way_h < fastest_kn:
            speeds_kn.append(passage.nmi / under_way_h)  # just in time for its window
        speeds_kn = [*sorted(speeds_kn), fastest_kn]
        return speeds_kn[
            bisect_left(speeds_kn, True, key=lambda kn: self._ready_h(kn) <= berth_h + INSTANT_H)
        ]

    def _first_free(self, taken: Sequence[Span]) -> Span:
        port, berths = self.case.ports[self.call.port], self.case.berths.get(self.call.port)
        others = [stay for stay in taken if stay[1] > self.soonest_h]
        for free_h in sorted({self.soonest_h, *(end_h for _, end_h in others)}):
            berth_h = port.opens_h(free_h)
            stay = berth_h, port.work_ends_h(berth_h, self.work_h)
            if berths is None or not are_full_within(stay, others, berths):
                break
        return stay

    def visit(self, taken: Sequence[Span]) -> Visit:
        """`taken` are the stays of other vessels at that port."""
        berth_h, departure_h = self._first_free(taken)
        transits, arrival_h = self._sailed(self._speed_for_kn(berth_h))
        extra_port = self.call.port if self.call.is_extra else None
        times_h = _in_seconds(arrival_h, down=True), _in_seconds(berth_h), _in_seconds(departure_h)
        transits = [Transit(one.waterway, *map(_in_seconds, one.times_h)) for one in transits]
        return Visit(self.call.id, *times_h, self.work_h, transits=tuple(transits), extra_port=extra_port)


def voyages_of(case: Case, rotations: Mapping[str, Sequence[Stop]]) -> dict[str, list[Visit]]:
    voyages: dict[str, list[Visit]] = {name: [] for name in rotations}
    taken: dict[str, list[Span]] = defaultdict(list)  # by port
    queue: list[tuple[bool, float, str, _Approach]] = []

    def set_off(vessel: str) -> None:
        if len(voyages[vessel]) < len(rotations[vessel]):
            approach = _Approach(case, rotations[vessel], voyages[vessel])
            heapq.heappush(queue, (vessel in case.hit, approach.soonest_h, vessel, approach))

    for vessel in rotations:
        set_off(vessel)
    while queue:
        *_, vessel, approach = heapq.heappop(queue)
        stays = taken[approach.call.port]
        visit = approach.visit(stays)
        stays.append((visit.berth_h, visit.departure_h))
        voyages[vessel].append(visit)
        set_off(vessel)
    return voyages
