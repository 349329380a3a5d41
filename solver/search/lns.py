"""Large neighbourhood search: destroy and repair around the disruption factors, under annealing."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from random import Random

from solver.search.chromosome import Chromosome
from solver.search.moves import Moves
from solver.search.watch import Watch
from solver.search.workspace import Workspace

Move = Callable[[float], bool]

# Each move's share of the effort.
_SHARES = {
    "reorder": 6.0,
    "relieve": 0.4,
    "replan": 0.8,
    "shift": 0.6,
    "wish": 1.5,
    "hold_sooner": 0.1,
    "unload": 0.6,
    "trade": 2.0,
}
_SHIPS_REORDERED = {"reorder": 1, "relieve": 2}
# Smaller steps need less heat than a change of rotation does.
_TIMING_HEAT, _TRADING_HEAT = 0.1, 0.02
_EXPLORE = 0.1  # the chance that a released lot gets the router and not just its pool
_SURE_LOSS = 0.25  # in scales: a lot that loses this much always gets it
_CHAIN = 0.4  # the chance that a lot pushed off its path pushes others in turn
_HOPELESS = 1.0  # in scales
_FEW_STRUCK = 2  # with more, the fault is in the ship and not in those calls
_LEAST_GAIN = 1e-4  # in scales
_PRECISION_H = 2 / 60


class Lns:
    def __init__(
        self, space: Workspace, seed: int, floor: float, watch: Watch, on_plan: Callable[[Chromosome], None]
    ) -> None:
        """`floor` is the undisrupted cost. `on_plan` hears of plans while they are in the workspace."""
        self.space, self.rng, self._on_plan = space, Random(seed), on_plan
        self.should_stop = watch.is_up
        space.run["random"], space.run["explore"] = self.rng.getrandbits(63), _EXPLORE
        space.run["chain"] = _CHAIN
        self.moves = Moves(space, self.rng, floor)
        self.rotations = self.moves.proposals.rotations

    @property
    def scale(self) -> float:
        return self.moves.scale

    def snapshot(self) -> Chromosome:
        """The plan as it stands, which is also reported."""
        plan = self.space.save()
        self._on_plan(plan)
        return plan

    def aim(self, ships: Sequence[int] | None = None) -> None:
        self.moves.aim(ships)
        self.space.run["precision_h"], self.space.run["least_gain"] = _PRECISION_H, _LEAST_GAIN * self.scale
        self.space.run["explore_per_loss"] = 1 / (_SURE_LOSS * self.scale)

    def improve(
        self, work: float, heat: float, ships: Sequence[int] | None = None, reorder: bool = True
    ) -> None:
        """Anneal for that much work, from `heat` scales down to nothing. Work stands in for time, so
        that a search can be repeated."""
        space, moves = self.space, self.moves
        with_choice = len(self.rotations) if reorder else 0
        names = [name for name in _SHARES if _SHIPS_REORDERED.get(name, 0) <= with_choice]
        start, spent, count = space.work, {name: 100 * self.rng.random() for name in names}, 0
        while (done := (space.work - start) / work) < 1 and not self.should_stop():
            if count % 64 == 0:
                self.aim(ships)
            count += 1
            name, before = min(names, key=spent.__getitem__), space.work
            temperature = heat * self.scale * (1 - done) ** 2
            if name == "trade":  # it does its own accepting
                self.attempt(partial(moves.trade, _TRADING_HEAT * temperature), math.inf)
            else:
                temperature *= 1.0 if name in _SHIPS_REORDERED else _TIMING_HEAT
                self.attempt(getattr(moves, name), -temperature * math.log(1 - self.rng.random()))
            spent[name] += (space.work - before) / _SHARES[name]

    def omit_the_struck(self, slack: float) -> None:
        """A planner's first thought: each ship in turn omits the calls that an event strikes."""
        space = self.space
        self.aim()
        for ship in self.rng.sample(list(self.rotations), len(self.rotations)):
            choices, now = self.rotations[ship], space.rotation(ship)
            calls = tuple(c for c in now if not space.struck[c] or c in choices.needed)
            if 0 < len(now) - len(calls) <= _FEW_STRUCK and choices.allows(calls) and not self.should_stop():
                self.attempt(partial(self.moves.sail, calls), slack)

    def sweep(self) -> None:
        """Try every rotation that is one step from a ship's own and not hopeless, the likeliest first."""
        space, proposals = self.space, self.moves.proposals
        self.aim()
        steps = [
            (proposals.loss(now, calls) or 0.0, ship, now, calls)
            for ship, choices in self.rotations.items()
            for now in [space.rotation(ship)]
            for calls in choices.neighbours(now)
        ]
        for loss, ship, now, calls in sorted(steps):
            if loss > _HOPELESS * self.scale or self.should_stop():
                break
            if space.rotation(ship) == now:
                self.attempt(partial(self.moves.sail_in_earnest, calls), -1e-5 * self.scale)

    def attempt(self, move: Move, slack: float = 0.0) -> bool:
        """Make a move, and keep it if the plan is whole and costs less than `slack` more."""
        space = self.space
        mark = space.begin()
        ceiling = mark.cost + slack - 1e-12 * mark.cost
        kept = move(math.inf if mark.unplaced else ceiling) and space.rank < (mark.unplaced, ceiling)
        if not kept:
            space.undo(mark)
        space.forget()
        return kept
