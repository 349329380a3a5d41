"""The cheapest itinerary for a cargo: one scan of the fleet's stops in order of departure.

This is the connection scan of Dibbelt, Pajor, Strasser and Wagner, with cost in place of arrival time.
"""

import math

from solver.search.compiler.jit import kernel
from solver.search.compiler.tables import Table
from solver.search.kernels.labels import (
    deliver,
    draft_delivery,
    is_hopeless,
    late_loading_per_teu,
    put_ashore,
    send_onward,
)
from solver.search.kernels.rides import is_barred, offer_ride
from solver.search.kernels.room import can_carry, charters_with_room, overrun_per_teu
from solver.search.kernels.store import books_charter, books_vessel, store_draft
from solver.search.kernels.voyages import stop_at
from solver.search.state import effort
from solver.search.state.constants import EPS_COST, EPS_H, NONE
from solver.search.state.manifest import Group
from solver.search.state.routing import CHARTERS_FROM_ORIGIN, DELIVERY, START, Sailing
from solver.search.state.store import VESSEL_LEG
from solver.search.state.terms import CHARTER, LEAVE, REROUTE
from solver.search.state.whole import State


@kernel
def _is_later(one: Sailing, departure_h: float, place: int) -> bool:
    return one.place > place if one.departure_h == departure_h else one.departure_h > departure_h


@kernel
def _refresh_timeline(state: State) -> None:
    """It is sorted by insertion, since few stops have moved."""
    routing = state.routing
    timeline = routing.timeline
    for i in range(len(timeline)):
        sailing = timeline[i]
        visit = state.plan.visits[sailing.stop]
        sailing.place = visit.place
        sailing.departure_h = math.inf if visit.place == NONE else visit.departure_h
        if i > 0 and _is_later(timeline[i - 1], sailing.departure_h, sailing.place):
            _move_forward(timeline, i)
    routing.is_timeline_stale = False
    state.effort += len(timeline) / effort.STOPS_SORTED_PER_UNIT


@kernel
def _move_forward(timeline: Table[Sailing], position: int) -> None:
    moved = timeline[position]
    departure_h = moved.departure_h
    stop_no = moved.stop
    vessel_no = moved.vessel
    port_no = moved.port
    place = moved.place
    while position > 0 and _is_later(timeline[position - 1], departure_h, place):
        timeline[position] = timeline[position - 1]
        position -= 1
    moved = timeline[position]
    moved.departure_h = departure_h
    moved.stop = stop_no
    moved.vessel = vessel_no
    moved.port = port_no
    moved.place = place


@kernel
def _first_departure_from(state: State, time_h: float) -> int:
    """Its position in the timeline."""
    timeline = state.routing.timeline
    low = 0
    high = len(timeline)
    while low < high:
        middle = (low + high) >> 1
        if timeline[middle].departure_h < time_h:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _overrun_per_teu(state: State, stop_no: int) -> float:
    query = state.routing.query
    return overrun_per_teu(state, stop_no, query.room_teu, query.leaving)


@kernel
def _discharge(state: State, group: Group, stop_no: int) -> None:
    """Land the cargo that rides the stop's vessel, and send it onward from there."""
    routing = state.routing
    stop = state.fleet.stops[stop_no]
    ride = routing.rides[stop.vessel]
    landed_h = state.plan.visits[stop_no].departure_h
    per_teu = ride.per_teu
    parent_no = ride.label
    load_no = ride.load
    if is_barred(state, load_no, stop_no):
        per_teu = ride.other_per_teu
        parent_no = ride.other_label
        load_no = ride.other_load
    per_teu += _overrun_per_teu(state, stop_no)
    if per_teu == math.inf:
        return
    if stop.port != group.destination:
        label_no = put_ashore(state, group, stop.port, landed_h, per_teu, routing.labels[parent_no].charters)
    elif landed_h >= group.deliver_from_h - routing.query.may_miss_h - EPS_H:
        label_no = deliver(state, group, landed_h, per_teu, pays_lateness=True)
    else:
        return
    if label_no == NONE:
        return
    label = routing.labels[label_no]
    label.parent = parent_no
    label.kind = VESSEL_LEG
    label.load = load_no
    label.discharge = stop_no
    if label_no != DELIVERY:
        send_onward(state, group, label_no)


@kernel
def _board(state: State, group: Group, stop_no: int) -> None:
    """Load the cargo from a label in the stop's port, if that is the cheapest way on board so far."""
    routing = state.routing
    stop = state.fleet.stops[stop_no]
    ride = routing.rides[stop.vessel]
    leaves_h = state.plan.visits[stop_no].departure_h
    label_no = routing.first_labels[stop.port]
    while label_no != NONE:
        label = routing.labels[label_no]
        missed_h = label.available_h - leaves_h
        if missed_h <= routing.query.may_miss_h + EPS_H and label.discharge != stop_no:
            per_teu = label.per_teu + routing.query.per_missed_h * max(missed_h, 0.0)
            if label_no == START:
                per_teu += late_loading_per_teu(state, group, leaves_h)
            per_teu += _overrun_per_teu(state, stop_no)
            offer_ride(state, ride, per_teu, label_no, stop_no)
        label_no = label.next


@kernel
def _sail_on(state: State, group: Group, stop_no: int, landed_until_h: float) -> None:
    """Find the cheapest way to be on board as the vessel leaves this stop, if any is worth having."""
    query = state.routing.query
    vessel_no = state.fleet.stops[stop_no].vessel
    ride = state.routing.rides[vessel_no]
    ride.place = state.plan.visits[stop_no].place
    is_last = ride.place == state.plan.voyages[vessel_no].length - 1
    if is_last or (query.room_teu > 0 and not can_carry(state, stop_no, query.room_teu, query.leaving)):
        ride.per_teu = math.inf
        return
    if state.allowed.strategies & REROUTE or books_vessel(state.store, query.group, vessel_no):
        _board(state, group, stop_no)
    next_no = stop_at(state, vessel_no, ride.place + 1)
    next_h = state.plan.visits[next_no].departure_h
    if is_hopeless(state, group, state.fleet.stops[next_no].port, next_h, ride.per_teu):
        ride.per_teu = math.inf
    elif next_h <= landed_until_h:  # the scan of landings has passed it
        _discharge(state, group, next_no)


@kernel
def _scan(state: State, group: Group) -> None:
    """Two positions move along the timeline. That of landings keeps as far ahead as the cargo may miss."""
    routing = state.routing
    timeline = routing.timeline
    first = 0
    if group.on_board == NONE:
        first = _first_departure_from(state, group.ready_h - routing.query.may_miss_h - EPS_H)
    landing = first
    has_far_to_go = group.on_board != NONE or group.origin != group.destination
    end = _first_departure_from(state, math.inf) if has_far_to_go else 0
    for leaving in range(first, end):
        sailing = timeline[leaving]
        landed_until_h = sailing.departure_h + routing.query.may_miss_h + EPS_H
        while landing < end and timeline[landing].departure_h <= landed_until_h:
            landed = timeline[landing]
            ride = routing.rides[landed.vessel]
            if ride.per_teu < math.inf and landed.place == ride.place + 1:
                _discharge(state, group, landed.stop)
            landing += 1
        if routing.rides[sailing.vessel].per_teu == math.inf and routing.first_labels[sailing.port] == NONE:
            continue
        if is_hopeless(state, group, group.destination, sailing.departure_h, routing.query.reroute_per_teu):
            break
        state.effort += effort.STOP_SCANNED
        _sail_on(state, group, sailing.stop, landed_until_h)
    state.effort += effort.ROUTING + (landing - first) / effort.LANDINGS_PER_UNIT


@kernel
def _start(state: State, group: Group, below_per_teu: float) -> None:
    routing = state.routing
    if routing.is_timeline_stale:
        _refresh_timeline(state)
    for port_no in range(len(routing.first_labels)):
        routing.first_labels[port_no] = NONE
    for ride in routing.rides:
        ride.per_teu = math.inf
    routing.labels.resize(START + 1)
    routing.labels[DELIVERY].per_teu = below_per_teu
    routing.labels[DELIVERY].parent = NONE
    start = routing.labels[START]
    start.per_teu = routing.query.reroute_per_teu
    start.available_h = group.ready_h
    start.charters = 0
    start.discharge = NONE
    start.next = NONE
    if group.on_board == NONE:
        start.port = group.origin
        routing.first_labels[group.origin] = START
        if group.origin != group.destination:
            send_onward(state, group, START)
    else:
        start.port = NONE
        ride = routing.rides[group.on_board]
        ride.per_teu = start.per_teu
        ride.label = START
        ride.load = NONE
        ride.other_per_teu = math.inf
        ride.place = -1  # before its first stop


@kernel
def _land_short(state: State, group: Group) -> None:
    """Leave cargo that is on board at the cheapest of its vessel's stops, the nearest its destination.

    Other cargo is never dearer left at its origin, and a second leg would only add to the price.
    """
    query = state.routing.query
    best = state.routing.labels[DELIVERY]
    best_nmi = -math.inf  # until one is found, a tie with the bound is no use
    for place in range(state.plan.voyages[group.on_board].length):
        stop_no = stop_at(state, group.on_board, place)
        port_no = state.fleet.stops[stop_no].port
        per_teu = query.reroute_per_teu + group.left_short_per_teu + _overrun_per_teu(state, stop_no)
        nmi = state.chart.nmi[port_no, group.destination]
        is_better = per_teu < best.per_teu - EPS_COST or (per_teu <= best.per_teu and nmi < best_nmi)
        if is_better and port_no != group.destination:
            best_nmi = nmi
            best.per_teu = per_teu
            best.port = port_no
            best.parent = START
            best.kind = VESSEL_LEG
            best.load = NONE
            best.discharge = stop_no
        if query.room_teu > 0 and not can_carry(state, stop_no, query.room_teu, query.leaving):
            return


@kernel
def route(
    state: State,
    cargo_no: int,
    *,
    room_teu: float,
    leaving: int = NONE,
    below_per_teu: float = math.inf,
    charter_reach: int = CHARTERS_FROM_ORIGIN,
    may_miss_h: float = 0.0,
    per_missed_h: float = 0.0,
) -> int:
    """The cheapest changed itinerary under that cost, stored and pooled, or NONE. Query explains the rest."""
    query = state.routing.query
    cargo = state.manifest.cargoes[cargo_no]
    group_no = cargo.group
    query.group = group_no
    query.reroute_per_teu = state.prices.reroute_per_teu + state.prices.reroute_per_cargo / cargo.teu
    query.room_teu = room_teu
    query.leaving = leaving
    query.charter_reach = charter_reach
    query.most_charters = charters_with_room(state, room_teu, leaving)
    may_hire = state.allowed.strategies & CHARTER != 0 and query.most_charters >= 1
    query.may_charter = may_hire or books_charter(state.store, group_no)
    query.may_miss_h = may_miss_h
    query.per_missed_h = per_missed_h
    group = state.manifest.groups[group_no]
    may_be_left = state.allowed.strategies & LEAVE != 0
    leaving_it_pays = may_be_left and group.on_board == NONE and group.left_behind_per_teu < below_per_teu
    _start(state, group, group.left_behind_per_teu if leaving_it_pays else below_per_teu)
    if may_be_left and group.on_board != NONE:
        _land_short(state, group)
    _scan(state, group)
    if state.routing.labels[DELIVERY].parent != NONE:
        return store_draft(state, group_no) if draft_delivery(state) else NONE
    if leaving_it_pays:
        state.draft.legs.resize(0)
        return store_draft(state, group_no)
    return NONE
