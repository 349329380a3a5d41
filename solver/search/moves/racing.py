"""Races against a closure: a call berths early, or is cut, to be done before its port closes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar

from solver.search.kernels import openings
from solver.search.moves.interface import Aim, Move
from solver.search.moves.repair import repair, settle
from solver.search.moves.rotations import inserted, without
from solver.search.state import effort
from solver.search.state.constants import LATE_H, NONE, SECOND_H
from solver.search.workspace.space import Rotation, Workspace

_MARGIN_H = 4 * SECOND_H  # for rounding. A call that overruns by a second sits out the whole closure.


def work_before_closure_h(space: Workspace, number: int, *, is_early: bool) -> float:
    """From a made stop's soonest berth until the port next closes. Negative if it never does."""
    stop = space.state.fleet.stops[number]
    port = space.case.ports[space.numbers.port_ids[stop.port]]
    if port.closes_h(-math.inf) == math.inf:
        return -1.0
    joins_h = max(space.soonest_arrival_h(number), stop.earliest_h if is_early else stop.eta_h)
    berth_h = min(port.opens_h(port.queue_ends_h(joins_h)), space.state.plan.visits[number].berth_h)
    closes_h = port.closes_h(berth_h)
    return -1.0 if closes_h == math.inf else port.work_done_h(berth_h, closes_h)


def cut_to_race(space: Workspace, vessel: int) -> bool:
    """Cut its first struck call that would just run into a closure. False as for `Workspace.rework`."""
    least_share = space.state.tuning.sketching.least_raced_share
    for number in space.rotation(vessel):
        if space.struck[number] and _may_be_cut(space, number):
            present_h = space.state.plan.visits[number].work_h
            least_h = max(space.state.fleet.stops[number].least_work_h, least_share * present_h)
            work_h = work_before_closure_h(space, number, is_early=space.may_berth_early)
            if least_h <= work_h < present_h:
                return space.rework(number, work_h)
    return True


def _may_be_cut(space: Workspace, number: int) -> bool:
    stop = space.state.fleet.stops[number]
    return bool(stop.teu_per_h) and stop.may_be_reworked and "cut" in space.strategies_of(stop.vessel)


@dataclass(frozen=True, kw_only=True)
class Race(Move):
    """Have a struck call done before its port closes.

    That may take a swap, top speed, an early berth, another's turn and a cut, and none of them pays alone.
    """

    published_chance: float = 0.5  # that it starts from the published rotation, and not the present one
    pass_chance: float = 0.3  # that the call goes ahead of the one before it
    omit_chance: float = 0.2  # that the one before it is omitted
    right_of_way_chance: float = 0.7
    least_work_share: float = 0.2  # of the published work. A call that is cut to less is not worth a race.
    # Of the vessel's connections, drawn from these. Low ones leave more cargo behind for the sake of speed.
    weights: tuple[float, ...] = (0.3, 1.0, 1.0)
    leeway_stakes: float = 3.0  # wide, since the cargo that is cut is stowed badly at first

    vessels_reordered: ClassVar[int] = 1

    def applies_to(self, space: Workspace) -> bool:
        return bool(space.closures_ahead_h)

    def make(self, aim: Aim, ceiling: float) -> bool:
        space = aim.space
        stop = self._draw_stop(aim)
        stops = None if stop is None else self._draw_rotation(aim, stop)
        if stop is None or stops is None:
            return False
        # So far no call may overrun, so the cargo that does not fit the cut comes off.
        if not space.rotate(stops) or not self._fit_work(space, stop):
            return False
        openings.rebook(space.state, space.vessel_of[stop], share=1.0)
        aim.loosen_limits()
        if aim.rng.random() < self.right_of_way_chance:
            space.state.move.right_of_way_chance = 1.0
        weight = aim.rng.choice(self.weights)
        later_h = space.closures_ahead_h[stop] - space.state.plan.visits[stop].departure_h
        with _never_overrun(space, stop), space.departure_forced(stop, later_h):
            leeway = self.leeway_stakes * aim.stake
            is_whole = repair(space, first_weight=weight, ceiling=ceiling, leeway=leeway)
        return is_whole and settle(space)

    def _draw_stop(self, aim: Aim) -> int | None:
        """One that is omitted, or is not done in time."""
        space = aim.space
        space.spend(effort.PROPOSAL + len(space.closures_ahead_h))
        visits = space.state.plan.visits
        too_late = [
            stop
            for stop, closes_h in space.closures_ahead_h.items()
            if aim.is_aimed_at[stop]
            and (visits[stop].place == NONE or visits[stop].departure_h > closes_h + LATE_H)
        ]
        return aim.rng.choice(too_late) if too_late else None

    def _draw_rotation(self, aim: Aim, stop: int) -> Rotation | None:
        """One that makes the call. None if the one drawn is not allowed."""
        rng = aim.rng
        vessel = aim.space.vessel_of[stop]
        stops = aim.space.rotation(vessel)
        rotations = aim.proposals.rotations.get(vessel)
        if rotations is None:
            return stops if stop in stops else None
        if rng.random() < self.published_chance:
            stops = rotations.plainest
        if stop not in stops:
            stops = rotations.reinstated(stops, stop)
        place = stops.index(stop)
        draw = rng.random()
        if place and draw < self.pass_chance:
            stops = inserted(without(stops, stop), stop, place - 1)
        elif place and draw < self.pass_chance + self.omit_chance:
            stops = without(stops, stops[place - 1])
        return stops if rotations.allows(stops) else None

    def _fit_work(self, space: Workspace, number: int) -> bool:
        """Cut it to the time that there is. False if that is too little."""
        stop = space.state.fleet.stops[number]
        work_h = work_before_closure_h(space, number, is_early=space.may_berth_early) - _MARGIN_H
        if work_h >= space.state.plan.visits[number].work_h:
            return True
        least_h = max(stop.least_work_h, self.least_work_share * stop.work_h)
        return work_h >= least_h and _may_be_cut(space, number) and space.rework(number, work_h)


@contextmanager
def _never_overrun(space: Workspace, number: int) -> Iterator[None]:
    """Other calls may stay longer for its cargo, but this one would lose the race."""
    stop = space.state.fleet.stops[number]
    usual_per_teu = stop.overrun_per_teu
    stop.overrun_per_teu = math.inf
    yield
    stop.overrun_per_teu = usual_per_teu
