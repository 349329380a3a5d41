"""How a change to one vessel spreads: to its cargo, and to the vessels that it meets."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import may_leave_booking
from solver.search.kernels.chance import happens
from solver.search.kernels.changes import (
    adopt_visits,
    ask_replan,
    note_touched,
    put_down,
    release,
    release_leg,
    touch,
)
from solver.search.kernels.demands import price_of_missing
from solver.search.kernels.focus import note_loss
from solver.search.kernels.holds import holds_somewhere
from solver.search.kernels.pushing import draft_times_in_turn
from solver.search.kernels.quays import first_clash
from solver.search.kernels.store import note_affected
from solver.search.kernels.timing import draft_best_times
from solver.search.kernels.turns import make_way
from solver.search.kernels.voyages import may_be_late, stop_at
from solver.search.kernels.work import is_short_of_work
from solver.search.state.constants import EPS_H, EPS_TEU, NONE
from solver.search.state.store import VESSEL_LEG, Leg, Store
from solver.search.state.whole import State

_BINDING_H = 0.1  # a connection with less slack than this may be what sets a time


@kernel
def _neighbouring_leg(store: Store, leg_no: int, step: int) -> int:
    """The nearest leg of the same itinerary on an own vessel, before it (step -1) or after (1), or NONE."""
    legs = store.itineraries[store.legs[leg_no].itinerary].legs
    leg_no += step
    while legs.start <= leg_no < legs.stop:
        if store.legs[leg_no].kind == VESSEL_LEG:
            return leg_no
        leg_no += step
    return NONE


@kernel
def is_missed(state: State, leg: Leg) -> bool:
    """Whether a vessel leaves before the leg's cargo is there."""
    return leg.load != NONE and leg.available_h > state.plan.visits[leg.load].departure_h + EPS_H


@kernel
def _may_relax(state: State, vessel_no: int, slack_h: float, gained_h: float) -> None:
    """A connection has gained that much slack. That matters only to a vessel that it was binding."""
    if gained_h > 0 and slack_h - gained_h < _BINDING_H and may_be_late(state, vessel_no):
        touch(state.move, vessel_no)


@kernel
def _slack_h(state: State, leg: Leg) -> float:
    return state.plan.visits[leg.load].departure_h - leg.available_h


@kernel
def _alert_feeder(state: State, leg: Leg, feeder_no: int) -> None:
    if not may_be_late(state, feeder_no):
        return  # it can come no sooner
    if is_missed(state, leg):
        ask_replan(state.move, feeder_no)
    else:
        _may_relax(state, feeder_no, _slack_h(state, leg), state.move.orders[leg.load].unannounced_h)


@kernel
def _alert_onward(state: State, leg: Leg, onward: Leg, weight: float) -> None:
    if not is_missed(state, onward):
        sooner_h = -state.move.orders[leg.discharge].unannounced_h
        if sooner_h > 0 and state.plan.voyages[onward.vessel].is_late:
            note_touched(state.move, onward.vessel)  # it may have lost its only reason to hold
        _may_relax(state, onward.vessel, _slack_h(state, onward), sooner_h)
        return
    touched = note_touched(state.move, onward.vessel)
    touched.awaited_worth += price_of_missing(state, leg.itinerary, weight)
    stop = state.fleet.stops[onward.load]
    held_h = onward.available_h - max(stop.etd_h, state.plan.visits[onward.load].departure_h)
    if touched.awaited_worth >= held_h * stop.late_per_h:
        ask_replan(state.move, onward.vessel)


@kernel
def _alert_partners(state: State, vessel_no: int, weight: float) -> None:
    """Of the vessels that exchange cargo with this one, those that now miss it replan. Others may relax."""
    store = state.store
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        leg = store.legs[leg_no]
        itinerary = store.itineraries[leg.itinerary]
        if itinerary.per_teu > itinerary.fixed_per_teu:
            note_affected(store, itinerary.group)
            note_loss(state, itinerary.group, itinerary.teu * (itinerary.per_teu - itinerary.fixed_per_teu))
        feeding_no = _neighbouring_leg(store, leg_no, step=-1)
        if feeding_no != NONE:
            _alert_feeder(state, leg, store.legs[feeding_no].vessel)
        onward_no = _neighbouring_leg(store, leg_no, step=1)
        if onward_no != NONE:
            _alert_onward(state, leg, store.legs[onward_no], weight)
        leg_no = leg.next
    for stop_no in state.fleet.vessels[vessel_no].stops:
        state.move.orders[stop_no].unannounced_h = 0.0


@kernel
def _release_missed(state: State, vessel_no: int) -> None:
    leg_no = state.plan.voyages[vessel_no].first_leg
    while leg_no != NONE:
        leg = state.store.legs[leg_no]
        is_broken = state.store.itineraries[leg.itinerary].missed_h > 0
        leg_no = release_leg(state, leg_no) if is_broken else leg.next


@kernel
def _recall(state: State, vessel_no: int) -> None:
    """The vessel is on time again, so cargo that had no other reason to move goes back to its booking."""
    for i in state.fleet.vessels[vessel_no].booked_groups:
        group_no = state.manifest.booked_groups[i]
        if state.store.pools[group_no].is_affected and not may_leave_booking(state, group_no):
            for cargo_no in state.manifest.groups[group_no].cargoes:
                if state.plan.itineraries[cargo_no] != group_no:
                    release(state, cargo_no)


@kernel
def _has_new_cargo(state: State, vessel_no: int) -> bool:
    """Enough to be timed for, or such that it needs more work or has lost its reason to hold."""
    vessel = state.fleet.vessels[vessel_no]
    restowed_teu = state.move.touches[vessel_no].restowed_teu
    if restowed_teu <= EPS_TEU:
        return False
    if restowed_teu > state.tuning.timing.least_restowed_share * vessel.capacity_teu:
        return True
    if state.fleet.has_handling_rates and is_short_of_work(state, vessel_no):
        return True
    if vessel.is_hit or holds_somewhere(state, vessel_no):
        state.move.touches[vessel_no].restowed_teu = 0.0  # so that it is not asked again for the same cargo
        return False
    return True


@kernel
def _is_due(state: State, vessel_no: int) -> bool:
    touched = state.move.touches[vessel_no]
    if touched.timings >= state.tuning.timing.most_timings:
        return False
    if state.timing.keeps_connections:
        return may_be_late(state, vessel_no) and (touched.needs_settling or _has_new_cargo(state, vessel_no))
    return touched.needs_replanning


@kernel
def _draw_right_of_way(state: State, vessel_no: int) -> bool:
    touched = state.move.touches[vessel_no]
    if vessel_no != state.move.touched[0] or touched.was_lifted or touched.timings > 0:
        return False
    return happens(state.chance, state.move.right_of_way_chance)


@kernel
def _retime(state: State, vessel_no: int, later_weight: float) -> None:
    touched = state.move.touches[vessel_no]
    is_replanning = not state.timing.keeps_connections
    # If the move itself changed its visits, its partners have yet to hear of that.
    has_news = is_replanning and touched.is_retimed and touched.timings == 0
    has_right_of_way = is_replanning and _draw_right_of_way(state, vessel_no)
    touched.timings += 1
    state.timing.has_right_of_way = has_right_of_way
    may_push = is_replanning and not has_right_of_way and len(state.quays.by_berth) > 0
    if draft_times_in_turn(state, vessel_no) if may_push else draft_best_times(state, vessel_no):
        adopt_visits(state, vessel_no)
        has_news = True
    if is_replanning:
        make_way(state, vessel_no)
        put_down(state, vessel_no)
    state.timing.has_right_of_way = False
    if has_news:
        _alert_partners(state, vessel_no, later_weight)
    touched.may_miss_cargo = touched.may_miss_cargo or is_replanning
    touched.needs_replanning = False
    touched.needs_settling = is_replanning and (touched.is_retimed or touched.was_lifted)
    touched.awaited_worth = 0.0
    if not is_replanning:
        touched.restowed_teu = 0.0


@kernel
def _retime_touched(state: State, later_weight: float) -> None:
    """Time the vessels that are due until none is, then release the cargo that must move."""
    move = state.move
    for vessel_no in move.touched:
        move.touches[vessel_no].timings = 0
    is_busy = True
    while is_busy:
        is_busy = False
        for vessel_no in move.touched:  # which grows meanwhile
            if _is_due(state, vessel_no):
                _retime(state, vessel_no, later_weight)
                state.timing.connection_weight = later_weight
                is_busy = True
    for vessel_no in move.touched:
        touched = move.touches[vessel_no]
        if touched.may_miss_cargo:
            touched.may_miss_cargo = False
            _release_missed(state, vessel_no)
        if touched.needs_recall:
            touched.needs_recall = False
            _recall(state, vessel_no)


@entry
def ask_overrun_to_replan(state: State) -> bool:
    """Those that have been given more cargo than their work can handle. Says whether there are any."""
    has_asked = False
    for vessel_no in state.move.touched:
        if is_short_of_work(state, vessel_no):
            ask_replan(state.move, vessel_no)
            has_asked = True
    return has_asked


@entry
def replan_vessels(state: State, *, first_weight: float, weight: float) -> None:
    """Retime the vessels that were asked to. Each weighs its connections against missing them."""
    state.timing.keeps_connections = False
    state.timing.connection_weight = first_weight
    _retime_touched(state, later_weight=weight)


@entry
def settle_vessels(state: State) -> None:
    """Give the touched vessels the best times that keep all their connections."""
    state.timing.keeps_connections = True
    _retime_touched(state, later_weight=0.0)


@kernel
def _has_its_berths(state: State, vessel_no: int) -> bool:
    for place in range(state.plan.voyages[vessel_no].length):
        if first_clash(state, stop_at(state, vessel_no, place)) != NONE:
            return False
    return True


@kernel
def _vessel_keeps_the_rules(state: State, vessel_no: int) -> bool:
    vessel = state.fleet.vessels[vessel_no]
    if state.fleet.has_handling_rates and is_short_of_work(state, vessel_no):
        return False
    if vessel.has_given_times:
        return True  # or else the audit will say so
    touched = state.move.touches[vessel_no]
    if (touched.is_retimed or touched.was_lifted) and not _has_its_berths(state, vessel_no):
        return False
    return vessel.is_hit or not state.plan.voyages[vessel_no].is_late or holds_somewhere(state, vessel_no)


@entry
def keeps_the_rules(state: State) -> bool:
    """Whether the move is finished and can be undone, and no vessel that it touched breaks a rule."""
    if state.log.has_overflowed or len(state.move.released) > 0 or not math.isfinite(state.plan.cost):
        return False
    for vessel_no in state.move.touched:
        put_down(state, vessel_no)
    for vessel_no in state.move.touched:
        if not _vessel_keeps_the_rules(state, vessel_no):
            return False
    return True
