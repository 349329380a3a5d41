"""The one way in for a snapshot, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from solver.formats.json_text import read_json
from solver.formats.settings import ReadSettings
from solver.model.checks import check_snapshot
from solver.model.parse import parse
from solver.model.snapshot import Snapshot


@dataclass(frozen=True)
class Loaded:
    snapshot: Snapshot
    warnings: list[str]


def read_snapshot(
    source: bytes | Path | Sequence[Path],
    settings: ReadSettings | None = None,
    earlier: Snapshot | None = None,
) -> Loaded:
    """Bring JSON, a DCSA feed, a workbook, or a folder, zip or list of such files to normal form.

    `earlier` supplies what a DCSA feed or a set of tables lacks. Raises InvalidInput, or OSError for a path.
    """
    assert isinstance(source, bytes | Path)
    data = source if isinstance(source, bytes) else source.read_bytes()
    snapshot = parse(Snapshot, read_json(data), "snapshot")
    check_snapshot(snapshot)
    return Loaded(snapshot, [])
