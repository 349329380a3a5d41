"""A passage: the way to a call from the one before, or from where the vessel is now."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.rules.chart import STAYING, Route, Via
from solver.rules.fleet import Call, Vessel
from solver.rules.network import Network
from solver.rules.schedule import Visit
from solver.rules.tolerances import INSTANT_H, ROUNDING_H, SPEED_TOLERANCE_KN
from solver.rules.waterways import fits, queued_at_start_h, sail, transit_h, unhindered_h


class Stretch(NamedTuple):
    """The part of a passage between two of its waterways or ends. It has one speed."""

    nmi: float
    start_h: float
    end_h: float

    @property
    def hours(self) -> float:
        return self.end_h - self.start_h


@dataclass(slots=True)
class Passage:
    network: Network
    vessel: Vessel
    before: Call | None  # None for the first passage of a voyage
    call: Call
    route: Route
    usual: Route | None  # None where no route is deep enough

    @property
    def nmi(self) -> float:
        return self.route.nmi

    @property
    def is_diverted(self) -> bool:
        return self.route != self.usual

    @property
    def may_hurry(self) -> bool:
        return self.network.may_use(self.vessel.id, "speed")

    @property
    def queued_h(self) -> float:
        return queued_at_start_h(self.vessel, is_first_passage=self.before is None)

    @property
    def from_port(self) -> str | None:
        """For a first passage, the position's last_port, which may be unknown."""
        if self.before:
            return self.before.port
        position = self.vessel.record.position
        return position.last_port if position else None

    @property
    def is_published(self) -> bool:
        return is_published(self.before, self.call)

    @property
    def published_h(self) -> float:
        """Under way, between the published times at its two ends."""
        return self.call.eta_h - self.published_start_h - transit_h(self.network, self.usual or self.route)

    @property
    def published_start_h(self) -> float:
        return self.before.etd_h if self.before else 0.0

    @property
    def published_speed_kn(self) -> float:
        """What it takes to leave and arrive at the published times."""
        if self.call.in_port:
            return 0.0
        hours = self.published_h
        return math.inf if hours < 0 else (self.usual or self.route).nmi / max(hours, INSTANT_H)

    @property
    def is_too_fast(self) -> bool:
        """Whether its published times need more than the vessel's top speed."""
        return self.published_speed_kn > self.vessel.top_speed_kn + SPEED_TOLERANCE_KN

    @property
    def is_held_up(self) -> bool:
        """Whether an event would delay it in a waterway, if it were sailed as published."""
        if not self.route.via:
            return False
        speed_kn = max(self.published_speed_kn, self.slowest_kn)
        _, arrival_h = sail(self.network, self.route, self.published_start_h, speed_kn, self.queued_h)
        return (
            arrival_h > self.published_start_h + unhindered_h(self.network, self.route, speed_kn) + ROUNDING_H
        )

    @property
    def unhurried_kn(self) -> float:
        """The top speed without the speed strategy."""
        record = self.vessel.record
        speed_kn = record.economic_speed_kn
        if self.is_published and self.published_speed_kn <= record.max_speed_kn + SPEED_TOLERANCE_KN:
            speed_kn = max(speed_kn, self.published_speed_kn)
        return min(speed_kn, self.vessel.top_speed_kn)

    @property
    def fastest_kn(self) -> float:
        return self.vessel.top_speed_kn if self.may_hurry else self.unhurried_kn

    @property
    def slowest_kn(self) -> float:
        return min(self.vessel.min_speed_kn, self.fastest_kn)

    @property
    def adrift_h(self) -> float:
        """The hours that the vessel stands idle at sea before it sets off."""
        return 0.0 if self.before or self.call.in_port else self.vessel.delay_h


def is_published(before: Call | None, call: Call) -> bool:
    return not call.is_extra and call.rank == (before.rank + 1 if before else 0)


def routes_to(network: Network, vessel: Vessel, before: Call | None, port: str) -> Sequence[Route]:
    """From the call before, or else from where the vessel is: its position, or the port that it is in."""
    if before:
        return network.chart.routes(before.port, port)
    position = vessel.record.position
    first_port = vessel.calls[0].port
    if position:
        return network.chart.routes_from(position, first_port, port)
    return network.chart.routes(first_port, port)


def usual_route(network: Network, before: Call | None, call: Call) -> Route | None:
    """The one that a published passage names, or else the first that is deep enough."""
    if not is_published(before, call):
        return _usual_route(network, before, call)
    if call.id not in network.published_routes:
        network.published_routes[call.id] = _usual_route(network, before, call)
    return network.published_routes[call.id]


def _usual_route(network: Network, before: Call | None, call: Call) -> Route | None:
    if call.in_port and before is None:
        return STAYING
    vessel = network.vessels[call.vessel]
    routes = routes_to(network, vessel, before, call.port)
    if len(routes) == 1 and not routes[0].via:
        return routes[0]
    deep_enough = next((route for route in routes if fits(network, vessel, route)), None)
    if not is_published(before, call) or not routes:
        return deep_enough
    via = vessel.record.calls[call.rank].via
    named = next((route for route in routes if list(route.via) == via), None)
    return named or deep_enough or routes[0]


def find_passage(network: Network, before: Call | None, call: Call, via: Via | None = None) -> Passage | None:
    """By these waterways, or else by its usual route. None where there is no such route."""
    vessel = network.vessels[call.vessel]
    usual = usual_route(network, before, call)
    route = usual
    if via is not None and (usual is None or usual.via != via):
        route = next((one for one in routes_to(network, vessel, before, call.port) if one.via == via), None)
    return None if route is None else Passage(network, vessel, before, call, route, usual)


def passage_to(network: Network, before: Call | None, call: Call, via: Via | None = None) -> Passage:
    """For a passage that is known to have a route."""
    passage = find_passage(network, before, call, via)
    assert passage is not None
    return passage


def published_passage(network: Network, call: Call) -> Passage:
    before = network.vessels[call.vessel].calls[call.rank - 1] if call.rank else None
    return passage_to(network, before, call)


def in_turn(rotation: Sequence[Call]) -> Iterator[tuple[Call | None, Call]]:
    """Each call, with the one before it."""
    if rotation:
        yield None, rotation[0]
    yield from pairwise(rotation)


def passages_of(network: Network, rotation: Sequence[Call]) -> list[Passage]:
    """The passage to each call of a rotation that can be sailed, by its usual route."""
    return [passage_to(network, before, call) for before, call in in_turn(rotation)]


def passages_sailed(network: Network, visits: Sequence[Visit]) -> list[Passage]:
    """The passage to each call of a sound voyage, by the route that it takes."""
    rotation = [network.calls[visit.call] for visit in visits]
    pairs = zip(in_turn(rotation), visits, strict=True)
    return [passage_to(network, before, call, visit.via) for (before, call), visit in pairs]


def stretches_sailed(passage: Passage, start_h: float, visit: Visit) -> list[Stretch]:
    """Of a passage that is under way from `start_h`."""
    starts_h = [start_h, *(transit.exit_h for transit in visit.transits)]
    ends_h = [*(transit.arrival_h for transit in visit.transits), visit.arrival_h]
    return [Stretch(*figures) for figures in zip(passage.route.stretches_nmi, starts_h, ends_h, strict=True)]


def uncharted(network: Network, rotation: Sequence[Call]) -> list[tuple[Call | None, Call]]:
    """The passages of a rotation for which no route is known that the vessel fits."""
    return [pair for pair in in_turn(rotation) if find_passage(network, *pair) is None]
