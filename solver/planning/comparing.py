"""Two plans of a network side by side, in what still lies ahead of both."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from solver.collector import collector_paused
from solver.model.comparing import Figure, PlanComparison, WeighedDifference
from solver.model.plan import Difference, PlannedCall, Shipment, Whole
from solver.planning.whole import whole_of
from solver.prepare.roll_cargo import roll_cargo
from solver.report import words
from solver.report.differences import Names, Place, cargo_difference, same_extra_calls, voyage_differences
from solver.report.plans import rounded
from solver.report.sending.outlooks import Planned
from solver.rules.case import Case
from solver.rules.legs import Itinerary, VesselLeg, itinerary_of
from solver.rules.schedule import schedule_of
from solver.rules.tolerances import ROUNDING_H

_REROUTE_AS_DELAY_H = 24.0  # a cargo's new way ranks with this much delay to the same TEU
_OF_ROTATION = ("omit", "reinstate", "extra_call", "divert", "reorder")


class _Weighed(NamedTuple):
    difference: Difference
    teu: float
    hours: float  # by which the TEU are weighed


class _Side:
    """One of the two plans, from the later of their moments on."""

    def __init__(self, planned: Planned, now: datetime) -> None:
        self.planned, self.plan, self.snapshot, self.now = planned, planned.plan, planned.snapshot, now
        self.cargo = {cargo.id: cargo for cargo in self.snapshot.cargo}
        self.moves = {one.id: itinerary_of(one.legs) for one in self.plan.cargo if one.moved}
        self.calls = {call.id: call for voyage in self.plan.vessels for call in voyage.calls}
        self.done = {call.id for call in self.calls.values() if self.is_past(call.departure)}
        self.berthed = {call.id for call in self.calls.values() if self.is_past(call.berth)}
        self.omitted = planned.omitted()
        self.published = {call.id for vessel in planned.published.vessels for call in vessel.calls}

    def figures(self, is_whole: bool) -> Whole:
        return whole_of(self.plan if is_whole else self.plan.model_copy(update={"whole": None}))

    def is_past(self, time: datetime) -> bool:
        """Nothing is in a plan of the present moment."""
        return self.snapshot.as_of < self.now and time <= self.now

    def is_extra(self, call: PlannedCall) -> bool:
        return call.extra or call.id not in self.published

    def ahead(self) -> list[Place]:
        made = ((voyage.id, call) for voyage in self.plan.vessels for call in voyage.calls)
        return [(vessel, call.id, call.port) for vessel, call in made if call.id not in self.done]

    def shipments(self, among: Collection[str]) -> list[Shipment]:
        listed = (one for one in self.plan.cargo if one.id in among)
        return [one for one in listed if one.delivered is None or one.delivered >= self.now]

    def legs(self, cargo: str) -> Itinerary:
        return self.moves[cargo] if cargo in self.moves else itinerary_of(self.cargo[cargo].legs)

    def legs_ahead(self, cargo: str) -> Itinerary | None:
        """None once it is delivered, or on its last charter."""
        legs = self.legs(cargo)
        if self.snapshot.as_of == self.now:
            return legs
        case, departures_h = self._followed
        rolled = roll_cargo(case, self.cargo[cargo], legs, departures_h, self.done, self.now)
        return None if rolled is None else itinerary_of(rolled.legs)

    @cached_property
    def _followed(self) -> tuple[Case, dict[str, float]]:
        case = Case(self.snapshot, self.planned.request.events, self.planned.request.options)
        schedule = schedule_of(self.plan, case.clock)
        return case.making(schedule), schedule.departures_h()


@collector_paused()
def compare(plan: Planned, other: Planned) -> PlanComparison:
    """What `plan` does otherwise than `other`."""
    now = max(plan.snapshot.as_of, other.snapshot.as_of)
    ours, theirs = _Side(plan, now), _Side(other, now)
    is_whole = plan.began == other.began
    one, two = ours.figures(is_whole), theirs.figures(is_whole)
    is_same_span = is_whole or plan.snapshot.as_of == other.snapshot.as_of
    is_same_money = is_same_span and ours.plan.currency == theirs.plan.currency
    shared = ours.cargo.keys() & theirs.cargo.keys()
    shipments = ours.shipments(shared), theirs.shipments(shared)
    late_teu = [sum(one.teu for one in side if one.late_hours > ROUNDING_H) for side in shipments]
    undelivered_teu = [sum(one.teu for one in side if one.delivered is None) for side in shipments]
    return PlanComparison(
        as_of=now,
        currency=ours.plan.currency,
        basis="whole" if is_whole else "own",
        total=_figure(one.total, two.total, is_same_money),
        recovery_cost=_figure(one.recovery_cost, two.recovery_cost, is_same_money),
        co2_t=_figure(one.co2_t, two.co2_t, is_same_span),
        late_teu=_figure(late_teu[0], late_teu[1]),
        undelivered_teu=_figure(undelivered_teu[0], undelivered_teu[1]),
        differences=_Differences(ours, theirs).weightiest_first(),
        warnings=list(_warnings(ours, theirs, is_same_span)),
    )


def _figure(plan: float, other: float, is_comparable: bool = True) -> Figure:
    difference = rounded(plan - other, 3) if is_comparable else None
    return Figure(plan=rounded(plan, 3), other=rounded(other, 3), difference=difference)


def _warnings(ours: _Side, theirs: _Side, is_same_span: bool) -> Iterator[str]:
    if not is_same_span:
        moments = " and ".join(words.moment(side.snapshot.as_of) for side in (ours, theirs))
        yield (
            f"Cost and CO2 can't be compared: they count from {moments}, and the plans have no whole figures "
            "from one start. Update the earlier plan to the later moment, and compare that."
        )
    if ours.plan.currency != theirs.plan.currency:
        yield f"Costs can't be compared: the other plan's are in {theirs.plan.currency}."
    elif ours.snapshot.costs != theirs.snapshot.costs:
        yield "The plans were made at different prices, which account for some of the difference in cost."
    if ours.published != theirs.published or ours.planned.published.as_of != theirs.planned.published.as_of:
        yield "The plans start from different snapshots. Calls and cargo that only one has are left out."


class _Differences:
    def __init__(self, ours: _Side, theirs: _Side) -> None:
        self.ours, self.theirs = ours, theirs
        extras = {call.id for call in theirs.calls.values() if theirs.is_extra(call)}
        ids = same_extra_calls(theirs.ahead(), ours.ahead(), extras)
        # Their extra calls go by our ids, unless one of theirs already has that id.
        self.ids = ids if (theirs.calls.keys() - ids.keys()).isdisjoint(ids.values()) else {}
        self.charted = ours.snapshot.routed_waterways() & theirs.snapshot.routed_waterways()
        self.new, self.old = self._rotations(ours, theirs, {}), self._rotations(theirs, ours, self.ids)
        renamed = [
            call.model_copy(update={"id": self.ids.get(call.id, call.id)}) for call in theirs.calls.values()
        ]
        self.now = Names([theirs.snapshot, ours.snapshot], list(ours.calls.values()))
        self.then = Names([ours.snapshot, theirs.snapshot], renamed)

    def weightiest_first(self) -> list[WeighedDifference]:
        """Changes of rotation by their TEU, and then the rest by TEU and hours."""
        found = [*self._of_calls(), *self._of_cargo()]
        found.sort(
            key=lambda one: (one.difference.type not in _OF_ROTATION, -one.teu * one.hours, -one.hours)
        )
        return [WeighedDifference(**dict(difference), teu=teu) for difference, teu, _ in found]

    def _rotations(self, side: _Side, rival: _Side, ids: Mapping[str, str]) -> dict[str, list[PlannedCall]]:
        """The calls ahead that the rival makes, omits or does not add, with nothing in them that is past."""
        open_to_rival = (rival.calls.keys() - rival.done) | rival.omitted
        berthed = side.berthed | rival.berthed  # if it is trapped there, an update gives it a new berth time
        rotations: dict[str, list[PlannedCall]] = {}
        for voyage in side.plan.vessels:
            rotations[voyage.id] = []
            for call in voyage.calls:
                if call.id not in side.done and (call.id in open_to_rival or side.is_extra(call)):
                    rest = {
                        "id": ids.get(call.id, call.id),
                        "extra": side.is_extra(call),
                        "arrival": max(call.arrival, side.now),
                        "berth": side.now if call.id in berthed else call.berth,
                        "via": [
                            t for t in call.via if not side.is_past(t.entry) and t.waterway in self.charted
                        ],
                    }
                    rotations[voyage.id].append(call.model_copy(update=rest))
        return rotations

    def _of_calls(self) -> Iterator[_Weighed]:
        for vessel in sorted({*self.new, *self.old}):
            old, new = self.old.get(vessel, []), self.new.get(vessel, [])
            for difference in voyage_differences(vessel, old, new, self.then, self.now):
                calls = [call for call in (*old, *new) if call.id == difference.call]
                teu = max(call.loaded_teu + call.discharged_teu for call in calls)
                if difference.type == "divert":
                    teu = calls[-1].aboard_teu - calls[-1].loaded_teu + calls[-1].discharged_teu
                shift = abs(calls[-1].departure - calls[0].departure)
                hours = shift.total_seconds() / 3600 if difference.type == "retime" else 1.0
                yield _Weighed(difference, rounded(teu, 6), hours)

    def _of_cargo(self) -> Iterator[_Weighed]:
        ours, theirs = self.ours, self.theirs
        for name, cargo in ours.cargo.items():
            if name not in theirs.cargo:
                continue
            if name in ours.moves or name in theirs.moves or cargo.legs != theirs.cargo[name].legs:
                old, new = theirs.legs_ahead(name), ours.legs_ahead(name)
                if old is not None and new is not None:
                    difference = cargo_difference(cargo, self._renamed(old), new, self.then, self.now)
                    if difference is not None:
                        yield _Weighed(difference, cargo.teu, _REROUTE_AS_DELAY_H)

    def _renamed(self, legs: Itinerary) -> Itinerary:
        ids = self.ids
        return tuple(
            leg._replace(
                load=leg.load and ids.get(leg.load, leg.load),
                discharge=ids.get(leg.discharge, leg.discharge),
            )
            if isinstance(leg, VesselLeg)
            else leg
            for leg in legs
        )
