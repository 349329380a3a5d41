"""What the search tells the explanations: each decision beside the best plan found without it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.audit.schedule import Itinerary

# A late call that leaves this soon after some cargo is ready has waited for it.
HOLD_MARGIN_H = 0.25


class Comparison(NamedTuple):
    extra_cost: float
    extra: dict[str, float]  # by kind of cost; also co2_t, late_teu and late_teu_h


class CargoMove(NamedTuple):
    """Cargo with one booking that takes one new itinerary."""

    cargo: list[str]
    teu: float
    cost: float  # fees and hire, beyond the booking's
    other: Itinerary | None  # the booking if it still works, or else the best without this kind of move
    extra_cost: float | None


@dataclass
class Comparisons:
    voyages: dict[tuple[str, str], Comparison | None] = field(default_factory=dict)  # by action type and call
    cargo: list[CargoMove] = field(default_factory=list)
