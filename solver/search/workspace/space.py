"""The one plan that the kernels work on: drafting changes to it, taking them back, saving and loading it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.rules.case import Case
from solver.rules.legs import Itinerary
from solver.rules.work import needed_work_h
from solver.search.chromosome import Chromosome, Standing
from solver.search.compiler.records import create
from solver.search.kernels import changes, drafting, ledger, openings, store, upkeep, work
from solver.search.kernels.routes import AS_PLANNED, AS_WAITING
from solver.search.state.constants import LATE_H, NONE
from solver.search.state.plan import Ledger
from solver.search.state.terms import HAUL, LEAVE, STRATEGY_BITS
from solver.search.state.whole import State
from solver.search.workspace import memory
from solver.search.workspace.encode_cargo import encode_cargo
from solver.search.workspace.encode_chart import RouteBook
from solver.search.workspace.encode_network import encode_network
from solver.search.workspace.numbering import LEG_FIELDS, Numbering

Rotation = tuple[int, ...]  # stops, in the order made

_LEDGER_LINES = tuple(Ledger.__annotations__)
_NOT_COSTS = ("co2_t", "late_teu", "late_teu_h")
_LONG_H = 168.0  # a call that is put back by more is missed by the next weekly sailing too
_PUT_BACK_H = 48.0  # a late call may run into a closure that begins this long after its window
_UNTIMED_H = -1.0  # no true time, so that the first timing counts as a change


class Mark(NamedTuple):
    """The plan as it was when the log began."""

    cost: float
    unstowed: int


def vessel_set(vessels: Iterable[int]) -> int:
    """As the kernels hold it."""
    bits = np.left_shift(1, np.fromiter(vessels, dtype=np.int64) & 63)
    return int(np.bitwise_or.reduce(bits))


def are_resailed(visits: NDArray[np.void], others: NDArray[np.void]) -> NDArray[np.bool_]:
    """By stop: it has another place in its rotation, or is reached by another route."""
    is_rerouted = (visits["place"] != NONE) & (visits["route"] != others["route"])
    return np.asarray((visits["place"] != others["place"]) | is_rerouted)


class Workspace:
    """It starts with the published rotations untimed, and no cargo stowed."""

    def __init__(
        self, case: Case, required: Mapping[str, Itinerary] | None = None, like: "Workspace | None" = None
    ) -> None:
        """The case's extra calls are those that a plan may choose from.

        `required` gives the only itinerary that some cargo may take, beside that which is pinned.
        `like` lends its numbers and routes. It has the same calls and required cargo, and no fewer gates.
        """
        pinned = {name: case.cargoes[name].booking for name in case.pins.keep_cargo}
        required = {**pinned, **case.kept.itineraries, **(required or {})}
        self.case = case
        self.numbers: Numbering = like.numbers if like else Numbering(case, required)
        self.state = create(State)
        self.book: RouteBook = like.book if like else RouteBook(case, self.numbers)
        encode_network(self.state, case, self.numbers, self.book)
        encode_cargo(self.state, case, self.numbers)
        memory.allocate(self.state)
        self.stops_of = [stops.all for stops in self.numbers.stops]
        self.calls_of = [stops.calls for stops in self.numbers.stops]  # the published ones
        self.is_published = self.state.fleet.stops.array["rank"] != NONE  # by stop
        self.vessel_of: list[int] = self.state.fleet.stops.array["vessel"].tolist()
        self.hit_vessels: list[int] = np.flatnonzero(self.state.fleet.vessels.array["is_hit"]).tolist()
        self.struck = np.zeros(self.numbers.stop_count, dtype=bool)
        for call in case.published_calls.values():
            self.struck[self.numbers.stop[call.id]] = call.vessel in case.hit and case.is_struck(call)
        self.has_handling_rates = self.state.fleet.has_handling_rates
        self.begun = Mark(0.0, 0)  # where the latest move started
        self.allow(case.strategies)
        self._start_as_published()
        for group, (cargo, *_) in enumerate(self.numbers.groups if required else ()):
            if cargo.id in required:
                self.state.manifest.groups[group].required = self.store(group, required[cargo.id])

    @cached_property
    def put_back_h(self) -> dict[int, float]:
        """By the published calls of hit vessels."""
        vessels = [self.case.vessels[name] for name in self.case.hit]
        return {self.numbers.stop[c.id]: self.case.put_back_h(c) for vessel in vessels for c in vessel.calls}

    @cached_property
    def closures_ahead_h(self) -> dict[int, float]:
        """By the struck calls that may berth before their port closes, when it does."""
        found = {}
        for number in np.flatnonzero(self.struck).tolist():
            stop = self.state.fleet.stops[number]
            closes_h = self.case.ports[self.numbers.port_ids[stop.port]].closes_h(stop.earliest_h)
            if closes_h < stop.etd_h + _PUT_BACK_H:
                found[number] = closes_h
        return found

    @property
    def has_long_events(self) -> bool:
        return any(hours > _LONG_H for hours in self.put_back_h.values())

    def _start_as_published(self) -> None:
        plan = self.state.plan
        self.draft_rotations({})
        plan.visits.array[:] = self.state.draft.visits.array
        plan.visits.array["arrival_h"] = _UNTIMED_H
        plan.rotations.array[:] = np.arange(len(plan.rotations))
        plan.voyages.array["length"] = self.state.fleet.vessels.array["published_calls"]

    def allow(self, strategies: Iterable[str]) -> None:
        self.strategies = frozenset(strategies)
        costs = self.case.costs
        self.may_berth_early = "early" in self.strategies and costs.early_call is not None
        leave = 0 if costs.unserved_per_teu is None and costs.leave_short_per_teu is None else LEAVE
        bits = sum(STRATEGY_BITS[name] for name in self.strategies) | leave
        self.state.allowed.strategies = bits if self.case.roads else bits & ~HAUL

    def strategies_of(self, vessel: int) -> frozenset[str]:
        barred = self.state.fleet.vessels[vessel].barred
        return frozenset(name for name in self.strategies if not STRATEGY_BITS[name] & barred)

    # Reading the plan

    @property
    def cost(self) -> float:
        return self.state.plan.cost

    @property
    def standing(self) -> Standing:
        return Standing(self.state.plan.unstowed, self.state.plan.cost)

    @property
    def effort(self) -> float:
        return self.state.effort

    def spend(self, effort: float) -> None:
        """Count effort spent outside the kernels."""
        self.state.effort += effort

    def rotation(self, vessel: int) -> Rotation:
        first = self.stops_of[vessel].start
        length = self.state.plan.voyages[vessel].length
        return tuple(self.state.plan.rotations.array[first : first + length].tolist())

    def stop_before(self, stop: int) -> int:
        """For a stop that is made. NONE if it is the first."""
        place = self.state.plan.visits[stop].place
        return self.rotation(self.vessel_of[stop])[place - 1] if place else NONE

    def sets_off_h(self, stop: int) -> float:
        """When its vessel is free to make for a stop that is made."""
        before = self.stop_before(stop)
        if before != NONE:
            return self.state.plan.visits[before].departure_h
        vessel = self.state.fleet.vessels[self.vessel_of[stop]]
        return vessel.start_h + (vessel.delay_h if self.state.fleet.stops[stop].is_in_port else 0.0)

    def soonest_arrival_h(self, stop: int) -> float:
        """At top speed from then, with no time for waterways."""
        nmi = self.book.routes[self.state.plan.visits[stop].route].nmi
        return self.sets_off_h(stop) + nmi / self.state.fleet.vessels[self.vessel_of[stop]].top_kn

    def is_behind_gate(self, stop: int) -> bool:
        """Whether the usual route of its published passage has one."""
        return len(self.state.chart.routes[self.state.fleet.stops[stop].published_route].stretches) > 1

    def pinned_rotations(self) -> dict[int, Rotation]:
        """For the vessels with omissions pinned, their other calls. For those that keep orders, these."""
        omitted = {self.numbers.stop[call] for call in self.case.pins.omit_calls}
        vessels = {self.vessel_of[stop] for stop in omitted}
        rotations = {
            vessel: tuple(s for s in self.calls_of[vessel] if s not in omitted) for vessel in vessels
        }
        for name, visits in self.case.kept.voyages.items():
            rotations[self.numbers.vessel[name]] = tuple(self.numbers.stop[visit.call] for visit in visits)
        return rotations

    def disrupted(self) -> NDArray[np.bool_]:
        """The disruption factor: calls that an event strikes, or that the plan makes late or out of turn."""
        late = self.state.plan.visits.array["departure_h"] > self.state.fleet.stops.array["etd_h"] + LATE_H
        return np.asarray(late | self.out_of_turn() | self.struck)

    def out_of_turn(self) -> NDArray[np.bool_]:
        """The calls that are omitted or extra, or do not follow the one that they were published after."""
        places = self.state.plan.visits.array["place"]
        is_first = self.state.fleet.stops.array["rank"] == 0
        is_displaced = np.where(is_first, places != 0, np.diff(places, prepend=0) != 1)
        return np.asarray(np.where(self.is_published, is_displaced, places != NONE))

    def vessel_costs(self) -> NDArray[np.float64]:
        """As in Chromosome."""
        ledger.add_up_cargo_costs(self.state)
        voyages = self.state.plan.voyages.array
        return np.asarray(voyages["cost"] + voyages["cargo_cost"])

    def ledger(self, *, afresh: bool = False) -> dict[str, float]:
        """By the fields of state.plan.Ledger. `afresh` prices every itinerary again, which is slow."""
        for line in _LEDGER_LINES:
            setattr(self.state.ledger, line, 0.0)
        ledger.add_plan_to_ledger(self.state, afresh=afresh)
        return {line: getattr(self.state.ledger, line) for line in _LEDGER_LINES}

    # Itineraries

    def store(self, group: int, legs: Itinerary) -> int:
        """The number of the group's itinerary with these legs."""
        self.keep_store_ahead()
        drafted = self.state.draft.legs
        drafted.resize(0)
        if drafted.spare < len(legs):
            drafted.reserve(len(legs))
        for leg in legs:
            encoded = drafted.add()
            for field, number in zip(LEG_FIELDS, self.numbers.leg(leg), strict=True):
                setattr(encoded, field, number)
        return store.store_draft(self.state, group)

    def legs(self, itinerary: int) -> Itinerary:
        stored = self.state.store
        return tuple(self.numbers.leg_by_id(stored.legs[leg]) for leg in stored.itineraries[itinerary].legs)

    def keep_store_ahead(self) -> None:
        memory.keep_store_ahead(self.state.store)

    # Changing the plan

    def draft_rotation(
        self,
        vessel: int,
        stops: Sequence[int],
        choice: int = AS_WAITING,
        routes: Mapping[int, int] | None = None,
    ) -> None:
        """Its drafted times are left as they are. `routes` are by stop, and `choice` chooses the others."""
        orders = self.state.move.orders
        routes = routes or {}
        for stop, route in routes.items():
            orders[stop].route = route
        rotation = self.state.draft.rotation
        rotation.resize(len(stops))
        rotation.array[: len(stops)] = stops
        drafting.draft_rotation(self.state, vessel, choice=choice)
        for stop in routes:
            orders[stop].route = NONE

    def draft_rotations(self, changed: Mapping[int, Sequence[int]]) -> None:
        """For every vessel: the published one, unless it is among these."""
        for vessel, published in enumerate(self.calls_of):
            self.draft_rotation(vessel, changed.get(vessel, published))

    def rotate(
        self, stops: Rotation, choice: int = AS_PLANNED, routes: Mapping[int, int] | None = None
    ) -> bool:
        """Begin a move by giving a vessel this rotation. False if it stays over its capacity."""
        vessel = self.vessel_of[stops[0]]
        self.draft_rotation(vessel, stops, choice, routes)
        return openings.rotate(self.state, vessel, is_timed=False)

    def draft_work(self, stop: int, work_h: float) -> None:
        visit = self.state.draft.visits[stop]
        visit.work_h = work_h
        visit.handling_teu = work.handling_teu(self.state, stop, work_h)

    def rework(self, stop: int, work_h: float) -> bool:
        """Begin a move by giving a stop this much work. False if too much cargo there may not go."""
        vessel = self.vessel_of[stop]
        self.draft_rotation(vessel, self.rotation(vessel), AS_PLANNED)
        self.draft_work(stop, work_h)
        return openings.rotate(self.state, vessel, is_timed=False)

    def least_work_h(self, stop: int) -> float:
        """With no cargo at all."""
        return needed_work_h(self.case, self.case.booked, self.case.calls[self.numbers.call_ids[stop]], 0.0)

    @contextmanager
    def departure_forced(self, stop: int, later_h: float) -> Iterator[None]:
        """Timing holds the stop to leaving that much later. Afterwards its vessel is free to settle."""
        move = self.state.move
        move.orders[stop].forced_departure_h = self.state.plan.visits[stop].departure_h + later_h
        changes.ask_replan(move, self.vessel_of[stop])
        yield
        move.orders[stop].forced_departure_h = np.nan
        changes.touch(move, self.vessel_of[stop])

    def mark(self) -> Mark:
        """Log changes from here on."""
        self.state.log.is_on = True
        return Mark(self.cost, self.state.plan.unstowed)

    def begin(self) -> Mark:
        """Start a move. Returns the point to which it can be taken back."""
        self.keep_store_ahead()
        self.begun = self.mark()
        changes.begin_move(self.state)
        return self.begun

    def undo(self, mark: Mark) -> None:
        state = self.state
        changes.undo(state, 0, mark.cost)
        if state.log.has_overflowed:
            state.draft.visits.array[:] = state.log.first_visits.array
            state.draft.itineraries.array[:] = state.log.first_itineraries.array
            self.load_draft()
            state.plan.cost = mark.cost
        self.forget()

    def forget(self) -> None:
        """Keep the changes since the mark, and stop logging."""
        log = self.state.log
        log.steps.resize(0)
        log.visits.resize(0)
        log.is_on = False
        log.has_overflowed = False
        self.state.move.overrun_weight = math.inf

    # Saving and loading

    def save(self) -> Chromosome:
        plan = self.state.plan
        visits = plan.visits.array.copy()
        itineraries = plan.itineraries.array.copy()
        return Chromosome(
            visits, itineraries, self.disrupted(), self.vessel_costs(), plan.cost, plan.unstowed
        )

    def load(self, chromosome: Chromosome) -> None:
        self.state.draft.visits.array[:] = chromosome.visits
        self.state.draft.itineraries.array[:] = chromosome.itineraries
        self.load_draft()
        self.state.plan.cost = chromosome.cost

    def load_draft(self) -> None:
        """Make the drafted visits and itineraries the plan. The log is dropped."""
        self.forget()
        upkeep.write_whole_draft(self.state)

    def reprice(self) -> Chromosome:
        """The plan as it stands, with its cost added up afresh."""
        lines = self.ledger(afresh=True)
        self.state.plan.cost = sum(amount for line, amount in lines.items() if line not in _NOT_COSTS)
        return self.save()
