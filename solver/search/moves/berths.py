"""Moves that change the order at a port's berths."""

import heapq
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.search.kernels import turns
from solver.search.moves.interface import Aim, Move
from solver.search.moves.repair import KEEP_CONNECTIONS, WEIGH_CONNECTIONS, repair
from solver.search.state import effort
from solver.search.state.constants import NONE, SECOND_H
from solver.search.workspace.space import Workspace


@dataclass(frozen=True, kw_only=True)
class _NewTurns(Move):
    """Take a run of calls off a port's berths, and time their vessels again in another order."""

    # Calls ahead of the one drawn, and behind it, drawn from these. Longer runs change more, and cost more.
    ahead: tuple[int, ...]
    behind: tuple[int, ...]
    # That vessels which are on time are asked to give way too. That packs the berths, and spreads the delay.
    punctual_chance: float
    draws: int = 8  # of stops, to find one that waits for a berth

    def applies_to(self, space: Workspace) -> bool:
        return bool(space.case.berths)

    @abstractmethod
    def order(self, aim: Aim, ahead: list[int], stop: int, behind: list[int]) -> list[int]:
        """The run's stops in their new turns."""

    def make(self, aim: Aim, ceiling: float) -> bool:
        space = aim.space
        rng = aim.rng
        stop = self._draw_waiting_stop(aim)
        if stop is None:
            return False
        queue = self._queue(space, stop, with_punctual=rng.random() < self.punctual_chance)
        turn = queue.index(stop)
        ahead = queue[max(turn - rng.choice(self.ahead), 0) : turn]
        behind = queue[turn + 1 : turn + 1 + rng.choice(self.behind)]
        if not ahead:
            return False
        for lifted in self.order(aim, ahead, stop, behind):
            turns.lift(space.state, lifted, behind_h=math.inf)
        weight = rng.choice((WEIGH_CONNECTIONS, KEEP_CONNECTIONS))
        return repair(space, first_weight=weight, weight=weight, ceiling=ceiling, leeway=aim.draw_leeway())

    def _draw_waiting_stop(self, aim: Aim) -> int | None:
        """One that berths just as another call ends, or that lies at anchor beyond its window's start."""
        state = aim.space.state
        visits = state.plan.visits.array
        for _ in range(self.draws):
            aim.space.spend(effort.QUAY_IN_PYTHON)
            number = aim.draw_made_stop()
            if number is None or state.fleet.stops[number].keeps_its_berth:
                continue
            stop = state.fleet.stops[number]
            visit = state.plan.visits[number]
            others = _stops_at(aim.space, stop.port)
            follows = (abs(visits["departure_h"][others] - visit.berth_h) < SECOND_H).any()
            waits = visit.berth_h > max(visit.arrival_h, stop.eta_h) + SECOND_H
            if len(others) and (follows or waits):
                return number
        return None

    def _queue(self, space: Workspace, stop: int, *, with_punctual: bool) -> list[int]:
        """The calls in its port that may be lifted, in the order in which they berth."""
        state = space.state
        numbers = _stops_at(space, state.fleet.stops[stop].port)
        stops = state.fleet.stops.array[numbers]
        visits = state.plan.visits.array[numbers]
        is_liftable = (visits["place"] != NONE) & ~stops["keeps_its_berth"]
        if not with_punctual:
            is_hit = state.fleet.vessels.array["is_hit"][stops["vessel"]]
            is_liftable &= is_hit | state.plan.voyages.array["is_late"][stops["vessel"]] | (numbers == stop)
        order = np.lexsort((numbers, visits["berth_h"]))
        space.spend(effort.QUEUE_IN_PYTHON)
        return [int(number) for number in numbers[order][is_liftable[order]]]


@dataclass(frozen=True, kw_only=True)
class Requeue(_NewTurns):
    """Change one call's turn, or a few."""

    ahead: tuple[int, ...] = (1, 1, 2, 3, 5)
    behind: tuple[int, ...] = (0, 0, 2, 4, 8)
    punctual_chance: float = 0.4
    # That the first of the run goes behind the one drawn. Otherwise that one goes first.
    fall_back_chance: float = 0.3
    shuffle_chance: float = 0.15  # that they go in any order. That finds what no single change does, seldom.

    def order(self, aim: Aim, ahead: list[int], stop: int, behind: list[int]) -> list[int]:
        if aim.rng.random() < self.shuffle_chance:
            return [*aim.rng.sample([*ahead, stop], len(ahead) + 1), *behind]
        if aim.rng.random() < self.fall_back_chance:
            return [*ahead[1:], stop, ahead[0], *behind]
        return [stop, *ahead, *behind]


class _Waiting(NamedTuple):
    stop: int
    ready_h: float
    work_h: float
    urgency: float


@dataclass(frozen=True, kw_only=True)
class Marshal(_NewTurns):
    """Give each berth, as it comes free, to the waiting call whose delay costs most for its hours of work."""

    ahead: tuple[int, ...] = (4, 12, 60)
    behind: tuple[int, ...] = (4, 12, 60)
    punctual_chance: float = 0.7
    # Urgency is multiplied by up to this, drawn from these. More makes up for a poor estimate, by chance.
    noises: tuple[float, ...] = (1.0, 1.3, 2.0)

    def order(self, aim: Aim, ahead: list[int], stop: int, behind: list[int]) -> list[int]:
        state = aim.space.state
        run = [*ahead, stop, *behind]
        noise = aim.rng.choice(self.noises)
        waiting = [self._waiting(aim, number, noise) for number in run]
        berths = state.chart.ports[state.fleet.stops[stop].port].berths
        free_h = [state.plan.visits[number].berth_h for number in run[:berths]]
        order = []
        while waiting:
            time_h = max(heapq.heappop(free_h), min(call.ready_h for call in waiting))
            chosen = max((call for call in waiting if call.ready_h <= time_h), key=lambda call: call.urgency)
            waiting.remove(chosen)
            order.append(chosen.stop)
            heapq.heappush(free_h, time_h + chosen.work_h)
        return order

    def _waiting(self, aim: Aim, stop: int, noise: float) -> _Waiting:
        space = aim.space
        space.spend(effort.QUEUE_IN_PYTHON)
        visit = space.state.plan.visits[stop]
        ready_h = min(max(space.soonest_arrival_h(stop), space.state.fleet.stops[stop].eta_h), visit.berth_h)
        urgency = turns.delay_per_h(space.state, stop) / max(visit.work_h, SECOND_H)
        return _Waiting(stop, ready_h, visit.work_h, urgency * aim.rng.uniform(1, noise))


def _stops_at(space: Workspace, port: int) -> np.ndarray:
    """Empty if the port has no berth limit."""
    stops = space.state.chart.ports[port].stops
    return space.state.quays.by_berth.array[stops.start : stops.stop]
