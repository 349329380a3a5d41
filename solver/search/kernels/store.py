"""Stores itineraries and pools them."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.ports import road_between
from solver.search.kernels.voyages import vessel_bit
from solver.search.state.constants import NONE, SCARCE_CHARTER
from solver.search.state.store import CHARTER_LEG, POOL_SIZE, VESSEL_LEG, Itinerary, Leg, Store
from solver.search.state.terms import CHARTER, HAUL, LEAVE, REROUTE
from solver.search.state.whole import State


@kernel
def has_legs(itinerary: Itinerary) -> bool:
    return itinerary.legs.stop > itinerary.legs.start


@kernel
def last_leg(itinerary: Itinerary) -> int:
    return itinerary.legs.stop - 1


@kernel
def books_vessel(store: Store, group_no: int, vessel_no: int) -> bool:
    for leg_no in store.itineraries[group_no].legs:
        if store.legs[leg_no].vessel == vessel_no:
            return True
    return False


@kernel
def books_charter(store: Store, group_no: int) -> bool:
    for leg_no in store.itineraries[group_no].legs:
        if store.legs[leg_no].kind == CHARTER_LEG:
            return True
    return False


@kernel
def books_leg(store: Store, group_no: int, kind: int, from_port: int, to_port: int) -> bool:
    """Whether the booking has a leg of that kind between these ports."""
    for leg_no in store.itineraries[group_no].legs:
        leg = store.legs[leg_no]
        if leg.kind == kind and leg.from_port == from_port and leg.to_port == to_port:
            return True
    return False


@kernel
def is_scarce(state: State, leg: Leg) -> bool:
    """Whether the leg takes from a limited room on charters."""
    return leg.kind == CHARTER_LEG and not leg.is_booked and state.charter.available_teu < math.inf


@kernel
def _add_fare(state: State, itinerary: Itinerary, leg: Leg) -> None:
    if leg.kind == CHARTER_LEG:
        itinerary.charter_per_teu += state.charter.per_teu[leg.from_port, leg.to_port]
        nmi = state.chart.nmi[leg.from_port, leg.to_port]
        itinerary.hired_co2_t_per_teu += nmi * state.charter.co2_t_per_teu_nmi
    else:
        road = road_between(state.chart, leg.from_port, leg.to_port)
        itinerary.haulage_per_teu += road.per_teu
        itinerary.hired_co2_t_per_teu += road.co2_t_per_teu


@kernel
def _describe(state: State, itinerary_no: int) -> None:
    """Fill in what follows from an itinerary's legs alone."""
    store = state.store
    itinerary = store.itineraries[itinerary_no]
    group_no = itinerary.group
    group = state.manifest.groups[group_no]
    is_rerouted = itinerary_no != group_no and has_legs(itinerary)
    fees = state.prices.reroute_per_teu if is_rerouted else 0.0
    itinerary.per_cargo = state.prices.reroute_per_cargo if is_rerouted else 0.0
    itinerary.delivers = has_legs(itinerary) and store.legs[last_leg(itinerary)].to_port == group.destination
    if not itinerary.delivers:
        itinerary.needs = LEAVE
        itinerary.unserved_per_teu = (
            group.left_short_per_teu if has_legs(itinerary) else group.left_behind_per_teu
        )
    for leg_no in itinerary.legs:
        leg = store.legs[leg_no]
        leg.itinerary = itinerary_no
        if leg.kind == VESSEL_LEG:
            strategy = REROUTE
            leg.is_booked = books_vessel(store, group_no, leg.vessel)
            itinerary.vessels |= vessel_bit(leg.vessel)
        else:
            strategy = CHARTER if leg.kind == CHARTER_LEG else HAUL
            leg.is_booked = books_leg(store, group_no, leg.kind, leg.from_port, leg.to_port)
            _add_fare(state, itinerary, leg)
        if is_scarce(state, leg):
            itinerary.scarce_charters += 1
            itinerary.vessels |= vessel_bit(SCARCE_CHARTER)
        if not leg.is_booked:
            itinerary.needs |= strategy
        if leg_no != last_leg(itinerary):
            fees += state.chart.ports[leg.to_port].transship_per_teu
    itinerary.fixed_per_teu = (
        fees + itinerary.charter_per_teu + itinerary.haulage_per_teu + itinerary.unserved_per_teu
    )
    lateness = state.tuning.stowing.first_leaving_h * group.late_per_teu_h
    itinerary.leaving_per_teu = state.prices.reroute_per_teu + lateness


@entry
def describe_bookings(state: State) -> None:
    for group_no in range(len(state.manifest.groups)):
        _describe(state, group_no)
        state.store.pools[group_no].vessels = state.store.itineraries[group_no].vessels


@entry
def note_affected(store: Store, group_no: int) -> None:
    if not store.pools[group_no].is_affected:
        store.pools[group_no].is_affected = True
        store.affected.push(group_no)


@kernel
def _stalest_column(store: Store, group_no: int) -> int:
    """In a full pool: where the itinerary stands that has been unused for longest. Never the booking."""
    stalest = 1
    for column in range(2, POOL_SIZE):
        used_at = store.itineraries[store.pooled[group_no, column]].used_at
        if used_at < store.itineraries[store.pooled[group_no, stalest]].used_at:
            stalest = column
    return stalest


@kernel
def keep_in_pool(store: Store, itinerary_no: int) -> None:
    itinerary = store.itineraries[itinerary_no]
    pool = store.pools[itinerary.group]
    store.uses += 1
    itinerary.used_at = store.uses
    for column in range(pool.size):
        if store.pooled[itinerary.group, column] == itinerary_no:
            return
    if pool.size < POOL_SIZE:
        column = pool.size
        pool.size += 1
    else:
        column = _stalest_column(store, itinerary.group)
    store.pooled[itinerary.group, column] = itinerary_no
    pool.vessels |= itinerary.vessels


@kernel
def _is_drafted(state: State, itinerary: Itinerary) -> bool:
    drafted_legs = state.draft.legs
    if itinerary.legs.stop - itinerary.legs.start != len(drafted_legs):
        return False
    for i in range(len(drafted_legs)):
        leg = state.store.legs[itinerary.legs.start + i]
        drafted = drafted_legs[i]
        if leg.discharge != drafted.discharge or leg.load != drafted.load:
            return False
        if leg.kind != drafted.kind or leg.to_port != drafted.to_port or leg.from_port != drafted.from_port:
            return False
    return True


@kernel
def _add_drafted(state: State, group_no: int) -> int:
    store = state.store
    pool = store.pools[group_no]
    first_leg = len(store.legs)
    for leg in state.draft.legs:
        store.legs.push(leg)
    itinerary = store.itineraries.add()
    itinerary.group = group_no
    itinerary.legs = range(first_leg, len(store.legs))
    itinerary.older = pool.newest
    pool.newest = len(store.itineraries) - 1
    _describe(state, pool.newest)
    return pool.newest


@entry
def store_draft(state: State, group_no: int) -> int:
    """The group's itinerary with the drafted legs, stored if it is new. NONE if the store is full."""
    store = state.store
    itinerary_no = store.pools[group_no].newest
    while itinerary_no != NONE and not _is_drafted(state, store.itineraries[itinerary_no]):
        itinerary_no = store.itineraries[itinerary_no].older
    if itinerary_no == NONE:
        if store.itineraries.spare == 0 or store.legs.spare < len(state.draft.legs):
            return NONE
        itinerary_no = _add_drafted(state, group_no)
    keep_in_pool(store, itinerary_no)
    return itinerary_no
