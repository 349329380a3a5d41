"""Writes a case's ports, waterways, roads and routes into the state. Every figure comes from `rules`."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.rules.case import Case
from solver.rules.chart import Route
from solver.rules.legs import HaulLeg
from solver.rules.passages import routes_to
from solver.rules.ports import Port, Queue, Rate, Waterway
from solver.search.state.chart import Chart
from solver.search.state.constants import NONE
from solver.search.state.whole import State
from solver.search.workspace.lanes import charter_lanes_of, lanes_of
from solver.search.workspace.numbering import Numbering

_MOST_PORTS_FOR_BOUNDS = 300  # with more, the shortest ways take longer to find than they save
_FAR_H = 1e9  # finite, so that a rate of 0 times it is 0
_SPEED_MARGIN = 1.01  # passages are rounded down to seconds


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


def _stretches(case: Case, numbers: Numbering, route: Route) -> list[tuple[float, float, int, float]]:
    """Each as the fields of state.chart.Stretch."""
    if not route.via:
        return [(route.nmi, 0.0, NONE, 0.0)]
    stretches = []
    start_nmi = 0.0
    transit_h = 0.0
    for name, at_nmi in zip(route.via, route.at_nmi, strict=True):
        waterway = case.waterways[name]
        if waterway.has_events:
            gate = len(case.ports) + numbers.waterway[name]
            stretches.append((at_nmi - start_nmi, transit_h, gate, waterway.record.transit_hours))
            start_nmi = at_nmi
            transit_h = 0.0
        else:
            transit_h += whole_transit_h(waterway)
    return [*stretches, (route.nmi - start_nmi, transit_h, NONE, 0.0)]


class _RouteColumns(NamedTuple):
    """By route, but for the last two, where those of all routes stand end to end."""

    nmi: NDArray[Any]
    max_draft_m: NDArray[Any]
    stretch_counts: NDArray[Any]
    waterway_counts: NDArray[Any]
    stretches: NDArray[Any]
    passed: NDArray[Any]


def _route_columns(case: Case, numbers: Numbering, routes: Sequence[Route]) -> _RouteColumns:
    stretches = [_stretches(case, numbers, route) for route in routes]
    depths_m = {name: waterway.record.max_draft_m or math.inf for name, waterway in case.waterways.items()}
    vias = [route.via for route in routes]
    least_depths_m = {via: min(map(depths_m.__getitem__, via), default=math.inf) for via in set(vias)}
    return _RouteColumns(
        nmi=np.array([route.nmi for route in routes]),
        max_draft_m=np.array([least_depths_m[via] for via in vias]),
        stretch_counts=np.array([len(own) for own in stretches], dtype=np.int64),
        waterway_counts=np.array([len(via) for via in vias], dtype=np.int64),
        stretches=np.array([field for own in stretches for stretch in own for field in stretch]),
        passed=np.array([numbers.waterway[name] for via in vias for name in via]),
    )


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
    nmi, transit_h, gate, gate_h = columns.stretches.reshape(stretch_stops[-1], -1).T
    chart.stretches.fill(nmi=nmi, transit_h=transit_h, gate=gate, gate_h=gate_h)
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
