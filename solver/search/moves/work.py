"""Moves that change how long a call works."""

from dataclasses import dataclass

from solver.search.kernels import offers, openings
from solver.search.moves.interface import Aim, Move
from solver.search.moves.mending import mend
from solver.search.moves.racing import work_before_closure_h
from solver.search.state.constants import LATE_H
from solver.search.workspace.space import Workspace


@dataclass(frozen=True, kw_only=True)
class Rework(Move):
    """Cut a call's work, shorten a longer stay, or give a cut call some or all of its work back."""

    restore_chance: float = 0.4  # for a call that is cut. Otherwise it is cut further.
    # Of what could be taken off, drawn from these. More gains more hours, and sends dearer cargo away.
    shares: tuple[float, ...] = (0.1, 0.25, 0.5, 1.0)
    race_chance: float = 0.7  # that a call near a closure is cut to end as that begins
    early_chance: float = 0.3  # that this counts on berthing early, which costs a charge and cuts less

    def applies_to(self, space: Workspace) -> bool:
        return space.has_handling_rates

    def make(self, aim: Aim, ceiling: float) -> bool:
        space = aim.space
        stop = aim.draw_made_stop()
        work_h = None if stop is None else self._draw_work_h(aim, stop)
        if stop is None or work_h is None:
            return False
        is_restored = work_h > space.state.plan.visits[stop].work_h
        if not space.rework(stop, work_h):
            return False
        if is_restored:
            openings.rebook(space.state, space.vessel_of[stop], share=1.0)
            openings.release_moved(space.state, space.vessel_of[stop])  # what found no room may trade for it
        return mend(aim, ceiling)

    def _draw_work_h(self, aim: Aim, number: int) -> float | None:
        state = aim.space.state
        rng = aim.rng
        stop = state.fleet.stops[number]
        present_h = state.plan.visits[number].work_h
        if not stop.teu_per_h or not stop.may_be_reworked:
            return None
        if present_h < stop.work_h and rng.random() < self.restore_chance:
            return stop.work_h
        may_cut = state.fleet.vessels[stop.vessel].is_hit and "cut" in aim.space.strategies_of(stop.vessel)
        if may_cut and rng.random() < self.race_chance:
            is_early = aim.space.may_berth_early and rng.random() < self.early_chance
            before_closure_h = work_before_closure_h(aim.space, number, is_early=is_early)
            is_new = abs(before_closure_h - present_h) > LATE_H
            if is_new and stop.least_work_h <= before_closure_h < max(present_h, stop.work_h):
                return before_closure_h
        least_h = max(stop.work_h, stop.least_work_h)
        if may_cut and present_h <= stop.work_h:
            least_h = aim.space.least_work_h(number)
        cut_h = rng.choice(self.shares) * (present_h - least_h)
        return present_h - cut_h if cut_h > LATE_H else None


@dataclass(frozen=True, kw_only=True)
class Overrun(Move):
    """Give cargo a cheaper itinerary whose calls have no time for it, and let them stay longer."""

    cargo_counts: tuple[int, ...] = (1, 3, 8)  # drawn from these. More share one delay, and each is routed.
    weights: tuple[float, ...] = (0.1, 0.3, 1.0)  # of an overrun's usual price. Less tries more in vain.

    def applies_to(self, space: Workspace) -> bool:
        return space.has_handling_rates

    def make(self, aim: Aim, ceiling: float) -> bool:
        state = aim.space.state
        state.move.overrun_weight = aim.rng.choice(self.weights)
        return offers.offer_router(state, aim.rng.choice(self.cargo_counts)) and mend(aim, ceiling)
