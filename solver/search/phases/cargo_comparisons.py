"""What each move of cargo saves, against the best other way for that cargo."""

import math
from collections import defaultdict

from solver.search.chromosome import Chromosome
from solver.search.findings import CargoMove
from solver.search.kernels import appraisal, choosing, room
from solver.search.state.constants import NONE
from solver.search.state.terms import CHARTER, HAUL, LEAVE, REROUTE
from solver.search.workspace.schedules import moved_cargo
from solver.search.workspace.space import Workspace


def compare_cargo(space: Workspace, plan: Chromosome) -> list[CargoMove]:
    """Each changed itinerary beside the best other, at the plan's times and in the room that it leaves."""
    space.load(plan)
    cargoes: dict[int, list[int]] = defaultdict(list)
    for cargo, itinerary in moved_cargo(space, plan).items():
        cargoes[itinerary].append(cargo)
    return [_compare_itinerary(space, itinerary, on_it) for itinerary, on_it in cargoes.items()]


def _compare_itinerary(space: Workspace, number: int, cargoes: list[int]) -> CargoMove:
    cargo_ids = sorted(space.numbers.cargoes[cargo].id for cargo in cargoes)
    space.keep_store_ahead()
    itineraries = space.state.store.itineraries
    appraisal.appraise(space.state, number)
    taken = itineraries[number]
    booking = itineraries[taken.group]
    booked_per_teu = 0.0 if booking.needs else booking.fixed_per_teu  # it may have no legs
    cost = taken.teu * (taken.fixed_per_teu - booked_per_teu) + len(cargoes) * taken.per_cargo
    other = _best_other(space, number, cargoes[0])
    if other == NONE:
        return CargoMove(cargo_ids, taken.teu, cost, other=None, extra_cost=None)
    extra_cost = taken.teu * (itineraries[other].per_teu - taken.per_teu)
    extra_cost += len(cargoes) * (itineraries[other].per_cargo - taken.per_cargo)
    return CargoMove(cargo_ids, taken.teu, cost, space.legs(other), extra_cost)


def _best_other(space: Workspace, number: int, cargo: int) -> int:
    """The booking if it still works, or else the best without the most drastic strategy of this itinerary."""
    state = space.state
    taken = state.store.itineraries[number]
    group = taken.group
    appraisal.appraise(state, group)
    connects = state.store.itineraries[group].missed_h == 0 and appraisal.is_allowed(state, group)
    if connects and room.has_room(state, group, taken.teu, leaving=number):
        return group
    barred = next((strategy for strategy in (LEAVE, CHARTER, HAUL, REROUTE) if taken.needs & strategy), None)
    if barred is None:
        return NONE
    strategies = state.allowed.strategies
    state.allowed.strategies &= ~barred
    other = choosing.best_itinerary(
        state, cargo, room_teu=taken.teu, leaving=number, below_per_teu=math.inf, use_router=True
    )
    state.allowed.strategies = strategies
    return other
