"""The part of a job that runs in a child process: load, search, store."""

import logging
import time

from service.children import Link
from service.context import Context, child_context
from service.jobs.hedging import hedge
from service.jobs.hedging_trials import run_trial
from service.jobs.outcomes import RETRY_S, Stop, Store, without_a_plan
from service.problems import Unavailable
from service.records import Status
from service.settings import Settings
from service.store import leases, plans, snapshots
from service.store.leases import Lease, Solution, status_with
from service.work.scenarios import pose_plan
from solver.audit.verdict import Burn
from solver.planning.hedging.ends import is_hedged
from solver.planning.studies import without_bulky_meta
from solver.report.emissions import rows_of_burns
from solver.rules.network import Network
from solver.search.warm import warm_up

log = logging.getLogger(__name__)


def searcher_context(settings: Settings, link: Link) -> Context:
    context = child_context(settings, link)
    try:
        warm_up(lambda: log.info("Compiling the search. This takes about a minute, once."))
    except Exception:
        log.exception("Could not load the search")  # each plan will meet the same fault, and fail with it
    return context


def ready(context: Context) -> None:
    """A child answers this once it has loaded the search."""


def solve_plan(context: Context, lease: Lease) -> Status | None:
    """The status that was stored, or None if nothing was."""
    store = None
    while context.link.stop.value != Stop.ABANDON:
        try:
            if store is not None:
                return store()
            if lease.hedge_id is None:
                store = _run_plan(context, lease)
            else:
                store = run_trial(context, lease, context.link.should_stop)
        except Unavailable:
            context.link.held_up.value = store is not None
            time.sleep(RETRY_S)  # a finished search is worth keeping until the database is back
    return None


def _run_plan(context: Context, lease: Lease) -> Store:
    problem, solution = None, None
    try:
        solution = _solution(context, lease)
        status = status_with(solution.plan)
    except Unavailable:
        raise
    except Exception as error:
        status, problem = without_a_plan(error, lease.plan_id)
    return lambda: status if leases.finish(context.db, lease, status, problem, solution) else None


def _solution(context: Context, lease: Lease) -> Solution:
    started_s, link = time.monotonic(), context.link
    disruption, _ = plans.disruption_of(context.db, lease.plan_id)
    if is_hedged(disruption):
        return hedge(context, lease, disruption)
    problem, stored = pose_plan(context, lease.plan_id)
    burns: list[Burn] = []
    plan = problem.solve(
        on_progress=link.report,
        should_stop=link.should_stop,
        on_verdicts=lambda verdict, _rest: burns.extend(verdict.burns),
        spent_s=time.monotonic() - started_s,
    )
    plan.sort_warnings()
    rows = rows_of_burns(Network(problem.snapshot, problem.request.options), plan, burns)
    request = problem.request if lease.live else without_bulky_meta(problem.request)  # it may inherit some
    return Solution(plan, request, rows, stored or snapshots.pack(problem.snapshot))
