"""Where a vessel is at a later moment, and the calls that it still has before it."""

import math
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from solver.audit.case import Case
from solver.audit.fleet import Ship, Stop
from solver.audit.harbour import Harbour
from solver.audit.schedule import ROUNDING_H, Visit
from solver.model import limits
from solver.model.snapshot import Position, Vessel


class RolledVessel(NamedTuple):
    vessel: Vessel
    visits: list[Visit]  # the rest of the plan followed, still in hours after the old as_of


def sailed_from(vessel: Vessel) -> str | None:
    """The port that a vessel under way last left. `_diverted` says why that may not be last_port."""
    if vessel.position is None:
        return None
    origin = (vessel.position.meta or {}).get("sailed_from")
    return origin if isinstance(origin, str) else vessel.position.last_port


def roll_vessel(case: Case, ship: Ship, visits: Sequence[Visit], moment: datetime) -> RolledVessel | None:
    """The vessel at `moment`, having followed `visits`. None once it has made every call."""
    now_h = case.clock.hours(moment)
    done = next((i for i, visit in enumerate(visits) if visit.departure_h > now_h), None)
    if done is None:
        return None
    rotation = [case.stops[visit.call] for visit in visits]
    stop, visit = rotation[done], visits[done]
    listed = _relisted(case, ship, rotation, done, arrived=visit.arrival_h <= now_h)
    state: dict[str, Any] = {"position": None, "work_left_hours": None}
    if stop.alongside or visit.berth_h <= now_h:
        harbour = case.harbours[stop.port]
        working = visit.berth_h <= now_h
        state["work_left_hours"] = _work_h(harbour, now_h, visit.departure_h) if working else stop.work_h
        berth_h = harbour.opens_h(now_h) if working else visit.berth_h
        visit = visit._replace(arrival_h=max(visit.arrival_h, now_h), berth_h=berth_h)
    elif visit.arrival_h <= now_h:
        queued_h = _queued_h(case, ship, rotation[done:], visit, moment)
        passage = _Passage(case, ship, rotation[done - 1] if done else None, stop, 1.0)
        state["position"] = passage.position(stop).model_copy(update={"queued_hours": queued_h})
        visit = visit._replace(arrival_h=now_h)
    else:
        start_h = visits[done - 1].departure_h if done else ship.delay_h
        share = (now_h - start_h) / (visit.arrival_h - start_h) if now_h > start_h else 0.0
        passage = _Passage(case, ship, rotation[done - 1] if done else None, stop, share)
        state["position"] = passage.position(listed[0])
    calls = [ship.record.calls[stop.rank] for stop in listed]
    if state["position"] is None and not stop.alongside and calls[0].arrival > moment:
        # It was pulled ahead and is at work already. With its published arrival it would not be in port yet.
        berthed, promised = case.clock.time(visits[done].berth_h), calls[0].departure or calls[0].arrival
        calls[0] = calls[0].model_copy(update={"arrival": berthed, "departure": promised})
    state["off_schedule"] = (
        len(listed) > len(rotation) - done
        or any(one.rank > other.rank for one, other in pairwise(listed))
        or any(v.departure_h > case.stops[v.call].etd_h + ROUNDING_H for v in visits[done:])
    )
    return RolledVessel(ship.record.model_copy(update=state | {"calls": calls}), [visit, *visits[done + 1 :]])


def _relisted(case: Case, ship: Ship, rotation: list[Stop], done: int, arrived: bool) -> list[Stop]:
    """The remaining calls, and in its old place each omitted call that the vessel has not yet passed."""
    made = {stop.id for stop in rotation}
    gaps: dict[int, list[Stop]] = {}
    for omitted in (stop for stop in ship.stops if stop.id not in made):
        place = max((i + 1 for i, stop in enumerate(rotation) if stop.rank < omitted.rank), default=0)
        if place > done or (place == done and not arrived):
            gaps.setdefault(place, []).append(omitted)

    def joined(stops: Sequence[Stop]) -> bool:
        return all(case.nmi(one.port, other.port) is not None for one, other in pairwise(stops))

    listed: list[Stop] = []
    for place in range(done, len(rotation)):
        gap, after = gaps.get(place, []), rotation[place]
        if joined([*listed[-1:], *gap, after]):
            listed += gap
        else:  # a swap has given them new neighbours, and a published passage needs a distance
            for omitted in gap:
                listed += [omitted] if joined([*listed[-1:], omitted, after]) else []
        listed.append(after)
    return listed


def _work_h(harbour: Harbour, start_h: float, end_h: float) -> float:
    """The hours of normal work that the port does between two times."""
    edges = {edge for span in harbour.rates for edge in span[:2] if start_h < edge < end_h}
    return sum(harbour.rate_at(a) * (b - a) for a, b in pairwise([start_h, *sorted(edges), end_h]))


def _queued_h(case: Case, ship: Ship, rest: list[Stop], visit: Visit, moment: datetime) -> float:
    """Time at anchor counts from the berth bound, so that the vessel keeps its very place in the queue."""
    joined_h = max(visit.arrival_h, case.berth_bounds_h(rest)[0])
    at = ship.record.position
    if at and at.to_go_nmi == 0 and rest[0].rank == 0 and joined_h <= ROUNDING_H:
        joined_h -= at.queued_hours
    # Through microseconds, as an event's times go, so that joining just as a queue forms stays in it.
    queued_h = round((case.clock.hours(moment) - joined_h) * 3600, 6) / 3600
    return min(max(queued_h, 0.0), limits.HORIZON_DAYS * 24.0)


class _Passage:
    """A passage of the plan, of which `share` has been sailed."""

    def __init__(self, case: Case, ship: Ship, before: Stop | None, stop: Stop, share: float) -> None:
        self.case, self.ship, self.before, self.stop, self.share = case, ship, before, stop, share
        self.nmi = case.passage_nmi(before, stop) or 0.0
        self.left_nmi = self.nmi * (1 - share)
        self.origin = before.port if before else sailed_from(ship.record)

    def position(self, first: Stop) -> Position:
        """For a vessel whose first listed call is `first`."""
        at = self.ship.record.position
        if at and not self.before and not self.share and first.rank == 0:
            return at
        if first.port != self.stop.port:
            return self._diverted(first)
        last_port, sailed_nmi = (self.before.port, self.nmi * self.share) if self.before else self._way_back()
        return self._at(self.left_nmi, last_port, sailed_nmi)

    def _way_back(self) -> tuple[str | None, float | None]:
        """On a first passage, which began at a position and may have turned back from it."""
        at, moved_nmi = self.ship.record.position, self.nmi * self.share
        if at is None or at.last_port is None or at.sailed_nmi is None:
            return None, None
        onward_nmi = self.case.nmi(at.last_port, self.stop.port)
        turned = (
            self.stop.port != self.ship.stops[0].port
            and onward_nmi is not None
            and self.nmi == at.sailed_nmi + onward_nmi
        )
        return at.last_port, abs(at.sailed_nmi - moved_nmi) if turned else at.sailed_nmi + moved_nmi

    def _diverted(self, omitted: Stop) -> Position:
        """The position of a vessel that is sailing past its first listed call, which the plan omits.

        A position knows the way to two ports. One must be the omitted call's, so last_port names the port
        that the vessel is heading for: with the port that it left, holding its course would be a detour.
        """
        from_start = self.case.passage_nmi(self.before, omitted)
        from_end = self.case.nmi(self.stop.port, omitted.port) or 0.0
        share, nmi = self.share, self.nmi
        to_go_nmi = self.left_nmi + from_end
        if from_start is not None:
            to_go_nmi = min(to_go_nmi, nmi * share + from_start)
            if abs(from_start - from_end) <= nmi <= from_start + from_end:
                # Stewart's theorem: the distance across the triangle that the three ports make.
                square = (1 - share) * from_start**2 + share * from_end**2 - share * (1 - share) * nmi**2
                to_go_nmi = math.sqrt(max(square, 0.0))
        # Distances need not obey the triangle inequality, and the omitted port must not become a shortcut.
        to_go_nmi = max(to_go_nmi, self.left_nmi - (self.case.nmi(omitted.port, self.stop.port) or 0.0))
        if self.before and not share:
            return self._at(to_go_nmi, self.before.port, 0.0)
        return self._at(to_go_nmi, self.stop.port, self.left_nmi)

    def _at(self, to_go_nmi: float, last_port: str | None, sailed_nmi: float | None) -> Position:
        return Position(
            to_go_nmi=min(to_go_nmi, limits.DISTANCE_NMI),
            last_port=last_port,
            sailed_nmi=sailed_nmi and min(sailed_nmi, limits.DISTANCE_NMI),
            meta={"sailed_from": self.origin} if self.origin not in (None, last_port) else None,
        )
