"""The pins that hold a plan to given voyages and itineraries: keep_orders, keep_moves and on_time."""

from collections.abc import Sequence

from solver.audit.allowed import can_be_sailed, is_allowed
from solver.model.decisions import CallDecision, Decisions, TransitDecision, VesselDecision
from solver.rules.case import Case
from solver.rules.legs import Itinerary
from solver.rules.schedule import Schedule, decided_voyage
from solver.search.workspace.given import (
    decided_itineraries,
    give_times,
    given_visits,
    is_fully_timed,
    priceable,
)
from solver.search.workspace.space import Workspace


class Kept:
    """A pin that the events have overtaken lapses, since a planner can't know that before asking."""

    def __init__(
        self, case: Case, earlier: Decisions, published: Schedule, given: Sequence[VesselDecision] = ()
    ) -> None:
        """The case has the earlier plan's extra calls. `published` is the undisrupted plan.

        The `given` voyages break no rule, and are kept with whatever times they have.
        """
        self.case = case
        self.lapsed: list[str] = []  # vessels and cargoes
        self._given = list(given)
        self._schedule = Schedule({voyage.id: given_visits(case, voyage) for voyage in given}, {})
        ordered = {vessel.id: vessel for vessel in earlier.vessels}
        for name in dict.fromkeys(case.pins.on_time):
            if name in case.hit:
                self.lapsed.append(name)
            else:
                self._given.append(decided_voyage(case.clock, name, published.voyages[name]))
        for name in dict.fromkeys(case.pins.keep_orders):
            if name not in ordered or not self._keep_voyage(ordered[name]):
                self.lapsed.append(name)
        moves = decided_itineraries(earlier) if case.pins.keep_moves else {}
        for name in dict.fromkeys(case.pins.keep_moves):
            if not self._keep_move(name, moves.get(name, case.cargoes[name].booking)):
                self.lapsed.append(name)

    def workspace(self) -> Workspace:
        space = Workspace(self.case.keeping(self._schedule))
        give_times(space, self._given)
        return space

    def _keep_voyage(self, ordered: VesselDecision) -> bool:
        case = self.case
        visits = given_visits(case, ordered)
        if not is_allowed(case, ordered.id, visits):
            return False
        self._schedule.voyages[ordered.id] = visits
        if ordered.id in case.hit:  # any other has no choice of route, and is late only while it has a reason
            keeps_times = is_fully_timed(visits) and can_be_sailed(case, visits)
            self._given.append(ordered if keeps_times else _untimed(ordered))
        return True

    def _keep_move(self, name: str, legs: Itinerary) -> bool:
        case = self.case
        cargo = case.cargoes[name]
        if legs != cargo.booking:
            may_take = all(
                leg.strategy in case.strategies or leg.counts_as_booked(cargo.booking) for leg in legs
            )
            is_free = case.is_free(cargo) and name not in case.pins.keep_cargo
            if not (may_take and is_free and priceable(case, {name: legs})):
                return False
        calls = [call for leg in legs for call in (leg.load, leg.discharge) if call]
        if not all(map(self._may_be_made, calls)):
            return False
        self._schedule.itineraries[name] = legs
        return True

    def _may_be_made(self, name: str) -> bool:
        case = self.case
        call = case.calls[name]
        if kept := self._schedule.voyages.get(call.vessel):
            return any(visit.call == name for visit in kept)
        if call.is_extra:
            return call.vessel in case.hit and case.may_use(call.vessel, "extra_call")
        return name not in case.pins.omit_calls


def _untimed(ordered: VesselDecision) -> VesselDecision:
    calls = []
    for call in ordered.calls:
        via = call.via and [TransitDecision(waterway=transit.waterway) for transit in call.via]
        calls.append(CallDecision(id=call.id, port=call.port, extra=call.extra, via=via))
    return VesselDecision(id=ordered.id, calls=calls)
