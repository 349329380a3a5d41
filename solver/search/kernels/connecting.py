"""Forces cargo onto an itinerary that it just misses, so that timing makes the connection."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import appraised, is_allowed, is_movable, usual_itinerary
from solver.search.kernels.chance import happens, uniform
from solver.search.kernels.changes import ask_replan, release
from solver.search.kernels.choosing import present_per_teu
from solver.search.kernels.eviction import squeeze_in
from solver.search.kernels.focus import draw_cargo_with_loss
from solver.search.kernels.ripple import is_missed
from solver.search.kernels.router import route
from solver.search.state.constants import NONE
from solver.search.state.store import VESSEL_LEG
from solver.search.state.whole import State

_MOST_GAIN_PER_TEU = 1e12  # stands in for the infinite gain of cargo with no way


@kernel
def ask_vessels_to_replan(state: State, itinerary_no: int) -> None:
    for leg_no in state.store.itineraries[itinerary_no].legs:
        leg = state.store.legs[leg_no]
        if leg.kind == VESSEL_LEG:
            ask_replan(state.move, leg.vessel)


@kernel
def force_onto(state: State, cargo_no: int, itinerary_no: int) -> bool:
    """Stow a cargo and most of those beside it on an itinerary, and ask its vessels to make that work."""
    itinerary = appraised(state, itinerary_no)
    left_no = state.plan.itineraries[cargo_no]
    if itinerary.missed_h == math.inf or not squeeze_in(state, cargo_no, itinerary_no):
        return False
    for other_no in state.manifest.groups[itinerary.group].cargoes:
        was_beside_it = state.plan.itineraries[other_no] == left_no
        follows = was_beside_it and happens(state.chance, state.tuning.connecting.follow_chance)
        if follows and not squeeze_in(state, other_no, itinerary_no):
            release(state, other_no)
    state.move.forced = itinerary_no
    ask_vessels_to_replan(state, itinerary_no)
    return True


@kernel
def _route_near_miss(state: State, cargo_no: int) -> int:
    tuning = state.tuning.connecting
    cargo = state.manifest.cargoes[cargo_no]
    present_no = state.plan.itineraries[cargo_no]
    may_miss_h = tuning.most_missed_h * uniform(state.chance) ** 2  # mostly short
    if present_no == NONE:
        may_miss_h *= tuning.stranded_factor
    most_per_missed_h = state.manifest.groups[cargo.group].late_per_teu_h * tuning.most_missed_price
    per_missed_h = most_per_missed_h * uniform(state.chance)
    return route(
        state,
        cargo_no,
        room_teu=cargo.teu if happens(state.chance, tuning.room_chance) else 0.0,
        leaving=present_no,
        below_per_teu=present_per_teu(state, cargo_no),
        may_miss_h=may_miss_h,
        per_missed_h=per_missed_h,
    )


@kernel
def _draw_pooled_near_miss(state: State, cargo_no: int) -> int:
    """A larger gain and a nearer miss are likelier."""
    group_no = state.manifest.cargoes[cargo_no].group
    per_teu = present_per_teu(state, cargo_no)
    chosen_no = NONE
    highest = 0.0
    for column in range(state.store.pools[group_no].size):
        itinerary_no = state.store.pooled[group_no, column]
        itinerary = appraised(state, itinerary_no)
        could_pay = 0 < itinerary.missed_h < math.inf and itinerary.fixed_per_teu < per_teu
        if could_pay and is_allowed(state, itinerary_no):
            gain = min(per_teu - itinerary.fixed_per_teu, _MOST_GAIN_PER_TEU)
            score = gain / (itinerary.missed_h + state.tuning.connecting.near_miss_h) * uniform(state.chance)
            if score > highest:
                chosen_no = itinerary_no
                highest = score
    return chosen_no


@entry
def force_near_miss(state: State) -> int:
    """Force some cargo onto a cheaper itinerary that it just misses. Returns that itinerary, or NONE."""
    cargo_no = draw_cargo_with_loss(state)
    if cargo_no == NONE:
        return NONE
    group_no = state.manifest.cargoes[cargo_no].group
    if not is_movable(state, group_no):
        itinerary_no = usual_itinerary(state, group_no) if state.plan.itineraries[cargo_no] == NONE else NONE
    elif happens(state.chance, state.tuning.connecting.router_chance):
        itinerary_no = _route_near_miss(state, cargo_no)
    else:
        itinerary_no = _draw_pooled_near_miss(state, cargo_no)
    if itinerary_no == NONE or not force_onto(state, cargo_no, itinerary_no):
        return NONE
    return itinerary_no


@entry
def late_feeder_stop(state: State, itinerary_no: int) -> int:
    """The stop that lands the cargo too late for the first leg that it misses. NONE if no stop does."""
    legs = state.store.itineraries[itinerary_no].legs
    for leg_no in legs:
        if is_missed(state, state.store.legs[leg_no]):
            return NONE if leg_no == legs.start else state.store.legs[leg_no - 1].discharge
    return NONE
