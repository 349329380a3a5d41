"""The rotations that one hit vessel may sail, and ways to make one from another."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.limits import EXTRA_CALLS
from solver.rules.reach import OUT_OF_REACH_H, locks
from solver.search.kernels import routes
from solver.search.workspace.extras import TROUBLED_H
from solver.search.workspace.space import Rotation, Workspace

START = -1  # in place of the stop before the first

_TWINS_TRIED = 2  # of the other calls in one port, the nearest first. Farther ones seldom serve its cargo.
_NEIGHBOUR_REACH = 2  # places that a neighbour moves a call by. Each one more adds two neighbours a call.


class _Locks(NamedTuple):
    needed: set[int]
    sections: dict[int, int]  # locked calls cut the rotation into sections, and no call leaves its own


class Rotations:
    """A vessel's published calls have consecutive numbers, so the lower number is the earlier call.

    A rotation's core is its published calls. Edits are made to that, and the extra calls are put back after.
    """

    def __init__(self, space: Workspace, vessel: int, also_made: Sequence[int] = ()) -> None:
        self.space = space
        self.vessel = vessel
        case = space.case
        stops = space.numbers.stops[vessel]
        self.published = tuple(stops.calls)
        self.strategies = space.strategies_of(vessel)
        self.extras = tuple(stops.extras) if "extra_call" in self.strategies else ()
        self.calls = {
            stop: case.calls[space.numbers.call_ids[stop]] for stop in (*stops.calls, *stops.extras)
        }
        self.barred = {stop for stop, call in self.calls.items() if call.id in case.pins.omit_calls}
        self._pinned = {stop for stop, call in self.calls.items() if call.id in case.pins.make_calls}
        self._pinned.update(also_made)
        locked_with_last = self._locked(makes_last=True)
        locked_without = self._locked(makes_last=False)
        self._with_last = self._locks(locked_with_last)
        self._without_last = self._locks(locked_without)
        self.locked = locked_with_last & locked_without  # in any rotation
        self.needed = self.locked | self._pinned
        self.plainest = tuple(stop for stop in self.published if stop not in self.barred)
        self.unlocked = [stop for stop in self.plainest if stop not in self.locked]
        self.troubled = [stop for stop in self.plainest if space.put_back_h[stop] > TROUBLED_H]
        self.service = case.vessels[space.numbers.vessel_ids[vessel]].service
        self.ports = {stop: space.numbers.port[call.port] for stop, call in self.calls.items()}
        self.twins = {stop: self._twins(stop) for stop in self.published}
        self.nmi_between = self._distances()
        self._per_nmi = space.state.fleet.vessels[vessel].worth_per_nmi
        usual = [space.book.routes[space.state.fleet.stops[stop].published_route] for stop in self.published]
        self.usual_nmi = [route.nmi for route in usual]  # of each published passage
        self._published_nmi = sum(self.usual_nmi)

    @cached_property
    def rules_by_call(self) -> dict[str, NDArray[np.bool_]]:
        """By the fields of state.sketch.SketchedCall."""
        stops_with = {
            "is_open": {*self.plainest, *self.extras},
            "is_pinned": self._pinned,
            "is_locked_with_last": self._locked(makes_last=True),
            "is_locked_without_last": self._locked(makes_last=False),
        }
        return {
            field: np.array([stop in stops for stop in self.calls]) for field, stops in stops_with.items()
        }

    def _locked(self, *, makes_last: bool) -> set[int]:
        case = self.space.case
        calls = locks(case, case.vessels[self.space.numbers.vessel_ids[self.vessel]], makes_last=makes_last)
        return {self.space.numbers.stop[call.id] for call in calls}

    def _locks(self, locked: set[int]) -> _Locks:
        """A locked call is a section of its own, with an odd number."""
        sections = {
            stop: 2 * sum(lock < stop for lock in locked) + (stop in locked) for stop in self.published
        }
        return _Locks(locked | self._pinned, sections)

    def _twins(self, stop: int) -> list[int]:
        """The other unlocked calls in its port, the nearest first."""
        twins = [other for other in self.unlocked if other != stop and self.ports[other] == self.ports[stop]]
        return sorted(twins, key=lambda twin: abs(twin - stop))

    def _distances(self) -> dict[int, dict[int, float]]:
        """In effective miles, which count a waterway's toll and the wait at it."""
        routes.draft_miles(self.space.state, self.vessel)
        count = len(self.calls)
        rows = self.space.state.draft.miles.array[: count + 1, :count].tolist()
        befores = (*self.calls, START)
        return {
            before: dict(zip(self.calls, row, strict=True)) for before, row in zip(befores, rows, strict=True)
        }

    @property
    def has_choice(self) -> bool:
        if self.space.numbers.vessel_ids[self.vessel] in self.space.case.kept.voyages:
            return False
        sections = self._with_last.sections
        can_omit = not self.needed.issuperset(self.unlocked)
        can_swap = any(sections[one] == sections[other] for one, other in pairwise(self.unlocked))
        strategies = self.strategies
        return (can_omit and "omit" in strategies) or (can_swap and "swap" in strategies) or bool(self.extras)

    def allows(self, stops: Sequence[int]) -> bool:
        strategies = self.strategies
        core = self.core(stops)
        own = self._with_last if self.published[-1] in core else self._without_last
        if not stops or not own.needed.issubset(core) or not self.barred.isdisjoint(core):
            return False
        if "omit" not in strategies and len(core) < len(self.published):
            return False
        if len(core) < len(stops) and not self._allows_extras(stops, core):
            return False
        order = [own.sections[stop] for stop in core] if "swap" in strategies else list(core)
        return order == sorted(order) and math.isfinite(self.nmi(stops))

    def _allows_extras(self, stops: Sequence[int], core: Rotation) -> bool:
        extras = set(stops).difference(core)
        omitted_ports = {self.ports[stop] for stop in self.published if stop not in core}
        if len(extras) > EXTRA_CALLS or not extras.issubset(self.extras):
            return False
        if any(self.ports[extra] in omitted_ports for extra in extras):
            return False
        if self.calls[self.published[0]].in_port and stops[0] in extras:
            return False
        return self.published[-1] not in core or stops[-1] not in extras

    def nearest_allowed(self, stops: Sequence[int]) -> Rotation:
        """The rotation, changed no more than the pins, the locks and the strategies demand."""
        core = tuple(stop for stop in self.core(stops) if stop not in self.barred)
        owed = self.needed_if(makes_last=self.published[-1] in core)
        for stop in self.plainest:
            if stop not in core and (stop in owed or "omit" not in self.strategies):
                core = reinstated(core, stop)
        in_order = tuple(sorted(core))
        mended = (tuple(stops), self.with_core(stops, core), core, self.with_core(stops, in_order), in_order)
        return next(filter(self.allows, mended), self.plainest)

    def needed_if(self, *, makes_last: bool) -> set[int]:
        return (self._with_last if makes_last else self._without_last).needed

    def core(self, stops: Sequence[int]) -> Rotation:
        last = self.published[-1]
        return tuple([stop for stop in stops if stop <= last])

    def places_for(self, stops: Sequence[int], extra: int) -> list[tuple[float, int]]:
        """Where an extra call could go, each with its detour. The shortest is first."""
        between = self.nmi_between
        first = 1 if self.calls[self.published[0]].in_port else 0
        last = len(stops) - (self.published[-1] in stops)
        places = []
        for place in range(first, last + 1):
            before = stops[place - 1] if place else START
            detour_nmi = between[before][extra]
            if place < len(stops):
                detour_nmi += between[extra][stops[place]] - between[before][stops[place]]
            if detour_nmi < math.inf:
                places.append((detour_nmi, place))
        return sorted(places)

    def with_extra(self, stops: Sequence[int], extra: int) -> Rotation:
        """Where its detour is shortest. Without it, if it can go nowhere."""
        places = self.places_for(stops, extra)
        return inserted(stops, extra, places[0][1]) if places else tuple(stops)

    def with_core(self, stops: Sequence[int], core: Rotation) -> Rotation:
        """With other published calls, and the same extra ones."""
        result = core
        for extra in stops:
            if extra > self.published[-1]:
                result = self.with_extra(result, extra)
        return result

    def reinstated(self, stops: Sequence[int], stop: int) -> Rotation:
        return self.with_core(stops, reinstated(self.core(stops), stop))

    def nmi(self, stops: Sequence[int]) -> float:
        between = self.nmi_between
        return sum([between[before][stop] for before, stop in pairwise((START, *stops))])

    def mileage_cost(self, stops: Sequence[int]) -> float:
        """At economic speed, with the shortcut charge."""
        nmi = self.nmi(stops)
        charged_nmi = self.space.case.costs.shortcut_share * max(self._published_nmi - nmi, 0)
        return (nmi + charged_nmi) * self._per_nmi

    def rejoined(self, stops: Sequence[int], stop: int, late_h: float) -> Rotation:
        """From this call on, make for the first that it reaches at most that late, and go on in turn."""
        state = self.space.state
        vessel = state.fleet.vessels[self.vessel]
        head = [other for other in stops if other < stop]
        tail = [other for other in self.plainest if other >= stop]
        free_h = state.plan.visits[head[-1]].departure_h if head else vessel.start_h + vessel.delay_h
        nmi = self.nmi_between[head[-1] if head else START]

        def is_reached(other: int) -> bool:
            return free_h + nmi[other] / vessel.top_kn <= state.fleet.stops[other].eta_h + late_h

        first = next(filter(is_reached, tail), stop)
        return (*head, *(other for other in tail if other >= first or other in self.needed))

    def without_port(self, stops: Sequence[int], stop: int) -> Rotation:
        """With this call omitted, and every later one in its port."""
        dropped = {other for other in (stop, *self.twins[stop]) if other >= stop} - self.needed
        return tuple(other for other in stops if other not in dropped)

    def without_troubled_like(self, stops: Sequence[int], stop: int) -> Rotation:
        """With this call omitted, and any other that is out of reach if it is."""
        put_back_h = self.space.put_back_h
        dropped = {stop}
        if put_back_h[stop] > OUT_OF_REACH_H:
            dropped |= {other for other in self.troubled if put_back_h[other] > OUT_OF_REACH_H} - self.needed
        return tuple(other for other in stops if other not in dropped)

    def stand_ins(self, stops: Sequence[int], stop: int) -> list[Rotation]:
        """On a short loop each port has several calls, and one that is omitted can replace one made."""
        found = []
        for twin in self.twins[stop][:_TWINS_TRIED]:
            if (twin in stops) != (stop in stops):
                exchanged = {stop: twin, twin: stop}
                found.append(tuple(exchanged.get(other, other) for other in stops))
        return found

    def neighbours(self, stops: Rotation) -> Iterator[Rotation]:
        """Every allowed rotation one step away."""
        seen = {stops}
        core = self.core(stops)
        steps = [
            self.with_core(stops, other) for stop in self.published for other in self._steps_at(core, stop)
        ]
        for extra in self.extras:
            if extra in stops:
                steps.append(without(stops, extra))
            elif len(core) < len(self.published):
                steps.append(self.with_extra(stops, extra))
        for other in steps:
            if other not in seen and self.allows(other):
                seen.add(other)
                yield other

    def _steps_at(self, stops: Rotation, stop: int) -> Iterator[Rotation]:
        """The call is omitted, moved a little, or put back, perhaps in place of another."""
        rest = without(stops, stop)
        with_it = stops if stop in stops else reinstated(stops, stop)
        first = max(with_it.index(stop) - _NEIGHBOUR_REACH, 0)
        last = min(with_it.index(stop) + _NEIGHBOUR_REACH, len(rest))
        yield rest
        for place in range(first, last + 1):
            yield inserted(rest, stop, place)
        yield from self.stand_ins(stops, stop)
        if stop not in stops:
            for replaced in rest[first:last]:
                yield without(with_it, replaced)


def without(stops: Sequence[int], stop: int) -> Rotation:
    return tuple([other for other in stops if other != stop])


def inserted(stops: Sequence[int], stop: int, place: int) -> Rotation:
    return (*stops[:place], stop, *stops[place:])


def reinstated(stops: Sequence[int], stop: int) -> Rotation:
    """With an omitted call put back where it passes the fewest others."""
    passed = list(accumulate([1 if other > stop else -1 for other in stops], initial=0))
    return inserted(stops, stop, passed.index(min(passed)))
