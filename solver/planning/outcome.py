"""How every use of the search ends: with a plan that has passed the audit, explained."""

import logging
from collections.abc import Iterable

import numpy as np

from solver.audit.check import audit
from solver.audit.verdict import Verdict
from solver.collector import collector_paused
from solver.errors import NoValidPlan
from solver.model import limits
from solver.model.options import Options
from solver.model.plan import Plan, Search, StoppedBy
from solver.report.actions import explained
from solver.report.decisions.shortlist import decisions_of
from solver.report.ordering import to_compare
from solver.report.orders import vessel_orders
from solver.report.overruling import with_pins
from solver.report.plans import write_plan
from solver.report.reasons import Reasons
from solver.report.stranded import why_stranded
from solver.rules.case import Case
from solver.rules.schedule import Schedule
from solver.search.chromosome import Chromosome
from solver.search.findings import Baselines, Comparisons
from solver.search.phases.cargo_comparisons import compare_cargo
from solver.search.state.constants import NONE
from solver.search.watch import Watch
from solver.search.workspace.schedules import schedule_from
from solver.search.workspace.space import Workspace

log = logging.getLogger(__name__)

_MOST_TRACE_POINTS = 200


class Audited:
    """A plan that has passed the audit, with the actions of its vessels, which await their comparisons."""

    def __init__(self, case: Case, plan: Chromosome, schedule: Schedule, verdict: Verdict) -> None:
        self.plan = plan
        self.schedule = schedule
        self.verdict = verdict
        self.reasons = Reasons(case.making(schedule), verdict)
        self.actions = vessel_orders(case, schedule, verdict, self.reasons.causes)
        self.orders = list(dict.fromkeys(filter(None, map(to_compare, self.actions))))
        self.comparisons = Comparisons()


@collector_paused()
def first_audited(space: Workspace, plans: Iterable[Chromosome]) -> Audited:
    """The first of the plans that passes the audit. That should be the first of all."""
    problems = []
    for plan in plans:
        problem = _unfinished(space, plan)
        if problem is None:
            schedule = schedule_from(space, plan)
            verdict = audit(space.case, schedule)
            if not verdict.broken:
                return Audited(space.case, plan, schedule, verdict)
            log.warning("A plan failed the audit and was dropped: %s", verdict.broken[0].detail)
            problem = f"No valid plan was found. {verdict.broken[0].detail}"
        problems.append(problem)
    raise NoValidPlan(problems[0])


def _unfinished(space: Workspace, plan: Chromosome) -> str | None:
    """What makes a plan not worth auditing."""
    numbers = space.numbers
    if plan.unstowed:
        stranded = [numbers.cargoes[cargo] for cargo in np.flatnonzero(plan.itineraries == NONE)]
        is_omitted = space.is_published & (plan.visits["place"] == NONE)
        omitted = {numbers.call_ids[stop] for stop in np.flatnonzero(is_omitted).tolist()}
        return why_stranded(space.case, stranded, omitted)
    departures_h = plan.visits["departure_h"]
    if departures_h.max(initial=0.0) > limits.PLAN_YEARS * 366 * 24:
        vessel = numbers.vessel_ids[space.vessel_of[departures_h.argmax()]]
        return (
            f"Vessel {vessel} would need more than {limits.PLAN_YEARS} years for its calls. "
            "Check its speeds and distances."
        )
    return None


@collector_paused()
def conclude(
    space: Workspace,
    audited: Audited,
    baselines: Baselines,
    watch: Watch,
    options: Options,
    stopped_by: StoppedBy,
) -> Plan:
    audited.comparisons.cargo = compare_cargo(space, audited.plan)
    reasons = audited.reasons
    case = reasons.case
    actions = explained(case, audited.verdict, audited.actions, audited.comparisons, reasons)
    stride = len(watch.trace) // _MOST_TRACE_POINTS + 1
    trace = watch.trace[:-1:stride] + watch.trace[-1:]
    search = Search(
        method=options.method,
        seed=options.seed,
        generations=watch.generation,
        elapsed_s=0.0,
        first_plan_s=trace[0].elapsed_s if trace else round(watch.elapsed_s, 3),
        stopped_by=stopped_by,
        trace=trace,
    )
    plan = write_plan(space.case, audited.schedule, audited.verdict, baselines, actions, search, reasons)
    decisions = decisions_of(case, audited.verdict, actions, plan.recovery_cost)
    plan.decisions = [with_pins(case, actions, decision) for decision in decisions]
    plan.search.elapsed_s = round(watch.elapsed_s, 3)
    return plan
