"""What an experiment hands to the page."""

from dataclasses import dataclass, field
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
