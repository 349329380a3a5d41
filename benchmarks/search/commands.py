"""What a user waits for and pays in memory, in a process that starts from nothing."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.pages import ROOT
from benchmarks.rig.processes import MAKEWAY
from benchmarks.search.cases import Case
from solver.model.options import Options

# A process's peak memory starts at its parent's, so a small one stands between.
_METER = """
import os, sys, time
started_s = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - started_s, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""
_BYTES_PER_RSS = 1 if sys.platform == "darwin" else 1024


class Metered(NamedTuple):
    elapsed_s: float
    peak_mb: float
    output: bytes


def metered(command: Sequence[str | Path], variables: Mapping[str, str] | None = None) -> Metered:
    environment = os.environ | {"PYTHONPATH": str(ROOT), **(variables or {})}
    done = subprocess.run([sys.executable, "-c", _METER, *command], capture_output=True, env=environment)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stderr.decode()}")
    elapsed_s, peak_rss = map(float, done.stderr.split()[-2:])
    return Metered(elapsed_s, peak_rss * _BYTES_PER_RSS / 1e6, done.stdout)


def write_request(case: Case, options: Options, path: Path) -> None:
    stated = options.model_dump(mode="json", exclude_defaults=True)
    path.write_text(json.dumps(json.loads(case.request_file.read_bytes()) | {"options": stated}))


def solve_command(case: Case, options: Options) -> Metered:
    with tempfile.TemporaryDirectory() as folder:
        request = Path(folder) / "request.json"
        write_request(case, options, request)
        return metered([MAKEWAY, "solve", case.snapshot_file, request, "--json"])


def first_compile() -> Metered:
    with tempfile.TemporaryDirectory() as empty:
        program = "from solver.search.warm import warm_up; warm_up()"
        return metered([sys.executable, "-c", program], {"MAKEWAY_CACHE_DIR": empty})
