"""An earlier plan's part in a search: it is a seed, and its orders stand unless a change earns enough."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.audit.allowed import can_be_sailed
from solver.audit.check import audit
from solver.model.decisions import Decisions
from solver.rules.case import Case
from solver.rules.schedule import Schedule
from solver.search.chromosome import Chromosome, Standing
from solver.search.evolution.crossover import graft
from solver.search.kernels import appraisal, changes, room
from solver.search.moves.lns import Lns
from solver.search.moves.repair import settle
from solver.search.moves.rotations import Rotations
from solver.search.state.constants import LATE_H, NONE, SECOND_H
from solver.search.watch import Watch
from solver.search.workspace.given import decided_rotations, decided_schedule, priceable
from solver.search.workspace.schedules import adopt, draft_visits, store_itineraries
from solver.search.workspace.space import Rotation, Workspace, are_resailed
from solver.search.workspace.wait import wait_plan

_LEAST_SAVING = 0.01  # so that the earlier plan wins ties
_MOST_ROUNDS = 3  # of going back. One change that is given up may be all that held another in place.
# The effort of the first descent. More adapts those vessels better, and leaves less for the others.
_ADAPTING_PER_CALL = 4_000.0
_MOST_ADAPTING = 40_000.0


def _is_overruled(case: Case, schedule: Schedule) -> bool:
    """Whether it plainly breaks a pin on times or on cargo. That spares an audit."""
    pinned_cargo = [case.cargoes[name] for name in case.pins.keep_cargo]
    if any(schedule.legs_of(cargo) != cargo.booking for cargo in pinned_cargo):
        return True
    punctual = set(case.pins.on_time) - case.hit
    visits = [visit for name in punctual for visit in schedule.voyages.get(name, [])]
    return any(visit.departure_h > case.calls[visit.call].etd_h + LATE_H for visit in visits)


class Earlier:
    def __init__(self, space: Workspace, decisions: Decisions, min_saving: float, watch: Watch) -> None:
        self.space = space
        self.min_saving = max(min_saving, _LEAST_SAVING)
        case = space.case
        self.rotations = decided_rotations(space, decisions)  # those that still break no rule
        schedule = decided_schedule(case, decisions)
        schedule.itineraries = priceable(case, schedule.itineraries)
        self.schedule = schedule
        may_stand = len(self.rotations) == len(decisions.vessels) and not _is_overruled(case, schedule)
        verdict = audit(case, schedule) if may_stand else None
        self.verdict = verdict if verdict and not verdict.broken else None  # only if it is still valid
        if self.verdict:
            self.seed = adopt(space, schedule)
        else:
            self.seed = wait_plan(space, self._mended_rotations(decisions), watch.check_in)
        # The earlier plan's cargo, and its visits for the hit vessels that can still keep their times.
        self._timed: list[int] = []
        visits = self.seed.visits.copy()
        for vessel in self.rotations.keys() & set(space.hit_vessels):
            voyage = schedule.voyages[space.numbers.vessel_ids[vessel]]
            if voyage and (self.verdict or can_be_sailed(case, voyage)):
                draft_visits(space, vessel, voyage)
                stops = slice(space.stops_of[vessel].start, space.stops_of[vessel].stop)
                visits[stops] = space.state.draft.visits.array[stops]
                self._timed.append(vessel)
        self._timed.sort()
        itineraries = space.state.manifest.cargoes.array["group"].astype(self.seed.itineraries.dtype)
        for cargo, itinerary in store_itineraries(space, schedule.itineraries).items():
            itineraries[cargo] = itinerary
        self._orders = replace(self.seed, visits=visits, itineraries=itineraries, cost=math.inf)

    def _mended_rotations(self, decisions: Decisions) -> dict[int, Rotation]:
        space = self.space
        rotations = {}
        for ordered in decisions.vessels:
            vessel = space.numbers.vessel[ordered.id]
            if vessel not in self.rotations and vessel in space.hit_vessels:
                stops = [space.numbers.stop[call.id] for call in ordered.calls if call.id in space.case.calls]
                rotations[vessel] = Rotations(space, vessel).nearest_allowed(stops)
        return space.pinned_rotations() | rotations | self.rotations

    def _mended(self, lns: Lns) -> Chromosome:
        """The seed, with as much of the earlier plan as still works and pays."""
        if not self.verdict:
            self.space.load(self.seed)
            lns.take_aim()
            with self._times_held():
                self._restore(lns, self._changed_vessels(self.seed.visits))
                self._go_back(lns)
            self.seed = lns.report()
        return self.seed

    def adapted(self, lns: Lns) -> Chromosome:
        """The mended seed, after a short descent for the vessels that have lost their orders.

        After a pin they are few, and nearly all that there is to gain lies with them.
        """
        space = self.space
        seed = self._mended(lns)
        untimed = set(space.hit_vessels).difference(self._timed)
        vessels = sorted(untimed.union(self._changed_vessels(seed.visits)))
        if self.verdict or not vessels:
            return seed
        space.load(seed)
        calls = sum(len(space.calls_of[vessel]) for vessel in vessels)
        lns.improve(min(_ADAPTING_PER_CALL * calls, _MOST_ADAPTING), heat_stakes=0.0, vessels=vessels)
        return lns.report()

    def prefer(self, lns: Lns, best: Chromosome) -> Chromosome:
        """The best plan less the changes that do not earn min_saving, or else the seed."""
        self.space.load(best)
        lns.take_aim()
        with self._times_held():
            for _ in range(_MOST_ROUNDS):
                if not self._go_back(lns):
                    break
        return min(self.seed, self.space.save(), key=self._standing_with_changes)

    def _standing_with_changes(self, plan: Chromosome) -> Standing:
        """A vessel with new orders is one change, with all the cargo that it moves."""
        count = len(self._changed_vessels(plan.visits))
        moves_cargo = bool((plan.itineraries != self._orders.itineraries).any())
        return plan.standing.plus(self.min_saving * max(count, moves_cargo))

    def _changed_vessels(self, visits: NDArray[np.void]) -> list[int]:
        """Of those that could have kept their orders."""
        ordered = self._orders.visits
        is_made = ordered["place"] != NONE
        is_resailed = are_resailed(visits, ordered)
        is_retimed = is_made & (abs(visits["departure_h"] - ordered["departure_h"]) > SECOND_H / 2)
        is_retimed |= is_made & (abs(visits["arrival_h"] - ordered["arrival_h"]) > SECOND_H / 2)
        owners = self.space.state.fleet.stops.array["vessel"]
        resailed = self.rotations.keys() & set(owners[is_resailed].tolist())
        retimed = set(self._timed).intersection(owners[is_retimed].tolist())
        return sorted(resailed | retimed)

    @contextmanager
    def _times_held(self) -> Iterator[None]:
        """Within this, a vessel that has its earlier times is not timed again."""
        is_held = self.space.state.fleet.vessels.array["is_held"]
        changed = self._changed_vessels(self.space.state.plan.visits.array)
        is_held[sorted(set(self._timed).difference(changed))] = True
        try:
            yield
        finally:
            is_held[:] = False

    def _go_back(self, lns: Lns) -> bool:
        """Give up each change that earns too little. False if none does."""
        space = self.space
        given_up = 0
        for vessel in self._changed_vessels(space.state.plan.visits.array):
            if lns.should_stop():
                break
            given_up += self._restore(lns, [vessel])
            if vessel in lns.rotations and space.rotation(vessel) != self.rotations[vessel]:
                given_up += lns.attempt_rotation(self.rotations[vessel], self.min_saving)
        for cargoes in self._changed_cargo():
            if not lns.should_stop():
                given_up += lns.attempt(partial(self._keep_itineraries, cargoes), self.min_saving)
        return given_up > 0

    def _restore(self, lns: Lns, changed: Sequence[int]) -> bool:
        """Give these vessels their earlier times, and the cargo that went with them."""
        vessels = [vessel for vessel in changed if vessel in self._timed]
        is_held = self.space.state.fleet.vessels.array["is_held"]
        is_held[vessels] = True
        change = partial(graft, self.space, self._orders, vessels, lns.stake)
        is_restored = bool(vessels) and lns.attempt(change, self.min_saving * len(vessels))
        is_held[vessels] = is_restored
        return is_restored

    def _changed_cargo(self) -> list[list[int]]:
        """By move: the cargoes that have left one itinerary for one other."""
        planned = self.space.state.plan.itineraries.array
        ordered = self._orders.itineraries
        moves: dict[tuple[int, int], list[int]] = {}
        for cargo in np.flatnonzero(planned != ordered).tolist():
            moves.setdefault((ordered[cargo], planned[cargo]), []).append(cargo)
        return list(moves.values())

    def _keep_itineraries(self, cargoes: Sequence[int], _ceiling: float) -> bool:
        """As many of them as have room."""
        state = self.space.state
        itinerary = int(self._orders.itineraries[cargoes[0]])
        group = state.manifest.groups[state.manifest.cargoes[cargoes[0]].group]
        appraisal.appraise(state, itinerary)
        is_booking = itinerary == state.manifest.cargoes[cargoes[0]].group
        if not (group.is_free or is_booking) or group.required != NONE:
            return False
        if state.store.itineraries[itinerary].missed_h or not appraisal.is_allowed(state, itinerary):
            return False
        kept = 0
        for cargo in cargoes:
            present = state.plan.itineraries[cargo]
            teu = state.manifest.cargoes[cargo].teu
            if present != itinerary and room.has_room(state, itinerary, teu, leaving=present):
                changes.stow(state, cargo, itinerary)
                kept += 1
        return kept > 0 and settle(self.space)
