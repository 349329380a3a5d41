"""The cases, and what is expected of each."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from benchmarks.networks import files
from benchmarks.networks.disruptions import USUAL
from benchmarks.networks.history import HISTORY
from benchmarks.pages import ROOT
from solver.collector import collector_paused
from solver.model.events import Event
from solver.model.options import Request
from solver.model.snapshot import Snapshot

QUICK_S, FULL_TIME_S = 5.0, 30.0
EXAMPLE = "china-coast"
ONEFOLD, TENFOLD = "sea-world", "sea-world-x10"
NETWORKS = (EXAMPLE, *files.NETWORKS, TENFOLD)
_LARGE = ("pacific", "world", "euasia", "ocean")

Kind = Literal["small", "large", "historic", "tenfold"]

# By time limit in seconds, how near to the best known plan a search should come, in percent.
TARGETS: dict[Kind, dict[float, float]] = {
    "small": {2.0: 0.5},
    "large": {QUICK_S: 2.0, FULL_TIME_S: 0.5},
    "historic": {QUICK_S: 5.0, FULL_TIME_S: 1.0},
    "tenfold": {},
}


class Case(NamedTuple):
    network: str
    disruption: str
    seed: int  # of the disruption
    folder: Path
    checkout: Path | None = None

    @property
    def name(self) -> str:
        return f"{self.network}/{self.disruption}{_suffix(self.seed)}"

    @property
    def kind(self) -> Kind:
        if self.network == TENFOLD:
            return "tenfold"
        if self.disruption in HISTORY.get(self.network, ()):
            return "historic"
        return "large" if self.network.removeprefix("sea-") in _LARGE else "small"

    @property
    def limits_s(self) -> list[float]:
        """Those for which it has a target, the shortest first."""
        return list(TARGETS[self.kind])

    @property
    def snapshot_file(self) -> Path:
        return self.folder / "snapshot.json"

    @property
    def request_file(self) -> Path:
        return self.folder / f"{self.disruption}.json"

    def build(self) -> None:
        """Writes its network's files, unless they are there."""
        if not self.snapshot_file.exists():
            network, copies = (ONEFOLD, 10) if self.network == TENFOLD else (self.network, 1)
            files.write_network(self.folder, network, self.checkout, self.seed, copies=copies)

    def load(self) -> tuple[Snapshot, list[Event]]:
        events = json.loads(self.request_file.read_bytes())["events"]
        return _snapshot(self.snapshot_file), Request.model_validate({"events": events}).events


@lru_cache(maxsize=1)
@collector_paused()
def _snapshot(path: Path) -> Snapshot:
    return Snapshot.model_validate_json(path.read_bytes())


def _suffix(seed: int) -> str:
    return f"-{seed}" if seed else ""


def cases_of(network: str, results: Path, checkout: Path | None = None, seed: int = 0) -> list[Case]:
    """None is built yet."""
    if network == EXAMPLE:
        folder = ROOT / "examples" / EXAMPLE
        return [Case(network, path.stem, 0, folder) for path in sorted(folder.glob("*-closure.json"))]
    disruptions = ["hub-closure"] if network == TENFOLD else [*USUAL, *HISTORY.get(network, ())]
    return [Case(network, name, seed, results / (network + _suffix(seed)), checkout) for name in disruptions]
