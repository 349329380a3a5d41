"""What a vessel's cargo asks of its times: bounds on each departure, and a price for each hour."""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.ports import charter_sailing_h, road_between
from solver.search.kernels.seconds import round_down_h, round_up_h
from solver.search.kernels.voyages import latest_returning_stop, return_due_h
from solver.search.state import effort
from solver.search.state.constants import EPS_H, LATE_H, NONE, SECOND_H
from solver.search.state.store import CHARTER_LEG, VESSEL_LEG, Itinerary, Leg
from solver.search.state.terms import CHARTER, HAUL, LEAVE, REROUTE
from solver.search.state.timing import Stage, Timing
from solver.search.state.whole import State


@kernel
def stage_of(state: State, stop_no: int) -> Stage:
    return state.timing.stages[state.timing.stage_at[state.plan.visits[stop_no].place]]


@kernel
def add_kink(timing: Timing, stage: Stage, at_h: float, *, step: float = 0.0, per_h: float = 0.0) -> None:
    kinks = timing.kinks
    before_no = NONE
    after_no = stage.first_kink
    while after_no != NONE and kinks[after_no].at_h < at_h - EPS_H:
        before_no = after_no
        after_no = kinks[after_no].next
    if after_no != NONE and kinks[after_no].at_h <= at_h + EPS_H:
        kinks[after_no].per_h += per_h
        kinks[after_no].step += step
        return
    if kinks.spare == 0 or at_h == math.inf or (per_h == 0 and step == 0):
        return
    if before_no == NONE:
        stage.first_kink = len(kinks)
    else:
        kinks[before_no].next = len(kinks)
    kink = kinks.add()
    kink.at_h = at_h
    kink.step = step
    kink.per_h = per_h
    kink.next = after_no


@kernel
def price_of_missing(state: State, itinerary_no: int, weight: float) -> float:
    itinerary = state.store.itineraries[itinerary_no]
    if weight == 0:
        return 0.0
    if itinerary_no == state.move.forced or state.manifest.groups[itinerary.group].required != NONE:
        return state.tuning.timing.prohibitive * state.plan.cost
    if state.allowed.strategies & (CHARTER | HAUL | REROUTE | LEAVE) == 0:
        return weight * state.plan.cost * state.tuning.timing.no_other_way_share
    charges = itinerary.cargo_count * (state.prices.reroute_per_cargo - itinerary.per_cargo)
    return weight * max(itinerary.teu * itinerary.leaving_per_teu + charges, 0.0)


@kernel
def _ask_to_wait(state: State, stop_no: int, until_h: float, itinerary_no: int) -> None:
    stage = stage_of(state, stop_no)
    etd_h = state.fleet.stops[stop_no].etd_h
    if until_h <= stage.bound_h:
        return
    is_a_hold = until_h > etd_h + LATE_H
    if is_a_hold:
        stage.hold_from_h = min(stage.hold_from_h, until_h)
    is_within_rounding = until_h > etd_h and not is_a_hold
    if state.timing.keeps_connections or is_within_rounding:
        stage.depart_from_h = max(stage.depart_from_h, until_h)
        return
    stage.wait_until_h = max(stage.wait_until_h, until_h)
    too_soon_h = round_up_h(state.clock, until_h) - SECOND_H
    price = price_of_missing(state, itinerary_no, state.timing.connection_weight)
    add_kink(state.timing, stage, too_soon_h, step=-price)


@kernel
def _ask_for_delivery(state: State, leg: Leg, hired_h: float, *, is_last: bool) -> None:
    """For the last leg on an own vessel. Any hired legs after it take `hired_h`, if they never wait."""
    itinerary = state.store.itineraries[leg.itinerary]
    group = state.manifest.groups[itinerary.group]
    late_from_h = group.due_h
    if is_last:
        _ask_to_wait(state, leg.discharge, group.deliver_from_h, leg.itinerary)
    elif itinerary.delivered_h > state.plan.visits[leg.discharge].departure_h + hired_h + EPS_H:
        # A charter that is kept waiting lands no sooner for an earlier start.
        late_from_h = max(group.due_h, itinerary.delivered_h)
    per_h = itinerary.teu * group.late_per_teu_h
    add_kink(state.timing, stage_of(state, leg.discharge), late_from_h - hired_h, per_h=per_h)


@kernel
def _ask_for_connection(state: State, leg: Leg, onward: Leg) -> None:
    if onward.vessel == leg.vessel and not state.timing.keeps_connections:
        return  # both calls are about to move
    visits = state.plan.visits
    by_h = visits[leg.discharge].departure_h + visits[onward.load].departure_h - onward.available_h
    by_h = round_down_h(state.clock, by_h)
    stage = stage_of(state, leg.discharge)
    if state.timing.keeps_connections:
        stage.depart_by_h = min(stage.depart_by_h, by_h)
    else:
        price = price_of_missing(state, leg.itinerary, state.timing.connection_weight)
        add_kink(state.timing, stage, by_h, step=price)


@kernel
def _hired_leg_h(state: State, leg: Leg) -> float:
    """From landing the cargo until a charter or a haul lands it again, if that never waits."""
    connection_h = state.chart.ports[leg.from_port].connection_h
    if leg.kind == CHARTER_LEG:
        return connection_h + charter_sailing_h(state, leg.from_port, leg.to_port)
    return connection_h + road_between(state.chart, leg.from_port, leg.to_port).hours


@kernel
def next_vessel_leg(state: State, itinerary: Itinerary, leg_no: int) -> int:
    """The end of the itinerary's legs, if it has none after this one."""
    onward_no = leg_no + 1
    while onward_no < itinerary.legs.stop and state.store.legs[onward_no].kind != VESSEL_LEG:
        onward_no += 1
    return onward_no


@kernel
def hired_between_h(state: State, leg_no: int, onward_no: int) -> float:
    """What the charters and hauls between two legs take, if they never wait."""
    hours = 0.0
    for hired_no in range(leg_no + 1, onward_no):
        hours += _hired_leg_h(state, state.store.legs[hired_no])
    return hours


@kernel
def _ask_for_leg(state: State, leg_no: int) -> None:
    """What the cargo asks of the stop that loads it, and of the one that lands it."""
    legs = state.store.legs
    leg = legs[leg_no]
    itinerary = state.store.itineraries[leg.itinerary]
    if leg.load != NONE:
        _ask_to_wait(state, leg.load, leg.available_h, leg.itinerary)
        if leg_no == itinerary.legs.start and itinerary.delivers:
            load_by_h = state.manifest.groups[itinerary.group].load_by_h
            per_h = itinerary.teu * state.prices.late_loading_per_teu_h
            add_kink(state.timing, stage_of(state, leg.load), load_by_h, per_h=per_h)
    onward_no = next_vessel_leg(state, itinerary, leg_no)
    if onward_no < itinerary.legs.stop:
        _ask_for_connection(state, leg, legs[onward_no])
    elif itinerary.delivers:
        hired_h = hired_between_h(state, leg_no, onward_no)
        _ask_for_delivery(state, leg, hired_h, is_last=onward_no == leg_no + 1)


@kernel
def sum_kinks(state: State, stage: Stage) -> None:
    """Turn a stage's kinks into pieces, so that pricing a departure is one look-up."""
    pieces = state.timing.pieces
    first_piece = len(pieces)
    piece = pieces.add()
    piece.from_h = -math.inf
    piece.per_h = 0.0
    piece.base = 0.0
    forced_h = state.move.orders[stage.stop].forced_departure_h
    if not math.isnan(forced_h):
        piece.per_h = -state.plan.cost
        piece.base = state.plan.cost * forced_h
    kink_no = stage.first_kink
    while kink_no != NONE:
        kink = state.timing.kinks[kink_no]
        before = piece
        before.ends_in_drop = kink.step < 0
        piece = pieces.add()
        piece.from_h = kink.at_h
        piece.per_h = before.per_h + kink.per_h
        piece.base = before.base + kink.step - kink.per_h * kink.at_h
        kink_no = kink.next
    stage.pieces = range(first_piece, len(pieces))


@kernel
def gather_demands(state: State, vessel_no: int) -> None:
    """Fill in the stages that were laid out for this vessel."""
    timing = state.timing
    voyage = state.plan.voyages[vessel_no]
    timing.kinks.resize(0)
    timing.pieces.resize(0)
    haste_per_h = state.tuning.timing.haste_share * voyage.cost
    for stage in timing.stages:
        stop = state.fleet.stops[stage.stop]
        stage.depart_by_h = math.inf
        stage.hold_from_h = math.inf
        stage.wait_until_h = -math.inf
        stage.first_kink = NONE
        add_kink(timing, stage, stop.etd_h, per_h=stop.late_per_h + haste_per_h)
        if stage.bound_h < stage.early_before_h:  # of equal early berths, the soonest has the most margin
            add_kink(timing, stage, stage.bound_h, per_h=haste_per_h)
            add_kink(timing, stage, stop.etd_h, per_h=-haste_per_h)
        order = state.move.orders[stage.stop]
        add_kink(timing, stage, order.pushes_from_h, per_h=order.push_per_h)
        forced_h = order.forced_departure_h
        if not math.isnan(forced_h):
            # An hour on either side of it costs as much as the whole plan. sum_kinks adds the early side.
            stage.wait_until_h = forced_h
            add_kink(timing, stage, forced_h, per_h=2 * state.plan.cost)
    returning_no = latest_returning_stop(state, vessel_no)
    due_h = return_due_h(state, vessel_no, returning_no)
    add_kink(timing, stage_of(state, returning_no), due_h, per_h=state.fleet.vessels[vessel_no].return_per_h)
    leg_no = voyage.first_leg
    while leg_no != NONE:
        _ask_for_leg(state, leg_no)
        state.effort += effort.LEG_DEMAND
        leg_no = state.store.legs[leg_no].next
    for stage in timing.stages:
        sum_kinks(state, stage)


@kernel
def piece_at(timing: Timing, stage: Stage, departure_h: float) -> int:
    low = stage.pieces.start
    high = stage.pieces.stop - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if timing.pieces[middle].from_h + EPS_H < departure_h:
            low = middle
        else:
            high = middle - 1
    return low
