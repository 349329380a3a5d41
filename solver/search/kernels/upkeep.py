"""The only kernels that write the plan. They keep its stowage and cost current, and log nothing."""

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import appraise, appraised
from solver.search.kernels.pricing import price_voyage
from solver.search.kernels.room import places_aboard
from solver.search.kernels.store import is_scarce
from solver.search.kernels.voyages import is_drafted_as_planned, stop_at
from solver.search.state import effort
from solver.search.state.constants import LATE_H, NONE
from solver.search.state.store import VESSEL_LEG, Leg, Store
from solver.search.state.whole import State


@kernel
def _link(store: Store, leg_no: int, first_no: int) -> int:
    """Put a leg before the first of a list. Returns the list's new first."""
    leg = store.legs[leg_no]
    leg.previous = NONE
    leg.next = first_no
    if first_no != NONE:
        store.legs[first_no].previous = leg_no
    return leg_no


@kernel
def _unlink(store: Store, leg: Leg, first_no: int) -> int:
    """Returns the list's new first."""
    if leg.next != NONE:
        store.legs[leg.next].previous = leg.previous
    if leg.previous == NONE:
        return leg.next
    store.legs[leg.previous].next = leg.next
    return first_no


@kernel
def _add_to_vessel(state: State, leg: Leg, teu: float) -> None:
    plan = state.plan
    if leg.load == NONE:
        plan.voyages[leg.vessel].start_teu += teu
    else:
        plan.stowage[leg.load].net_teu += teu
        plan.stowage[leg.load].handled_teu += teu
    plan.stowage[leg.discharge].net_teu -= teu
    plan.stowage[leg.discharge].handled_teu += teu
    for place in places_aboard(plan, leg):
        plan.stowage[stop_at(state, leg.vessel, place)].aboard_teu += teu


@kernel
def _add_to_itinerary(state: State, itinerary_no: int, teu: float) -> None:
    """Add one cargo, or take one off if `teu` is negative."""
    plan = state.plan
    itinerary = appraised(state, itinerary_no)
    was_empty = itinerary.cargo_count == 0
    count = 1 if teu > 0 else -1
    itinerary.cargo_count += count
    is_empty = itinerary.cargo_count == 0
    itinerary.teu = 0.0 if is_empty else itinerary.teu + teu
    plan.cost += teu * itinerary.per_teu + count * itinerary.per_cargo
    for leg_no in itinerary.legs:
        leg = state.store.legs[leg_no]
        if leg.kind == VESSEL_LEG:
            _add_to_vessel(state, leg, teu)
            voyage = plan.voyages[leg.vessel]
            if was_empty:
                voyage.first_leg = _link(state.store, leg_no, voyage.first_leg)
            elif is_empty:
                voyage.first_leg = _unlink(state.store, leg, voyage.first_leg)
        elif is_scarce(state, leg):
            plan.chartered_teu += teu
            if was_empty:
                plan.first_charter_leg = _link(state.store, leg_no, plan.first_charter_leg)
            elif is_empty:
                plan.first_charter_leg = _unlink(state.store, leg, plan.first_charter_leg)


@kernel
def write_itinerary(state: State, cargo_no: int, itinerary_no: int) -> None:
    """Put a cargo on an itinerary that the rotations allow, or on none."""
    plan = state.plan
    teu = state.manifest.cargoes[cargo_no].teu
    if plan.itineraries[cargo_no] == NONE:
        plan.unstowed -= 1
    else:
        _add_to_itinerary(state, plan.itineraries[cargo_no], -teu)
    if itinerary_no == NONE:
        plan.unstowed += 1
    else:
        _add_to_itinerary(state, itinerary_no, teu)
    plan.itineraries[cargo_no] = itinerary_no
    state.effort += effort.STOWING


@kernel
def _reappraise_cargo(state: State, vessel_no: int) -> None:
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        appraise(state, leg.itinerary)
        leg_no = leg.next
    if state.charter.is_all_inclusive:  # an omission changes who pays for a charter's lateness
        for i in state.fleet.vessels[vessel_no].booked_groups:
            for cargo_no in state.manifest.groups[state.manifest.booked_groups[i]].cargoes:
                if state.plan.itineraries[cargo_no] != NONE:
                    appraise(state, state.plan.itineraries[cargo_no])


@kernel
def write_visits(state: State, vessel_no: int) -> None:
    """Give a vessel its drafted visits. No cargo may be on an itinerary that they break."""
    plan = state.plan
    stops = state.fleet.vessels[vessel_no].stops
    voyage = plan.voyages[vessel_no]
    voyage.length = 0
    voyage.is_late = False
    for stop_no in stops:
        visit = state.draft.visits[stop_no]
        plan.visits[stop_no] = visit
        state.quays.is_stale[state.fleet.stops[stop_no].port] = True
        if visit.place != NONE:
            plan.rotations[stops.start + visit.place] = stop_no
            voyage.length += 1
            if visit.departure_h > state.fleet.stops[stop_no].etd_h + LATE_H:
                voyage.is_late = True
    aboard_teu = voyage.start_teu
    for place in range(voyage.length):
        stowage = plan.stowage[stop_at(state, vessel_no, place)]
        aboard_teu += stowage.net_teu
        stowage.aboard_teu = aboard_teu
    cost = price_voyage(state, vessel_no)
    plan.cost += cost - voyage.cost
    voyage.cost = cost
    plan.version += 1
    state.routing.is_timeline_stale = True
    _reappraise_cargo(state, vessel_no)


@entry
def write_whole_draft(state: State) -> None:
    """Make the drafted visits and itineraries the plan, changing only what differs."""
    planned = state.plan.itineraries
    drafted = state.draft.itineraries
    for cargo_no in range(len(planned)):
        if planned[cargo_no] != drafted[cargo_no]:
            write_itinerary(state, cargo_no, NONE)
    for vessel_no in range(len(state.fleet.vessels)):
        if not is_drafted_as_planned(state, vessel_no):
            write_visits(state, vessel_no)
    for cargo_no in range(len(planned)):
        if planned[cargo_no] != drafted[cargo_no]:
            write_itinerary(state, cargo_no, drafted[cargo_no])
    state.effort += len(planned) / effort.CARGOES_COMPARED_PER_UNIT
