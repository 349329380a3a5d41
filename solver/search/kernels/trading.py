"""Trades room: cargo evicts other cargo from a cheaper itinerary, if the plan gains by that."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.compiler.tables import Stack
from solver.search.kernels.appraisal import is_allowed, is_movable, per_teu_for
from solver.search.kernels.chance import happens, one_of, takes_over, uniform
from solver.search.kernels.changes import undo
from solver.search.kernels.choosing import (
    best_pooled,
    deserves_router,
    draw_charter_reach,
    is_cheaper,
    present_per_teu,
)
from solver.search.kernels.eviction import squeeze_in
from solver.search.kernels.router import route
from solver.search.kernels.store import keep_in_pool
from solver.search.kernels.stowing import stow_released
from solver.search.state import effort
from solver.search.state.constants import EPS_COST, NONE
from solver.search.state.whole import State


@kernel
def _pool_a_cheaper_one(state: State, cargo_no: int, *, whole_room_chance: float) -> None:
    """It has room for all of the cargo, or for some or none: the rest can be traded for."""
    tuning = state.tuning.trading
    cargo = state.manifest.cargoes[cargo_no]
    share = 1.0
    if not happens(state.chance, whole_room_chance):
        share = max(tuning.least_room_share + tuning.room_share_spread * uniform(state.chance), 0.0)
    if is_movable(state, cargo.group):
        route(
            state,
            cargo_no,
            room_teu=share * cargo.teu,
            leaving=state.plan.itineraries[cargo_no],
            below_per_teu=present_per_teu(state, cargo_no),
            charter_reach=draw_charter_reach(state),
        )


@kernel
def _draw_cheaper(state: State, cargo_no: int, below_per_teu: float) -> int:
    """One of the pool's itineraries under that cost, room or no room. A larger gain is likelier."""
    cargo = state.manifest.cargoes[cargo_no]
    pool_size = state.store.pools[cargo.group].size
    chosen_no = NONE
    gains = 0.0
    for column in range(pool_size):
        itinerary_no = state.store.pooled[cargo.group, column]
        if is_allowed(state, itinerary_no) and is_cheaper(state, itinerary_no, cargo.teu, below_per_teu):
            gain = below_per_teu - per_teu_for(state.store.itineraries[itinerary_no], cargo.teu)
            gains += gain
            if takes_over(state.chance, gain, gains):
                chosen_no = itinerary_no
    state.effort += effort.POOL + effort.POOLED_ITINERARY_IN_TRADE * pool_size
    return chosen_no


@kernel
def _evict_in_turn(state: State, cargo_no: int) -> bool:
    """An evicted cargo evicts others, if that gets it a cheaper itinerary. False if they can't go."""
    cargo = state.manifest.cargoes[cargo_no]
    if state.plan.itineraries[cargo_no] != NONE or not is_movable(state, cargo.group):
        return True
    with_room_no = best_pooled(state, cargo_no, room_teu=cargo.teu)
    if with_room_no == NONE:
        return True
    cheaper_no = _draw_cheaper(state, cargo_no, per_teu_for(state.store.itineraries[with_room_no], cargo.teu))
    if cheaper_no == NONE or cheaper_no == state.move.releases[cargo_no].left:
        return True
    return squeeze_in(state, cargo_no, cheaper_no)


@kernel
def _try_trade(state: State, cargo_no: int, itinerary_no: int, temperature: float) -> None:
    plan = state.plan
    released = state.move.released
    step_count = len(state.log.steps)
    cost = plan.cost
    unstowed = plan.unstowed
    ceiling = cost - temperature * math.log(uniform(state.chance)) - EPS_COST
    is_sound = squeeze_in(state, cargo_no, itinerary_no)
    while is_sound and len(released) > 0 and plan.cost < ceiling:
        if not happens(state.chance, state.tuning.trading.chain_chance):
            break
        is_sound = _evict_in_turn(state, one_of(state.chance, released))
    is_sound = is_sound and stow_released(state, give_up_at=ceiling)
    if is_sound and plan.cost < ceiling and plan.unstowed <= unstowed:
        keep_in_pool(state.store, itinerary_no)
    else:
        undo(state, step_count, cost)


@kernel
def _trade(state: State, cargoes: Stack[int], budget: float, temperature: float) -> None:
    """For that much effort, among the cargoes that stand there now."""
    tuning = state.tuning
    count = len(cargoes)
    until = state.effort + budget
    while count > 0 and state.effort < until and not state.log.has_overflowed:
        state.effort += effort.TRADE
        cargo_no = cargoes[int(uniform(state.chance) * count)]
        group_no = state.manifest.cargoes[cargo_no].group
        present_no = state.plan.itineraries[cargo_no]
        if present_no == NONE or present_per_teu(state, cargo_no) <= 0 or not is_movable(state, group_no):
            continue
        if happens(state.chance, tuning.stowing.router_chance * tuning.trading.router_share):
            _pool_a_cheaper_one(state, cargo_no, whole_room_chance=tuning.trading.whole_room_chance)
        cheaper_no = _draw_cheaper(state, cargo_no, present_per_teu(state, cargo_no))
        if cheaper_no != NONE:
            _try_trade(state, cargo_no, cheaper_no, temperature)


@entry
def trade_in_focus(state: State, *, budget: float, temperature: float) -> None:
    """Each trade is accepted or not on its own, by annealing. The undo log must be on."""
    _trade(state, state.move.focus, budget, temperature)


@entry
def trade_just_stowed(state: State, *, budget: float) -> None:
    """Win back what stowing this move's cargo greedily has cost. The undo log must be on."""
    for cargo_no in state.move.stowed:
        if deserves_router(state, cargo_no, state.plan.itineraries[cargo_no]):
            _pool_a_cheaper_one(state, cargo_no, whole_room_chance=0.0)
    _trade(state, state.move.stowed, budget, temperature=0.0)
