"""Which rotation to try next. It learns which edits and which calls are worth the effort."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random

import numpy as np
from numpy.typing import NDArray

from solver.search.moves.edits import edited
from solver.search.moves.rotations import START, Rotations
from solver.search.moves.shortlists import Shortlisted, ShortlistParameters, shortlist
from solver.search.state import effort
from solver.search.workspace.space import Rotation, Workspace

_VESSELS_APART = 20  # calls, when all are laid on one line: so far that one vessel's trouble is not another's


@dataclass(frozen=True)
class ProposalParameters:
    draws: int = 6  # before a proposal is given up. More seldom come up empty, and settle for worse.
    one_more_chance: float = 0.35  # of another edit in the same proposal. More jumps farther, and fails more.
    # An edit that lost this much is tried a quarter as often. Less sticks to what has nearly worked.
    discouraging_stakes: float = 0.3
    # An edit that lost less than this may be built on. More explores pairs of edits that lose alone.
    stepping_stone_stakes: float = 0.5
    # Of a worse outcome than is remembered. More drops an edit after one bad repair.
    bad_news_weight: float = 0.25
    remembered_share: float = 0.7  # of each loss, when losses are forgiven. Less tries old failures sooner.
    # A call is edited less often by this with each call from where the trouble begins, down to a floor.
    # Less of either neglects the calls farther on.
    fading: float = 0.5
    least_concern: float = 0.15
    least_concern_if_undisrupted: float = 0.075
    # An edit that lost less counts for its call's promise. More favours more calls.
    near_miss_stakes: float = 0.1
    promise_learning_rate: float = 0.1  # higher follows the plan sooner, and is noisier
    shortlists: ShortlistParameters = field(default_factory=ShortlistParameters)
    least_promise: float = 0.15  # less gives up on a call that might pay later


def _edit_key(old: Sequence[int], new: Sequence[int]) -> int:
    """A name for the change from one rotation to another that holds whatever the rest of them is."""
    before = set(pairwise((START, *old)))
    after = set(pairwise((START, *new)))
    return hash((frozenset(before - after), frozenset(after - before)))


class Proposals:
    def __init__(self, space: Workspace, rng: Random, parameters: ProposalParameters) -> None:
        self.space = space
        self.rng = rng
        self.parameters = parameters
        choices = {vessel: Rotations(space, vessel) for vessel in space.hit_vessels}
        self.rotations = {vessel: rotations for vessel, rotations in choices.items() if rotations.has_choice}
        self.barred: Rotation = ()  # never proposed
        self._concern: list[float] = []  # by stop: how near it is to where the trouble begins
        self._promise = [1.0] * len(space.vessel_of)  # by stop: how often edits there came close
        self._losses: dict[Hashable, float] = {}  # by change
        # By vessel, with the rotation that it had when the list was drawn up.
        self._shortlists: dict[int, tuple[Rotation, list[Shortlisted]]] = {}
        self._last_near = 0  # the stop that the last proposal was aimed at

    def aim(self, disrupted: NDArray[np.bool_]) -> None:
        """A delay is best mended where it begins, not among the many calls that it goes on to make late."""
        space = self.space
        parameters = self.parameters
        first_of_a_run = np.diff(disrupted, prepend=False) & disrupted
        begins = space.struck | space.out_of_turn() | first_of_a_run
        line = np.arange(len(begins)) + _VESSELS_APART * space.state.fleet.stops.array["vessel"].astype(float)
        onsets = np.concatenate(([-np.inf], line[begins], [np.inf]))
        next_onset = np.searchsorted(onsets, line)
        calls_away = np.minimum(onsets[next_onset] - line, line - onsets[next_onset - 1])
        concern = parameters.fading ** np.clip(calls_away - 1, 0, _VESSELS_APART)
        least = np.where(disrupted, parameters.least_concern, parameters.least_concern_if_undisrupted)
        self._concern = np.maximum(concern, least).tolist()

    def loss(self, old: Sequence[int], new: Sequence[int]) -> float | None:
        """What this edit has cost before, if it has been tried."""
        return self.recall(_edit_key(old, new))

    def recall(self, change: Hashable) -> float | None:
        """The same for any change, by a name of the caller's."""
        return self._losses.get(change)

    def remember(self, change: Hashable, loss: float) -> None:
        """Repairs are greedy, so a good outcome is believed at once and a bad one slowly."""
        weight = self.parameters.bad_news_weight
        self._losses[change] = min(loss, (1 - weight) * self._losses.get(change, loss) + weight * loss)

    def learn(self, old: Rotation, new: Rotation, loss: float, stake: float) -> None:
        parameters = self.parameters
        self.remember(_edit_key(old, new), loss)
        came_close = loss < parameters.near_miss_stakes * stake
        surprise = came_close - self._promise[self._last_near]
        self._promise[self._last_near] += parameters.promise_learning_rate * surprise

    def forgive(self) -> None:
        """What an edit lost may no longer hold, once other vessels have changed and more ways are known."""
        self._losses = {key: self.parameters.remembered_share * loss for key, loss in self._losses.items()}

    def propose(self, vessel: int, stake: float) -> Rotation | None:
        """An allowed rotation a few edits from the vessel's own, or None if those drawn look hopeless."""
        parameters = self.parameters
        rotations = self.rotations[vessel]
        if not rotations.unlocked:
            return None
        present = self.space.rotation(vessel)
        present_cost = rotations.mileage_cost(present)
        weights = [
            max(self._promise[stop], parameters.least_promise) * self._concern[stop]
            for stop in rotations.unlocked
        ]
        start = present
        for near in self.rng.choices(rotations.unlocked, weights, k=parameters.draws):
            self._last_near = near
            self.space.spend(effort.PROPOSAL + len(present) / effort.STOPS_PROPOSED_PER_UNIT)
            stops = self._edit(rotations, start, near)
            start = present
            if stops in (present, self.barred) or not rotations.allows(stops):
                continue
            loss = self.loss(present, stops)
            if loss is None:
                loss = rotations.mileage_cost(stops) - present_cost
            elif loss < parameters.stepping_stone_stakes * stake:
                start = stops  # if it is passed over, the next draw starts from it
            if self.is_worth_trying(loss, stake):
                return stops
        return None

    def next_shortlisted(self, vessel: int, stake: float) -> Shortlisted | None:
        """The likeliest that is worth trying, or None if the vessel's shortlist runs out."""
        rotations = self.rotations[vessel]
        present = self.space.rotation(vessel)
        listed_for, listed = self._shortlists.get(vessel, ((), []))
        if listed_for != present or not listed:
            listed = shortlist(self.space, rotations, self.rng, stake, self.parameters.shortlists)
            self._shortlists[vessel] = present, listed
        while listed:
            self.space.spend(effort.PROPOSAL)
            candidate = listed.pop()
            loss = self.loss(present, candidate.stops)
            is_likely = self.is_worth_trying(candidate.loss if loss is None else loss, stake)
            if is_likely and candidate.stops != self.barred and rotations.allows(candidate.stops):
                return candidate
        return None

    def _edit(self, rotations: Rotations, stops: Rotation, near: int) -> Rotation:
        rng = self.rng
        core = edited(rotations, rotations.core(stops), near, rng)
        while core and rng.random() < self.parameters.one_more_chance:
            anywhere = rng.choice(core)
            core = edited(rotations, core, rng.choice((near, anywhere)), rng)
        return rotations.with_core(stops, core)

    def is_promising(self, old: Rotation, new: Rotation, stake: float) -> bool:
        """Whether a rotation that a move has thought of is allowed, and by chance worth trying."""
        if not new or new == self.barred:
            return False
        rotations = self.rotations[self.space.vessel_of[new[0]]]
        if not rotations.allows(new):
            return False
        loss = self.loss(old, new)
        if loss is None:
            loss = rotations.mileage_cost(new) - rotations.mileage_cost(old)
        return self.is_worth_trying(loss, stake)

    def is_worth_trying(self, loss: float, stake: float) -> bool:
        discouraging = self.parameters.discouraging_stakes * stake
        return loss <= 0 or math.sqrt(self.rng.random()) < discouraging / (loss + discouraging)
