"""A vessel's position at a moment of a passage."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from solver.model import limits
from solver.model.snapshot import Position
from solver.prepare.roll_transits import Inside, inside_at, still_inside
from solver.prepare.roll_ways import Pilot, Ways, beyond, lengthened
from solver.rules.carbon import ends_priced_voyage, port_carbon_per_t
from solver.rules.chart import Route, Via, route_of
from solver.rules.fleet import Call, Vessel
from solver.rules.network import Network
from solver.rules.passages import Passage, published_passage, stretches_sailed
from solver.rules.ports import Port, Waterway
from solver.rules.schedule import Visit
from solver.rules.tolerances import INSTANT_H, ROUNDING_H
from solver.rules.waterways import fits

# Ports besides its own to which a vessel gets ways, for an extra call. More makes a larger snapshot.
_MOST_OTHER_PORTS = 40


class Fix(NamedTuple):
    """How far a passage has got."""

    passage: Passage
    passed: int  # waterways, counting one that the vessel is in
    stretch_nmi: float  # sailed since the last of them, or since the start
    queued_h: float = 0.0
    inside: Inside | None = None

    @property
    def old(self) -> Position | None:
        """The position at which the passage began, if it did not begin at a port."""
        return None if self.passage.before else self.passage.vessel.record.position

    @property
    def unmoved(self) -> Position | None:
        """That position, if the vessel is still there."""
        return None if self.passed or self.stretch_nmi else self.old

    @property
    def rest(self) -> Route:
        return beyond(self.passage.route, self.passed, self.stretch_nmi)

    @property
    def sailed_nmi(self) -> float:
        return (0.0, *self.passage.route.at_nmi)[self.passed] + self.stretch_nmi


def fix_at(passage: Passage, start_h: float, visit: Visit, now_h: float) -> Fix:
    """Of a passage that is under way from `start_h`, and timed as `visit`. It counts no port's queue."""
    stretches = stretches_sailed(passage, start_h, visit)
    if visit.arrival_h <= now_h:
        return Fix(passage, len(visit.transits), stretches[-1].nmi)
    waterways = passage.network.waterways
    passed = sum(has_begun(waterways[one.waterway], one.entry_h, now_h) for one in visit.transits)
    stretch = stretches[passed]
    if passed and now_h < stretch.start_h:
        return Fix(
            passage, passed, 0.0, inside=inside_at(passage, visit.transits[passed - 1], stretch, now_h)
        )
    if now_h < stretch.end_h:
        share = (now_h - stretch.start_h) / stretch.hours if now_h > stretch.start_h else 0.0
        inside = None if passed else still_inside(passage, now_h)
        return Fix(passage, passed, stretch.nmi * share, inside=inside)
    joined_h = stretch.end_h - (passage.queued_h if stretch.end_h <= ROUNDING_H else 0.0)
    return Fix(passage, passed, stretch.nmi, hours_queued(joined_h, now_h))


def has_begun(place: Port | Waterway, start_h: float, now_h: float) -> bool:
    """A stay that begins just as the place reopens has not, since news of that moment may keep it shut."""
    if abs(start_h - now_h) < INSTANT_H:
        return place.opens_h(now_h - ROUNDING_H) < now_h - INSTANT_H
    return start_h < now_h


def hours_queued(joined_h: float, now_h: float) -> float:
    """Through microseconds, as an event's times go, so that joining just as a queue forms stays in it."""
    queued_h = round((now_h - joined_h) * 3600, 6) / 3600
    return min(max(queued_h, 0.0), limits.HORIZON_DAYS * 24.0)


class Placed(NamedTuple):
    position: Position
    via: Via  # of its usual way to the first call


class _Wake(NamedTuple):
    last_port: str | None
    sailed_nmi: float | None


class Positions:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._nearby: dict[str, list[tuple[float, str]]] = {}  # by port, so far: see _extra_ports_along

    @cached_property
    def _pilot(self) -> Pilot:
        return Pilot(self.network.chart)

    @cached_property
    def _extra_ports(self) -> set[str]:
        return {name for name, port in self.network.ports.items() if port.record.teu_per_hour is not None}

    def at(self, fix: Fix, made: Sequence[Passage], listed: Sequence[Call]) -> Placed | None:
        """For a vessel that has sailed the passages `made`, and has the calls `listed` before it.

        The first of those may be one that it is sailing past. None if no way leads there.
        """
        passage = fix.passage
        wake = self._wake(fix)
        priced_wake = self._priced_wake(fix, made, wake)
        fields: dict[str, Any] = fix.unmoved.model_dump(include={"lat", "lon"}) if fix.unmoved else {}
        usual: Route | None = fix.rest
        if self._needs_ways(fix, listed[0]) or priced_wake != wake:
            ways = self._ways(fix, listed)
            usual = self._usual(fix, ways, listed[0])
            fields["ways"] = [_as_json(port, way) for (port, _), way in ways.items()]
        if usual is None:
            return None
        last_port, sailed_nmi = priced_wake
        origin = passage.before.port if passage.before else passage.vessel.sailed_from
        meta = Inside.without(fix.unmoved.meta or {}) if fix.unmoved else {}
        meta |= {"sailed_from": origin} if origin not in (None, last_port) else {}
        meta |= fix.inside.as_meta() if fix.inside else {}
        position = Position(
            to_go_nmi=min(usual.nmi, limits.DISTANCE_NMI),
            queued_hours=fix.queued_h,
            last_port=last_port,
            sailed_nmi=sailed_nmi and min(sailed_nmi, limits.DISTANCE_NMI),
            meta=meta or None,
            **fields,
        )
        return Placed(position, usual.via)

    def _needs_ways(self, fix: Fix, first: Call) -> bool:
        """Without them, a position knows only the way on to its first call, and the way back."""
        had_ways = fix.old is not None and fix.old.ways is not None
        return had_ways or bool(self.network.waterways) or first.port != fix.passage.call.port

    def _ways(self, fix: Fix, listed: Sequence[Call]) -> Ways:
        """The way that it is on comes first, so that it is the usual one to its port."""
        passage, port = fix.passage, fix.passage.call.port
        ways = self._from_start(passage)
        are_still_true = fix.unmoved is not None and fix.unmoved.ways is not None
        if not are_still_true or all(to != listed[0].port for to, _ in ways):
            ways = self._pilot.along(ways, passage.route, port, fix.passed, fix.stretch_nmi)
            wanted = self._wanted(passage.vessel, listed, ways)
            ways = {course: way for course, way in ways.items() if course[0] in wanted}
        followed = {(port, fix.rest.via): fix.rest}
        ways = followed | ways | followed
        if fix.inside and fix.passed:
            return {course: lengthened(way, fix.inside.added_nmi) for course, way in ways.items()}
        return ways

    def _from_start(self, passage: Passage) -> Ways:
        at = passage.vessel.record.position
        first_port = passage.vessel.calls[0].port
        if passage.before or at is None:
            return self._pilot.from_port(passage.before.port if passage.before else first_port)
        if at.ways is not None:
            return {(way.to, route.via): route for way in at.ways for route in [route_of(way)]}
        routes_from = self.network.chart.routes_from
        return {(port, ()): way for port in self.network.ports for way in routes_from(at, first_port, port)}

    def _wanted(self, vessel: Vessel, listed: Sequence[Call], ways: Ways) -> set[str]:
        """Its own ports, and the nearest to it or to them that take an extra call."""
        own = {call.port for call in [*vessel.calls, *listed]}
        for port in own.difference(self._nearby):
            self._nearby[port] = self._extra_ports_along(self._pilot.from_port(port))
        enough = _MOST_OTHER_PORTS + len(own)  # from any one place, since own ports are passed over
        nearby = [self._extra_ports_along(ways), *(self._nearby[port] for port in own)]
        by_distance = sorted(pair for pairs in nearby for pair in pairs[:enough])
        others = dict.fromkeys(port for _, port in by_distance if port not in own)
        return own.union(list(others)[:_MOST_OTHER_PORTS])

    def _extra_ports_along(self, ways: Ways) -> list[tuple[float, str]]:
        """The miles to each port that takes an extra call, the nearest first."""
        least_nmi: dict[str, float] = {}
        for (port, _), way in ways.items():
            if port in self._extra_ports and way.nmi < least_nmi.get(port, math.inf):
                least_nmi[port] = way.nmi
        return sorted(zip(least_nmi.values(), least_nmi, strict=True))

    def _usual(self, fix: Fix, ways: Ways, first: Call) -> Route | None:
        """To a call that it is sailing past: what is left of the published route, if that is still a way."""
        if first is fix.passage.call:
            return ways[first.port, fix.rest.via]
        passed = fix.passage.route.via[: fix.passed]
        published = tuple(
            [name for name in published_passage(self.network, first).route.via if name not in passed]
        )
        there = [way for (port, _), way in ways.items() if port == first.port]
        deep_enough = [way for way in there if fits(self.network, fix.passage.vessel, way)]
        return ways.get((first.port, published)) or next(iter(deep_enough or there), None)

    def _wake(self, fix: Fix) -> _Wake:
        """A first passage began at a position, and may have turned back from it."""
        passage, at = fix.passage, fix.old
        if passage.before:
            return _Wake(passage.before.port, fix.sailed_nmi)
        if at is None or at.last_port is None or at.sailed_nmi is None:
            return _Wake(None, None)
        onward_nmi = self.network.chart.nmi(at.last_port, passage.call.port)
        turned = (
            at.ways is None
            and passage.call.port != passage.vessel.calls[0].port
            and onward_nmi is not None
            and passage.nmi == at.sailed_nmi + onward_nmi
        )
        return _Wake(
            at.last_port, abs(at.sailed_nmi - fix.sailed_nmi) if turned else at.sailed_nmi + fix.sailed_nmi
        )

    def _priced_wake(self, fix: Fix, made: Sequence[Passage], wake: _Wake) -> _Wake:
        """last_port prices the carbon ahead, so it looks back past calls that end no priced voyage."""
        at = fix.passage.vessel.record.position
        port, nmi = (at.last_port, at.sailed_nmi or 0.0) if at else (None, 0.0)
        for passage in made:
            ends_voyage = ends_priced_voyage(self.network, passage.call)
            port, nmi = (passage.call.port, 0.0) if ends_voyage else (port, nmi + passage.nmi)
        if port_carbon_per_t(self.network, port) == port_carbon_per_t(self.network, wake.last_port):
            return wake
        return _Wake(port, None if port is None else nmi + fix.sailed_nmi)


def _as_json(port: str, way: Route) -> dict[str, Any]:
    """Of a Way. A position validates all of its own at once."""
    nmi = min(max(way.nmi, 0.0), limits.DISTANCE_NMI)
    marks = zip(way.via, way.at_nmi, strict=True)
    via = [{"waterway": name, "at_nmi": min(max(at_nmi, 0.0), nmi)} for name, at_nmi in marks]
    return {"to": port, "nmi": nmi, "via": via}
