"""The router's labels: landing cargo, sending it onward, and reading the best itinerary back."""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.appraisal import lessor_pays_for_omission
from solver.search.kernels.ports import charter_lands_h, charter_leaves_h
from solver.search.kernels.store import books_leg
from solver.search.state import effort
from solver.search.state.chart import Road
from solver.search.state.constants import EPS_COST, EPS_H, NONE
from solver.search.state.manifest import Group
from solver.search.state.routing import CHARTERS_NEARBY, DELIVERY, EVERY_CHARTER, START, Routing
from solver.search.state.store import CHARTER_LEG, HAUL_LEG, MOST_LEGS
from solver.search.state.terms import CHARTER, HAUL
from solver.search.state.whole import State


@kernel
def is_hopeless(state: State, group: Group, port_no: int, time_h: float, per_teu: float) -> bool:
    """Whether cargo that is in this port then, at this cost, can't beat the best delivery so far."""
    soonest_h = time_h + state.chart.least_h[group.destination, port_no]
    least = per_teu + group.late_per_teu_h * max(soonest_h - group.due_h, 0.0)
    return least >= state.routing.labels[DELIVERY].per_teu


@kernel
def late_loading_per_teu(state: State, group: Group, leaves_h: float) -> float:
    late_h = leaves_h - group.load_by_h
    if late_h <= EPS_H:
        return 0.0
    return state.prices.late_loading_per_teu_h * late_h if state.allowed.late_cargo else math.inf


@kernel
def deliver(state: State, group: Group, time_h: float, per_teu: float, *, pays_lateness: bool) -> int:
    """Returns DELIVERY if this is the cheapest so far, for the caller to fill in the leg. Otherwise NONE."""
    late_h = max(time_h, group.deliver_from_h) - group.due_h
    if pays_lateness:
        per_teu += group.late_per_teu_h * max(late_h, 0.0)
    label = state.routing.labels[DELIVERY]
    if per_teu >= label.per_teu - EPS_COST or (late_h > EPS_H and not state.allowed.late_cargo):
        return NONE
    label.port = group.destination
    label.per_teu = per_teu
    return DELIVERY


@kernel
def put_ashore(state: State, group: Group, port_no: int, time_h: float, per_teu: float, charters: int) -> int:
    """A new label, for the caller to fill in the leg. NONE if one there is as good in every way."""
    routing = state.routing
    per_teu += state.chart.ports[port_no].transship_per_teu
    available_h = time_h + state.chart.ports[port_no].connection_h
    if routing.labels.spare == 0 or is_hopeless(state, group, port_no, available_h, per_teu):
        return NONE
    rival_no = routing.first_labels[port_no]
    while rival_no != NONE:
        rival = routing.labels[rival_no]
        is_as_good = rival.per_teu <= per_teu + EPS_COST and rival.available_h <= available_h
        if rival_no == START or (is_as_good and rival.charters <= charters):
            return NONE
        rival_no = rival.next
    label = routing.labels.add()
    label.port = port_no
    label.available_h = available_h
    label.per_teu = per_teu
    label.charters = charters
    label.next = routing.first_labels[port_no]
    routing.first_labels[port_no] = len(routing.labels) - 1
    return len(routing.labels) - 1


@kernel
def _note_hired_leg(routing: Routing, label_no: int, parent_no: int, kind: int) -> None:
    if label_no != NONE:
        label = routing.labels[label_no]
        label.parent = parent_no
        label.kind = kind
        label.load = NONE
        label.discharge = NONE


@kernel
def _charter(state: State, group: Group, label_no: int, to_port: int) -> None:
    routing = state.routing
    label = routing.labels[label_no]
    per_teu = label.per_teu + state.charter.per_teu[label.port, to_port]
    if per_teu >= routing.labels[DELIVERY].per_teu:
        return
    is_booked = books_leg(state.store, routing.query.group, CHARTER_LEG, label.port, to_port)
    if not is_booked and state.allowed.strategies & CHARTER == 0:
        return
    charters = label.charters
    if not is_booked and state.charter.available_teu < math.inf:
        charters += 1
        if charters > routing.query.most_charters:
            return
    leaves_h = charter_leaves_h(state, label.port, to_port, label.available_h, is_booked=is_booked)
    lands_h = charter_lands_h(state, label.port, to_port, leaves_h)
    is_only_leg = label_no == START and to_port == group.destination
    pays_lateness = not (is_only_leg and lessor_pays_for_omission(state, routing.query.group))
    if label_no == START and pays_lateness:
        per_teu += late_loading_per_teu(state, group, leaves_h)
    if to_port == group.destination:
        new_no = deliver(state, group, lands_h, per_teu, pays_lateness=pays_lateness)
    else:
        new_no = put_ashore(state, group, to_port, lands_h, per_teu, charters)
    _note_hired_leg(routing, new_no, label_no, CHARTER_LEG)


@kernel
def _haul(state: State, group: Group, label_no: int, road: Road) -> None:
    routing = state.routing
    label = routing.labels[label_no]
    per_teu = label.per_teu + road.per_teu
    if per_teu >= routing.labels[DELIVERY].per_teu:
        return
    may_haul = state.allowed.strategies & HAUL != 0
    if not may_haul and not books_leg(state.store, routing.query.group, HAUL_LEG, label.port, road.to_port):
        return
    leaves_h = max(label.available_h, 0.0)
    if label_no == START:
        per_teu += late_loading_per_teu(state, group, leaves_h)
    if road.to_port == group.destination:
        new_no = deliver(state, group, leaves_h + road.hours, per_teu, pays_lateness=True)
    else:
        new_no = put_ashore(state, group, road.to_port, leaves_h + road.hours, per_teu, label.charters)
    _note_hired_leg(routing, new_no, label_no, HAUL_LEG)


@kernel
def _charter_to_ports_near(state: State, group: Group, label_no: int, port_no: int, count: int) -> None:
    """To that many, the nearest to that port first."""
    routing = state.routing
    label = routing.labels[label_no]
    for i in range(min(count, state.chart.port_count)):
        to_port = state.charter.by_price[port_no, i]
        per_teu = label.per_teu + state.charter.per_teu[label.port, to_port]
        if port_no == label.port and per_teu >= routing.labels[DELIVERY].per_teu:
            return  # the rest are dearer still
        state.effort += effort.CHARTER
        _charter(state, group, label_no, to_port)


@kernel
def _charter_onward(state: State, group: Group, label_no: int) -> None:
    tuning = state.tuning.stowing
    reach = state.routing.query.charter_reach
    port_no = state.routing.labels[label_no].port
    _charter(state, group, label_no, group.destination)
    if reach == EVERY_CHARTER:
        _charter_to_ports_near(state, group, label_no, port_no, state.chart.port_count)
    elif label_no == START or reach == CHARTERS_NEARBY:
        _charter_to_ports_near(state, group, label_no, port_no, tuning.ports_near_start)
        _charter_to_ports_near(state, group, label_no, group.destination, tuning.ports_near_destination)


@kernel
def send_onward(state: State, group: Group, first_label: int) -> None:
    """Hauls and charters from every label from that one on, those that they add included."""
    label_no = first_label
    while label_no < len(state.routing.labels):
        for road_no in state.chart.ports[state.routing.labels[label_no].port].roads:
            _haul(state, group, label_no, state.chart.roads[road_no])
        if state.routing.query.may_charter:
            _charter_onward(state, group, label_no)
        label_no += 1


@kernel
def _was_ashore_there_before(routing: Routing, label_no: int) -> bool:
    earlier_no = routing.labels[label_no].parent
    while earlier_no != START:
        if routing.labels[earlier_no].port == routing.labels[label_no].port:
            return True
        earlier_no = routing.labels[earlier_no].parent
    return False


@kernel
def draft_delivery(state: State) -> bool:
    """Draft the legs that lead to the best delivery. False if they break a rule."""
    labels = state.routing.labels
    leg_count = 0
    label_no = DELIVERY
    while label_no != START:
        if leg_count == MOST_LEGS or _was_ashore_there_before(state.routing, label_no):
            return False
        leg_count += 1
        label_no = labels[label_no].parent
    state.draft.legs.resize(leg_count)
    label = labels[DELIVERY]
    for i in range(leg_count - 1, -1, -1):
        leg = state.draft.legs[i]
        leg.kind = label.kind
        leg.vessel = NONE if label.discharge == NONE else state.fleet.stops[label.discharge].vessel
        leg.load = label.load
        leg.discharge = label.discharge
        leg.to_port = label.port
        label = labels[label.parent]
        leg.from_port = label.port
    return True
