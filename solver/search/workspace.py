"""The one plan that the kernels work on, and the ways in and out of it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.audit.case import Case
from solver.audit.schedule import Itinerary, Schedule, Visit
from solver.search.chromosome import Chromosome
from solver.search.encode import Encoding
from solver.search.kernels import paths, ripple, ruin, state
from solver.search.tables import CO2_T, LATE_H, LEAVE, LEDGER, STRATEGY_BITS, TIMES

Rotation = tuple[int, ...]  # calls, in the order made

_TIME_FIELDS = ("arrive_h", "berth_h", "depart_h")
_SPARE_PATHS = 50_000  # more than one move or one stretch of routing can store


class Mark(NamedTuple):
    """A point to which the plan can be taken back."""

    n_log: int
    cost: float
    unplaced: int


def ship_bits(ships: Iterable[int]) -> np.uint64:
    """A set of ships, as the kernels hold it."""
    return np.uint64(sum({1 << (ship & 63) for ship in ships}))


class Workspace(Encoding):
    def __init__(self, case: Case, kept: Mapping[str, Itinerary] | None = None) -> None:
        pinned = {name: case.lots[name].booking for name in case.pins.keep_cargo}
        super().__init__(case, {**pinned, **(kept or {})})
        self.run, ships = self.tables.run, self.tables.ships
        self.spans = [
            range(a, a + n) for a, n in zip(ships["first"].tolist(), ships["size"].tolist(), strict=True)
        ]
        self.ship_of: list[int] = self.tables.calls["ship"].tolist()
        self.hit_ships = [int(v) for v in np.flatnonzero(ships["hit"])]
        self.struck = np.array(
            [s.vessel in case.hit and (case.overruns(s) or case.too_far(s)) for s in case.stops.values()],
            dtype=bool,
        )
        self.begun = Mark(0, 0.0, 0)  # where the latest move started
        self.allow(case.strategies)
        self.keep_room()

    def allow(self, strategies: Iterable[str]) -> None:
        self.strategies = frozenset(strategies)
        leave = 0 if self.case.costs.unserved_per_teu is None else LEAVE
        self.run["strategies"] = sum(STRATEGY_BITS[name] for name in self.strategies) | leave

    def keep_room(self) -> None:
        """Kernels can't grow the store of paths, so it is kept ahead of them."""
        for name, used, spare in (("paths", "n_paths", _SPARE_PATHS), ("legs", "n_legs", 4 * _SPARE_PATHS)):
            if self.run[used] + spare > len(getattr(self.tables, name)):
                self.tables.grow(name, int(1.5 * self.run[used]) + 2 * spare)

    @property
    def cost(self) -> float:
        return float(self.run["cost"])

    @property
    def rank(self) -> tuple[int, float]:
        return int(self.run["unplaced"]), self.cost

    @property
    def work(self) -> float:
        return float(self.run["work"])

    def spend(self, work: float) -> None:
        """Count work done outside the kernels."""
        self.run["work"] += work

    def rotation(self, ship: int) -> Rotation:
        first = self.spans[ship].start
        return tuple(self.tables.rotation[first : first + self.tables.ships[ship]["made"]].tolist())

    def pinned_rotations(self) -> dict[int, Rotation]:
        """For the ships with omissions pinned: their other calls."""
        omitted = {self.call_number[call] for call in self.case.pins.omit_calls}
        ships = {self.ship_of[call] for call in omitted}
        return {ship: tuple(c for c in self.spans[ship] if c not in omitted) for ship in ships}

    def draft_rotation(self, ship: int, calls: Sequence[int]) -> None:
        places, span = self.tables.new_times["place"], self.spans[ship]
        places[span.start : span.stop] = -1
        places[list(calls)] = range(len(calls))

    def draft_visits(self, ship: int, visits: Sequence[Visit]) -> None:
        self.draft_rotation(ship, [])
        for place, visit in enumerate(visits):
            self.tables.new_times[self.call_number[visit.call]] = (*visit[1:], place)

    def rotate(self, calls: Rotation) -> bool:
        """Begin a move by giving a ship this rotation. False if it stays over its capacity."""
        ship = self.ship_of[calls[0]]
        self.draft_rotation(ship, calls)
        return ruin.rotate(self.tables, ship, False)

    @contextmanager
    def departure_forced(self, call: int, hours: float) -> Iterator[None]:
        """Timing holds the call to leaving that much later, and afterwards its ship is free to settle."""
        record, ship = self.tables.calls[call], self.ship_of[call]
        record["target_h"] = record["depart_h"] + hours
        ripple.ask_replan(self.tables, ship)
        yield
        record["target_h"] = np.nan
        state.touch(self.tables, ship)

    def disrupted(self) -> NDArray[np.bool_]:
        """The disruption factor: calls that an event strikes, or that the plan makes late or not at all."""
        calls = self.tables.calls
        late = calls["depart_h"] > calls["etd_h"] + LATE_H
        return np.asarray(late | self.out_of_turn() | self.struck)

    def out_of_turn(self) -> NDArray[np.bool_]:
        """The calls that are omitted, or do not follow the one that they were published after."""
        place, rank = self.tables.calls["place"], self.tables.calls["rank"]
        return np.asarray(np.where(rank > 0, np.diff(place, prepend=0) != 1, place != 0))

    def mark(self) -> Mark:
        """Log changes from here on. Marks nest."""
        self.run["logging"] = True
        return Mark(int(self.run["n_log"]), self.cost, int(self.run["unplaced"]))

    def begin(self) -> Mark:
        """Start a move. Returns the point to which it can be taken back."""
        self.keep_room()
        self.begun = self.mark()
        state.begin(self.tables)
        return self.begun

    def undo(self, mark: Mark) -> None:
        state.undo(self.tables, mark.n_log, mark.cost)

    def forget(self) -> None:
        """Drop every mark."""
        self.run["n_log"] = self.run["n_call_log"] = 0
        self.run["logging"] = self.run["log_full"] = False

    def ledger(self) -> dict[str, float]:
        state.fill_ledger(self.tables)
        return dict(zip(LEDGER, self.tables.ledger.tolist(), strict=False))

    def save(self) -> Chromosome:
        calls = self.tables.calls
        order = np.zeros(len(calls), dtype=TIMES)
        for name in ("place", *_TIME_FIELDS):
            order[name] = calls[name]
        return Chromosome(order, self.tables.lots["path"].copy(), self.disrupted(), self.cost, self.rank[0])

    def load(self, chromosome: Chromosome) -> None:
        self.forget()
        self.tables.new_times[:], self.tables.new_paths[:] = chromosome.order, chromosome.cargo
        state.load(self.tables)
        self.run["cost"] = chromosome.cost

    def reprice(self) -> Chromosome:
        """The plan as it stands, with its cost added up afresh."""
        self.run["cost"] = sum(list(self.ledger().values())[:CO2_T])
        return self.save()

    def paths_for(self, itineraries: Mapping[str, Itinerary]) -> dict[int, int]:
        """By lot, the number of its path."""
        found = {}
        for n, lot in enumerate(self.lots if itineraries else ()):
            if lot.id in itineraries:
                self.keep_room()
                found[n] = self.store(int(self.tables.lots[n]["group"]), itineraries[lot.id])
        return found

    def adopt(self, schedule: Schedule) -> Chromosome:
        """Make a valid schedule the plan."""
        s = self.tables
        self.forget()
        for name, visits in schedule.voyages.items():
            self.draft_visits(self.ship_number[name], visits)
        s.new_paths[:] = s.lots["group"]
        for lot, path in self.paths_for(schedule.itineraries).items():
            s.new_paths[lot] = path
            paths.enlist(s, s.lots[lot]["group"])
        state.load(s)
        return self.reprice()

    def schedule(self, chromosome: Chromosome) -> Schedule:
        """The decisions by id. Unplaced lots are left to their bookings, which the audit will refuse."""
        places = chromosome.order["place"].tolist()
        times = zip(*(chromosome.order[name].tolist() for name in _TIME_FIELDS), strict=True)
        visits = [Visit(call, *hours) for call, hours in zip(self.call_ids, times, strict=True)]
        voyages = {
            name: [visits[c] for c in sorted((c for c in span if places[c] >= 0), key=places.__getitem__)]
            for name, span in zip(self.ship_ids, self.spans, strict=True)
        }
        cargo = chromosome.cargo
        moved = np.flatnonzero(cargo >= len(self.tables.groups)).tolist()
        legs = {p: self.itinerary(p) for p in set(cargo[moved].tolist())}
        return Schedule(voyages, {self.lots[n].id: legs[int(cargo[n])] for n in moved})
