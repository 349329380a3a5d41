"""The cases, and what is expected of each."""

import json
import shutil
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.networks.files import write_network
from benchmarks.pages import ROOT
from solver.model.events import Event
from solver.model.options import Request
from solver.model.snapshot import Snapshot

FULL_TIME_S = 30.0


class Target(NamedTuple):
    """How near to the best known plan a search should come, and how soon."""

    gap_percent: float
    time_limit_s: float


_SMALL, _MEDIUM, _LARGE = Target(0.1, 2.0), Target(1.0, 10.0), Target(2.0, FULL_TIME_S)
TARGETS = {
    "china-coast": _SMALL,
    **dict.fromkeys(("baltic", "waf", "med", "coast", "region"), _MEDIUM),
    **dict.fromkeys(("pacific", "world", "euasia", "ocean"), _LARGE),
}
MIP_NETWORKS = ("china-coast", "baltic", "waf", "coast")


class Case(NamedTuple):
    name: str  # network/disruption, and the disruptions' seed unless that is 0
    network: str
    snapshot_file: Path
    request_file: Path

    @property
    def target(self) -> Target:
        return TARGETS[self.network]

    def load(self) -> tuple[Snapshot, list[Event]]:
        events = json.loads(self.request_file.read_bytes())["events"]
        return _snapshot(self.snapshot_file), Request.model_validate({"events": events}).events


@lru_cache(maxsize=1)
def _snapshot(path: Path) -> Snapshot:
    return Snapshot.model_validate_json(path.read_bytes())


def cases_of(network: str, folder: Path, checkout: Path | None, seed: int) -> list[Case]:
    """Builds the network under `folder`, unless it is there already."""
    suffix = f"-{seed}" if seed and network != "china-coast" else ""
    folder /= network + suffix
    if network == "china-coast":
        only = shutil.ignore_patterns("*.xlsx", "*-study.json")
        shutil.copytree(ROOT / "examples" / network, folder, ignore=only, dirs_exist_ok=True)
    elif not folder.is_dir():
        write_network(folder, network, checkout, seed)
    requests = sorted(path for path in folder.glob("*.json") if path.stem != "snapshot")
    return [
        Case(f"{network}/{path.stem}{suffix}", network, folder / "snapshot.json", path) for path in requests
    ]
