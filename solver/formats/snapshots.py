"""The one way in for a snapshot, whatever its format."""

from dataclasses import dataclass
from pathlib import Path

from solver.formats.json_text import read_json
from solver.model.checks import check_snapshot
from solver.model.parse import parse
from solver.model.snapshot import Snapshot


@dataclass(frozen=True)
class Loaded:
    snapshot: Snapshot
    warnings: list[str]


def read_snapshot(source: bytes | Path) -> Loaded:
    """Bring a file, or its bytes, to normal form, or raise InvalidInput."""
    data = source if isinstance(source, bytes) else source.read_bytes()
    snapshot = parse(Snapshot, read_json(data), "snapshot")
    check_snapshot(snapshot)
    return Loaded(snapshot, [])
