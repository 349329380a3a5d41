"""The rotations that a ship may sail, and random changes to one that respect its locks."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from random import Random

import numpy as np

from solver.search.workspace import Rotation, Workspace


class Rotations:
    """For one hit ship. Calls are numbered in published order."""

    def __init__(self, space: Workspace, ship: int) -> None:
        case, span = space.case, space.spans[ship]
        self.space, self.published = space, tuple(span)
        stops = {c: case.stops[space.call_ids[c]] for c in span}
        self.locked = {c for c, stop in stops.items() if stop.locked}
        self.barred = {c for c, stop in stops.items() if stop.id in case.pins.omit_calls}
        self.needed = self.locked | {c for c, stop in stops.items() if stop.id in case.pins.make_calls}
        # Locked calls cut the rotation into stretches, and no call leaves its own.
        self.stretch = {c: sum(2 * (lock < c) + (lock == c) for lock in self.locked) for c in span}
        self.plainest = tuple(c for c in span if c not in self.barred)
        self.free = [c for c in self.plainest if c not in self.locked]
        calls, ports = space.tables.calls, [space.port_number[stop.port] for stop in stops.values()]
        rows = space.tables.nmi[np.ix_(ports, ports)].tolist()
        self._nmi = {c: dict(zip(span, row, strict=True)) for c, row in zip(span, rows, strict=True)}
        self._nmi[-1] = {c: float(calls[c]["from_start_nmi"]) for c in span}
        self._cost_per_nmi = float(space.tables.ships[ship]["worth_per_nmi"])
        self._published_nmi = self.nmi(self.published)

    @property
    def has_choice(self) -> bool:
        strategies = self.space.strategies
        return ("omit" in strategies and not self.needed.issuperset(self.free)) or (
            "swap" in strategies and any(self.stretch[a] == self.stretch[b] for a, b in pairwise(self.free))
        )

    def allows(self, calls: Sequence[int]) -> bool:
        strategies = self.space.strategies
        order = [self.stretch[c] for c in calls] if "swap" in strategies else list(calls)
        return (
            self.needed.issubset(calls)
            and self.barred.isdisjoint(calls)
            and ("omit" in strategies or len(calls) == len(self.published))
            and order == sorted(order)
            and math.isfinite(self.nmi(calls))
        )

    def nmi(self, calls: Sequence[int]) -> float:
        rows = self._nmi
        return sum([rows[a][b] for a, b in pairwise((-1, *calls))])

    def mileage_cost(self, calls: Sequence[int]) -> float:
        """At economic speed, with the shortcut charge."""
        nmi = self.nmi(calls)
        return (
            nmi + self.space.case.costs.shortcut_share * max(self._published_nmi - nmi, 0)
        ) * self._cost_per_nmi

    def reinstated(self, calls: Sequence[int], call: int) -> Rotation:
        """With an omitted call put back where it passes the fewest others."""
        passed = list(accumulate([1 if other > call else -1 for other in calls], initial=0))
        place = passed.index(min(passed))
        return (*calls[:place], call, *calls[place:])

    def changed(self, calls: Rotation, near: int, rng: Random) -> Rotation:
        """One random edit at or next to the call `near`. It may not be allowed."""
        if rng.random() < 0.4:
            near = min(max(near + rng.choice((-2, -1, -1, 1, 1, 2)), self.published[0]), self.published[-1])
        reach = 1 + min(int(rng.expovariate(0.6)), len(calls))
        way, choice = rng.choice((-1, 1)), rng.random()
        if near not in calls:
            calls = self.reinstated(calls, near)
            while choice < 0.2 and near + way in self.stretch and near + way not in calls:
                near += way
                calls = self.reinstated(calls, near)
            if choice < 0.45:
                return calls
            if choice < 0.75:  # in place of a neighbour
                place = calls.index(near) + way * rng.choice((1, 1, 1, 2))
                return tuple(c for i, c in enumerate(calls) if i != place)
            choice = rng.uniform(0.4, 0.8)
        place, edited = calls.index(near), list(calls)
        low, high = sorted((place, min(max(place + way * reach, 0), len(calls) - 1)))
        if choice < 0.3:
            del edited[place]
        elif choice < 0.42:
            run = edited[low : high + 1]
            edited = [c for c in edited if c not in run or c in self.needed]
        elif choice < 0.72:
            edited.insert(low + high - place, edited.pop(place))
        elif choice < 0.8:
            edited[low : high + 1] = reversed(edited[low : high + 1])
        elif choice < 0.86:
            edited[low], edited[high] = edited[high], edited[low]
        elif choice < 0.92:
            cut = rng.randint(low, high)
            edited[low : high + 1] = edited[cut : high + 1] + edited[low:cut]
        elif choice < 0.96:
            edited[low : high + 1] = sorted(edited[low : high + 1])
        else:
            edited = list(self.plainest)
        return tuple(edited) or calls

    def neighbours(self, calls: Rotation, reach: int = 2) -> Iterator[Rotation]:
        """Every allowed rotation one step away: a call is omitted, moved a little, or put back, perhaps
        in place of another."""
        seen = {calls}
        for call in self.published:
            rest = tuple(c for c in calls if c != call)
            place = (calls if call in calls else self.reinstated(calls, call)).index(call)
            places = range(max(place - reach, 0), min(place + reach, len(rest)) + 1)
            others = [rest, *((*rest[:i], call, *rest[i:]) for i in places)]
            if call not in calls:
                others += [
                    tuple(c for c in self.reinstated(calls, call) if c != gone)
                    for gone in rest[places[0] : places[-1]]
                ]
            for other in others:
                if other not in seen and self.allows(other):
                    seen.add(other)
                    yield other
