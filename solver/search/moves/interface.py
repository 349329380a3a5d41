"""What a move is, and what it works with."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from solver.search.kernels.focus import focus_on
from solver.search.kernels.turns import find_knock_ons
from solver.search.moves.proposals import ProposalParameters, Proposals
from solver.search.state import effort
from solver.search.state.constants import EVERY_VESSEL, NONE
from solver.search.workspace.space import Workspace, vessel_set

_LEAST_STAKE = 1e-6  # so that nothing is divided by 0


@dataclass(frozen=True)
class AimParameters:
    # At least this share of the hit vessels' cost is at stake. Less freezes a search with little to recover.
    least_stake_share: float = 0.1
    # A dear vessel is aimed at up to this many times as often as the median one. More neglects the others.
    most_attention: int = 6
    # What a repair may yet gain after its greedy part, drawn from these. A few gain far more than most.
    # More finishes more repairs, most of them in vain.
    leeway_stakes: tuple[float, ...] = (0.3,) * 7 + (3.0,)
    # Of an overrun's usual price, drawn from these. Less tries more longer stays. Infinite bars them.
    overrun_weights: tuple[float, ...] = (0.3, 1.0, 1.0, 3.0, math.inf)
    # That a vessel replans with right of way, drawn from these. More changes turns, and ripples farther.
    right_of_way_chances: tuple[float, ...] = (0.0, 0.0, 0.0, 0.3, 1.0)
    proposals: ProposalParameters = field(default_factory=ProposalParameters)


class Aim:
    """Where in the plan the next moves strike, and how much is at stake there."""

    stake: float  # for one hit vessel. Temperatures and thresholds are in this unit.
    stops: list[int]  # to draw from. A stop stands here more often if it is disrupted, or its vessel is dear.
    is_aimed_at: NDArray[np.bool_]  # by stop: it stands there
    reorderable_stops: list[int]  # those of them whose vessel has a choice of rotation

    def __init__(
        self, space: Workspace, rng: Random, undisrupted_cost: float, parameters: AimParameters
    ) -> None:
        self.space = space
        self.rng = rng
        self.undisrupted_cost = undisrupted_cost
        self.parameters = parameters
        self.proposals = Proposals(space, rng, parameters.proposals)
        self.temperature = 0.0
        self.at(None)

    def at(self, vessels: Sequence[int] | None) -> None:
        """Aim at the disruption factors of these vessels, or of all."""
        space = self.space
        stop_vessels = space.state.fleet.stops.array["vessel"]
        is_hit = space.state.fleet.vessels.array["is_hit"]
        disrupted = space.disrupted()
        self.proposals.aim(disrupted)
        weights = disrupted.astype(int) + (is_hit[stop_vessels] & space.is_published)
        weights *= self._attention()[stop_vessels]
        if vessels is not None:
            weights *= np.isin(stop_vessels, vessels)
        focus_on(space.state, EVERY_VESSEL if vessels is None else vessel_set(vessels))
        if space.has_handling_rates:
            find_knock_ons(space.state)
        self.is_aimed_at = weights > 0
        self.stops = np.repeat(np.arange(len(weights)), weights).tolist()
        self.reorderable_stops = [s for s in self.stops if space.vessel_of[s] in self.proposals.rotations]
        hit_cost = float(space.state.plan.voyages.array["cost"][is_hit].sum())
        recovery_cost = abs(space.cost - self.undisrupted_cost)
        whole_stake = max(recovery_cost, self.parameters.least_stake_share * hit_cost, _LEAST_STAKE)
        self.stake = whole_stake / max(len(space.hit_vessels), 1)
        space.spend(effort.AIMING + len(weights) / effort.STOPS_AIMED_PER_UNIT)

    def _attention(self) -> NDArray[np.int_]:
        """By vessel, what it and its cargo cost, in multiples of the median hit vessel's cost."""
        costs = self.space.vessel_costs()
        median = np.median(costs[self.space.hit_vessels]) if self.space.hit_vessels else math.inf
        multiples = np.round(costs / max(float(median), _LEAST_STAKE))
        return np.asarray(np.clip(multiples, 1, self.parameters.most_attention), dtype=int)

    def loosen_limits(self) -> None:
        """Let the move under way overrun the work of calls, and make vessels give way, as chance has it."""
        move = self.space.state.move
        if self.space.has_handling_rates:
            move.overrun_weight = self.rng.choice(self.parameters.overrun_weights)
        if self.space.case.berths:
            move.right_of_way_chance = self.rng.choice(self.parameters.right_of_way_chances)

    def let_overrun(self) -> None:
        """For a move that can't pay unless some call stays longer."""
        move = self.space.state.move
        move.overrun_weight = min(move.overrun_weight, 1.0)

    def draw_leeway(self) -> float:
        return self.rng.choice(self.parameters.leeway_stakes) * self.stake

    def draw_made_stop(self) -> int | None:
        """None if the one drawn is omitted."""
        if not self.stops:
            return None
        stop = self.rng.choice(self.stops)
        return None if self.space.state.plan.visits[stop].place == NONE else stop

    def draw_reorderable_vessel(self) -> int:
        return self.space.vessel_of[self.rng.choice(self.reorderable_stops)]


@dataclass(frozen=True, kw_only=True)
class Move(ABC):
    """A way to destroy part of the plan and repair it. Its fields are its parameters."""

    share: float  # of the effort, against the other moves' shares
    heat: float = 0.1  # its share of the temperature. Smaller steps need less than a change of rotation does.

    vessels_reordered: ClassVar[int] = 0  # it is left out unless that many have a choice

    def applies_to(self, space: Workspace) -> bool:
        """Whether the case has the rule that it is for."""
        return True

    def draw_tolerance(self, aim: Aim) -> float:
        """How much dearer the plan may become."""
        return -(self.heat * aim.temperature) * math.log(1 - aim.rng.random())

    @abstractmethod
    def make(self, aim: Aim, ceiling: float) -> bool:
        """Change the plan, and say whether it is whole. It may give up once it won't cost under `ceiling`."""
