"""Completes a planner's own decisions as cheaply as it can, and prices them or lists what they break."""

import math
from collections.abc import Collection, Iterator, Sequence

from solver.audit.check import audit
from solver.errors import Fault, refuse
from solver.model.checks import check_request
from solver.model.decisions import CallDecision, Decisions, Evaluation
from solver.model.events import Event
from solver.model.legs import Reference
from solver.model.options import Options
from solver.model.references import repeats, unknown
from solver.model.snapshot import Snapshot
from solver.planning.budget import usual_winding_up_s
from solver.planning.outcome import Audited, conclude
from solver.rules.case import Case
from solver.rules.schedule import Schedule, Visit
from solver.rules.waterways import Transit
from solver.search.moves.lns import Lns
from solver.search.phases.baselines import Beginning
from solver.search.phases.completion import complete
from solver.search.watch import Watch
from solver.search.workspace.given import (
    decided_rotations,
    decided_schedule,
    give_times,
    given_visits,
    priceable,
    with_decided_extra_calls,
)
from solver.search.workspace.schedules import adopt, schedule_from
from solver.search.workspace.space import Workspace
from solver.search.workspace.wait import wait_plan


def evaluate(
    snapshot: Snapshot, events: Sequence[Event], decisions: Decisions, options: Options, watch: Watch
) -> Evaluation:
    check_request(snapshot, events, options)
    case = Case(snapshot, events, options).unpinned()  # pins are for the search
    refuse(_unknown_ids(case, decisions))
    case = with_decided_extra_calls(case, decisions)
    beginning = Beginning(case, watch)
    schedule = decided_schedule(case, decisions)
    verdict = audit(case, schedule)
    if len(schedule.itineraries) == len(decisions.cargo) and not verdict.broken:
        # A whole, valid plan is priced as it stands: the cargo that it does not list keeps its booking.
        space = beginning.space
        plan = adopt(space, schedule)
    else:
        space = Workspace(case, required=priceable(case, schedule.itineraries))
        rotations = decided_rotations(space, decisions)
        sound = [vessel for vessel in decisions.vessels if space.numbers.vessel[vessel.id] in rotations]
        untimed = {name for name, visits in schedule.voyages.items() if not visits} - {v.id for v in sound}
        give_times(space, sound)
        wait_plan(space, rotations, watch.check_in)
        with watch.until(options.time_limit_s - usual_winding_up_s(space)):
            lns = Lns(space, options.seed, beginning.undisrupted_cost, watch, watch.note)
            plan = complete(lns, rotations, watch)
        schedule = _as_decided(case, schedule_from(space, plan), decisions)
        verdict = audit(case, schedule, untimed)
    if verdict.broken:
        return Evaluation(valid=False, broken_rules=verdict.broken, plan=None)
    audited = Audited(case, plan, schedule, verdict)
    result = conclude(space, audited, beginning.baselines, watch, options, watch.cut_short or "method")
    result.search.method = "evaluation"
    return Evaluation(valid=True, broken_rules=[], plan=result)


def _as_decided(case: Case, found: Schedule, decisions: Decisions) -> Schedule:
    """The audit must see what was decided, even where the search could make nothing of it."""
    for vessel in decisions.vessels:
        visits = {visit.call: visit for visit in found.voyages[vessel.id]}
        given = zip(vessel.calls, given_visits(case, vessel), strict=True)
        found.voyages[vessel.id] = [_filled_in(call, visit, visits.get(call.id)) for call, visit in given]
    found.itineraries |= decided_schedule(case, decisions).itineraries
    return found


def _filled_in(call: CallDecision, given: Visit, found: Visit | None) -> Visit:
    found = found or Visit(given.call, 0.0, 0.0, 0.0, transits=given.transits)
    transits = found.transits
    if call.via is not None:
        found_transits = found.transits if found.via == given.via else given.transits
        transits = tuple(
            Transit(one.waterway, *_given_or_found_h(one.times_h, other.times_h))
            for one, other in zip(given.transits, found_transits, strict=True)
        )
    arrival_h, berth_h, departure_h = _given_or_found_h(given.times_h, found.times_h)
    work_h = found.work_h if given.work_h is None else given.work_h
    is_early = given.is_early or found.is_early
    return Visit(given.call, arrival_h, berth_h, departure_h, work_h, is_early, transits, given.extra_port)


def _given_or_found_h(given_h: Sequence[float], found_h: Sequence[float]) -> list[float]:
    return [found if math.isnan(given) else given for given, found in zip(given_h, found_h, strict=True)]


def _unknown_ids(case: Case, decisions: Decisions) -> Iterator[Fault]:
    yield from repeats("Vessel", ((f"/vessels/{i}", vessel.id) for i, vessel in enumerate(decisions.vessels)))
    yield from repeats("Cargo", ((f"/cargo/{i}", cargo.id) for i, cargo in enumerate(decisions.cargo)))
    known: dict[str, Collection[str]] = {
        "vessel": case.vessels,
        "call": case.calls.keys() | {call.id for v in decisions.vessels for call in v.calls if call.extra},
        "waterway": case.waterways,
        "cargo": case.cargoes,
        "port": case.ports,
    }
    for where, owner, (field, kind, name) in _references(decisions):
        if name is not None and name not in known[kind]:
            yield unknown(f"{where}/{field}", owner, field, name, kind, known[kind])
    for i, vessel in enumerate(decisions.vessels):
        for k, call in enumerate(vessel.calls):
            if call.extra and call.port is None:
                detail = f"Vessel {vessel.id}, call {call.id}: it is extra, but port is missing. Add it."
                yield Fault(f"/vessels/{i}/calls/{k}/port", detail)


def _references(decisions: Decisions) -> Iterator[tuple[str, str, Reference]]:
    """Each with where it stands, and whose it is."""
    for i, vessel in enumerate(decisions.vessels):
        yield f"/vessels/{i}", f"Vessel {vessel.id}", Reference("id", "vessel", vessel.id)
        for k, call in enumerate(vessel.calls):
            owner = f"Vessel {vessel.id}, call {call.id}"
            yield f"/vessels/{i}/calls/{k}", owner, Reference("id", "call", call.id)
            if call.extra:
                yield f"/vessels/{i}/calls/{k}", owner, Reference("port", "port", call.port)
            for n, transit in enumerate(call.via or ()):
                where = f"/vessels/{i}/calls/{k}/via/{n}"
                yield where, owner, Reference("waterway", "waterway", transit.waterway)
    for i, cargo in enumerate(decisions.cargo):
        yield f"/cargo/{i}", f"Cargo {cargo.id}", Reference("id", "cargo", cargo.id)
        for k, leg in enumerate(cargo.legs or ()):
            for reference in leg.references:
                yield f"/cargo/{i}/legs/{k}", f"Cargo {cargo.id}, leg number {k + 1}", reference
