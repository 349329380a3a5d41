"""Makes the runs that are missing, and afterwards has a referee judge their plans."""

import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path

from benchmarks.search.cases import Case
from benchmarks.search.commands import write_request
from benchmarks.search.measuring import COMMANDS, PINNED, measure
from benchmarks.search.runs import Job, Run, Runs
from benchmarks.search.suites import parent_of
from solver.model.options import Options
from solver.search.warm import warm_up


def missing(jobs: Iterable[Job], runs: Runs) -> list[Job]:
    """A network's stand together, and its pinned ones come after their parents."""
    asked = [job for job in jobs if not runs.has(job)]
    parents = [parent_of(job) for job in asked if job.method in PINNED]
    wanted = [job for job in dict.fromkeys([*asked, *parents]) if not runs.has(job)]
    networks = list(dict.fromkeys(job.case.network for job in wanted))
    return sorted(wanted, key=lambda job: (networks.index(job.case.network), job.method in PINNED))


def make(jobs: Sequence[Job], runs: Runs, at_once: int) -> None:
    """Each run is a fork of this process, which parses a snapshot once and never plans on it."""
    for job in jobs:
        job.case.build()
    warm_up()
    running: list[BaseProcess] = []
    waves = groupby(enumerate(jobs, 1), key=lambda pair: (pair[1].case.network, pair[1].method in PINNED))
    for _, wave in waves:
        for number, job in wave:
            _wait_for(running, at_most=at_once - 1)
            if job.method not in COMMANDS:
                job.case.load()
            arguments = job, runs, f"{number}/{len(jobs)}"
            running.append(multiprocessing.get_context("fork").Process(target=_make_one, args=arguments))
            running[-1].start()
        _wait_for(running, at_most=0)
    runs.read()


def _wait_for(running: list[BaseProcess], at_most: int) -> None:
    while len(running) > at_most:
        ended = wait([process.sentinel for process in running])
        for process in [process for process in running if process.sentinel in ended]:
            process.join()
            running.remove(process)


def _make_one(job: Job, runs: Runs, label: str) -> None:
    run = measure(job, runs)
    cost = "no plan" if run.recovery_cost is None else f"{run.recovery_cost:,.0f}"
    print(f"{label} {run.key}: {cost} in {run.elapsed_s:.1f} s", file=sys.stderr)


def unjudged(cases: Iterable[Case], runs: Runs) -> list[tuple[Case, Run]]:
    return [(case, run) for case in cases for run in runs.of(case) if not run.refereed and runs.has_plan(run)]


def judge(plans: Sequence[tuple[Case, Run]], runs: Runs, referee: Sequence[str], at_once: int) -> None:
    def judge_one(case: Case, run: Run) -> None:
        with tempfile.TemporaryDirectory() as folder:
            request, plan = Path(folder) / "request.json", Path(folder) / "plan.json"
            write_request(case, Options(pins=run.pins), request)
            plan.write_bytes(runs.plan_json(run))
            done = subprocess.run(
                [*referee, case.snapshot_file, request, plan], capture_output=True, text=True
            )
        faults = f"{done.stdout}{done.stderr}Exit status {done.returncode}" if done.returncode else ""
        runs.write(run.model_copy(update={"refereed": not faults, "faults": faults}))
        print(f"{run.key}: {faults or 'passed'}", file=sys.stderr)

    with ThreadPoolExecutor(at_once) as pool:
        list(pool.map(lambda pair: judge_one(*pair), plans))
    runs.read()
