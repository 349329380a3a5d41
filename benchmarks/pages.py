"""Writes tables into a docs page, between markers, and leaves its prose alone."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[1]


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def percent(value: float, base: float) -> float:
    """How far `value` lies above `base`."""
    return round(100 * (value - base) / base, 6) + 0.0


def fill(page: Path, blocks: dict[str, str]) -> None:
    """A block that has no place does not keep the others from theirs."""
    text = page.read_text(encoding="utf-8")
    unplaced = []
    for name, block in blocks.items():
        parts = re.split(rf"<!-- {name} -->.*?<!-- end -->", text, flags=re.DOTALL)
        if len(parts) == 2:
            text = f"<!-- {name} -->\n{block}\n<!-- end -->".join(parts)
        else:
            unplaced.append(f"<!-- {name} -->")
    page.write_text(text, encoding="utf-8")
    if unplaced:
        raise SystemExit(f"{page} needs {', '.join(unplaced)}, each once and followed by <!-- end -->.")
