"""Large neighbourhood search: destroy part of the plan near a disruption factor, and repair it."""

import math
from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.kernels import ripple, ruin, state, stowage
from solver.search.repair import repair, settle
from solver.search.rotations import Rotation, Rotations
from solver.search.workspace import Workspace

_KEEP_ALL = 1e3
_FIRST_WEIGHTS = (0.0, 0.3, 1.0, 1.0, 1.0, 3.0, _KEEP_ALL)
_WEIGHTS = (0.3, 1.0, 1.0, 1.0, 3.0)
SHARES, EXPLORE = (4.0, 1.0, 1.0, 2.0, 1.0, 2.0), 0.1
TT, MEM, HOPE = 0.1, 0.2, 0.1


class Lns:
    def __init__(
        self,
        space: Workspace,
        seed: int,
        floor: float,
        should_stop: Callable[[], bool],
        on_plan: Callable[[Chromosome], None],
    ) -> None:
        self.space, self.rng, self.floor, self.should_stop = space, Random(seed), floor, should_stop
        self.on_plan = on_plan
        space.run["random"], space.run["explore"] = self.rng.getrandbits(63), EXPLORE
        space.run["precision_h"], space.run["least_gain"] = 1 / 30, 1e-6 * self.scale
        rotations = {v: Rotations(space, v) for v in space.hit_ships}
        self.rotations = {v: r for v, r in rotations.items() if r.has_choice}
        self.ship_of = space.tables.calls["ship"].tolist()
        self.loss: dict[Rotation, float] = {}
        self.moves = [self.reorder, self.replan, self.shift, self.wish, self.unload, self.trade]
        self.shares = list(SHARES)
        self.stats = np.zeros((6, 4))
        self.temperature = 0.0
        self.factors: list[int] = []

    @property
    def scale(self) -> float:
        """The recovery cost of an average hit ship."""
        return max(abs(self.space.cost - self.floor), 1e-4 * self.space.cost, 1e-6) / max(
            len(self.space.hit_ships), 1
        )

    def improve(self, work: float, heat: float, ships: Sequence[int] | None = None) -> None:
        space = self.space
        start, spent = space.work, [self.rng.random() * 100 for _ in self.moves]
        hottest = heat * self.scale
        self.local = ships is not None
        count = 0
        while (done := (space.work - start) / work) < 1 and not self.should_stop():
            if count % 32 == 0:
                self.aim(ships)
                space.keep_room()
            count += 1
            self.temperature = hottest * (1 - done) ** 2
            k = min(range(len(spent)), key=spent.__getitem__)
            before, cost = space.work, space.cost
            kept = self.attempt(self.moves[k])
            spent[k] += (space.work - before) / self.shares[k]
            self.stats[k] += 1, kept, space.work - before, cost - space.cost

    def aim(self, ships: Sequence[int] | None) -> None:
        space = self.space
        weights = space.disrupted() * 2 + space.tables.ships["hit"][space.tables.calls["ship"]]
        if ships is not None:
            weights *= np.isin(space.tables.calls["ship"], ships)
        self.factors = np.repeat(np.arange(len(weights)), weights).tolist()
        self.orderable = [c for c in self.factors if self.ship_of[c] in self.rotations]

    def attempt(self, move: Callable[[float], bool], slack: float | None = None) -> bool:
        space = self.space
        if slack is None:
            slack = -self.temperature * math.log(1 - self.rng.random()) - space.run["least_gain"]
        mark = space.mark()
        state.begin(space.tables)
        whole = move(math.inf if mark.unplaced else mark.cost + slack)
        kept = whole and space.rank < (mark.unplaced, mark.cost + slack)
        if not kept:
            space.undo(mark)
        space.forget()
        return kept

    def _repair(self, ceiling: float, hope: float = 0.0) -> bool:
        weights = self.rng.choice(_FIRST_WEIGHTS), self.rng.choice(_WEIGHTS)
        return repair(self.space, *weights, ceiling, hope + HOPE * self.scale)

    def propose(self, near: int) -> Rotation | None:
        ship = self.ship_of[near]
        rotations, rng, now = self.rotations[ship], self.rng, tuple(self.space.rotation(ship))
        for _ in range(6):
            self.space.run["work"] += 6
            calls = rotations.changed(now, near, rng)
            while rng.random() < 0.35:
                calls = rotations.changed(calls, rng.choice((near, rng.choice(calls))), rng)
            loss = self.loss.get(calls, 0.0)
            if (
                calls != now
                and (loss <= 0 or rng.random() < (MEM * self.scale / (loss + MEM * self.scale)) ** 2)
                and rotations.allows(calls)
            ):
                return calls
        return None

    def reorder(self, ceiling: float) -> bool:
        calls = self.propose(self.rng.choice(self.orderable)) if self.orderable else None
        return calls is not None and self.sail(calls, ceiling)

    def sail(self, calls: Rotation, ceiling: float) -> bool:
        space, ship, cost = self.space, self.ship_of[calls[0]], self.space.cost
        hope = ruin.suffering(space.tables, ship)
        self.loss[tuple(space.rotation(ship))] = 0.0
        space.draft_rotation(ship, calls)
        whole = ruin.rotate(space.tables, ship, False) and self._repair(ceiling, hope)
        loss = space.cost - cost
        self.loss[calls] = min(loss, (self.loss.get(calls, loss) * 3 + loss) / 4)
        return whole

    def _made_call(self) -> int | None:
        call = self.rng.choice(self.factors) if self.factors else None
        return call if call is not None and self.space.tables.calls[call]["place"] >= 0 else None

    def replan(self, ceiling: float) -> bool:
        if not self.factors:
            return False
        ripple.ask_replan(self.space.tables, self.ship_of[self.rng.choice(self.factors)])
        return self._repair(ceiling)

    def shift(self, ceiling: float) -> bool:
        call, rng = self._made_call(), self.rng
        if call is None:
            return False
        hours = rng.choice((-1, 1)) * math.exp(rng.uniform(math.log(0.3), math.log(72)))
        ripple.ask_replan(self.space.tables, self.ship_of[call])
        return self._toward(call, hours, ceiling, rng.choice((1.0, _KEEP_ALL)))

    def slide(self, call: int, hours: float, _: float) -> bool:
        """Move a departure, and with it every ship that must follow to keep its connections."""
        space, record = self.space, self.space.tables.calls[call]
        record["target_h"] = record["depart_h"] + hours
        ripple.ask_replan(space.tables, self.ship_of[call])
        ripple.retime(space.tables, _KEEP_ALL, _KEEP_ALL)
        whole = not space.run["n_waiting"] and settle(space)
        record["target_h"] = math.nan
        state.touch(space.tables, self.ship_of[call])
        return whole and settle(space)

    def _toward(self, call: int, hours: float, ceiling: float, weight: float) -> bool:
        space, record = self.space, self.space.tables.calls[call]
        record["target_h"] = record["depart_h"] + hours
        whole = repair(space, weight, weight, ceiling, HOPE * self.scale * 3)
        record["target_h"] = math.nan
        state.touch(space.tables, self.ship_of[call])
        return whole and settle(space)

    def wish(self, ceiling: float) -> bool:
        s = self.space.tables
        path = ruin.wish(s)
        if path < 0:
            return False
        leg = ruin.missed_leg(s, path)
        if leg > s.paths[path]["leg0"] and s.legs[leg - 1]["ship"] >= 0 and self.rng.random() < 0.3:
            feeder = int(s.legs[leg - 1]["end"])
            return self._toward(feeder, -self.rng.random() * s.paths[path]["miss_h"], ceiling, 1.0)
        if self.rng.random() < 0.5:
            s.touched[: self.space.run["n_touched"]] = s.touched[: self.space.run["n_touched"]][::-1]
        return repair(self.space, 1.0, 1.0, ceiling, HOPE * self.scale * 3)

    def unload(self, ceiling: float) -> bool:
        call = self._made_call()
        if call is None:
            return False
        s = self.space.tables
        ruin.unload(s, call, self.rng.choice((0.1, 0.3, 1.0)), self.rng.random() < 0.3)
        if self.rng.random() < 0.6:
            ripple.ask_replan(s, self.ship_of[call])
        return self._repair(ceiling)

    def trade(self, ceiling: float) -> bool:
        s = self.space.tables
        stowage.trade_room(s, min(500.0, 5.0 * self.space.run["n_listed"]), TT * self.temperature, False)
        return settle(self.space)
