"""The rotations that a ship may sail, and random changes to one that respect its locks."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from random import Random

import numpy as np

from solver.search.workspace import Rotation, Workspace

_TIE_NMI = 20.0  # so that chance also decides between detours of nothing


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
        self._twins = {  # the other calls in the same port, the nearest first
            c: sorted(
                (t for t in self.free if t != c and stops[t].port == stops[c].port), key=lambda t: abs(t - c)
            )
            for c in span
        }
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

    def on_the_way(self, calls: Sequence[int], call: int, rng: Random) -> Rotation:
        """With a call put somewhere else near its turn, where the detour is short."""
        rest, rows = [c for c in calls if c != call], self._nmi
        turn = self.reinstated(rest, call).index(call)
        detours = [
            ((rows[a][call] + rows[call][b] - rows[a][b] + _TIE_NMI) * rng.uniform(1, 3), place)
            for place, (a, b) in enumerate(pairwise((-1, *rest)))
            if abs(place - turn) <= 5 and calls[place] != call and math.isfinite(rows[a][b])
        ]
        place = min(detours, default=(0, turn))[1]
        return (*rest[:place], call, *rest[place:])

    def rejoined(self, calls: Sequence[int], call: int, slack_h: float) -> Rotation:
        """From this call on, make for the first that can be reached at most `slack_h` late, and then sail
        as published."""
        records, ship = self.space.tables.calls, self.space.tables.ships[self.space.ship_of[call]]
        head, tail = [c for c in calls if c < call], [c for c in self.plainest if c >= call]
        free_h = records[head[-1]]["depart_h"] if head else ship["start_h"] + ship["delay_h"]
        nmi = self._nmi[head[-1] if head else -1]
        reached = (c for c in tail if free_h + nmi[c] / ship["top_kn"] <= records[c]["eta_h"] + slack_h)
        first = next(reached, call)
        return (*head, *(c for c in tail if c >= first or c in self.needed))

    def without_port(self, calls: Sequence[int], call: int) -> Rotation:
        """With this call omitted, and every later one in its port."""
        dropped = {c for c in (call, *self._twins[call]) if c >= call} - self.needed
        return tuple(c for c in calls if c not in dropped)

    def stand_ins(self, calls: Sequence[int], call: int) -> list[Rotation]:
        """A ship on a short loop is in each port several times, and an omitted visit can replace one made."""
        return [
            tuple({call: twin, twin: call}.get(c, c) for c in calls)
            for twin in self._twins[call][:2]
            if (twin in calls) != (call in calls)
        ]

    def changed(self, calls: Rotation, near: int, rng: Random) -> Rotation:
        """One random edit at or next to the call `near`. It may not be allowed."""
        if rng.random() < 0.4:
            near = min(max(near + rng.choice((-2, -1, -1, 1, 1, 2)), self.published[0]), self.published[-1])
        choice = rng.random()
        if choice < 0.1:
            edited = self.rejoined(calls, near, rng.choice((0, 12, 36, math.inf)))
        elif choice < 0.19:
            edited = self.on_the_way(calls, near, rng)
        elif choice < 0.22 and self._twins[near]:
            edited = self.without_port(calls, near)
        elif choice < 0.42 and (others := self.stand_ins(calls, near)):
            edited = rng.choice(others)
        else:
            edited = self._shuffled(calls, near, rng)
        return edited or calls

    def _shuffled(self, calls: Rotation, near: int, rng: Random) -> Rotation:
        """An edit of the order that takes no notice of ports or times."""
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
        return tuple(edited)

    def neighbours(self, calls: Rotation, reach: int = 2) -> Iterator[Rotation]:
        """Every allowed rotation one step away: a call is omitted, moved a little, or put back, perhaps
        in place of another."""
        seen = {calls}
        for call in self.published:
            rest = tuple(c for c in calls if c != call)
            place = (calls if call in calls else self.reinstated(calls, call)).index(call)
            places = range(max(place - reach, 0), min(place + reach, len(rest)) + 1)
            others = [rest, *((*rest[:i], call, *rest[i:]) for i in places), *self.stand_ins(calls, call)]
            if call not in calls:
                others += [
                    tuple(c for c in self.reinstated(calls, call) if c != gone)
                    for gone in rest[places[0] : places[-1]]
                ]
            for other in others:
                if other not in seen and self.allows(other):
                    seen.add(other)
                    yield other
