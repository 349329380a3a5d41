"""Makes one run. It has a process of its own, so nothing is left over from an earlier plan."""

import gc
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import solver
from benchmarks import mip, rivals, thumb
from benchmarks.pages import ROOT
from benchmarks.search.cases import EXAMPLE, cases_of
from benchmarks.search.commands import first_compile, solve_command
from benchmarks.search.runs import Job, Run, Runs
from benchmarks.search.suites import parent_of
from solver.errors import NoValidPlan
from solver.model.disruption import Disruption
from solver.model.options import Options, Request
from solver.model.plan import Plan
from solver.planning.overruling import overruled
from solver.planning.replanning import Basis, pose

PINNED = ("replan", "long_pinned")
COMMANDS = ("command", "wait_command", "compile")  # they read their own input
_WARMING_S = 0.2
_CANCEL_AFTER_S = 3.0


def measure(job: Job, runs: Runs) -> Run:
    run, plan = job.blank_run(), None
    with suppress(NoValidPlan):
        plan = _METHODS.get(job.method, _search)(job, run, runs)
    if plan is not None:
        _note(plan, run)
    runs.write(run, plan.model_dump_json().encode() if plan else None)
    return run


def _note(plan: Plan, run: Run) -> None:
    calm = plan.baselines.undisrupted.total
    run.recovery_cost = plan.recovery_cost
    run.wait_cost = plan.baselines.wait.total - calm
    run.trace = [
        (step.elapsed_s, round(step.best_total - calm)) for step in plan.search.trace if step.best_total
    ]
    run.actions = len(plan.actions)
    run.without_saving = Counter(action.type for action in plan.actions if action.saving is None)
    run.alternatives = len(plan.alternatives)
    run.empty_alternatives = sum(alternative.total is None for alternative in plan.alternatives)


def _options(job: Job) -> Options:
    return Options(time_limit_s=job.time_limit_s, seed=job.seed, threads=job.threads)


def _warm(job: Job) -> None:
    """A short plan for another snapshot builds what Python builds on first use, as in a running worker."""
    snapshot, events = cases_of(EXAMPLE, ROOT)[0].load()
    options = _options(job).model_copy(update={"time_limit_s": _WARMING_S, "max_generations": 0})
    other = snapshot.model_copy(update={"name": "warming"}, deep=True)  # the example is a case too
    solver.recover(other, events, options)
    gc.collect()  # it touches every record, so that the fork's pages are copied now


@contextmanager
def _timed(job: Job, run: Run) -> Iterator[None]:
    _warm(job)
    started_s = time.perf_counter()
    try:
        yield
    finally:
        run.elapsed_s = time.perf_counter() - started_s


def _search(job: Job, run: Run, runs: Runs) -> Plan:
    snapshot, events = job.case.load()
    with _timed(job, run):
        return rivals.solve(job.method, snapshot, events, _options(job))


def _highs(job: Job, run: Run, runs: Runs) -> Plan | None:
    plan, run.bound, _, run.elapsed_s = mip.solve(*job.case.load(), job.time_limit_s, job.seed)
    return plan


def _thumb(job: Job, run: Run, runs: Runs) -> Plan:
    plan = thumb.solve(*job.case.load())
    run.elapsed_s = plan.search.elapsed_s
    return plan


def _overruled(job: Job, run: Run, runs: Runs) -> tuple[Plan, Options]:
    """The parent plan, and options that say "don't" to the weightiest of its decisions that can be undone."""
    parent = Plan.model_validate_json(runs.plan_json(parent_of(job).blank_run()))
    decision = next((each for each in parent.decisions if each.dont), None)
    if decision is None:
        raise NoValidPlan("The plan has no decision to overrule.")
    options = overruled(_options(job), parent, decision.id, "dont")
    run.pins = options.pins
    return parent, options


def _replan(job: Job, run: Run, runs: Runs) -> Plan:
    snapshot, events = job.case.load()
    parent, options = _overruled(job, run, runs)
    basis = Basis(Request(events=events, options=_options(parent_of(job))), parent)
    with _timed(job, run):
        started_s = time.perf_counter()
        problem = pose(snapshot, Disruption(events=[], options=options), basis)
        return problem.solve(spent_s=time.perf_counter() - started_s)


def _long_pinned(job: Job, run: Run, runs: Runs) -> Plan:
    """It owes the parent nothing but the pin."""
    snapshot, events = job.case.load()
    _, options = _overruled(job, run, runs)
    with _timed(job, run):
        return rivals.solve("long", snapshot, events, options)


def _command(job: Job, run: Run, runs: Runs) -> Plan:
    """With the wait method, it ends as soon as it has audited and printed the first plan."""
    method = "wait" if job.method == "wait_command" else "hea"
    options = _options(job).model_copy(update={"method": method})
    run.elapsed_s, run.peak_mb, output = solve_command(job.case, options)
    return Plan.model_validate_json(output)


def _compile(job: Job, run: Run, runs: Runs) -> None:
    run.elapsed_s, run.peak_mb, _ = first_compile()


def _cancel(job: Job, run: Run, runs: Runs) -> Plan:
    """Its time runs from the cancel until the best plan so far is audited, explained and returned."""
    cancel, asked_s = threading.Event(), []

    def on_progress(progress: solver.Progress) -> None:
        if progress.elapsed_s > _CANCEL_AFTER_S and progress.best_total and not cancel.is_set():
            asked_s.append(time.perf_counter())
            cancel.set()

    snapshot, events = job.case.load()
    _warm(job)
    plan = solver.recover(snapshot, events, _options(job), on_progress=on_progress, should_stop=cancel.is_set)
    run.elapsed_s = time.perf_counter() - asked_s[0] if asked_s else 0.0
    return plan


_METHODS = {
    "highs": _highs,
    "thumb": _thumb,
    "replan": _replan,
    "long_pinned": _long_pinned,
    "command": _command,
    "wait_command": _command,
    "compile": _compile,
    "cancel": _cancel,
}
