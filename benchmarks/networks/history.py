"""Nine disruptions sized after real ones, on the sea networks. docs/history.md has their sources."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from benchmarks.networks.disruptions import span
from benchmarks.networks.lines import Json

_MOST_SHIFT_H = 96
_STRETCHES = (0.7, 1.4)


class Spell(NamedTuple):
    """An event, in days after the snapshot."""

    kind: str
    place: str
    from_day: float
    to_day: float
    figures: dict[str, float] | None = None

    def event(self, shift_h: int = 0, stretch: float = 1.0) -> Json:
        start_h, end_h = (round(24 * day * stretch) for day in (self.from_day, self.to_day))
        return span(self.kind, self.place, shift_h + start_h, end_h - start_h, **(self.figures or {}))


def suez_shut(days: int) -> list[Spell]:
    """Its queue lasts eight days longer."""
    return [
        Spell("waterway_closure", "suez", 0, days),
        Spell("waterway_congestion", "suez", 0, days + 8, {"wait_hours": 100}),
    ]


_RED_SEA = [Spell("waterway_closure", "bab-el-mandeb", 0, 180)]
_US_EAST_COAST = ("USEWR", "USCHS", "USMIA", "USORF", "USBAL")

# By network and name. A closure comes first.
HISTORY: dict[str, dict[str, Sequence[Spell]]] = {
    "sea-pacific": {
        "yantian": [
            Spell("port_closure", "CNYTN", 1, 7),
            Spell("port_slowdown", "CNYTN", 7, 31, {"productivity": 0.45}),
            Spell("port_congestion", "CNYTN", 1, 31, {"wait_hours": 240}),
        ],
    },
    "sea-world": {
        "red-sea": _RED_SEA,
        "channel-blocked": [Spell("port_closure", "USEWR", 0, 76)],
        "panama-drought": [Spell("waterway_congestion", "panama", 0, 90, {"wait_hours": 240})],
        "dock-strike": [Spell("port_closure", port, 7, 10) for port in _US_EAST_COAST],
    },
    "sea-euasia": {
        "suez-blocked": suez_shut(6),
        "red-sea": _RED_SEA,
        "hormuz": [Spell("waterway_closure", "hormuz", 0, 110)],
        "singapore-queue": [Spell("port_congestion", "SGSIN", 0, 45, {"wait_hours": 72})],
    },
}


def historic(network: str, seed: int) -> dict[str, list[Json]]:
    """The network's own, if it has any. Any seed but 0 shifts and stretches each."""
    rng = Random(f"{network}{seed}")
    requests = {}
    for name, spells in HISTORY.get(network, {}).items():
        shift_h, stretch = (rng.randint(0, _MOST_SHIFT_H), rng.uniform(*_STRETCHES)) if seed else (0, 1.0)
        requests[name] = [spell.event(shift_h, stretch) for spell in spells]
    return requests
