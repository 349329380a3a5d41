"""How many vessels a port has at berth at once."""

from collections.abc import Iterable
from typing import NamedTuple

from solver.rules.tolerances import ROUNDING_H

Span = tuple[float, float]  # from and to, in hours


class Peak(NamedTuple):
    vessels: int
    at_h: float  # when it is first reached


def peak(spans: Iterable[Span]) -> Peak:
    """The most of these that overlap by more than rounding."""
    steps = []
    for start_h, end_h in spans:
        if end_h - start_h > 2 * ROUNDING_H:
            steps += [(start_h + ROUNDING_H, 1), (end_h - ROUNDING_H, -1)]
    highest = Peak(0, 0.0)
    count = 0
    for time_h, step in sorted(steps):
        count += step
        if count > highest.vessels:
            highest = Peak(count, time_h - ROUNDING_H)
    return highest


def berth_limit(berths: int, published: Iterable[Span]) -> int:
    """The published schedule is always possible, whatever a port is said to have."""
    return max(berths, peak(published).vessels)


def are_full_within(window: Span, others: Iterable[Span], berths: int) -> bool:
    """Whether other calls take every berth at some moment of a window."""
    from_h, to_h = window
    during = [(start_h, end_h) for start_h, end_h in others if start_h < to_h and end_h > from_h]
    clipped = ((max(start_h, from_h), min(end_h, to_h)) for start_h, end_h in during)
    return len(during) >= berths and peak(clipped).vessels >= berths
