"""Which routes a passage may take, and a first choice among them."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.ports import queue_ends_h, work_ends_h
from solver.search.kernels.strategies import may_use
from solver.search.state.chart import Chart
from solver.search.state.constants import NONE
from solver.search.state.fleet import Vessel
from solver.search.state.terms import DIVERT
from solver.search.state.whole import State

# How the routes of a drafted rotation are chosen, where none is ordered or given.
AS_WAITING = 0  # the usual one, unless another arrives far sooner
AS_PLANNED = 1  # the present one if the passage stays, and else the one that looks cheapest
AFRESH = 2  # the one that looks cheapest

_FAR_SOONER_H = 240.0  # as the model defines the wait plan
_NO_COST_PER_NMI = 1e-9  # keeps a vessel that sails for nothing from dividing by 0


@kernel
def _routes_to(state: State, before_no: int, stop_no: int) -> range:
    """From the stop before, or with NONE from where the vessel is."""
    stop = state.fleet.stops[stop_no]
    if before_no == NONE:
        return stop.from_start
    return state.chart.lanes[state.fleet.stops[before_no].port, stop.port].routes


@kernel
def is_published(state: State, before_no: int, stop_no: int) -> bool:
    """Whether the passage between these stops is."""
    rank = state.fleet.stops[stop_no].rank
    return rank == 0 if before_no == NONE else rank > 0 and before_no == stop_no - 1


@kernel
def _fits(state: State, vessel: Vessel, route_no: int) -> bool:
    return vessel.draft_m <= state.chart.routes[route_no].max_draft_m


@entry
def usual_route(state: State, before_no: int, stop_no: int) -> int:
    """NONE where there is none that the vessel fits."""
    stop = state.fleet.stops[stop_no]
    if is_published(state, before_no, stop_no):
        return stop.published_route
    for route_no in _routes_to(state, before_no, stop_no):
        if _fits(state, state.fleet.vessels[stop.vessel], route_no):
            return route_no
    return NONE


@entry
def may_take(state: State, before_no: int, stop_no: int, route_no: int) -> bool:
    routes = _routes_to(state, before_no, stop_no)
    if not routes.start <= route_no < routes.stop:
        return False
    vessel_no = state.fleet.stops[stop_no].vessel
    vessel = state.fleet.vessels[vessel_no]
    may_divert = vessel.is_hit and may_use(state, vessel_no, DIVERT)
    return (may_divert and _fits(state, vessel, route_no)) or route_no == usual_route(
        state, before_no, stop_no
    )


@kernel
def toll(state: State, vessel_no: int, route_no: int) -> float:
    amount = 0.0
    for i in state.chart.routes[route_no].waterways:
        amount += state.fleet.tolls[vessel_no, state.chart.passed[i]]
    return amount


@kernel
def cruising_kn(vessel: Vessel) -> float:
    return min(vessel.economic_kn, vessel.top_kn)


@kernel
def arrival_at_h(chart: Chart, route_no: int, leaves_h: float, speed_kn: float) -> float:
    """Waiting only at gates."""
    time_h = leaves_h
    for stretch_no in chart.routes[route_no].stretches:
        stretch = chart.stretches[stretch_no]
        time_h += stretch.nmi / speed_kn + stretch.transit_h
        if stretch.gate != NONE:
            time_h = work_ends_h(
                chart, stretch.gate, queue_ends_h(chart, stretch.gate, time_h), stretch.gate_h
            )
    return time_h


@kernel
def cruising_arrival_h(state: State, vessel: Vessel, route_no: int, leaves_h: float) -> float:
    return arrival_at_h(state.chart, route_no, leaves_h, cruising_kn(vessel))


@entry
def route_cost(state: State, vessel_no: int, route_no: int, leaves_h: float) -> float:
    """An estimate, by which to compare the routes of one passage."""
    vessel = state.fleet.vessels[vessel_no]
    hours = cruising_arrival_h(state, vessel, route_no, leaves_h) - leaves_h
    sailing = state.chart.routes[route_no].nmi * vessel.worth_per_nmi
    return sailing + toll(state, vessel_no, route_no) + hours * vessel.delay_per_h


@kernel
def cheapest_route(state: State, before_no: int, stop_no: int, leaves_h: float) -> int:
    vessel_no = state.fleet.stops[stop_no].vessel
    best_no = usual_route(state, before_no, stop_no)
    if best_no == NONE:
        return NONE
    least = route_cost(state, vessel_no, best_no, leaves_h)
    for route_no in _routes_to(state, before_no, stop_no):
        if route_no != best_no and may_take(state, before_no, stop_no, route_no):
            cost = route_cost(state, vessel_no, route_no, leaves_h)
            if cost < least:
                best_no = route_no
                least = cost
    return best_no


@kernel
def _waiting_route(state: State, before_no: int, stop_no: int, leaves_h: float) -> int:
    vessel = state.fleet.vessels[state.fleet.stops[stop_no].vessel]
    best_no = usual_route(state, before_no, stop_no)
    before_h = cruising_arrival_h(state, vessel, best_no, leaves_h) - _FAR_SOONER_H
    for route_no in _routes_to(state, before_no, stop_no):
        if may_take(state, before_no, stop_no, route_no):
            arrival_h = cruising_arrival_h(state, vessel, route_no, leaves_h)
            if arrival_h < before_h:
                best_no = route_no
                before_h = arrival_h
    return best_no


@kernel
def choose_route(state: State, before_no: int, stop_no: int, leaves_h: float, choice: int) -> int:
    """For a passage that has one. `choice` is one of the three above."""
    planned_no = state.plan.visits[stop_no].route if choice == AS_PLANNED else NONE
    for route_no in (state.fleet.stops[stop_no].given_route, state.move.orders[stop_no].route, planned_no):
        if route_no != NONE and may_take(state, before_no, stop_no, route_no):
            return route_no
    if choice == AS_WAITING:
        return _waiting_route(state, before_no, stop_no, leaves_h)
    return cheapest_route(state, before_no, stop_no, leaves_h)


@kernel
def _effective_nmi(state: State, before_no: int, stop_no: int, leaves_h: float) -> float:
    """The miles of open sea that would cost as much as the passage does. Infinite where there is none."""
    route_no = cheapest_route(state, before_no, stop_no, leaves_h)
    if route_no == NONE:
        return math.inf
    route = state.chart.routes[route_no]
    if route.waterways.start == route.waterways.stop:
        return route.nmi
    vessel_no = state.fleet.stops[stop_no].vessel
    vessel = state.fleet.vessels[vessel_no]
    per_nmi = vessel.worth_per_nmi + vessel.delay_per_h / cruising_kn(vessel) + _NO_COST_PER_NMI
    return max(route_cost(state, vessel_no, route_no, leaves_h) / per_nmi, route.nmi)


@entry
def draft_miles(state: State, vessel_no: int) -> None:
    """Overwrite Draft.miles with the effective miles between the vessel's calls, at their published times."""
    vessel = state.fleet.vessels[vessel_no]
    count = vessel.first_gate - vessel.stops.start
    for column in range(count):
        stop_no = vessel.stops.start + column
        state.draft.miles[count, column] = _effective_nmi(state, NONE, stop_no, vessel.start_h)
        for row in range(count):
            before_no = vessel.stops.start + row
            before = state.fleet.stops[before_no]
            leaves_h = before.earliest_h if before.rank == NONE else before.etd_h
            state.draft.miles[row, column] = _effective_nmi(state, before_no, stop_no, leaves_h)
