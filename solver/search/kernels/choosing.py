"""The best itinerary for a cargo at the plan's present times: from its pool, or from the router."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import appraise, appraised, is_allowed, is_movable, loss_on, per_teu_for
from solver.search.kernels.chance import happens
from solver.search.kernels.room import has_room, overruns_per_teu
from solver.search.kernels.router import route
from solver.search.state import effort
from solver.search.state.constants import EPS_COST, NONE
from solver.search.state.routing import CHARTERS_FROM_ORIGIN, CHARTERS_NEARBY, EVERY_CHARTER
from solver.search.state.whole import State


@kernel
def is_cheaper(state: State, itinerary_no: int, cargo_teu: float, below_per_teu: float) -> bool:
    """Whether it misses no time, and costs a cargo of that size less than that."""
    itinerary = state.store.itineraries[itinerary_no]
    below_per_teu -= itinerary.per_cargo / cargo_teu + EPS_COST
    if itinerary.fixed_per_teu >= below_per_teu:
        return False  # which saves appraising it
    appraise(state, itinerary_no)
    return itinerary.missed_h == 0 and itinerary.per_teu < below_per_teu


@kernel
def _with_overruns_per_teu(
    state: State, itinerary_no: int, cargo_teu: float, room_teu: float, leaving: int
) -> float:
    """For an itinerary that has room."""
    per_teu = per_teu_for(state.store.itineraries[itinerary_no], cargo_teu)
    if state.move.overrun_weight == math.inf:
        return per_teu
    return per_teu + overruns_per_teu(state, itinerary_no, room_teu, leaving)


@kernel
def best_pooled(
    state: State, cargo_no: int, *, room_teu: float, leaving: int = NONE, below_per_teu: float = math.inf
) -> int:
    """The pool's cheapest under that cost with that much room (0: any), or NONE. The booking wins ties."""
    cargo = state.manifest.cargoes[cargo_no]
    required = state.manifest.groups[cargo.group].required
    pool_size = state.store.pools[cargo.group].size
    best_no = NONE
    for column in range(pool_size if is_movable(state, cargo.group) else 1):
        itinerary_no = state.store.pooled[cargo.group, column] if required == NONE else required
        if not is_allowed(state, itinerary_no) or not is_cheaper(
            state, itinerary_no, cargo.teu, below_per_teu
        ):
            continue
        if room_teu == 0 or has_room(state, itinerary_no, room_teu, leaving=leaving):
            per_teu = _with_overruns_per_teu(state, itinerary_no, cargo.teu, room_teu, leaving)
            if per_teu < below_per_teu:
                best_no = itinerary_no
                below_per_teu = per_teu
    state.effort += effort.POOL + effort.POOLED_ITINERARY * pool_size
    return best_no


@kernel
def draw_charter_reach(state: State) -> int:
    is_wide = happens(state.chance, state.tuning.stowing.charters_nearby_chance)
    return CHARTERS_NEARBY if is_wide else CHARTERS_FROM_ORIGIN


@entry
def best_itinerary(
    state: State, cargo_no: int, *, room_teu: float, leaving: int, below_per_teu: float, use_router: bool
) -> int:
    """As best_pooled, but the router may find better. It is always asked for cargo with no way at all."""
    cargo = state.manifest.cargoes[cargo_no]
    best_no = best_pooled(state, cargo_no, room_teu=room_teu, leaving=leaving, below_per_teu=below_per_teu)
    if best_no != NONE:
        below_per_teu = _with_overruns_per_teu(state, best_no, cargo.teu, room_teu, leaving)
    has_no_way = below_per_teu == math.inf
    if not (use_router or has_no_way) or below_per_teu <= 0 or not is_movable(state, cargo.group):
        return best_no
    reach = draw_charter_reach(state)
    routed_no = route(
        state, cargo_no, room_teu=room_teu, leaving=leaving, below_per_teu=below_per_teu, charter_reach=reach
    )
    if routed_no == NONE and has_no_way:
        routed_no = route(state, cargo_no, room_teu=room_teu, leaving=leaving, charter_reach=EVERY_CHARTER)
    if routed_no == NONE:
        return best_no
    routed = appraised(state, routed_no)
    return routed_no if routed.missed_h == 0 and per_teu_for(routed, cargo.teu) < below_per_teu else best_no


@kernel
def better_itinerary(state: State, cargo_no: int, *, use_router: bool) -> int:
    """The best that has room for a cargo, if that is cheaper than the one that it is on. Otherwise NONE."""
    return best_itinerary(
        state,
        cargo_no,
        room_teu=state.manifest.cargoes[cargo_no].teu,
        leaving=state.plan.itineraries[cargo_no],
        below_per_teu=present_per_teu(state, cargo_no),
        use_router=use_router,
    )


@kernel
def present_per_teu(state: State, cargo_no: int) -> float:
    """What a cargo costs now. Infinite while it is unstowed."""
    itinerary_no = state.plan.itineraries[cargo_no]
    if itinerary_no == NONE:
        return math.inf
    return per_teu_for(state.store.itineraries[itinerary_no], state.manifest.cargoes[cargo_no].teu)


@kernel
def deserves_router(state: State, cargo_no: int, itinerary_no: int) -> bool:
    """By chance: the more the cargo loses on this itinerary, the likelier."""
    loss = loss_on(state, cargo_no, itinerary_no)
    return happens(state.chance, loss * state.tuning.stowing.router_chance_per_loss)
