"""The routes between ports, by number, and what they come to under the waterways' events."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.rules.case import Case
from solver.rules.chart import STAYING, Route
from solver.rules.legs import charter_fare
from solver.rules.waterways import charter_choice, clear_h
from solver.search.workspace.numbering import distinct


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
        self.first_routes = np.array([lane.start for lane in lanes], dtype=np.int64)  # by lane
        self.starts = self.grid(self.first_routes, elsewhere=0)
        self.stops = self.grid([lane.stop for lane in lanes], elsewhere=0)
        lengths_nmi = [route.nmi for route in self.routes]
        self.least_nmi = self.grid([min(lengths_nmi[lane.start : lane.stop]) for lane in lanes], math.inf)
        self.has_rival = [False] * len(self.routes)  # by route: its lane has another
        for lane in lanes:
            if len(lane) > 1:
                self.has_rival[lane.start : lane.stop] = [True] * len(lane)
        self.nmi = np.array(lengths_nmi)  # by route
        self.charter_per_teu = np.full(len(self.routes), math.inf)  # by route
        if case.charter:
            fares = [charter_fare(case, route) for route in self.routes[1:]]
            self.charter_per_teu[1:] = [fare.hire + fare.carbon for fare in fares]
        self.vias, self.via_of_route = distinct([route.via for route in self.routes])
        # Thousands of lanes offer a few dozen choices of waterways.
        via_numbers = self.via_of_route.tolist()
        choices = [tuple(via_numbers[lane.start : lane.stop]) for lane in lanes]
        self.choices, self.choice_of_lane = distinct(choices)

    def grid(self, by_lane: ArrayLike, elsewhere: float) -> NDArray[Any]:
        grid = np.full(self._shape, elsewhere)
        grid[self._cells] = by_lane
        return grid


class CharterLanes:
    """The route that a charter takes on each lane, in grids by port from and to."""

    def __init__(self, case: Case) -> None:
        lanes = lanes_of(case)
        samples = [Route(0.0, via) for via in lanes.vias]  # miles play no part in the choice
        places = [charter_choice(case, [samples[via] for via in choice]) for choice in lanes.choices]
        taken = lanes.first_routes + np.array(places, dtype=np.int64)[lanes.choice_of_lane]
        clears_h = np.array([clear_h(case, route) for route in samples])
        self.nmi = lanes.grid(lanes.nmi[taken], math.inf)
        self.clear_h = lanes.grid(clears_h[lanes.via_of_route[taken]], 0.0)
        self.per_teu = lanes.grid(lanes.charter_per_teu[taken], math.inf)


def lanes_of(case: Case) -> Lanes:
    return case.notes.recall("lanes", lambda: Lanes(case))


def charter_lanes_of(case: Case) -> CharterLanes:
    events = tuple((tuple(way.rates), tuple(way.queues)) for way in case.waterways.values())
    return case.notes.recall("charter lanes", lambda: CharterLanes(case), events)
