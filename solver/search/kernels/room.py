"""Whether cargo fits: on each passage, into the work of each stop that handles it, and on charters."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.voyages import stop_at
from solver.search.state.constants import EPS_TEU, NONE
from solver.search.state.plan import Plan
from solver.search.state.store import VESSEL_LEG, Leg
from solver.search.state.whole import State


@kernel
def places_aboard(plan: Plan, leg: Leg) -> range:
    """The places of the stops that a vessel leaves with this leg's cargo on board."""
    first = 0 if leg.load == NONE else plan.visits[leg.load].place
    return range(first, plan.visits[leg.discharge].place)


@kernel
def is_aboard_leaving(plan: Plan, leg: Leg, place: int) -> bool:
    places = places_aboard(plan, leg)
    return places.start <= place < places.stop


@kernel
def is_handled_at(leg: Leg, stop_no: int) -> bool:
    return leg.load == stop_no or leg.discharge == stop_no


@kernel
def can_carry(state: State, stop_no: int, teu: float, leaving: int) -> bool:
    """Whether the vessel can leave a stop with this cargo too, once it is off the itinerary `leaving`."""
    vessel_no = state.fleet.stops[stop_no].vessel
    if state.plan.stowage[stop_no].aboard_teu + teu <= state.fleet.vessels[vessel_no].capacity_teu + EPS_TEU:
        return True
    if leaving == NONE:
        return False
    for leg_no in state.store.itineraries[leaving].legs:
        leg = state.store.legs[leg_no]
        if leg.vessel == vessel_no and is_aboard_leaving(state.plan, leg, state.plan.visits[stop_no].place):
            return True
    return False


@kernel
def _can_handle(state: State, stop_no: int, teu: float, leaving: int) -> bool:
    """Whether a stop's work has time for this cargo too, once it is off the itinerary `leaving`."""
    if state.plan.stowage[stop_no].handled_teu + teu <= state.plan.visits[stop_no].handling_teu + EPS_TEU:
        return True
    if leaving == NONE:
        return False
    for leg_no in state.store.itineraries[leaving].legs:
        if is_handled_at(state.store.legs[leg_no], stop_no):
            return True
    return False


@kernel
def overrun_per_teu(state: State, stop_no: int, teu: float, leaving: int) -> float:
    """0 if the stop's work has time for this cargo. Otherwise the move's price for a longer stay."""
    if teu == 0 or _can_handle(state, stop_no, teu, leaving):
        return 0.0
    return (
        state.move.overrun_weight * state.fleet.stops[stop_no].overrun_per_teu * state.quays.knock_on[stop_no]
    )


@kernel
def overruns_per_teu(state: State, itinerary_no: int, teu: float, leaving: int) -> float:
    """The same, over all the stops that handle an itinerary."""
    per_teu = 0.0
    if not state.fleet.has_handling_rates:
        return per_teu
    for leg_no in state.store.itineraries[itinerary_no].legs:
        leg = state.store.legs[leg_no]
        for stop_no in (leg.load, leg.discharge):
            if stop_no != NONE:
                per_teu += overrun_per_teu(state, stop_no, teu, leaving)
    return per_teu


@kernel
def charters_with_room(state: State, teu: float, leaving: int) -> float:
    """How many scarce charter legs a cargo could take, once it is off the itinerary `leaving`."""
    if teu == 0:
        return math.inf
    own = 0 if leaving == NONE else state.store.itineraries[leaving].scarce_charters
    return own + (state.charter.available_teu - state.plan.chartered_teu + EPS_TEU) / teu


@entry
def has_room(state: State, itinerary_no: int, teu: float, *, leaving: int) -> bool:
    """Whether a cargo fits on an itinerary once it is off `leaving`. The move may let it overrun."""
    itinerary = state.store.itineraries[itinerary_no]
    if itinerary.scarce_charters > 0 and itinerary.scarce_charters > charters_with_room(state, teu, leaving):
        return False
    for leg_no in itinerary.legs:
        leg = state.store.legs[leg_no]
        if leg.kind != VESSEL_LEG:
            continue
        for place in places_aboard(state.plan, leg):
            if not can_carry(state, stop_at(state, leg.vessel, place), teu, leaving):
                return False
    return overruns_per_teu(state, itinerary_no, teu, leaving) < math.inf
