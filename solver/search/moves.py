"""The moves of the LNS. Each destroys part of the plan, has it repaired, and says whether it is whole.

`ceiling` is the cost above which the result will be thrown away, so that a repair can give up early.
"""

import math
from collections.abc import Sequence
from random import Random

import numpy as np

from solver.search.kernels import holds, ripple, ruin, trading
from solver.search.proposals import Proposals
from solver.search.repair import KEEP_ALL, repair, settle
from solver.search.tables import EVERY_SHIP
from solver.search.workspace import Rotation, Workspace, ship_bits

# How much a ship cares about its connections, against what missing them has cost so far.
_FIRST_WEIGHTS = (0.0, 0.3, 1.0, 1.0, 1.0, 3.0, KEEP_ALL)
_WEIGHTS = (0.3, 1.0, 1.0, 1.0, 3.0)
# In scales: what a repair is expected to gain after its greedy part. A few gain far more than most.
_HOPES = (0.3,) * 7 + (3.0,)
_REBOOK_CHANCE, _REINSTATED_CHANCE = 0.5, 0.85  # of putting cargo back on its booking, with a new rotation
_SCOUTS, _WISH_SCOUTS = (0, 0, 6), (0, 4, 16)
_WISH_CHANCES = 0.02, 0.4  # always, and more with little cargo


class Moves:
    def __init__(self, space: Workspace, rng: Random, floor: float) -> None:
        """`floor` is the undisrupted cost."""
        self.space, self.rng, self.floor = space, rng, floor
        self.proposals = Proposals(space, rng)
        self.aim(None)

    def aim(self, ships: Sequence[int] | None) -> None:
        """Aim the next moves at the disruption factors of these ships, or of all."""
        space, calls = self.space, self.space.tables.calls
        hit = space.tables.ships["hit"]
        disrupted = space.disrupted()
        self.proposals.aim(disrupted)
        weights = disrupted.astype(int) + hit[calls["ship"]]
        if ships is not None:
            weights *= np.isin(calls["ship"], ships)
        ruin.focus_on(space.tables, EVERY_SHIP if ships is None else ship_bits(ships))
        self.factors: list[int] = np.repeat(np.arange(len(weights)), weights).tolist()
        self.orderable = [c for c in self.factors if space.ship_of[c] in self.proposals.rotations]
        # What is at stake for one hit ship. Temperatures and thresholds are in this unit.
        stake = max(abs(space.cost - self.floor), 0.1 * float(space.tables.ships["cost"][hit].sum()), 1e-6)
        self.scale = stake / max(len(space.hit_ships), 1)
        space.spend(20 + len(weights) / 30)

    def _hope(self) -> float:
        return self.rng.choice(_HOPES) * self.scale

    def _repair(self, ceiling: float) -> bool:
        """A change may pay only with a new connection for the cargo that it displaces, so that is tried too:
        often where there is little cargo, and always for cargo that has no other way."""
        space, rng, low, high = self.space, self.rng, *_WISH_CHANCES
        weights, scouts = (rng.choice(_FIRST_WEIGHTS), rng.choice(_WEIGHTS)), rng.choice(_SCOUTS)
        wishful = rng.random() < low + high / (1 + space.run["n_listed"] / 50)
        if not repair(space, *weights, math.inf if wishful else ceiling, self._hope(), scouts=scouts):
            return False
        if space.run["unplaced"] > space.begun.unplaced or (
            wishful and space.cost >= ceiling and space.run["n_placed"]
        ):
            return self.wish(ceiling)
        return True

    def _factor(self) -> int | None:
        call = self.rng.choice(self.factors) if self.factors else None
        return call if call is not None and self.space.tables.calls[call]["place"] >= 0 else None

    def reorder(self, ceiling: float) -> bool:
        """Omit, reinstate or move some of a ship's calls."""
        calls = None
        if self.orderable:
            calls = self.proposals.propose(self.space.ship_of[self.rng.choice(self.orderable)], self.scale)
        return calls is not None and self.sail(calls, ceiling)

    def sail(self, calls: Rotation, ceiling: float) -> bool:
        space, ship = self.space, self.space.ship_of[calls[0]]
        cost, old = space.cost, space.rotation(ship)
        whole = space.rotate(calls)
        if whole and self.rng.random() < (_REBOOK_CHANCE if set(calls) <= set(old) else _REINSTATED_CHANCE):
            ruin.rebook(space.tables, ship, 1.0)
        whole = whole and self._repair(ceiling)
        self.proposals.learn(old, calls, space.cost - cost, self.scale)
        return whole

    def sail_in_earnest(self, calls: Rotation, _: float) -> bool:
        """With a repair that is carried through, however bad its start."""
        return self.sail(calls, math.inf)

    def relieve(self, ceiling: float) -> bool:
        """One ship reinstates a call so that another can omit its own in that port."""
        space, rng, rotations = self.space, self.rng, self.proposals.rotations
        space.spend(len(self.orderable) / 10)
        places, ports = (space.tables.calls[name][self.orderable] for name in ("place", "port"))
        if not (places < 0).any():
            return False
        k = rng.choice(np.flatnonzero(places < 0))
        call = self.orderable[k]
        other = self.orderable[
            rng.choice(np.flatnonzero((ports == ports[k]) & (places >= 0)).tolist() or [k])
        ]
        ship, relieved = space.ship_of[call], space.ship_of[other]
        more = rotations[ship].reinstated(space.rotation(ship), call)
        fewer = tuple(c for c in space.rotation(relieved) if c != other)
        if ship == relieved or not (rotations[ship].allows(more) and rotations[relieved].allows(fewer)):
            return False
        if not (space.rotate(more) and space.rotate(fewer)):
            return False
        ruin.rebook(space.tables, ship, 1.0)
        return self._repair(ceiling)

    def replan(self, ceiling: float) -> bool:
        """Let a ship weigh its connections afresh, those it has given up included."""
        if not self.factors:
            return False
        ship = self.space.ship_of[self.rng.choice(self.factors)]
        ruin.rebook(self.space.tables, ship, self.rng.choice((0.0, 0.5, 1.0)))
        return self._repair(ceiling)

    def shift(self, ceiling: float) -> bool:
        """Force a departure earlier or later, and see what cargo makes of it."""
        call, rng = self._factor(), self.rng
        hours = rng.choice((-1, 1)) * math.exp(rng.uniform(math.log(0.3), math.log(72)))
        return call is not None and self.toward(call, hours, rng.choice((1.0, KEEP_ALL)), ceiling)

    def toward(self, call: int, hours: float, weight: float, ceiling: float) -> bool:
        with self.space.departure_forced(call, hours):
            whole = repair(self.space, weight, weight, ceiling, self._hope())
        return whole and settle(self.space)

    def wish(self, ceiling: float) -> bool:
        """Give cargo a path that it just misses: its feeder hurries, the next ship holds, or both."""
        s, rng = self.space.tables, self.rng
        path = ruin.wish(s)
        if path < 0:
            return False
        leg = ruin.missed_leg(s, path)
        if leg > s.paths[path]["leg0"] and s.legs[leg - 1]["ship"] >= 0 and rng.random() < 0.3:
            hours = -rng.random() * s.paths[path]["miss_h"]
            return self.toward(int(s.legs[leg - 1]["end"]), hours, 1.0, ceiling)
        if rng.random() < 0.5:  # whichever ship replans first does the giving way
            touched = s.touched[: self.space.run["n_touched"]]
            touched[:] = touched[::-1]
        return repair(self.space, 1.0, 1.0, ceiling, self._hope(), scouts=rng.choice(_WISH_SCOUTS))

    def hold_sooner(self, ceiling: float) -> bool:
        """Let a ship that holds begin a call sooner, and so sail slowly where it would have lain idle."""
        space, ships = self.space, self.space.tables.ships
        space.spend(20)
        holding = np.flatnonzero(ships["late"] & ~ships["hit"]).tolist()
        return (
            bool(holding)
            and holds.hold_sooner(space.tables, self.rng.choice(holding))
            and self._repair(ceiling)
        )

    def unload(self, ceiling: float) -> bool:
        """Take the cargo off a call or a passage, and perhaps time the ship without it."""
        call, s = self._factor(), self.space.tables
        if call is None:
            return False
        ruin.unload(s, call, self.rng.choice((0.1, 0.3, 1.0)), self.rng.random() < 0.3)
        if self.rng.random() < 0.6:
            ripple.ask_replan(s, self.space.ship_of[call])
        return self._repair(ceiling)

    def trade(self, temperature: float, _: float) -> bool:
        """Many small trades of room, each accepted or not on its own."""
        space = self.space
        trading.trade_room(space.tables, min(1500.0, 2.0 * space.run["n_focus"]), temperature, False)
        traded = space.cost
        return settle(space) and space.cost <= traded + space.run["least_gain"]
