"""Adds a plan's cost up afresh, by kind."""

from solver.search.compiler.jit import entry
from solver.search.kernels.appraisal import appraise
from solver.search.kernels.choosing import present_per_teu
from solver.search.kernels.pricing import price_voyage
from solver.search.state.constants import LATE_H, NONE
from solver.search.state.whole import State


@entry
def add_up_cargo_costs(state: State) -> None:
    """Fill in Voyage.cargo_cost. Cargo counts for each vessel of its booking."""
    store = state.store
    for voyage in state.plan.voyages:
        voyage.cargo_cost = 0.0
    for group_no in store.affected:
        cost = 0.0
        for cargo_no in state.manifest.groups[group_no].cargoes:
            if state.plan.itineraries[cargo_no] != NONE:
                per_teu = present_per_teu(state, cargo_no) - store.itineraries[group_no].fixed_per_teu
                cost += state.manifest.cargoes[cargo_no].teu * per_teu
        for leg_no in store.itineraries[group_no].legs:
            if store.legs[leg_no].vessel != NONE:
                state.plan.voyages[store.legs[leg_no].vessel].cargo_cost += cost


@entry
def add_plan_to_ledger(state: State, *, afresh: bool) -> None:
    ledger = state.ledger
    if afresh:
        state.plan.version += 1  # so that no old appraisal is trusted
    for vessel_no in range(len(state.fleet.vessels)):
        price_voyage(state, vessel_no)
    for cargo_no in range(len(state.manifest.cargoes)):
        if state.plan.itineraries[cargo_no] == NONE:
            continue
        if afresh:
            appraise(state, state.plan.itineraries[cargo_no])
        itinerary = state.store.itineraries[state.plan.itineraries[cargo_no]]
        teu = state.manifest.cargoes[cargo_no].teu
        ledger.unserved += teu * itinerary.unserved_per_teu
        hired_per_teu = itinerary.charter_per_teu + itinerary.haulage_per_teu
        ledger.handling += teu * (itinerary.fixed_per_teu - hired_per_teu - itinerary.unserved_per_teu)
        ledger.handling += itinerary.per_cargo
        ledger.haulage += teu * itinerary.haulage_per_teu
        ledger.charter += teu * itinerary.charter_per_teu
        ledger.late_cargo += teu * (itinerary.per_teu - itinerary.fixed_per_teu)
        ledger.co2_t += teu * itinerary.hired_co2_t_per_teu
        late_h = itinerary.delivered_h - state.manifest.groups[itinerary.group].due_h
        if itinerary.delivers and late_h > LATE_H:
            ledger.late_teu += teu
            ledger.late_teu_h += teu * late_h
