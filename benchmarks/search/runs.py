"""Each run's figures and plan, kept in a folder so that a benchmark can be resumed."""

import fcntl
import gzip
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel

from benchmarks.search.cases import Case
from solver.model.options import Pins


class Job(NamedTuple):
    case: Case
    method: str
    time_limit_s: float
    threads: int
    seed: int = 0

    def blank_run(self) -> "Run":
        return Run.model_validate(self._asdict() | {"case": self.case.name})


class Run(BaseModel):
    case: str
    method: str
    time_limit_s: float
    threads: int = 1
    seed: int
    elapsed_s: float = 0.0
    recovery_cost: float | None = None  # None: no plan was found, or none was asked for
    wait_cost: float | None = None  # the wait plan's recovery cost
    trace: list[tuple[float, float]] = []  # seconds, and the best recovery cost by then
    actions: int = 0
    without_saving: dict[str, int] = {}  # actions, by type
    alternatives: int = 0
    empty_alternatives: int = 0
    pins: Pins | None = None
    bound: float | None = None
    peak_mb: float | None = None
    refereed: bool = False
    faults: str = ""  # what the referee said, if it refused the plan

    @property
    def key(self) -> str:
        case = self.case.replace("/", "_")
        return f"{case}_{self.method}_{self.time_limit_s:g}s_{self.threads}threads_seed{self.seed}"

    @property
    def valid_cost(self) -> float | None:
        return None if self.faults else self.recovery_cost


class Runs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / "runs.jsonl"
        (folder / "plans").mkdir(parents=True, exist_ok=True)
        self.read()

    def read(self) -> None:
        """A later line on a run replaces an earlier one."""
        lines = self._path.read_text().splitlines() if self._path.exists() else []
        self._by_key = {run.key: run for run in map(Run.model_validate_json, lines)}
        self._by_case: dict[str, list[Run]] = defaultdict(list)
        for run in self._by_key.values():
            self._by_case[run.case].append(run)

    def has(self, job: Job) -> bool:
        return job.blank_run().key in self._by_key

    def of(self, case: Case) -> list[Run]:
        return self._by_case[case.name]

    def find(self, case: Case, method: str, time_limit_s: float, threads: int) -> list[Run]:
        wanted = method, time_limit_s, threads
        return [run for run in self.of(case) if (run.method, run.time_limit_s, run.threads) == wanted]

    def write(self, run: Run, plan_json: bytes | None = None) -> None:
        """To the folder alone. Several processes may write at once."""
        if plan_json is not None:
            self._plan_file(run).write_bytes(gzip.compress(plan_json, compresslevel=1))
        with self._path.open("ab", buffering=0) as file:
            file.write(f"{run.model_dump_json()}\n".encode())

    def has_plan(self, run: Run) -> bool:
        return self._plan_file(run).exists()

    def plan_json(self, run: Run) -> bytes:
        return gzip.decompress(self._plan_file(run).read_bytes())

    def _plan_file(self, run: Run) -> Path:
        return self._folder / "plans" / f"{run.key}.json.gz"

    @contextmanager
    def alone(self) -> Iterator[None]:
        """So that no other benchmark on this folder times or referees anything meanwhile."""
        with (self._folder / "lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise SystemExit(
                    f"Another benchmark is at work in {self._folder}. Let it end first."
                ) from None
            yield
