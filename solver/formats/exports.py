"""The ways out: a plan or a snapshot as a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from solver.model.events import Event
from solver.model.options import Options
from solver.model.plan import Plan
from solver.model.snapshot import Snapshot

PlanFormat = Literal["csv", "xlsx", "dcsa"]
PlanTable = Literal["schedule", "actions", "cargo", "costs", "emissions"]


@dataclass(frozen=True)
class Export:
    content: bytes
    media_type: str
    suffix: str


def export_plan(
    snapshot: Snapshot,
    events: Sequence[Event],
    options: Options,
    plan: Plan,
    format: PlanFormat,
    table: PlanTable = "schedule",
) -> Export:
    """A plan, with what it was solved on. A workbook holds every table; a CSV file holds `table`."""
    raise NotImplementedError


def write_snapshot(snapshot: Snapshot, path: Path) -> None:
    """Write by the path's suffix: .json, .xlsx, .zip (of CSV files), or none (a folder of CSV files)."""
    raise NotImplementedError
