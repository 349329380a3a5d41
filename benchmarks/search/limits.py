"""What a user waits for and pays in memory: the first plan, a cancel, and the whole command."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence

import solver
from benchmarks.pages import table
from benchmarks.rig.processes import MAKEWAY
from benchmarks.search.cases import FULL_TIME_S, Case

_CANCEL_AFTER_S = 3.0


def limits(cases: Sequence[Case]) -> str:
    headings = [
        "Case",
        "Vessels",
        "Cargoes",
        "First plan (s)",
        "Whole command (s)",
        "Peak memory (MB)",
        "Cancel (s)",
    ]
    rows = []
    for case in cases:
        snapshot, _ = case.load()
        # With the wait method the command ends as soon as it has audited and printed the first plan.
        first_s, _ = _command(case, "--method", "wait")
        whole_s, peak_mb = _command(case, "--time-limit", str(FULL_TIME_S))
        sizes = f"{len(snapshot.vessels):,}", f"{len(snapshot.cargo):,}"
        rows.append(
            [
                case.name,
                *sizes,
                f"{first_s:.1f}",
                f"{whole_s:.1f}",
                f"{peak_mb:,.0f}",
                f"{_cancel_s(case):.2f}",
            ]
        )
    return table(headings, rows)


def _command(case: Case, *flags: str) -> tuple[float, float]:
    """Its seconds and its peak memory in MB."""
    started_s = time.perf_counter()
    command = [MAKEWAY, "solve", str(case.snapshot_file), str(case.request_file), "--json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    elapsed_s = time.perf_counter() - started_s
    json.loads(output)  # it printed a plan
    return elapsed_s, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def _cancel_s(case: Case) -> float:
    """From the cancel until the best plan so far is audited, explained and returned."""
    snapshot, events = case.load()
    cancel, asked_s = threading.Event(), []

    def on_progress(progress: solver.Progress) -> None:
        if progress.elapsed_s > _CANCEL_AFTER_S and progress.best_total and not cancel.is_set():
            asked_s.append(time.perf_counter())
            cancel.set()

    solver.recover(snapshot, events, on_progress=on_progress, should_stop=cancel.is_set)
    return time.perf_counter() - asked_s[0] if asked_s else 0.0
