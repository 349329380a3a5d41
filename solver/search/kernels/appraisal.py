"""Prices itineraries at the plan's present times, and says which cargo may take them."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.ports import charter_lands_h, charter_leaves_h, road_between
from solver.search.kernels.store import last_leg
from solver.search.state import effort
from solver.search.state.constants import EPS_H, NONE
from solver.search.state.store import CHARTER_LEG, VESSEL_LEG, Itinerary, Leg
from solver.search.state.whole import State


@kernel
def lessor_pays_for_omission(state: State, group_no: int) -> bool:
    """Whether a charter all the way would pay no lateness, since a call of the booking is omitted."""
    if not state.charter.is_all_inclusive:
        return False
    for leg_no in state.store.itineraries[group_no].legs:
        leg = state.store.legs[leg_no]
        if leg.discharge != NONE and state.plan.visits[leg.discharge].place == NONE:
            return True
        if leg.load != NONE and state.plan.visits[leg.load].place == NONE:
            return True
    return False


@kernel
def _lessor_pays_lateness(state: State, itinerary_no: int) -> bool:
    itinerary = state.store.itineraries[itinerary_no]
    if not state.charter.is_all_inclusive or itinerary.legs.start != last_leg(itinerary):
        return False
    if state.store.legs[itinerary.legs.start].kind != CHARTER_LEG:
        return False
    return itinerary_no == itinerary.group or lessor_pays_for_omission(state, itinerary.group)


@kernel
def _missed_h(state: State, leg: Leg) -> float:
    """How long before the cargo is there a vessel's leg leaves. Infinite if the rotation breaks the leg."""
    discharge = state.plan.visits[leg.discharge]
    if leg.load == NONE:
        return math.inf if discharge.place == NONE else 0.0
    load = state.plan.visits[leg.load]
    return leg.available_h - load.departure_h if 0 <= load.place < discharge.place else math.inf


@kernel
def _follow(state: State, itinerary: Itinerary) -> float:
    """Set when the cargo is available for each leg, what it misses and when it is delivered.

    Returns when it is first loaded.
    """
    group = state.manifest.groups[itinerary.group]
    available_h = group.ready_h
    loaded_h = -math.inf
    landed_h = available_h
    missed_h = 0.0
    for leg_no in itinerary.legs:
        leg = state.store.legs[leg_no]
        leg.available_h = available_h
        if leg.kind == VESSEL_LEG:
            leaves_h = -math.inf if leg.load == NONE else state.plan.visits[leg.load].departure_h
            landed_h = state.plan.visits[leg.discharge].departure_h
            missed_h = max(missed_h, _missed_h(state, leg))
            if leg_no == last_leg(itinerary) and itinerary.delivers:
                missed_h = max(missed_h, group.deliver_from_h - landed_h)
        elif leg.kind == CHARTER_LEG:
            leaves_h = charter_leaves_h(
                state, leg.from_port, leg.to_port, available_h, is_booked=leg.is_booked
            )
            landed_h = charter_lands_h(state, leg.from_port, leg.to_port, leaves_h)
        else:
            leaves_h = max(available_h, 0.0)
            landed_h = leaves_h + road_between(state.chart, leg.from_port, leg.to_port).hours
        if leg_no == itinerary.legs.start:
            loaded_h = leaves_h
        available_h = landed_h + state.chart.ports[leg.to_port].connection_h
    itinerary.missed_h = missed_h if missed_h > EPS_H else 0.0
    itinerary.delivered_h = max(landed_h, group.deliver_from_h)
    return loaded_h


@kernel
def _reappraise(state: State, itinerary_no: int) -> None:
    itinerary = state.store.itineraries[itinerary_no]
    group = state.manifest.groups[itinerary.group]
    per_teu = itinerary.fixed_per_teu
    loaded_h = _follow(state, itinerary)
    if itinerary.delivers:
        late_loading_h = loaded_h - group.load_by_h
        late_delivery_h = itinerary.delivered_h - group.due_h
        if not _lessor_pays_lateness(state, itinerary_no):
            per_teu += group.late_per_teu_h * max(late_delivery_h, 0.0)
            per_teu += state.prices.late_loading_per_teu_h * max(late_loading_h, 0.0)
        if not state.allowed.late_cargo and max(late_delivery_h, late_loading_h) > EPS_H:
            itinerary.missed_h = math.inf
    if itinerary.cargo_count:
        state.plan.cost += itinerary.teu * (per_teu - itinerary.per_teu)
    itinerary.per_teu = per_teu
    itinerary.appraised_at = state.plan.version
    state.effort += effort.APPRAISAL


@entry
def appraise(state: State, itinerary_no: int) -> None:
    """Bring an itinerary's appraisal up to date, and with it the plan's cost."""
    if state.store.itineraries[itinerary_no].appraised_at != state.plan.version:
        _reappraise(state, itinerary_no)


@kernel
def appraised(state: State, itinerary_no: int) -> Itinerary:
    appraise(state, itinerary_no)
    return state.store.itineraries[itinerary_no]


@kernel
def per_teu_for(itinerary: Itinerary, cargo_teu: float) -> float:
    """What a cargo of that size pays on it, as last appraised."""
    return itinerary.per_teu + itinerary.per_cargo / cargo_teu


@entry
def is_allowed(state: State, itinerary_no: int) -> bool:
    """Whether the strategies that it needs are on."""
    return state.store.itineraries[itinerary_no].needs & ~state.allowed.strategies == 0


@kernel
def may_leave_booking(state: State, group_no: int) -> bool:
    """Whether the rules let the group move."""
    if state.manifest.groups[group_no].is_free:
        return True
    for leg_no in state.store.itineraries[group_no].legs:
        leg = state.store.legs[leg_no]
        if leg.kind == VESSEL_LEG and state.plan.voyages[leg.vessel].is_late:
            return True
    return False


@kernel
def is_movable(state: State, group_no: int) -> bool:
    """Whether the search will move the group.

    Cargo on a vessel that only holds moves only if the hold hurts it. Otherwise a hold of seconds
    would be a pretext to rebook a healthy vessel.
    """
    group = state.manifest.groups[group_no]
    if group.required != NONE:
        return False
    if group.is_free:
        return True
    if not may_leave_booking(state, group_no):
        return False
    booking = appraised(state, group_no)
    return booking.missed_h > 0 or booking.per_teu > booking.fixed_per_teu


@kernel
def usual_itinerary(state: State, group_no: int) -> int:
    """The one that the group takes if it does not move: the one required, or else its booking."""
    required = state.manifest.groups[group_no].required
    return group_no if required == NONE else required


@kernel
def loss_on(state: State, cargo_no: int, itinerary_no: int) -> float:
    """What a cargo costs on an itinerary beyond its booking on time. 0 on none."""
    if itinerary_no == NONE:
        return 0.0
    cargo = state.manifest.cargoes[cargo_no]
    booked_fees = state.store.itineraries[cargo.group].fixed_per_teu
    unavoidable = booked_fees * (1 - state.tuning.stowing.loss_share_of_fees)
    return max(cargo.teu * (per_teu_for(state.store.itineraries[itinerary_no], cargo.teu) - unavoidable), 0.0)
