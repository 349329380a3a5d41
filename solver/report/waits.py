"""What keeps a vessel in port beyond its work: the events, its cargo, or a full quay."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from solver.audit.verdict import Made, Verdict
from solver.model.causes import Cause
from solver.report.ordering import NOTICEABLE_H
from solver.report.troubles import JUST_BEFORE_H, Delay, port_hold_up, soonest_departure_h, wanted_from_h
from solver.rules.case import Case
from solver.rules.fleet import Call
from solver.rules.itineraries import Demand, demands, follow
from solver.rules.legs import Itinerary
from solver.rules.tolerances import ROUNDING_H
from solver.search.findings import HOLD_MARGIN_H

_Need = tuple[str, Demand]  # with the cargo that has it


def _last_first(need: _Need) -> float:
    return -need[1].not_before_h


class Hold(NamedTuple):
    cause: Cause
    cargo: list[str]  # the last to let it leave first


class Waits:
    def __init__(self, case: Case, verdict: Verdict) -> None:
        self.case = case
        self.verdict = verdict
        self._ahead: dict[str, Call | None] = {}  # by call, so far: see _berthed_after

    @cached_property
    def calls_at(self) -> dict[str, list[Made]]:
        """The calls that each port gets."""
        calls = defaultdict(list)
        for made in self.verdict.made.values():
            calls[made.passage.call.port].append(made)
        return calls

    @cached_property
    def _departures_h(self) -> dict[str, float]:
        return self.verdict.departures_h()

    @cached_property
    def _demands(self) -> dict[str, list[_Need]]:
        """By call, the cargo that makes it late, the last to let it leave first."""
        needs = defaultdict(list)
        for cargo, demand in sorted(self.verdict.holds, key=_last_first):
            needs[demand.call].append((cargo, demand))
        return needs

    @cached_property
    def _cargo_at(self) -> dict[str, list[str]]:
        """By call, what it loads and lands."""
        cargo_at = defaultdict(list)
        for name in self.case.cargoes:
            for leg in self._legs(name):
                for call in leg.calls:
                    cargo_at[call].append(name)
        return cargo_at

    def hold(self, made: Made) -> Hold | None:
        """Where a late call leaves as soon as its cargo lets it, and the events would let it go sooner."""
        needs = self._demands.get(made.visit.call, [])
        if needs and port_hold_up(self.case, made) and self._for_cargo(made) is None:
            return None
        return self._hold(made, needs)

    def hold_in_window(self, made: Made) -> Hold | None:
        """The same for a call that is not late."""
        case, call = self.case, made.visit.call
        needs = []
        for name in self._cargo_at.get(call, ()):
            cargo = case.cargoes[name]
            timed = follow(case, cargo, self._legs(name), self._departures_h)
            needs += [(name, demand) for demand in demands(case, cargo, timed) if demand.call == call]
        return self._hold(made, sorted(needs, key=_last_first))

    def _hold(self, made: Made, needs: Sequence[_Need]) -> Hold | None:
        from_h = made.visit.departure_h - HOLD_MARGIN_H
        awaited = [name for name, demand in needs if demand.not_before_h > from_h]
        if not awaited:
            return None
        cause = self._cargo_cause(needs[0])
        is_on_board = cause.kind == "delivery_window"
        return Hold(
            cause, [name for name in awaited if self._is_delivered_at(name, made.visit.call) == is_on_board]
        )

    def for_berth(self, made: Made) -> Cause | None:
        """With whatever else kept it before that."""
        call = made.passage.call
        ahead = self._berthed_after(made)
        if not (ahead or (call.vessel not in self.case.hit and call.id in self.verdict.giving_way)):
            return None
        first = port_hold_up(self.case, made) or self._for_cargo(made)
        behind = first.cause if first and (first.cause.port or first.hours >= NOTICEABLE_H) else None
        return Cause(kind="no_berth", call=call.id, vessel=ahead.vessel if ahead else None, behind=behind)

    def set_by_others(self, made: Made) -> Cause | None:
        """The berth or the cargo that sets a call's time, however soon the vessel comes."""
        hold = self.hold(made)
        if hold and not self._berthed_after(made):
            return hold.cause
        return self.for_berth(made)

    def delays(self, made: Made) -> list[Delay]:
        """For the events, then for cargo, and then for a berth."""
        for_cargo = self._for_cargo(made)
        delays = [delay for delay in (port_hold_up(self.case, made), for_cargo) if delay]
        if cause := self.for_berth(made):
            let_go_h = max(self._could_leave_h(made), self._held_until_h(made))
            delays.append(Delay(made.visit.departure_h - let_go_h, cause))
        return delays

    def _could_leave_h(self, made: Made) -> float:
        return soonest_departure_h(self.case, made, wanted_from_h(self.case, made))

    def _held_until_h(self, made: Made) -> float:
        needs = self._demands.get(made.visit.call)
        return needs[0][1].not_before_h if needs else 0.0

    def _for_cargo(self, made: Made) -> Delay | None:
        """How much later its cargo lets a call end than it could otherwise."""
        needs = self._demands.get(made.visit.call)
        if not needs:
            return None
        held_h = self._held_until_h(made) - self._could_leave_h(made)
        return Delay(held_h, self._cargo_cause(needs[0])) if held_h > ROUNDING_H else None

    def _cargo_cause(self, need: _Need) -> Cause:
        cargo, demand = need
        call = demand.call
        until = self.case.clock.time(demand.not_before_h)
        if self._is_delivered_at(cargo, call):
            return Cause(kind="delivery_window", call=call, until=until)
        legs = self._legs(cargo)
        loading = next(place for place, leg in enumerate(legs) if leg.load == call)
        return Cause(
            kind="awaits_cargo", call=call, until=until, vessel=legs[loading - 1].vessel if loading else None
        )

    def _legs(self, cargo: str) -> Itinerary:
        journey = self.verdict.journeys.get(cargo)
        return journey.legs if journey else self.case.cargoes[cargo].booking

    def _is_delivered_at(self, cargo: str, call: str) -> bool:
        return self._legs(cargo)[-1].discharge == call

    def _berthed_after(self, made: Made) -> Call | None:
        """The call whose berth this one takes the moment that it is free, in a port that was full."""
        if made.visit.call not in self._ahead:
            self._ahead[made.visit.call] = self._find_ahead(made)
        return self._ahead[made.visit.call]

    def _find_ahead(self, made: Made) -> Call | None:
        case, call = self.case, made.passage.call
        if call.port not in case.berths:
            return None
        berth_h = made.visit.berth_h
        visits = (other.visit for other in self.calls_at[call.port])
        there = [visit for visit in visits if visit.berth_h <= berth_h - JUST_BEFORE_H < visit.departure_h]
        if len(there) < case.berths[call.port]:
            return None
        leaving = (case.calls[visit.call] for visit in there if visit.departure_h <= berth_h + ROUNDING_H)
        return next((other for other in leaving if other.vessel != call.vessel), None)
