"""Writes a case's ports, waterways, roads and routes into the state. Every figure comes from `rules`."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.rules.case import Case
from solver.rules.chart import Route, Via
from solver.rules.legs import HaulLeg
from solver.rules.passages import routes_to
from solver.rules.ports import Port, Queue, Rate, Waterway
from solver.search.state.chart import Chart
from solver.search.state.constants import NONE
from solver.search.state.whole import State
from solver.search.workspace.lanes import charter_lanes_of, lanes_of
from solver.search.workspace.numbering import Numbering, distinct

_MOST_PORTS_FOR_BOUNDS = 300  # with more, the shortest ways take longer to find than they save
_FAR_H = 1e9  # finite, so that a rate of 0 times it is 0
_SPEED_MARGIN = 1.01  # passages are rounded down to seconds
_STRETCH_FIELDS = ("nmi", "transit_h", "gate", "gate_h")


class RouteBook:
    """Every route that the kernels know, by number."""

    def __init__(self, case: Case, numbers: Numbering) -> None:
        lanes = lanes_of(case)
        self.routes = list(lanes.routes)
        self.lanes = lanes.by_ports
        self.from_start: dict[str, range] = {}  # by call
        for call in case.calls.values():
            vessel = case.vessels[call.vessel]
            if vessel.record.position:
                self.from_start[call.id] = self._add(routes_to(case, vessel, None, call.port))
            else:
                self.from_start[call.id] = self.lanes.get((vessel.calls[0].port, call.port), range(0))
        self.has_rival = np.zeros(len(self.routes), dtype=bool)  # by route: its passage has another
        self.has_rival[: len(lanes.routes)] = lanes.has_rival
        for own in self.from_start.values():
            if len(own) > 1:
                self.has_rival[own.start : own.stop] = True
        self._case = case
        self._numbers = numbers

    def _add(self, routes: Sequence[Route]) -> range:
        self.routes += routes
        return range(len(self.routes) - len(routes), len(self.routes))

    def between(self, before: int, stop: int) -> range:
        """The routes to a stop from the one before, or with NONE from where its vessel is."""
        call = self._case.calls[self._numbers.call_ids[stop]]
        if before == NONE:
            return self.from_start[call.id]
        return self.lanes.get((self._case.calls[self._numbers.call_ids[before]].port, call.port), range(0))

    def number(self, before: int, stop: int, via: Sequence[str]) -> int:
        """Of the route by these waterways, or NONE."""
        return next((n for n in self.between(before, stop) if self.routes[n].via == tuple(via)), NONE)


def whole_transit_h(waterway: Waterway) -> float:
    """Plans state whole seconds."""
    return round(waterway.record.transit_hours * 3600) / 3600


def encode_chart(state: State, case: Case, numbers: Numbering, book: RouteBook) -> None:
    _encode_places(state.chart, case)
    _encode_roads(state.chart, case, numbers)
    _encode_routes(state.chart, case, numbers, book)
    _encode_lanes(state, case)
    _bound_journeys(state, case, numbers)


def _encode_places(chart: Chart, case: Case) -> None:
    rates: list[Rate] = []
    queues: list[Queue] = []
    places: list[Port | Waterway] = [*case.ports.values(), *case.waterways.values()]
    chart.port_count = len(case.ports)
    chart.ports.allocate(len(places))
    for encoded, place in zip(chart.ports, places, strict=True):
        own_rates = place.steady_rates() if place.rates else []
        encoded.berths = NONE
        encoded.rates = range(len(rates), len(rates) + len(own_rates))
        encoded.queues = range(len(queues), len(queues) + len(place.queues))
        rates += own_rates
        queues += sorted(place.queues)
    for encoded, port in zip(chart.ports, case.ports.values(), strict=False):
        encoded.transship_per_teu = port.record.transship_per_teu
        encoded.connection_h = port.record.connection_hours
    chart.rates.fill(end_h=[rate.end_h for rate in rates], productivity=[rate.productivity for rate in rates])
    chart.queues.fill(
        start_h=[queue.start_h for queue in queues],
        end_h=[queue.end_h for queue in queues],
        wait_h=[queue.wait_h for queue in queues],
    )


def _encode_roads(chart: Chart, case: Case, numbers: Numbering) -> None:
    pairs = sorted(case.roads)
    fares = [HaulLeg(*pair).fare(case) for pair in pairs]
    chart.roads.fill(
        to_port=[numbers.port[destination] for _, destination in pairs],
        hours=[case.roads[pair].hours for pair in pairs],
        per_teu=[fare.hire + fare.carbon for fare in fares],
        co2_t_per_teu=[fare.co2_t for fare in fares],
    )
    edges = np.searchsorted([numbers.port[origin] for origin, _ in pairs], np.arange(len(chart.ports) + 1))
    chart.ports.array["roads_start"] = edges[:-1]
    chart.ports.array["roads_stop"] = edges[1:]


class _Course(NamedTuple):
    """What the routes by the same waterways have in common. The last two are by stretch."""

    max_draft_m: float
    waterways: list[int]
    gate_places: list[int]  # among those waterways
    transits_h: list[float]  # of the waterways that are no gates
    gates: list[tuple[int, float]]  # the one that ends it, and its hours


def _course(case: Case, numbers: Numbering, via: Via) -> _Course:
    waterways = [case.waterways[name] for name in via]
    max_draft_m = min((waterway.record.max_draft_m or math.inf for waterway in waterways), default=math.inf)
    course = _Course(max_draft_m, [numbers.waterway[name] for name in via], [], [0.0], [])
    for place, waterway in enumerate(waterways):
        if waterway.has_events:
            course.gate_places.append(place)
            course.gates.append((len(case.ports) + course.waterways[place], waterway.record.transit_hours))
            course.transits_h.append(0.0)
        else:
            course.transits_h[-1] += whole_transit_h(waterway)
    course.gates.append((NONE, 0.0))
    return course


class _RouteColumns(NamedTuple):
    """By route, but for the last two, where those of all routes stand end to end."""

    nmi: NDArray[Any]
    max_draft_m: NDArray[Any]
    stretch_counts: NDArray[Any]
    waterway_counts: NDArray[Any]
    stretches: NDArray[Any]  # each row as the fields of state.chart.Stretch
    passed: NDArray[Any]


def _route_columns(case: Case, numbers: Numbering, routes: Sequence[Route]) -> _RouteColumns:
    vias, course_of = distinct([route.via for route in routes])
    courses = [_course(case, numbers, via) for via in vias]
    nmi = np.array([route.nmi for route in routes])
    stretch_counts = np.array([len(course.gates) for course in courses], dtype=np.int64)[course_of]
    waterway_counts = np.array([len(via) for via in vias], dtype=np.int64)[course_of]
    first_stretches = np.cumsum(stretch_counts) - stretch_counts
    first_waterways = np.cumsum(waterway_counts) - waterway_counts
    stretches = np.empty((stretch_counts.sum(), len(_STRETCH_FIELDS)))
    passed = np.empty(waterway_counts.sum(), dtype=np.int64)
    for number, course in enumerate(courses):
        own = np.flatnonzero(course_of == number)
        gates_nmi = [[routes[route].at_nmi[place] for route in own.tolist()] for place in course.gate_places]
        lengths_nmi = np.diff([np.zeros(len(own)), *gates_nmi, nmi[own]], axis=0)
        for place, (transit_h, gate) in enumerate(zip(course.transits_h, course.gates, strict=True)):
            rows = first_stretches[own] + place
            stretches[rows, 0] = lengths_nmi[place]
            stretches[rows, 1:] = transit_h, *gate
        for place, waterway in enumerate(course.waterways):
            passed[first_waterways[own] + place] = waterway
    max_draft_m = np.array([course.max_draft_m for course in courses])[course_of]
    return _RouteColumns(nmi, max_draft_m, stretch_counts, waterway_counts, stretches, passed)


def _encode_routes(chart: Chart, case: Case, numbers: Numbering, book: RouteBook) -> None:
    between_ports = lanes_of(case).routes
    of_lanes = case.notes.recall(
        "route columns", lambda: _route_columns(case, numbers, between_ports), frozenset(case.gates)
    )
    from_positions = _route_columns(case, numbers, book.routes[len(between_ports) :])
    columns = _RouteColumns(*map(np.concatenate, zip(of_lanes, from_positions, strict=True)))
    stretch_stops = np.cumsum(columns.stretch_counts)
    waterway_stops = np.cumsum(columns.waterway_counts)
    chart.routes.fill(
        nmi=columns.nmi,
        max_draft_m=columns.max_draft_m,
        stretches_start=stretch_stops - columns.stretch_counts,
        stretches_stop=stretch_stops,
        waterways_start=waterway_stops - columns.waterway_counts,
        waterways_stop=waterway_stops,
    )
    chart.stretches.fill(**dict(zip(_STRETCH_FIELDS, columns.stretches.T, strict=True)))
    chart.passed.fill_with(columns.passed)
    chart.has_choice_of_route = bool(book.has_rival.any())


def _encode_lanes(state: State, case: Case) -> None:
    chart = state.chart
    for grid in (chart.lanes, chart.nmi, chart.clear_h, state.charter.per_teu):
        grid.allocate(len(case.ports), len(case.ports))
    lanes = lanes_of(case)
    chart.lanes.array["routes_start"] = lanes.starts
    chart.lanes.array["routes_stop"] = lanes.stops
    chartered = charter_lanes_of(case)
    chart.nmi.array[:] = chartered.nmi
    chart.clear_h.array[:] = chartered.clear_h
    state.charter.per_teu.array[:] = chartered.per_teu


def _cells(numbers: Numbering, pairs: Sequence[tuple[str, str]]) -> tuple[list[int], list[int]]:
    """In a grid by port from and to."""
    return [numbers.port[origin] for origin, _ in pairs], [numbers.port[to] for _, to in pairs]


def _bound_journeys(state: State, case: Case, numbers: Numbering) -> None:
    """What lets the router give up on cargo that can no longer arrive in time to pay."""
    port_count = len(case.ports)
    state.chart.least_h.allocate(port_count, port_count)
    if port_count > _MOST_PORTS_FOR_BOUNDS:
        return
    speeds_kn = [1.0, state.charter.speed_kn, *(vessel.top_speed_kn for vessel in case.vessels.values())]
    least_h = np.minimum(lanes_of(case).least_nmi / (_SPEED_MARGIN * max(speeds_kn)), _FAR_H)
    roads = _cells(numbers, list(case.roads))
    least_h[roads] = np.minimum(least_h[roads], [road.hours for road in case.roads.values()])
    for via in range(port_count):  # Floyd and Warshall
        np.minimum(least_h, least_h[:, via, None] + least_h[via], out=least_h)
    state.chart.least_h.array[:] = least_h.T
