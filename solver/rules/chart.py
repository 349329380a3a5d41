"""The routes between ports. Nothing else looks a distance up in a snapshot."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.snapshot import Position
from solver.model.ways import Distance, Way

Via = tuple[str, ...]  # the ids of waterways, in the order passed. They tell the routes of a passage apart.


class Route(NamedTuple):
    nmi: float
    via: Via = ()
    at_nmi: tuple[float, ...] = ()  # where each of those lies, from the start
    charter_per_teu_nmi: float | None = None  # in place of the charter's own rate

    @property
    def stretches_nmi(self) -> list[float]:
        """The miles before each waterway, and those after the last."""
        if not self.via:
            return [self.nmi]
        return [end - start for start, end in pairwise((0.0, *self.at_nmi, self.nmi))]

    def backwards(self) -> "Route":
        if not self.via:
            return self
        at_nmi = tuple(self.nmi - mark for mark in reversed(self.at_nmi))
        return Route(self.nmi, self.via[::-1], at_nmi, self.charter_per_teu_nmi)


STAYING = Route(0.0)


def route_of(record: Distance | Way, charter_per_teu_nmi: float | None = None) -> Route:
    if not record.via:
        return Route(record.nmi, (), (), charter_per_teu_nmi)
    via = tuple([waypoint.waterway for waypoint in record.via])
    at_nmi = tuple([waypoint.at_nmi for waypoint in record.via])
    return Route(record.nmi, via, at_nmi, charter_per_teu_nmi)


class Chart:
    """The routes of a pair of ports hold both ways, unless the reverse pair is listed too."""

    def __init__(self, distances: Iterable[Distance]) -> None:
        self._routes: dict[tuple[str, str], list[Route]] = {}
        for row in distances:
            self._routes.setdefault((row.from_, row.to), []).append(route_of(row, row.charter_per_teu_nmi))
        for (origin, to), routes in list(self._routes.items()):
            if (to, origin) not in self._routes:
                self._routes[to, origin] = [route.backwards() for route in routes]

    def pairs(self) -> Iterator[tuple[str, str]]:
        """Every two ports with a route from the one to the other."""
        return iter(self._routes)

    def joins(self, origin: str, destination: str) -> bool:
        """Whether these are two ports with a route between them."""
        return (origin, destination) in self._routes

    def routes(self, origin: str, destination: str) -> Sequence[Route]:
        """As listed. A port is no distance from itself."""
        return (STAYING,) if origin == destination else self._routes.get((origin, destination), ())

    def nmi(self, origin: str, destination: str) -> float | None:
        """Of the first route listed. None where no distance is known."""
        routes = self.routes(origin, destination)
        return routes[0].nmi if routes else None

    def routes_from(self, position: Position, bound_for: str, destination: str) -> Sequence[Route]:
        """A position's own ways. Without them: on through the port ahead, or back through the last one."""
        if position.ways is not None:
            return [route_of(way) for way in position.ways if way.to == destination]
        if destination == bound_for:
            return [Route(position.to_go_nmi)]
        ends = [(bound_for, position.to_go_nmi)]
        if position.last_port is not None and position.sailed_nmi is not None:
            ends.append((position.last_port, position.sailed_nmi))
        lengths_nmi = []
        for port, to_port_nmi in ends:
            onward_nmi = self.nmi(port, destination)
            if onward_nmi is not None:
                lengths_nmi.append(to_port_nmi + onward_nmi)
        return [Route(min(lengths_nmi))] if lengths_nmi else []
