"""Makes runs and keeps each one's figures in a file, so that a benchmark can be resumed."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel

from benchmarks import mip, rivals
from benchmarks.search.cases import Case
from solver.model.options import Options
from solver.model.plan import Plan
from solver.search.warm import warm_up


class Job(NamedTuple):
    case: Case
    method: str
    time_limit_s: float
    seed: int


class Run(BaseModel):
    case: str
    method: str
    time_limit_s: float
    seed: int
    elapsed_s: float
    recovery_cost: float | None = None  # None: no plan was found
    wait_cost: float | None = None  # the wait plan's recovery cost
    trace: list[tuple[float, float]] = []  # seconds, and the best recovery cost by then
    bound: float | None = None
    refereed: bool = False


class Runs:
    def __init__(self, path: Path) -> None:
        self.path = path
        lines = path.read_text().splitlines() if path.exists() else []
        self.all = [Run.model_validate_json(line) for line in lines]

    def find(self, case: Case, method: str, time_limit_s: float) -> list[Run]:
        wanted = case.name, method, time_limit_s
        return [run for run in self.all if (run.case, run.method, run.time_limit_s) == wanted]

    def make(self, jobs: Iterable[Job], at_once: int, referee: Sequence[str]) -> None:
        missing = [
            job for job in dict.fromkeys(jobs) if job.seed not in {r.seed for r in self.find(*job[:3])}
        ]
        warm_up()
        with ProcessPoolExecutor(at_once) as pool:
            for n, run in enumerate(pool.map(partial(_run, referee=referee), missing), 1):
                self.all.append(run)
                with self.path.open("a") as file:
                    print(run.model_dump_json(), file=file)
                print(
                    f"{n}/{len(missing)} {run.case} {run.method}, seed {run.seed}: "
                    f"{run.recovery_cost} in {run.elapsed_s:.1f} s",
                    file=sys.stderr,
                )


def _run(job: Job, referee: Sequence[str]) -> Run:
    warm_up()
    snapshot, events = job.case.load()
    run = Run(
        case=job.case.name, method=job.method, time_limit_s=job.time_limit_s, seed=job.seed, elapsed_s=0
    )
    if job.method == "highs":
        plan, run.bound, _, run.elapsed_s = mip.solve(snapshot, events, job.time_limit_s, job.seed)
    else:
        started_s = time.perf_counter()
        plan = rivals.solve(
            job.method, snapshot, events, Options(time_limit_s=job.time_limit_s, seed=job.seed)
        )
        run.elapsed_s = time.perf_counter() - started_s
    if plan is not None:
        calm = plan.baselines.undisrupted.total
        run.recovery_cost, run.wait_cost = plan.recovery_cost, plan.baselines.wait.total - calm
        run.trace = [
            (step.elapsed_s, round(step.best_total - calm)) for step in plan.search.trace if step.best_total
        ]
        run.refereed = bool(referee) and _passes(referee, job.case, plan)
    return run


def _passes(referee: Sequence[str], case: Case, plan: Plan) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.json"
        path.write_text(json.dumps(plan.model_dump(mode="json")))
        done = subprocess.run(
            [*referee, case.snapshot_file, case.request_file, path], capture_output=True, text=True
        )
    if done.returncode:
        raise RuntimeError(f"The referee refused a plan for {case.name}:\n{done.stdout}{done.stderr}")
    return True
