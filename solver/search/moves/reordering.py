"""Moves that change rotations."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from solver.search.kernels import openings
from solver.search.moves.interface import Aim, Move
from solver.search.moves.mending import mend
from solver.search.moves.racing import cut_to_race
from solver.search.moves.rotations import without
from solver.search.state import effort
from solver.search.state.constants import NONE
from solver.search.workspace.space import Rotation

# That cargo is put back on its booking with a new rotation, and with one that reinstates a call.
# Timing then weighs those connections too, but good itineraries are thrown away.
_REBOOK_CHANCE = 0.5
_REBOOK_CHANCE_IF_REINSTATED = 0.85
_RACE_CHANCE = 0.5  # that a call is cut if it would just run into a closure


def sail(aim: Aim, stops: Rotation, ceiling: float, has_right_of_way: bool = False) -> bool:
    """Give a vessel this rotation and mend the plan. The proposals learn what that cost."""
    space = aim.space
    vessel = space.vessel_of[stops[0]]
    old_cost = space.cost
    old_stops = space.rotation(vessel)
    aim.loosen_limits()
    if has_right_of_way:
        space.state.move.right_of_way_chance = 1.0
    are_published = space.is_published[list(set(stops) - set(old_stops))]  # of the calls that it gains
    if not are_published.all():
        aim.let_overrun()  # a new extra call has no time for its cargo yet
    is_whole = space.rotate(stops)
    if is_whole and space.has_handling_rates and aim.rng.random() < _RACE_CHANCE:
        is_whole = cut_to_race(space, vessel)
    if is_whole:
        reinstates = are_published.any()
        if aim.rng.random() < (_REBOOK_CHANCE_IF_REINSTATED if reinstates else _REBOOK_CHANCE):
            openings.rebook(space.state, vessel, share=1.0)
        is_whole = mend(aim, ceiling)
    aim.proposals.learn(old_stops, stops, space.cost - old_cost, aim.stake)
    return is_whole


@dataclass(frozen=True, kw_only=True)
class Reorder(Move):
    """Omit, reinstate or move some of a vessel's calls."""

    vessels_reordered: ClassVar[int] = 1

    def make(self, aim: Aim, ceiling: float) -> bool:
        if not aim.reorderable_stops:
            return False
        stops = aim.proposals.propose(aim.draw_reorderable_vessel(), aim.stake)
        return stops is not None and sail(aim, stops, ceiling)


@dataclass(frozen=True, kw_only=True)
class Rethink(Move):
    """Give a vessel the next rotation on its shortlist."""

    vessels_reordered: ClassVar[int] = 1

    def make(self, aim: Aim, ceiling: float) -> bool:
        if not aim.reorderable_stops:
            return False
        candidate = aim.proposals.next_shortlisted(aim.draw_reorderable_vessel(), aim.stake)
        return candidate is not None and sail(aim, candidate.stops, ceiling, candidate.has_right_of_way)


@dataclass(frozen=True, kw_only=True)
class Relieve(Move):
    """One vessel reinstates a call so that another can omit its own in that port."""

    vessels_reordered: ClassVar[int] = 2

    def make(self, aim: Aim, ceiling: float) -> bool:
        space = aim.space
        drawn = self._draw_calls(aim)
        if drawn is None:
            return False
        omitted, made = drawn
        relieving = space.vessel_of[omitted]
        relieved = space.vessel_of[made]
        rotations = aim.proposals.rotations
        more = rotations[relieving].reinstated(space.rotation(relieving), omitted)
        fewer = without(space.rotation(relieved), made)
        if relieving == relieved or not rotations[relieving].allows(more):
            return False
        aim.loosen_limits()
        if not (rotations[relieved].allows(fewer) and space.rotate(more) and space.rotate(fewer)):
            return False
        openings.rebook(space.state, relieving, share=1.0)
        return mend(aim, ceiling)

    def _draw_calls(self, aim: Aim) -> tuple[int, int] | None:
        """An omitted call, and one that is made in the same port. With none made, the omitted one again."""
        state = aim.space.state
        stops = np.array(aim.reorderable_stops, dtype=int)
        aim.space.spend(len(stops) / effort.STOPS_SIFTED_PER_UNIT)
        is_omitted = state.plan.visits.array["place"][stops] == NONE
        is_omitted &= aim.space.is_published[stops]
        if not is_omitted.any():
            return None
        omitted = aim.rng.choice(stops[is_omitted].tolist())
        is_in_its_port = state.fleet.stops.array["port"][stops] == state.fleet.stops[omitted].port
        return omitted, aim.rng.choice(stops[is_in_its_port & ~is_omitted].tolist() or [omitted])
