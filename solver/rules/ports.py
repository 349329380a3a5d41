"""When a port or a waterway lets a vessel in, and how fast it works."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from solver.model import snapshot, ways
from solver.rules.tolerances import INSTANT_H

R = TypeVar("R", snapshot.Port, ways.Waterway)


class Rate(NamedTuple):
    """A span in which a port works at another rate than usual."""

    start_h: float
    end_h: float
    productivity: float  # 0 while it is closed, backlog included


class Queue(NamedTuple):
    """A span in which a vessel that arrives must wait."""

    start_h: float
    end_h: float
    wait_h: float


@dataclass
class Place(Generic[R]):
    """A port or a waterway under the events. Both treat a vessel alike."""

    record: R
    rates: list[Rate] = field(default_factory=list)
    queues: list[Queue] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.record.name or self.record.id

    def takes(self, vessel: snapshot.Vessel) -> bool:
        """Whether it is deep enough."""
        return (vessel.draft_m or 0.0) <= (self.record.max_draft_m or math.inf)

    def reopens_h(self, closed_h: float, announced_end_h: float) -> float:
        """When a closure's backlog has cleared."""
        return announced_end_h + self.record.backlog_factor * (announced_end_h - closed_h)

    def productivity_at(self, time_h: float) -> float:
        holding = (rate.productivity for rate in self.rates if rate.start_h <= time_h < rate.end_h)
        return min(holding, default=1.0)

    def steady_rates(self, start_h: float = -math.inf, end_h: float = math.inf) -> list[Rate]:
        """The time between two moments, cut wherever the rate of work may change."""
        edges_h = {edge_h for rate in self.rates for edge_h in (rate.start_h, rate.end_h)}
        inside_h: list[float] = sorted(edge_h for edge_h in edges_h if start_h < edge_h < end_h)
        return [Rate(a, b, self.productivity_at(a)) for a, b in pairwise([start_h, *inside_h, end_h])]

    def closes_h(self, after_h: float) -> float:
        """When its next closure begins. Infinite if there is none."""
        starts_h = (rate.start_h for rate in self.rates if rate.productivity == 0)
        return min((start_h for start_h in starts_h if start_h > after_h), default=math.inf)

    def opens_h(self, time_h: float) -> float:
        """The first moment from `time_h` on at which the port is open."""
        return self.work_ends_h(time_h, 0.0)

    def work_ends_h(self, start_h: float, work_h: float) -> float:
        if not self.rates:
            return start_h + work_h
        *changing, last = self.steady_rates(start_h)
        for rate in changing:
            if rate.productivity > 0:
                ends_h = rate.start_h + work_h / rate.productivity
                if ends_h <= rate.end_h + INSTANT_H:
                    return ends_h
            work_h -= rate.productivity * (rate.end_h - rate.start_h)
        return last.start_h + work_h

    def work_done_h(self, start_h: float, end_h: float) -> float:
        """The hours of normal work that it does between two times."""
        return sum(r.productivity * (r.end_h - r.start_h) for r in self.steady_rates(start_h, end_h))

    def queue_ends_h(self, joined_h: float) -> float:
        ends_h = joined_h
        for queue in self.queues:
            if queue.start_h <= joined_h < queue.end_h:
                ends_h = max(ends_h, min(joined_h + queue.wait_h, queue.end_h))
        return ends_h


class Port(Place[snapshot.Port]):
    pass


class Waterway(Place[ways.Waterway]):
    @property
    def has_events(self) -> bool:
        """Even those that are over."""
        return bool(self.rates or self.queues)

    @property
    def is_under_event(self) -> bool:
        """Whether it has a closure or a queue that is not over at as_of."""
        if not self.has_events:
            return False
        return self.clear_h > 0 or any(queue.end_h > 0 for queue in self.queues)

    @property
    def clear_h(self) -> float:
        """When its last closure is over, backlog included. 0 where none is to come."""
        return max(0.0, *[rate.end_h for rate in self.rates]) if self.rates else 0.0

    def toll(self, vessel: snapshot.Vessel) -> float:
        by_capacity = self.record.toll_per_teu * vessel.capacity_teu
        return (vessel.tolls or {}).get(self.record.id, by_capacity)
