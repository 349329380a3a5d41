"""When a port lets a ship in, and how fast it works. Times are hours after as_of."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.snapshot import Port


class Span(NamedTuple):
    start_h: float
    end_h: float
    value: float


@dataclass
class Harbour:
    """A port under the events."""

    port: Port
    rates: list[Span] = field(default_factory=list)  # productivity; 0 while closed, backlog included
    queues: list[Span] = field(default_factory=list)  # hours of waiting

    @property
    def label(self) -> str:
        return self.port.name or self.port.id

    def rate_at(self, time_h: float) -> float:
        return min((span.value for span in self.rates if span.start_h <= time_h < span.end_h), default=1.0)

    def opens_h(self, time_h: float) -> float:
        """The first moment from `time_h` on at which the port is open."""
        return self.work_ends_h(time_h, 0.0)

    def work_ends_h(self, start_h: float, work_h: float) -> float:
        if not self.rates:
            return start_h + work_h
        edges = {edge for span in self.rates for edge in span[:2] if edge > start_h}
        for edge_h in [*sorted(edges), math.inf]:
            rate = self.rate_at(start_h)
            if rate > 0 and start_h + work_h / rate <= edge_h + 1e-9:
                break
            work_h -= rate * (edge_h - start_h)
            start_h = edge_h
        return start_h + work_h / rate

    def queue_ends_h(self, joined_h: float) -> float:
        ends_h = joined_h
        for span in self.queues:
            if span.start_h <= joined_h < span.end_h:
                ends_h = max(ends_h, min(joined_h + span.value, span.end_h))
        return ends_h
