"""Which rotation to try next. It learns which edits and which calls are worth the effort."""

import math
from collections.abc import Sequence
from itertools import pairwise
from random import Random

import numpy as np
from numpy.typing import NDArray

from solver.search.rotations import Rotations
from solver.search.workspace import Rotation, Workspace

_ONE_MORE = 0.35  # the chance of one more edit in the same proposal
_DISCOURAGING = 0.3  # an edit that lost this much, in scales, is tried a quarter as often
_STEPPING_STONE = 0.5
_REMEMBERED = 0.7
# How often a call is edited: less with each step from where the trouble begins, down to a floor.
_FADING, _LEAST_CONCERN = 0.5, 0.15
_SHIPS_APART = 20  # steps
_NEAR_MISS = 0.1
_LEAST_PROMISE = 0.15


def _edit(old: Sequence[int], new: Sequence[int]) -> int:
    """A name for the change from one rotation to another that holds whatever the rest of them is."""
    before, after = set(pairwise((-1, *old))), set(pairwise((-1, *new)))
    return hash((frozenset(before - after), frozenset(after - before)))


class Proposals:
    def __init__(self, space: Workspace, rng: Random) -> None:
        self.space, self.rng = space, rng
        rotations = {ship: Rotations(space, ship) for ship in space.hit_ships}
        self.rotations = {ship: choices for ship, choices in rotations.items() if choices.has_choice}
        self.barred: Rotation = ()
        self._concern: list[float] = []  # by call
        self._losses: dict[int, float] = {}
        self._promise = [1.0] * len(space.call_ids)  # by call: how often edits there came close
        self._near = 0

    def aim(self, disrupted: NDArray[np.bool_]) -> None:
        """A delay is best mended where it begins, not among the many calls that it goes on to make late."""
        space = self.space
        begins = space.struck | space.out_of_turn() | (np.diff(disrupted, prepend=False) & disrupted)
        line = np.arange(len(begins)) + _SHIPS_APART * space.tables.calls["ship"].astype(float)
        onsets = np.concatenate(([-np.inf], line[begins], [np.inf]))
        after = np.searchsorted(onsets, line)
        steps = np.minimum(onsets[after] - line, line - onsets[after - 1])
        least = np.where(disrupted, _LEAST_CONCERN, _LEAST_CONCERN / 2)
        self._concern = np.maximum(_FADING ** np.clip(steps - 1, 0, _SHIPS_APART), least).tolist()

    def loss(self, old: Sequence[int], new: Sequence[int]) -> float | None:
        return self._losses.get(_edit(old, new))

    def learn(self, old: Rotation, new: Rotation, loss: float, scale: float) -> None:
        """Repairs are greedy, so a good outcome is believed at once and a bad one slowly."""
        key = _edit(old, new)
        self._losses[key] = min(loss, 0.75 * self._losses.get(key, loss) + 0.25 * loss)
        self._promise[self._near] += 0.1 * ((loss < _NEAR_MISS * scale) - self._promise[self._near])

    def forgive(self) -> None:
        """What an edit lost may no longer hold, once other ships have changed and more paths are known."""
        self._losses = {edit: _REMEMBERED * loss for edit, loss in self._losses.items()}

    def propose(self, ship: int, scale: float) -> Rotation | None:
        """An allowed rotation a few edits from the ship's own, or None if those drawn look hopeless."""
        choices, rng, now = self.rotations[ship], self.rng, self.space.rotation(ship)
        weights = [max(self._promise[call], _LEAST_PROMISE) * self._concern[call] for call in choices.free]
        start, own_cost = now, choices.mileage_cost(now)
        for self._near in rng.choices(choices.free, weights, k=6):
            self.space.spend(4 + len(now) / 3)
            calls = choices.changed(start, self._near, rng)
            while rng.random() < _ONE_MORE:
                calls = choices.changed(calls, rng.choice((self._near, rng.choice(calls))), rng)
            start = now
            if calls in (now, self.barred) or not choices.allows(calls):
                continue
            loss = self.loss(now, calls)
            if loss is None:
                loss = choices.mileage_cost(calls) - own_cost
            elif loss < _STEPPING_STONE * scale:  # if it is passed over, the next draw starts from it
                start = calls
            if loss <= 0 or math.sqrt(rng.random()) < _DISCOURAGING * scale / (loss + _DISCOURAGING * scale):
                return calls
        return None
