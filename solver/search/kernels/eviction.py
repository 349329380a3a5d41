"""Makes room where there is too much cargo, by releasing some."""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.appraisal import is_movable
from solver.search.kernels.chance import happens, uniform
from solver.search.kernels.changes import release, stow
from solver.search.kernels.room import is_aboard_leaving, is_handled_at
from solver.search.kernels.voyages import stop_at
from solver.search.state import effort
from solver.search.state.constants import EPS_TEU, NONE
from solver.search.state.plan import Plan
from solver.search.state.store import VESSEL_LEG, Itinerary, Leg
from solver.search.state.whole import State


@kernel
def _reluctance(state: State, itinerary: Itinerary, excess_teu: float) -> float:
    """To evict its cargo. That grows with what leaving costs, and if even its smallest is too large."""
    group = state.manifest.groups[itinerary.group]
    smallest_teu = state.manifest.cargoes[group.cargoes.stop - 1].teu
    waste = max(smallest_teu / excess_teu, 1.0)
    waste = min(waste, 1 + state.tuning.stowing.waste_share * waste)
    charges = (state.prices.reroute_per_cargo - itinerary.per_cargo) * itinerary.cargo_count
    charge_per_teu = charges / itinerary.teu
    return (max(itinerary.leaving_per_teu + charge_per_teu, 0.0) + 1.0) * waste


@kernel
def _takes_room(plan: Plan, leg: Leg, stop_no: int, *, handled: bool) -> bool:
    if stop_no == NONE:
        return True
    return (
        is_handled_at(leg, stop_no) if handled else is_aboard_leaving(plan, leg, plan.visits[stop_no].place)
    )


@kernel
def _choose_itinerary(state: State, stop_no: int, excess_teu: float, spared: int, *, handled: bool) -> int:
    """One that is aboard on leaving the stop or, with `handled`, is handled there. NONE if none may go.

    With NONE for the stop, one that takes a scarce charter.
    """
    tuning = state.tuning.stowing
    plan = state.plan
    is_wild = happens(state.chance, tuning.wild_eviction_chance)
    noise = tuning.wild_eviction_noise if is_wild else tuning.eviction_noise
    chosen_no = NONE
    lowest = math.inf
    leg_no = plan.first_charter_leg
    if stop_no != NONE:
        leg_no = plan.voyages[state.fleet.stops[stop_no].vessel].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        if leg.itinerary != spared and _takes_room(plan, leg, stop_no, handled=handled):
            itinerary = state.store.itineraries[leg.itinerary]
            reluctance = _reluctance(state, itinerary, excess_teu) * (1 + noise * uniform(state.chance)) ** 3
            if reluctance < lowest and is_movable(state, itinerary.group):
                chosen_no = leg.itinerary
                lowest = reluctance
        state.effort += effort.LEG_WEIGHED_FOR_EVICTION
        leg_no = leg.next
    return chosen_no


@kernel
def _evict_from(state: State, itinerary_no: int, excess_teu: float) -> None:
    """Release that much, or all that it has: each time the smallest that is enough, or else the largest."""
    itinerary = state.store.itineraries[itinerary_no]
    cargoes = state.manifest.cargoes
    while excess_teu > EPS_TEU and itinerary.cargo_count > 0:
        chosen_no = NONE
        for cargo_no in state.manifest.groups[itinerary.group].cargoes:
            is_on_it = state.plan.itineraries[cargo_no] == itinerary_no
            if is_on_it and (chosen_no == NONE or cargoes[cargo_no].teu >= excess_teu):
                chosen_no = cargo_no
        excess_teu -= cargoes[chosen_no].teu
        release(state, chosen_no)


@kernel
def make_room(state: State, vessel_no: int, *, spared: int) -> bool:
    """Release cargo until the vessel can carry and handle the rest. False if none is left that may go."""
    capacity_teu = state.fleet.vessels[vessel_no].capacity_teu
    for place in range(state.plan.voyages[vessel_no].length):
        stop_no = stop_at(state, vessel_no, place)
        stowage = state.plan.stowage[stop_no]
        while True:
            unhandled_teu = stowage.handled_teu - state.plan.visits[stop_no].handling_teu
            may_overrun = state.move.overrun_weight * state.fleet.stops[stop_no].overrun_per_teu < math.inf
            handled = unhandled_teu > EPS_TEU and not may_overrun
            excess_teu = unhandled_teu if handled else stowage.aboard_teu - capacity_teu
            if excess_teu <= EPS_TEU:
                break
            itinerary_no = _choose_itinerary(state, stop_no, excess_teu, spared, handled=handled)
            if itinerary_no == NONE:
                return False
            _evict_from(state, itinerary_no, excess_teu)
    return True


@kernel
def _make_room_on_charters(state: State, *, spared: int) -> bool:
    while state.plan.chartered_teu > state.charter.available_teu + EPS_TEU:
        excess_teu = state.plan.chartered_teu - state.charter.available_teu
        itinerary_no = _choose_itinerary(state, NONE, excess_teu, spared, handled=False)
        if itinerary_no == NONE:
            return False
        _evict_from(state, itinerary_no, excess_teu)
    return True


@kernel
def squeeze_in(state: State, cargo_no: int, itinerary_no: int) -> bool:
    """Stow a cargo, and evict others to make room. If that fails, it is left unstowed."""
    stow(state, cargo_no, itinerary_no)
    fits = _make_room_on_charters(state, spared=itinerary_no)
    for leg_no in state.store.itineraries[itinerary_no].legs:
        leg = state.store.legs[leg_no]
        if fits and leg.kind == VESSEL_LEG:
            fits = make_room(state, leg.vessel, spared=itinerary_no)
    if not fits:
        stow(state, cargo_no, NONE)
    return fits
