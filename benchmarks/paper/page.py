"""Writes tables and findings into the page, between markers, and leaves its prose alone."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class Finding(NamedTuple):
    claim: str
    verdict: str
    evidence: str


@dataclass
class Section:
    text: str
    findings: list[Finding] = field(default_factory=list)
    figures: dict[str, bytes] = field(default_factory=dict)  # by file name


def verdict(*parts: bool) -> str:
    """For a claim of one or more parts."""
    return "Holds" if all(parts) else "In part" if any(parts) else "Does not hold"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def percent(value: float, base: float) -> float:
    """How far `value` lies above `base`."""
    return round(100 * (value - base) / base, 6) + 0.0


def fill(page: Path, blocks: dict[str, str]) -> None:
    text = page.read_text(encoding="utf-8")
    for name, block in blocks.items():
        parts = re.split(rf"<!-- {name} -->.*?<!-- end -->", text, flags=re.DOTALL)
        if len(parts) != 2:
            raise SystemExit(f"{page} needs the markers <!-- {name} --> and <!-- end -->, once.")
        text = f"<!-- {name} -->\n{block}\n<!-- end -->".join(parts)
    page.write_text(text, encoding="utf-8")
