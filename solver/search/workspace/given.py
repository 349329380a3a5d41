"""Decisions that someone else took, put into the workspace."""

import math
from collections.abc import Sequence
from datetime import datetime

from solver.audit.allowed import is_allowed
from solver.model.decisions import CallDecision, Decisions, VesselDecision
from solver.rules.cargo_charges import left_behind_per_teu
from solver.rules.case import Case
from solver.rules.chart import Via
from solver.rules.itineraries import ends_short
from solver.rules.legs import Itinerary, itinerary_of
from solver.rules.passages import find_passage, routes_to
from solver.rules.schedule import Schedule, Visit
from solver.rules.tolerances import ROUNDING_H
from solver.rules.waterways import Transit, sail
from solver.search.workspace.schedules import routes_of
from solver.search.workspace.space import Rotation, Workspace
from solver.search.workspace.transits import gate_transits


def with_decided_extra_calls(case: Case, decisions: Decisions) -> Case:
    voyages = {
        vessel.id: [_given_visit(case, call, ()) for call in vessel.calls] for vessel in decisions.vessels
    }
    return case.making(Schedule(voyages, {}))


def decided_schedule(case: Case, decisions: Decisions) -> Schedule:
    """A vessel has no visits in it unless every one of its times is given."""
    given = {vessel.id: given_visits(case, vessel) for vessel in decisions.vessels}
    voyages = {name: visits if is_fully_timed(visits) else [] for name, visits in given.items()}
    return Schedule(voyages, decided_itineraries(decisions))


def decided_itineraries(decisions: Decisions) -> dict[str, Itinerary]:
    return {cargo.id: itinerary_of(cargo.legs) for cargo in decisions.cargo if cargo.legs is not None}


def decided_rotations(space: Workspace, decisions: Decisions) -> dict[int, Rotation]:
    """The rotations that break no rule, nor do their routes. By vessel."""
    case = space.case
    rotations = {}
    for vessel in decisions.vessels:
        visits = given_visits(case, vessel)
        if is_allowed(case, vessel.id, visits):
            rotations[space.numbers.vessel[vessel.id]] = tuple(space.numbers.stop[v.call] for v in visits)
    return rotations


def given_visits(case: Case, vessel: VesselDecision) -> list[Visit]:
    """With NaN for each time that is left out. A route that is left out is the one that suits the times."""
    visits: list[Visit] = []
    for call in vessel.calls:
        transits = [
            Transit(one.waterway, *_hours(case, one.arrival, one.entry, one.exit)) for one in call.via or ()
        ]
        visit = _given_visit(case, call, tuple(transits))
        if call.via is None:
            via = _suitable_via(case, visits[-1] if visits else None, visit)
            visit = visit._replace(
                transits=tuple(Transit(name, math.nan, math.nan, math.nan) for name in via)
            )
        visits.append(visit)
    return visits


def _hours(case: Case, *times: datetime | None) -> list[float]:
    return [case.clock.hours(time) if time else math.nan for time in times]


def _given_visit(case: Case, call: CallDecision, transits: tuple[Transit, ...]) -> Visit:
    arrival_h, berth_h, departure_h = _hours(case, call.arrival, call.berth, call.departure)
    extra_port = call.port if call.extra else None
    return Visit(
        call.id, arrival_h, berth_h, departure_h, call.work_hours, bool(call.early), transits, extra_port
    )


def _suitable_via(case: Case, before: Visit | None, visit: Visit) -> Via:
    """The usual route, unless only another can be sailed between the times that are given."""
    if visit.call not in case.calls or (before and before.call not in case.calls):
        return ()
    call = case.calls[visit.call]
    call_before = case.calls[before.call] if before else None
    usual = find_passage(case, call_before, call)
    if usual is None:
        return ()
    start_h = before.departure_h if before else usual.vessel.delay_h
    if math.isnan(start_h + visit.arrival_h):
        return usual.route.via
    for route in (usual.route, *routes_to(case, usual.vessel, call_before, call.port)):
        _, soonest_h = sail(case, route, start_h, usual.fastest_kn, usual.queued_h)
        is_too_short = not route.via and visit.arrival_h > start_h + route.nmi / usual.slowest_kn + ROUNDING_H
        if visit.arrival_h >= soonest_h - ROUNDING_H and not is_too_short:
            return route.via
    return usual.route.via


def is_fully_timed(visits: Sequence[Visit]) -> bool:
    times_h = [time_h for visit in visits for time_h in visit.times_h]
    times_h += [time_h for visit in visits for transit in visit.transits for time_h in transit.times_h]
    return bool(visits) and not any(map(math.isnan, times_h))


def give_times(space: Workspace, vessels: Sequence[VesselDecision]) -> None:
    """Hold the search to these times, routes and hours of work. Their rotations break no rule."""
    for vessel in vessels:
        number = space.numbers.vessel[vessel.id]
        encoded = space.state.fleet.vessels[number]
        visits = given_visits(space.case, vessel)
        encoded.has_given_times = is_fully_timed(visits)
        is_partly_timed = any(
            call.arrival or call.berth or call.departure or call.via for call in vessel.calls
        )
        for call, visit, (stop, route) in zip(
            vessel.calls, visits, routes_of(space, visits).items(), strict=True
        ):
            _give_visit(space, call, visit)
            if is_partly_timed or call.via is not None:
                space.state.fleet.stops[stop].given_route = route
        transits = gate_transits(space.case, [transit for visit in visits for transit in visit.transits])
        for gate, transit in zip(space.numbers.stops[number].gates, transits, strict=False):
            stop_record = space.state.fleet.stops[gate]
            stop_record.given_arrival_h = transit.arrival_h
            stop_record.given_berth_h = transit.entry_h
            stop_record.given_departure_h = transit.exit_h


def _give_visit(space: Workspace, call: CallDecision, visit: Visit) -> None:
    number = space.numbers.stop[call.id]
    stop = space.state.fleet.stops[number]
    stop.given_arrival_h = visit.arrival_h
    stop.given_berth_h = visit.berth_h
    stop.given_departure_h = visit.departure_h
    stop.keeps_its_berth |= bool(call.berth or call.departure)
    stop.is_given_as_early = (
        visit.is_early and space.may_berth_early and not stop.is_in_port and not call.extra
    )
    space.state.move.orders[number].is_never_early = call.early is False
    if call.work_hours is not None or (call.berth and call.departure):
        stop.given_work_h = visit.work_at(space.case.calls[call.id])
        stop.may_be_reworked = False
        stop.overrun_per_teu = math.inf


def priceable(case: Case, itineraries: dict[str, Itinerary]) -> dict[str, Itinerary]:
    """Those that the kernels can take. The audit has the last word on all of them."""
    return {name: legs for name, legs in itineraries.items() if _can_be_priced(case, name, legs)}


def _can_be_priced(case: Case, cargo: str, legs: Itinerary) -> bool:
    if not legs:
        return left_behind_per_teu(case, case.cargoes[cargo]) is not None
    must_be_loaded = legs[1:] if case.cargoes[cargo].on_board else legs
    if not all(leg.exists(case) for leg in legs) or any(leg.starts_on_board for leg in must_be_loaded):
        return False
    return case.costs.leave_short_per_teu is not None or not ends_short(case, case.cargoes[cargo], legs)
