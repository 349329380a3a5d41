"""A quick estimate of what a sketched vessel's rotation costs, with its cargo. It changes no plan."""

import math

from solver.model.limits import EXTRA_CALLS
from solver.search.compiler.jit import kernel
from solver.search.kernels.berths import departure_after_h, first_berth_h
from solver.search.kernels.demands import piece_at
from solver.search.kernels.ports import closes_h, latest_arrival_h
from solver.search.kernels.routes import arrival_at_h, cruising_kn
from solver.search.kernels.sketching import first_stop
from solver.search.kernels.stages import may_be_early
from solver.search.kernels.strategies import may_use
from solver.search.kernels.work import needed_work_h
from solver.search.state import effort
from solver.search.state.constants import NONE, SECOND_H
from solver.search.state.fleet import Vessel
from solver.search.state.sketch import Hop
from solver.search.state.terms import CUT, EARLY, OMIT, SPEED, SWAP
from solver.search.state.timing import Stage
from solver.search.state.whole import State


@kernel
def _looks_allowed(state: State, vessel: Vessel) -> bool:
    """By the rules that most rotations break. `Rotations.allows` has the last word."""
    sketch = state.sketch
    last_no = vessel.published_calls - 1
    makes_last = sketch.calls[last_no].place != NONE
    if makes_last and sketch.calls[last_no].place < len(sketch.rotation) - 1:
        return False
    if state.fleet.stops[vessel.stops.start].is_in_port and sketch.calls[0].place != 0:
        return False
    extras = len(sketch.rotation)
    latest_place = NONE
    locked_place = NONE
    for call_no in range(vessel.published_calls):
        call = sketch.calls[call_no]
        is_locked = call.is_locked_with_last if makes_last else call.is_locked_without_last
        if call.place == NONE:
            if is_locked or call.is_pinned or not may_use(state, sketch.vessel, OMIT):
                return False
            continue
        may_pass = not is_locked and may_use(state, sketch.vessel, SWAP)
        if call.place < (locked_place if may_pass else latest_place):
            return False
        extras -= 1
        latest_place = max(latest_place, call.place)
        if is_locked:
            locked_place = call.place
    return extras <= EXTRA_CALLS


@kernel
def _choose_stand_in(state: State, omitted_no: int) -> None:
    """Its work grows by the omitted call's cargo."""
    sketch = state.sketch
    omitted = sketch.calls[omitted_no]
    omitted.stand_in = NONE
    least = omitted.worth
    for call_no in sketch.rotation:
        hop = sketch.hops[omitted_no, call_no]
        cost = omitted.teu * hop.stand_in_per_teu + omitted.late_per_h * hop.stand_in_h / 2
        if cost < least:
            least = cost
            omitted.stand_in = call_no
    if omitted.stand_in != NONE:
        stage = state.timing.stages[omitted.stand_in]
        teu_per_h = state.fleet.stops[stage.stop].teu_per_h
        stage.work_h += omitted.teu / teu_per_h if teu_per_h else 0.0


@kernel
def _cargo_lost(state: State, vessel: Vessel) -> float:
    """By omissions with no stand-in, and by calls out of order. It sets the work too."""
    sketch = state.sketch
    for call_no in sketch.rotation:
        stage = state.timing.stages[call_no]
        stop = state.fleet.stops[stage.stop]
        stage.work_h = needed_work_h(stop, sketch.calls[call_no].teu) if stop.rank == NONE else stop.work_h
    lost = 0.0
    for call_no in range(sketch.call_count):
        call = sketch.calls[call_no]
        if call.place != NONE:
            for place in range(call.place):
                lost += sketch.hops[call_no, sketch.rotation[place]].worth
            continue
        call.stand_in = NONE
        if call_no < vessel.published_calls:
            _choose_stand_in(state, call_no)
        if call.stand_in != NONE:
            lost += call.teu * sketch.hops[call_no, call.stand_in].stand_in_per_teu
        elif call.worth > 0:
            lost += call.worth
            for other_no in range(call_no):  # cargo between two such calls is lost only once
                if sketch.calls[other_no].place == NONE and sketch.calls[other_no].stand_in == NONE:
                    lost -= sketch.hops[other_no, call_no].worth + sketch.hops[call_no, other_no].worth
    return lost


@kernel
def _charges(state: State, vessel: Vessel) -> float:
    """All that does not depend on the times. Infinite if a passage has no route.

    It sets the berth bounds and the miles.
    """
    sketch = state.sketch
    prices = state.prices
    nmi = 0.0
    fees = 0.0
    charges = prices.omit_call * vessel.published_calls
    lowest_after = vessel.published_calls
    first_eta_h = math.inf
    for place in range(len(sketch.rotation) - 1, -1, -1):
        call_no = sketch.rotation[place]
        stop = state.fleet.stops[first_stop(state) + call_no]
        hop = sketch.hops[sketch.rotation[place - 1] if place else sketch.call_count, call_no]
        if hop.route == NONE:
            return math.inf
        nmi += hop.nmi
        fees += hop.toll + stop.fee
        first_eta_h = min(first_eta_h, stop.eta_h)
        bound_h = stop.earliest_h if stop.rank == NONE else max(first_eta_h, stop.earliest_h)
        state.timing.stages[call_no].bound_h = bound_h
        if stop.rank == NONE:
            charges += prices.extra_call
        else:
            charges += (prices.swap_call if call_no > lowest_after else 0.0) - prices.omit_call
            lowest_after = min(lowest_after, call_no)
    saved = vessel.published_worth - nmi * vessel.worth_per_nmi - fees
    sketch.nmi = nmi
    return charges + fees + nmi * vessel.per_nmi + prices.shortcut_share * max(saved, 0.0)


@kernel
def _fuel(state: State, vessel: Vessel, nmi: float, speed_kn: float) -> float:
    """With the slack charge, if the rotation omits a call."""
    fuel = nmi * (vessel.sea_per_h / speed_kn + vessel.cube_per_h * speed_kn * speed_kn)
    if not state.sketch.has_omission:
        return fuel
    return fuel + state.prices.slack_share * max(nmi * vessel.usual_fuel_per_nmi - fuel, 0.0)


@kernel
def _cargo_delay(state: State, call_no: int, departure_h: float) -> float:
    piece = state.timing.pieces[piece_at(state.timing, state.timing.stages[call_no], departure_h)]
    return state.sketch.calls[call_no].loading_worth + piece.base + piece.per_h * departure_h


@kernel
def _early_berth_h(state: State, stage: Stage, arrival_h: float) -> float:
    bound_h = stage.bound_h
    stage.bound_h = state.fleet.stops[stage.stop].earliest_h
    berth_h = first_berth_h(state, stage, arrival_h)
    stage.bound_h = bound_h
    return berth_h


@kernel
def _cut_share(state: State, stage: Stage, berth_h: float) -> float:
    """Of its work, for the call to end as its port closes. 0 if it need not or may not be cut."""
    stop = state.fleet.stops[stage.stop]
    share = 1 - (closes_h(state.chart, stage.port, berth_h) - berth_h) / max(stage.work_h, SECOND_H)
    may_cut = stop.teu_per_h > 0 and may_use(state, stop.vessel, CUT)
    return share if may_cut and 0 < share < 1 - state.tuning.sketching.least_raced_share else 0.0


@kernel
def _sail(state: State, hop: Hop, call_no: int, free_h: float, top_kn: float, *, is_bold: bool) -> float:
    """As soon as that speed allows, and as slowly as loses no time. It sets the call's departure.

    A bold vessel berths early wherever it can, and cuts its work to leave before a closure.
    """
    vessel = state.fleet.vessels[state.sketch.vessel]
    stage = state.timing.stages[call_no]
    stop = state.fleet.stops[stage.stop]
    soonest_h = arrival_at_h(state.chart, hop.route, free_h, top_kn)
    berth_h = first_berth_h(state, stage, soonest_h)
    cost = 0.0
    if is_bold and soonest_h < stage.bound_h and may_be_early(state, stage.stop):
        early_h = _early_berth_h(state, stage, soonest_h)
        if (berth_h - early_h) * vessel.delay_per_h > state.prices.early_call:
            berth_h = early_h
            cost += state.prices.early_call
    departure_h = departure_after_h(state, stage, berth_h)
    cut_share = _cut_share(state, stage, berth_h) if is_bold else 0.0
    if cut_share > 0:
        departure_h = berth_h + (1 - cut_share) * stage.work_h
        cost += cut_share * state.sketch.calls[call_no].worth
    state.sketch.calls[call_no].departure_h = departure_h
    cost += stop.late_per_h * max(departure_h - stop.etd_h, 0.0) + _cargo_delay(state, call_no, departure_h)
    sea_h = 0.0
    if hop.nmi > 0:
        spare_h = latest_arrival_h(state, stage.port, berth_h) - soonest_h
        sea_h = min(hop.nmi / top_kn + max(spare_h, 0.0), hop.nmi / min(vessel.min_kn, top_kn))
        cost += _fuel(state, vessel, hop.nmi, hop.nmi / sea_h)
    still_h = departure_h - free_h - sea_h
    return cost + vessel.port_per_h * still_h + stop.waiting_per_h * (still_h - stop.work_h)


@kernel
def _voyage_cost(state: State, vessel: Vessel, top_kn: float, below: float, *, is_bold: bool) -> float:
    """What depends on the times, with that top speed. It gives up once that is not `below`."""
    sketch = state.sketch
    cost = 0.0
    free_h = vessel.start_h
    before_no = sketch.call_count
    due_h = vessel.end_h
    for call_no in sketch.rotation:
        cost += _sail(state, sketch.hops[before_no, call_no], call_no, free_h, top_kn, is_bold=is_bold)
        state.effort += effort.CALL_TIMED
        if cost >= below:
            return math.inf
        free_h = sketch.calls[call_no].departure_h
        due_h = min(state.fleet.stops[first_stop(state) + call_no].etd_h, vessel.end_h)
        before_no = call_no
    for call_no in range(vessel.published_calls):
        call = sketch.calls[call_no]
        if call.place == NONE and call.stand_in != NONE:
            there_h = sketch.calls[call.stand_in].departure_h + sketch.hops[call_no, call.stand_in].stand_in_h
            spare = call.worth - call.teu * sketch.hops[call_no, call.stand_in].stand_in_per_teu
            cost += min(_cargo_delay(state, call_no, there_h), spare)
    return cost + vessel.return_per_h * max(free_h - due_h, 0.0)


@kernel
def _least_voyage_cost(state: State, vessel: Vessel, below: float, *, is_bold: bool) -> float:
    """Over a few top speeds."""
    speeds = state.tuning.sketching.speeds if may_use(state, state.sketch.vessel, SPEED) else 1
    step_kn = (vessel.top_kn - cruising_kn(vessel)) / max(speeds - 1, 1)
    least = math.inf
    for i in range(speeds):
        top_kn = cruising_kn(vessel) + i * step_kn
        least = min(least, _voyage_cost(state, vessel, top_kn, min(least, below), is_bold=is_bold))
    return least


@kernel
def estimate(state: State, below: float) -> float:
    """Of Sketch.rotation. Infinite if it breaks a rule, and perhaps if it is not `below` that."""
    sketch = state.sketch
    vessel = state.fleet.vessels[sketch.vessel]
    for call_no in range(sketch.call_count):
        sketch.calls[call_no].place = NONE
    published = 0
    for place in range(len(sketch.rotation)):
        sketch.calls[sketch.rotation[place]].place = place
        published += sketch.rotation[place] < vessel.published_calls
    sketch.has_omission = published < vessel.published_calls
    state.effort += effort.CALL_CHECKED * sketch.call_count
    if len(sketch.rotation) == 0 or not _looks_allowed(state, vessel):
        return math.inf
    fixed = _charges(state, vessel)
    least_fuel = _fuel(state, vessel, sketch.nmi, vessel.min_kn)
    if fixed + least_fuel >= below:
        return math.inf
    fixed += _cargo_lost(state, vessel)
    if fixed + least_fuel >= below:
        return math.inf
    least = _least_voyage_cost(state, vessel, below - fixed, is_bold=False)
    if may_use(state, sketch.vessel, EARLY) or may_use(state, sketch.vessel, CUT):
        least = min(least, _least_voyage_cost(state, vessel, min(least, below - fixed), is_bold=True))
    return fixed + least
