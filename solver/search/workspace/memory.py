"""Gives the plan and the kernels' working memory their room. More room costs only what is touched."""

import numpy as np

from solver.search.state.constants import NONE
from solver.search.state.sketch import SHORTLIST_SIZE
from solver.search.state.store import MOST_LEGS, Store
from solver.search.state.timing import MOST_SLOTS
from solver.search.state.whole import State

_SPARE_ITINERARIES = 50_000  # more than one move or one stretch of routing can store
_LEGS_PER_ITINERARY = 4
_STORE_GROWTH = 1.5
_LEAST_LOG = 200_000
_LOG_PER_CARGO = 4
_FOCUS_PER_CARGO = 3  # once each, as many again by their losses, and one for rounding up
_LEAST_LABELS = 1_000
_LABELS_PER_PORT = 20
_KINKS_PER_CARGO = 4
_KINKS_PER_STOP = 4
_MOST_CARGOES_ON_A_VESSEL = 25_000  # kinks beyond these are ignored, so timing gets coarser


def allocate(state: State) -> None:
    """For a state that holds its case. The plan is left empty: no stop is made and no cargo stowed."""
    vessel_count = len(state.fleet.vessels)
    stop_count = len(state.fleet.stops)
    cargo_count = len(state.manifest.cargoes)
    most_stops = max((len(vessel.stops) for vessel in state.fleet.vessels), default=1)

    plan = state.plan
    plan.visits.allocate(stop_count)
    plan.itineraries.fill_with(np.full(cargo_count, NONE))
    plan.voyages.allocate(vessel_count)
    plan.rotations.allocate(stop_count)
    plan.stowage.allocate(stop_count)
    plan.unstowed = cargo_count
    state.quays.unberthed.reserve(stop_count)
    state.quays.knock_on.fill_with(np.ones(stop_count))

    state.draft.rotation.reserve(most_stops)
    state.draft.visits.allocate(stop_count)
    state.draft.itineraries.allocate(cargo_count)
    state.draft.cargoes.reserve(cargo_count)
    state.draft.legs.reserve(MOST_LEGS)
    state.draft.miles.allocate(most_stops + 1, most_stops)

    move = state.move
    move.touches.allocate(vessel_count)
    move.releases.allocate(cargo_count)
    move.orders.allocate(stop_count)
    move.touched.reserve(vessel_count)
    move.released.reserve(cargo_count)
    move.stowed.reserve(cargo_count)
    move.losing.reserve(len(state.manifest.groups))
    move.focus.reserve(_FOCUS_PER_CARGO * cargo_count)
    state.log.steps.reserve(_LEAST_LOG + _LOG_PER_CARGO * cargo_count)
    state.log.visits.reserve(_LEAST_LOG + _LOG_PER_CARGO * cargo_count)
    state.log.first_visits.allocate(stop_count)
    state.log.first_itineraries.allocate(cargo_count)

    kink_count = _KINKS_PER_CARGO * min(cargo_count, _MOST_CARGOES_ON_A_VESSEL) + _KINKS_PER_STOP * most_stops
    most_at_a_quay = max((len(port.stops) for port in state.chart.ports), default=0)
    state.timing.blocks.reserve(most_stops * most_at_a_quay)
    state.timing.stages.reserve(most_stops)
    state.timing.stage_at.allocate(most_stops)
    state.timing.kinks.reserve(kink_count)
    state.timing.pieces.reserve(kink_count + most_stops)
    state.timing.slots.allocate(most_stops, MOST_SLOTS)

    sketch = state.sketch
    sketch.calls.allocate(most_stops)
    sketch.hops.allocate(most_stops + 1, most_stops)
    sketch.rotation.reserve(most_stops)
    sketch.accepted.reserve(most_stops)
    sketch.candidates.reserve(SHORTLIST_SIZE)
    sketch.rotations.allocate(SHORTLIST_SIZE, most_stops)

    routing = state.routing
    stops = state.fleet.stops.array
    by_departure = np.argsort(np.where(stops["rank"] == NONE, 0.0, stops["etd_h"]), kind="stable")
    calls = by_departure[stops["port"][by_departure] < state.chart.port_count]
    routing.timeline.fill(stop=calls, vessel=stops["vessel"][calls], port=stops["port"][calls])
    routing.is_timeline_stale = True
    state.charter.by_price.allocate(state.chart.port_count, state.chart.port_count)
    state.charter.by_price.array[:] = np.argsort(state.charter.per_teu.array, axis=1, kind="stable")
    routing.labels.reserve(_LEAST_LABELS + _LABELS_PER_PORT * state.chart.port_count)
    routing.first_labels.allocate(state.chart.port_count)
    routing.rides.allocate(vessel_count)
    keep_store_ahead(state.store)


def keep_store_ahead(store: Store, more_itineraries: int = 0, more_legs: int = 0) -> None:
    """Kernels can't grow the store, so Python does, between their calls."""
    spare_itineraries = _SPARE_ITINERARIES + more_itineraries
    spare_legs = _LEGS_PER_ITINERARY * _SPARE_ITINERARIES + more_legs
    for stack, spare in ((store.itineraries, spare_itineraries), (store.legs, spare_legs)):
        if stack.spare < spare:
            stack.reserve(int(_STORE_GROWTH * len(stack)) + 2 * spare)
