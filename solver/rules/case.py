"""A case: a snapshot under its events and options. It knows who is hit, and so what may change."""

import copy
from collections.abc import Mapping, Sequence

from solver.model.events import Event
from solver.model.notes import notes_on
from solver.model.options import Options, Pins
from solver.model.snapshot import Snapshot
from solver.rules import reach
from solver.rules.berthing import overruns
from solver.rules.cargo import Cargo, cargoes_of
from solver.rules.chart import Chart
from solver.rules.events import apply_event
from solver.rules.fleet import Call, Vessel, extra_call
from solver.rules.itineraries import booking_fails
from solver.rules.network import Network, by_id
from solver.rules.passages import published_passage
from solver.rules.schedule import Schedule
from solver.rules.stowage import Stowage


class Case(Network):
    def __init__(self, snapshot: Snapshot, events: Sequence[Event], options: Options) -> None:
        super().__init__(snapshot, options)
        self.kept = Schedule({}, {})  # the voyages and itineraries of an earlier plan that pins hold on to
        self.notes = notes_on(snapshot, self.costs)
        self.chart = self.notes.recall("chart", lambda: Chart(snapshot.distances))
        self.published_routes = self.notes.recall("published routes", dict)
        self.cargoes, self.booked = self.notes.recall("cargo", self._read_cargo)
        self.overbooked = {
            name
            for name, vessel in self.vessels.items()
            if self.booked.overloads(vessel, [call.id for call in vessel.calls])
        }
        self._fails_as_published: dict[str, bool] = self.notes.recall("fails as published", dict)  # so far
        self._apply(events)

    def _read_cargo(self) -> tuple[dict[str, Cargo], Stowage]:
        cargoes = cargoes_of(sorted(self.snapshot.cargo, key=by_id), self.costs, self.clock)
        booked = Stowage()
        for cargo in cargoes.values():
            booked.add(cargo.booking, cargo.teu)
        return cargoes, booked

    def under(self, events: Sequence[Event]) -> "Case":
        """The same snapshot and options under other events."""
        other = copy.copy(self)
        other.clear_events()
        other._apply(events)
        return other

    def unpinned(self) -> "Case":
        other = copy.copy(self)
        other.pins = Pins()
        other.barred = {}
        other.kept = Schedule({}, {})
        return other

    def keeping(self, kept: Schedule) -> "Case":
        other = copy.copy(self)
        other.kept = kept
        return other

    def making(self, schedule: Schedule) -> "Case":
        """The case with a schedule's extra calls among its `calls`. Whatever reads a schedule needs it."""
        extras: dict[str, Call] = {}
        for vessel, visits in schedule.voyages.items():
            for visit in visits:
                if visit.extra_port in self.ports and visit.call not in self.published_calls:
                    call = extra_call(visit.call, vessel, self.ports[visit.extra_port], self.costs)
                    extras.setdefault(call.id, call)
        return self.with_extra_calls(extras)

    def with_extra_calls(self, extras: Mapping[str, Call]) -> "Case":
        """In place of any that it has."""
        if not extras and self.calls is self.published_calls:
            return self
        other = copy.copy(self)
        other.calls = {**self.published_calls, **extras}
        return other

    def is_struck(self, call: Call) -> bool:
        """Whether the call can't keep its published times, even if the one before it does."""
        if call.is_extra:
            return False
        passage = published_passage(self, call)
        return overruns(self, call) or passage.is_too_fast or passage.is_held_up

    def put_back_h(self, call: Call) -> float:
        """Of a published call. See `reach.put_back_h`."""
        if call.id not in self._put_back_h:
            self._put_back_h[call.id] = reach.put_back_h(self, call)
        return self._put_back_h[call.id]

    def is_free(self, cargo: Cargo) -> bool:
        """Whether it may leave its booking in any plan. Other cargo may only if a booked vessel is late."""
        vessels = cargo.booked_vessels
        if not cargo.booking or not self.hit.isdisjoint(vessels):
            return True
        if len(vessels) < len(cargo.booking):  # events may delay its other legs
            return booking_fails(self, cargo)
        if cargo.like not in self._fails_as_published:
            self._fails_as_published[cargo.like] = booking_fails(self, cargo)
        return self._fails_as_published[cargo.like]

    def _apply(self, events: Sequence[Event]) -> None:
        self.events = events
        self._put_back_h: dict[str, float] = {}  # so far
        for event in events:
            apply_event(event, self)
        self.hit = {name for name, vessel in self.vessels.items() if self._is_hit(vessel)}

    def _is_hit(self, vessel: Vessel) -> bool:
        if vessel.delays_h or vessel.record.off_schedule or vessel.id in self.overbooked:
            return True
        return any(self.is_struck(call) for call in vessel.calls)
