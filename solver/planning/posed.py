"""Solves what is posed in full: checks the input, loads the kernels and starts the clock."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from solver.audit.verdict import Verdict
from solver.collector import collector_paused, full_collections_put_off
from solver.model.checks import check_snapshot
from solver.model.decisions import Decisions, Evaluation
from solver.model.events import Event
from solver.model.options import Options, Request
from solver.model.parse import parse
from solver.model.plan import Plan, Progress
from solver.model.snapshot import Snapshot
from solver.planning.cores import held_cores
from solver.planning.start import Start
from solver.search.warm import warm_up
from solver.search.watch import Watch

Json = Mapping[str, Any]


@full_collections_put_off()
def recover_posed(
    snapshot: Snapshot,
    events: Sequence[Event],
    options: Options,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    on_verdict: Callable[[Verdict], None] | None = None,
    start: Start | None = None,
    spent_s: float = 0.0,
    is_checked: bool = False,
) -> Plan:
    """Nothing is added to the snapshot, so the plan holds for it as it stands."""
    started_s = time.monotonic()
    if not is_checked:
        snapshot, _ = checked_records(snapshot, events, options)
    spent_s += time.monotonic() - started_s
    warm_up()
    # This imports Numba, which a process that only reads plans is spared.
    from solver.planning.recovery import Recovery

    watch = Watch(options.time_limit_s, on_progress, should_stop, spent_s)
    with held_cores() as cores:
        recovery = Recovery(snapshot, events, options, watch, start)
        if options.method == "wait":
            plan = recovery.wait()
        else:
            cores.take(options.threads, is_one_enough=recovery.is_one_core_enough)
            recovery.options = recovery.options.model_copy(update={"threads": cores.count})
            plan = recovery.search()
    plan.search.threads = cores.count
    plan.add_warnings(cores.warnings)
    if on_verdict and recovery.verdict:
        on_verdict(recovery.verdict)
    return plan


def evaluate_posed(
    snapshot: Snapshot,
    events: Sequence[Event],
    decisions: Decisions,
    options: Options,
    *,
    should_stop: Callable[[], bool] | None = None,
) -> Evaluation:
    """Nothing is added to the snapshot."""
    check_snapshot(snapshot)
    warm_up()
    from solver.planning import evaluation

    watch = Watch(options.time_limit_s, None, should_stop)
    with held_cores():
        return evaluation.evaluate(snapshot, events, decisions, options, watch)


@collector_paused()
def checked_records(
    snapshot: Snapshot | Json, events: Sequence[Event | Json], options: Options | Json | None
) -> tuple[Snapshot, Request]:
    snapshot = parse(Snapshot, snapshot, "snapshot")
    check_snapshot(snapshot)  # the kernels trust every number in it
    return snapshot, parse(Request, {"events": list(events), "options": options}, "request")
