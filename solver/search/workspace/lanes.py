"""The routes between ports, by number, and what they come to under the waterways' events."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.rules.case import Case
from solver.rules.chart import STAYING
from solver.rules.legs import charter_fare
from solver.rules.waterways import charter_route, clear_h


class Lanes:
    """A lane is the routes from one port to another. The grids are by port from and to."""

    def __init__(self, case: Case) -> None:
        self.routes = [STAYING]
        self.by_ports = {(port, port): range(1) for port in case.ports}
        for pair in case.chart.pairs():
            first = len(self.routes)
            self.routes += case.chart.routes(*pair)
            self.by_ports[pair] = range(first, len(self.routes))
        number = {name: number for number, name in enumerate(case.ports)}
        self._shape = len(number), len(number)
        origins = np.array([number[origin] for origin, _ in self.by_ports], dtype=np.int64)
        self._cells = origins, np.array([number[to] for _, to in self.by_ports], dtype=np.int64)
        lanes = self.by_ports.values()
        self.starts = self.grid([lane.start for lane in lanes], elsewhere=0)
        self.stops = self.grid([lane.stop for lane in lanes], elsewhere=0)
        lengths_nmi = [route.nmi for route in self.routes]
        self.least_nmi = self.grid([min(lengths_nmi[lane.start : lane.stop]) for lane in lanes], math.inf)
        self.has_rival = [False] * len(self.routes)  # by route: its lane has another
        for lane in lanes:
            if len(lane) > 1:
                self.has_rival[lane.start : lane.stop] = [True] * len(lane)

    def grid(self, by_lane: Sequence[float], elsewhere: float) -> NDArray[Any]:
        grid = np.full(self._shape, elsewhere)
        grid[self._cells] = by_lane
        return grid


class CharterLanes:
    """The route that a charter takes on each lane, in grids by port from and to."""

    def __init__(self, case: Case) -> None:
        lanes = lanes_of(case)
        routes = [charter_route(case, *pair) for pair in lanes.by_ports]
        self.nmi = lanes.grid([route.nmi for route in routes], math.inf)
        by_via = {route.via: route for route in routes}
        clears_h = {via: clear_h(case, route) for via, route in by_via.items()}
        self.clear_h = lanes.grid([clears_h[route.via] for route in routes], 0.0)
        per_teu = [math.inf] * len(routes)
        if case.charter:
            for number, (pair, route) in enumerate(zip(lanes.by_ports, routes, strict=True)):
                if case.chart.joins(*pair):
                    fare = charter_fare(case, route)
                    per_teu[number] = fare.hire + fare.carbon
        self.per_teu = lanes.grid(per_teu, math.inf)


def lanes_of(case: Case) -> Lanes:
    return case.notes.recall("lanes", lambda: Lanes(case))


def charter_lanes_of(case: Case) -> CharterLanes:
    events = tuple((tuple(way.rates), tuple(way.queues)) for way in case.waterways.values())
    return case.notes.recall("charter lanes", lambda: CharterLanes(case), events)
