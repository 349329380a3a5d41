"""What the waterways on a route ask of a vessel: depth, time and tolls."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.rules.chart import Route
from solver.rules.fleet import Vessel
from solver.rules.network import Network
from solver.rules.tolerances import ROUNDING_H


class Transit(NamedTuple):
    """Through one waterway."""

    waterway: str
    arrival_h: float
    entry_h: float
    exit_h: float

    @property
    def times_h(self) -> tuple[float, float, float]:
        return self.arrival_h, self.entry_h, self.exit_h


def fits(network: Network, vessel: Vessel, route: Route) -> bool:
    return all(network.waterways[name].takes(vessel.record) for name in route.via)


def transit_h(network: Network, route: Route) -> float:
    if not route.via:
        return 0.0
    return sum(network.waterways[name].record.transit_hours for name in route.via)


def tolls(network: Network, vessel: Vessel, route: Route) -> float:
    return sum(network.waterways[name].toll(vessel.record) for name in route.via)


def queued_at_start_h(vessel: Vessel, *, is_first_passage: bool) -> float:
    """What it has already waited, which counts at a waterway that lies at its position."""
    position = vessel.record.position
    return position.queued_hours if position and is_first_passage else 0.0


def ready_to_enter_h(network: Network, waterway: str, arrival_h: float, queued_h: float) -> float:
    """When a vessel leaves the queue. `queued_h` counts only if it lies there at as_of."""
    counted_from_h = arrival_h - queued_h if arrival_h <= ROUNDING_H else arrival_h
    return max(arrival_h, network.waterways[waterway].queue_ends_h(counted_from_h))


def sail(
    network: Network, route: Route, leaves_h: float, speed_kn: float, queued_h: float = 0.0
) -> tuple[list[Transit], float]:
    """The transits and the arrival of a vessel that keeps one speed, and waits only as long as it must."""
    *before_nmi, last_nmi = route.stretches_nmi
    transits = []
    time_h = leaves_h
    for nmi, name in zip(before_nmi, route.via, strict=True):
        waterway = network.waterways[name]
        arrival_h = time_h + nmi / speed_kn
        entry_h = waterway.opens_h(ready_to_enter_h(network, name, arrival_h, queued_h))
        time_h = waterway.work_ends_h(entry_h, waterway.record.transit_hours)
        transits.append(Transit(name, arrival_h, entry_h, time_h))
    return transits, time_h + last_nmi / speed_kn


def unhindered_h(network: Network, route: Route, speed_kn: float) -> float:
    """How long the route takes with no event."""
    return route.nmi / speed_kn + transit_h(network, route)


def charter_route(network: Network, origin: str, destination: str) -> Route:
    """The first that passes no waterway under an event, or else the first. The ports are joined."""
    routes = network.chart.routes(origin, destination)
    return routes[charter_choice(network, routes)]


def charter_choice(network: Network, routes: Sequence[Route]) -> int:
    """The place of the charter's route among those of two ports. Only their waterways count."""
    for place, route in enumerate(routes):
        if not route.via or not any(network.waterways[name].is_under_event for name in route.via):
            return place
    return 0


def clear_h(network: Network, route: Route) -> float:
    """When every waterway on it has reopened."""
    return max((network.waterways[name].clear_h for name in route.via), default=0.0)
