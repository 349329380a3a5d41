"""Sketches what one vessel's calls are worth to cargo, and the ways between them, made or not."""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.appraisal import appraised
from solver.search.kernels.demands import add_kink, hired_between_h, next_vessel_leg, sum_kinks
from solver.search.kernels.ports import opens_h, queue_ends_h
from solver.search.kernels.quays import add_blocks
from solver.search.kernels.routes import cheapest_route, toll
from solver.search.kernels.store import books_vessel, has_legs
from solver.search.state import effort
from solver.search.state.constants import NONE, SECOND_H
from solver.search.state.fleet import Stop
from solver.search.state.manifest import Group
from solver.search.state.sketch import Hop, SketchedCall
from solver.search.state.store import CHARTER_LEG, VESSEL_LEG, Itinerary
from solver.search.state.terms import HAUL
from solver.search.state.whole import State


@kernel
def first_stop(state: State) -> int:
    """Of the vessel being sketched."""
    return state.fleet.vessels[state.sketch.vessel].stops.start


@kernel
def _add_call(state: State, call_no: int) -> None:
    stop_no = first_stop(state) + call_no
    stop = state.fleet.stops[stop_no]
    stage = state.timing.stages.add()
    stage.stop = stop_no
    stage.port = stop.port
    stage.queued_h = stop.queued_h
    stage.blocks = add_blocks(state, stop_no)
    stage.depart_from_h = -math.inf
    stage.first_kink = NONE
    call = state.sketch.calls[call_no]
    call.teu = 0.0
    call.worth = 0.0
    call.loading_worth = 0.0
    call.late_per_h = 0.0


@kernel
def _add_hop(state: State, from_no: int, to_no: int) -> None:
    """A passage that is sailed now keeps its route."""
    sketch = state.sketch
    visits = state.plan.visits
    stop_no = first_stop(state) + to_no
    before_no = NONE
    place = 0
    leaves_h = state.fleet.vessels[sketch.vessel].start_h
    if from_no < sketch.call_count:
        before_no = first_stop(state) + from_no
        before = state.fleet.stops[before_no]
        leaves_h = before.earliest_h if before.rank == NONE else before.etd_h
        place = len(visits)
        if visits[before_no].place != NONE:
            leaves_h = visits[before_no].departure_h
            place = visits[before_no].place + 1
    hop = sketch.hops[from_no, to_no]
    hop.worth = 0.0
    hop.route = visits[stop_no].route
    if visits[stop_no].place != place:
        hop.route = cheapest_route(state, before_no, stop_no, leaves_h)
    hop.nmi = math.inf if hop.route == NONE else state.chart.routes[hop.route].nmi
    hop.toll = 0.0 if hop.route == NONE else toll(state, sketch.vessel, hop.route)


@kernel
def _count_on(call: SketchedCall, teu: float, worth: float, late_per_teu_h: float) -> None:
    call.teu += teu
    call.worth += worth
    call.late_per_h += teu * late_per_teu_h


@kernel
def _add_deadline(state: State, leg_no: int, call_no: int, teu: float, worth: float) -> None:
    """For landing the leg's cargo: its next vessel's departure, or else its due time."""
    legs = state.store.legs
    leg = legs[leg_no]
    itinerary = state.store.itineraries[leg.itinerary]
    group = state.manifest.groups[itinerary.group]
    stage = state.timing.stages[call_no]
    per_h = teu * group.late_per_teu_h
    onward_no = next_vessel_leg(state, itinerary, leg_no)
    onward_h = hired_between_h(state, leg_no, onward_no)
    if onward_no == itinerary.legs.stop:
        if itinerary.delivers:
            add_kink(state.timing, stage, group.due_h - onward_h, per_h=per_h)
    elif legs[onward_no].vessel != state.sketch.vessel:
        onward = legs[onward_no]
        onward_h += state.chart.ports[onward.from_port].connection_h
        by_h = state.plan.visits[onward.load].departure_h - onward_h
        add_kink(state.timing, stage, by_h, step=worth, per_h=per_h * state.tuning.sketching.missed_share)


@kernel
def _add_ride(
    state: State, group: Group, load_no: int, discharge_no: int, available_h: float, teu: float, worth: float
) -> None:
    """Between two calls. With NONE for the first, the cargo is on board."""
    sketch = state.sketch
    _count_on(sketch.calls[discharge_no], teu, worth, group.late_per_teu_h)
    if load_no != NONE:
        _count_on(sketch.calls[load_no], teu, worth, group.late_per_teu_h)
        sketch.hops[load_no, discharge_no].worth += worth
        if available_h > state.fleet.stops[first_stop(state) + load_no].earliest_h:
            sketch.calls[load_no].loading_worth += worth
            add_kink(state.timing, state.timing.stages[load_no], available_h - SECOND_H, step=-worth)
    state.effort += effort.LEG_DEMAND


@kernel
def _add_cargo(state: State, leg_no: int, teu: float, worth: float) -> None:
    leg = state.store.legs[leg_no]
    group = state.manifest.groups[state.store.itineraries[leg.itinerary].group]
    load_no = NONE if leg.load == NONE else leg.load - first_stop(state)
    discharge_no = leg.discharge - first_stop(state)
    _add_ride(state, group, load_no, discharge_no, leg.available_h, teu, worth)
    _add_deadline(state, leg_no, discharge_no, teu, worth)


@kernel
def _call_in(state: State, port_no: int, from_h: float) -> int:
    """The vessel's first there that is not published to leave before `from_h`, or NONE."""
    for call_no in range(state.sketch.call_count):
        stop = state.fleet.stops[first_stop(state) + call_no]
        if stop.port == port_no and stop.etd_h >= from_h:
            return call_no
    return NONE


@kernel
def _is_new_ride(state: State, load_no: int, discharge_no: int) -> bool:
    """Whether the vessel could make both calls, but does not now."""
    if load_no == NONE or discharge_no in (NONE, load_no):
        return False
    visits = state.plan.visits
    return not 0 <= visits[first_stop(state) + load_no].place < visits[first_stop(state) + discharge_no].place


@kernel
def _add_stranded_cargo(state: State, cargo_no: int, trust: float) -> None:
    """If it is left behind or goes by charter, and another rotation could carry it."""
    itinerary = state.store.itineraries[state.plan.itineraries[cargo_no]]
    group = state.manifest.groups[itinerary.group]
    teu = state.manifest.cargoes[cargo_no].teu
    if not has_legs(itinerary):
        load_no = _call_in(state, group.origin, group.ready_h)
        discharge_no = _call_in(state, group.destination, group.ready_h)
        if _is_new_ride(state, load_no, discharge_no):
            worth = trust * teu * itinerary.per_teu
            _add_ride(state, group, load_no, discharge_no, group.ready_h, teu, worth)
            per_h = trust * teu * group.late_per_teu_h
            add_kink(state.timing, state.timing.stages[discharge_no], group.due_h, per_h=per_h)
    for leg_no in itinerary.legs:
        leg = state.store.legs[leg_no]
        if leg.kind != CHARTER_LEG:
            continue
        load_no = _call_in(state, leg.from_port, leg.available_h)
        discharge_no = _call_in(state, leg.to_port, leg.available_h)
        if _is_new_ride(state, load_no, discharge_no):
            worth = trust * teu * state.charter.per_teu[leg.from_port, leg.to_port]
            _add_ride(state, group, load_no, discharge_no, leg.available_h, teu, worth)
            _add_deadline(state, leg_no, discharge_no, trust * teu, worth)


@kernel
def _add_cargo_of_others(state: State, trust: float) -> None:
    """That of other vessels, where it loses much."""
    store = state.store
    for group_no in state.move.losing:
        if store.pools[group_no].loss < state.tuning.stowing.offer_loss:
            continue
        if books_vessel(store, group_no, state.sketch.vessel):
            continue
        for cargo_no in state.manifest.groups[group_no].cargoes:
            if state.plan.itineraries[cargo_no] not in (NONE, group_no):
                _add_stranded_cargo(state, cargo_no, trust)
    state.effort += len(state.move.losing) / effort.GROUPS_PASSED_PER_UNIT


@kernel
def _is_broken_elsewhere(state: State, booking: Itinerary) -> bool:
    """Whether another vessel omits one of its calls."""
    visits = state.plan.visits
    for leg_no in booking.legs:
        leg = state.store.legs[leg_no]
        if leg.kind != VESSEL_LEG or leg.vessel == state.sketch.vessel:
            continue
        if visits[leg.discharge].place == NONE or (leg.load != NONE and visits[leg.load].place == NONE):
            return True
    return False


@kernel
def _rides_extra_call(state: State, itinerary: Itinerary) -> bool:
    stops = state.fleet.stops
    for leg_no in itinerary.legs:
        leg = state.store.legs[leg_no]
        if leg.vessel != state.sketch.vessel:
            continue
        if stops[leg.discharge].rank == NONE or (leg.load != NONE and stops[leg.load].rank == NONE):
            return True
    return False


@kernel
def _add_booked_group(state: State, group_no: int, trust: float) -> None:
    """Its booking is worth what the cargo has lost by leaving it, or else what it may be expected to."""
    booking = appraised(state, group_no)
    teu = 0.0
    worth = 0.0
    for cargo_no in state.manifest.groups[group_no].cargoes:
        present_no = state.plan.itineraries[cargo_no]
        present = booking if present_no == NONE else state.store.itineraries[present_no]
        per_teu = present.per_teu - booking.fixed_per_teu
        if present_no in (NONE, group_no) or _rides_extra_call(state, present):
            per_teu += trust * max(present.leaving_per_teu, 0.0)
        teu += state.manifest.cargoes[cargo_no].teu
        worth += state.manifest.cargoes[cargo_no].teu * per_teu + state.prices.reroute_per_cargo
    for leg_no in booking.legs:
        if state.store.legs[leg_no].vessel == state.sketch.vessel:
            _add_cargo(state, leg_no, teu, max(worth, 0.0))


@kernel
def _add_all_cargo(state: State, trust: float) -> None:
    """The vessel's own cargo counts by its booking, wherever it is now. Other cargo counts as it rides."""
    store = state.store
    vessel_no = state.sketch.vessel
    last_no = NONE
    for i in state.fleet.vessels[vessel_no].booked_groups:
        group_no = state.manifest.booked_groups[i]
        if group_no != last_no and not _is_broken_elsewhere(state, store.itineraries[group_no]):
            _add_booked_group(state, group_no, trust)
        last_no = group_no
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        itinerary = store.itineraries[store.legs[leg_no].itinerary]
        if store.legs[leg_no].itinerary != itinerary.group:
            is_own = books_vessel(store, itinerary.group, vessel_no)
            if not is_own or _is_broken_elsewhere(state, store.itineraries[itinerary.group]):
                lateness = itinerary.per_teu - itinerary.fixed_per_teu
                per_teu = lateness + trust * max(itinerary.leaving_per_teu, 0.0)
                _add_cargo(state, leg_no, itinerary.teu, itinerary.teu * per_teu)
        leg_no = store.legs[leg_no].next


@kernel
def _price_stand_in(state: State, hop: Hop, omitted: Stop, stand_in: Stop) -> None:
    """Cargo is handled in the same port, or goes on by road. From an extra call it may go on by sea."""
    chart = state.chart
    tuning = state.tuning.sketching
    port = chart.ports[stand_in.port]
    hop.stand_in_per_teu = math.inf
    hop.stand_in_h = 0.0
    if stand_in.port == omitted.port:
        hop.stand_in_per_teu = state.prices.reroute_per_teu
        return
    handling_per_teu = state.prices.reroute_per_teu + port.transship_per_teu
    for road_no in port.roads:
        road = chart.roads[road_no]
        if road.to_port == omitted.port and state.allowed.strategies & HAUL:
            hop.stand_in_per_teu = handling_per_teu + road.per_teu
            hop.stand_in_h = port.connection_h + road.hours
            return
    if stand_in.rank == NONE:
        nmi = chart.nmi[stand_in.port, omitted.port]
        shut_h = (
            opens_h(chart, omitted.port, queue_ends_h(chart, omitted.port, omitted.eta_h)) - omitted.eta_h
        )
        blocked_h = max(shut_h, chart.clear_h[stand_in.port, omitted.port] - omitted.eta_h)
        hop.stand_in_per_teu = handling_per_teu + nmi * tuning.feeder_per_teu_nmi
        hop.stand_in_h = max(tuning.feeder_wait_h + nmi / tuning.feeder_kn, blocked_h)


@kernel
def sketch_vessel(state: State, vessel_no: int, trust: float, trust_in_others: float) -> None:
    """Overwrite the sketch and the stages.

    What leaving an itinerary has cost so far counts `trust` times. What other vessels' cargo might gain by
    this one counts `trust_in_others` times, since there may be no room for it.
    """
    sketch = state.sketch
    timing = state.timing
    vessel = state.fleet.vessels[vessel_no]
    count = vessel.first_gate - vessel.stops.start
    sketch.vessel = vessel_no
    sketch.call_count = count
    timing.stages.resize(0)
    timing.blocks.resize(0)
    timing.kinks.resize(0)
    timing.pieces.resize(0)
    for call_no in range(count):
        _add_call(state, call_no)
        for from_no in range(count + 1):
            _add_hop(state, from_no, call_no)
        for omitted_no in range(vessel.published_calls):
            omitted = state.fleet.stops[vessel.stops.start + omitted_no]
            stand_in = state.fleet.stops[vessel.stops.start + call_no]
            _price_stand_in(state, sketch.hops[omitted_no, call_no], omitted, stand_in)
    _add_all_cargo(state, trust)
    if trust_in_others > 0:
        _add_cargo_of_others(state, trust_in_others)
    for stage in timing.stages:
        sum_kinks(state, stage)
    state.effort += effort.HOP * count * count
