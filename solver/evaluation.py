"""Completes a planner's own decisions as cheaply as it can, and prices them or lists what they break."""

import math
from collections.abc import Iterator, Sequence

from solver.audit.case import Case
from solver.audit.check import audit
from solver.audit.schedule import Hire, Itinerary, Schedule, Visit, itinerary
from solver.errors import Fault, refuse
from solver.model.checks import check_request, repeats, unknown
from solver.model.decisions import Decisions, Evaluation
from solver.model.events import Event
from solver.model.options import Options
from solver.model.snapshot import CharterLeg, Snapshot
from solver.report.actions import vessel_orders
from solver.report.comparison import Comparisons
from solver.search.chromosome import Chromosome
from solver.search.given import decided_rotations, give_times, given_hours, with_given_times
from solver.search.hea import evolve
from solver.search.kernels import ripple, state
from solver.search.lns import Lns
from solver.search.outcome import Baselines, conclude
from solver.search.polish import polish
from solver.search.repair import repair
from solver.search.wait import wait_plan
from solver.search.watch import Watch
from solver.search.workspace import Workspace

_GENERATIONS = 5


def evaluate(
    snapshot: Snapshot, events: Sequence[Event], decisions: Decisions, options: Options, watch: Watch
) -> Evaluation:
    check_request(snapshot, events, options)
    case = Case(snapshot, events, options).unpinned()  # pins are for the search
    refuse(_unknown_ids(case, decisions))
    baselines = Baselines(case, watch)
    legs = {cargo.id: itinerary(cargo.legs) for cargo in decisions.cargo if cargo.legs is not None}
    voyages = {vessel.id: with_given_times(case, vessel) or [] for vessel in decisions.vessels}
    # A whole, valid plan is priced as it stands: the cargo that it does not list keeps its booking.
    whole = len(legs) == len(decisions.cargo) and not audit(case, Schedule(voyages, legs)).broken
    kept = {name: lot.booking for name, lot in case.lots.items()} if whole else {}
    space = Workspace(
        case, kept | {name: way for name, way in legs.items() if _can_be_priced(case, name, way)}
    )
    rotations = decided_rotations(space, decisions)
    sound = [vessel for vessel in decisions.vessels if space.ship_number[vessel.id] in rotations]
    give_times(space, Decisions.model_construct(vessels=sound))
    plan = wait_plan(space, rotations, watch.check_in)
    if not whole:
        with watch.until(options.time_limit_s - 1.5 * watch.elapsed_s):
            plan = _fill_in(
                space, [space.ship_number[vessel.id] for vessel in sound], baselines, options, watch
            )
    schedule = space.schedule(plan)
    schedule.itineraries |= legs
    for vessel in decisions.vessels:  # the audit must see what was decided, not what could be made of it
        found = {visit.call: visit[1:] for visit in schedule.voyages[vessel.id]}
        schedule.voyages[vessel.id] = [
            Visit(call.id, *map(_or, given_hours(case, call), found.get(call.id, (0.0, 0.0, 0.0))))
            for call in vessel.calls
        ]
    verdict = audit(case, schedule)
    unsound = {vessel.id for vessel in decisions.vessels} - {vessel.id for vessel in sound}
    if verdict.broken:
        untimed = {name for name in unsound if not voyages[name]}
        return Evaluation(valid=False, broken_rules=audit(case, schedule, untimed).broken, plan=None)
    orders = vessel_orders(case, schedule, verdict)
    search = options.model_copy(update={"method": "evaluation"}), watch, watch.cut_short or "method"
    result = conclude(space, (plan, schedule, verdict), baselines, orders, Comparisons(), [], search)
    return Evaluation(valid=True, broken_rules=[], plan=result)


def _or(given_h: float, found_h: float) -> float:
    return found_h if math.isnan(given_h) else given_h


def _fill_in(
    space: Workspace, decided: list[int], baselines: Baselines, options: Options, watch: Watch
) -> Chromosome:
    lns = Lns(space, options.seed, baselines.floor, watch.is_up, watch.note)
    lns.rotations = {}
    for ship in decided:  # times that are given may need more speed than waiting does, whatever it costs
        state.begin(space.tables)
        ripple.ask_replan(space.tables, ship)
        repair(space, thorough=True)
    watch.note(space.save())
    evolve(lns, [space.save()], _GENERATIONS, lambda: None)
    return polish(lns, watch.incumbents[-1])


def _can_be_priced(case: Case, cargo: str, legs: Itinerary) -> bool:
    """Whether the kernels can take these legs. The audit has the last word on them either way."""
    lot = case.lots[cargo]
    if not legs:
        return case.costs.unserved_per_teu is not None
    return all(
        case.charter is not None and leg in case.lanes
        if isinstance(leg, Hire)
        else all(case.stops[call].vessel == leg.vessel for call in leg[1:] if call)
        and (leg.load is not None or (i == 0 and lot.aboard))
        for i, leg in enumerate(legs)
    )


def _unknown_ids(case: Case, decisions: Decisions) -> Iterator[Fault]:
    yield from repeats("Vessel", ((f"/vessels/{i}", vessel.id) for i, vessel in enumerate(decisions.vessels)))
    yield from repeats("Cargo", ((f"/cargo/{i}", cargo.id) for i, cargo in enumerate(decisions.cargo)))
    known = {"vessel": case.ships, "call": case.stops, "cargo": case.lots, "port": case.ports}
    for where, owner, field, name, kind in _references(decisions):
        if name is not None and name not in known[kind]:
            yield unknown(f"{where}/{field}", owner, field, name, kind, known[kind].keys())


def _references(decisions: Decisions) -> Iterator[tuple[str, str, str, str | None, str]]:
    for i, vessel in enumerate(decisions.vessels):
        yield f"/vessels/{i}", f"Vessel {vessel.id}", "id", vessel.id, "vessel"
        for k, call in enumerate(vessel.calls):
            yield f"/vessels/{i}/calls/{k}", f"Vessel {vessel.id}, call {call.id}", "id", call.id, "call"
    for i, cargo in enumerate(decisions.cargo):
        yield f"/cargo/{i}", f"Cargo {cargo.id}", "id", cargo.id, "cargo"
        for k, leg in enumerate(cargo.legs or ()):
            where, owner = f"/cargo/{i}/legs/{k}", f"Cargo {cargo.id}, leg number {k + 1}"
            if isinstance(leg, CharterLeg):
                yield where, owner, "from", leg.from_, "port"
                yield where, owner, "to", leg.to, "port"
            else:
                yield where, owner, "vessel", leg.vessel, "vessel"
                yield where, owner, "load", leg.load, "call"
                yield where, owner, "discharge", leg.discharge, "call"
