"""A plan as the population holds it: the three layers of Meng et al. (2023), Section 5."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Standing(NamedTuple):
    """How good a plan is. The lower is the better."""

    unstowed: int
    cost: float

    def plus(self, cost: float) -> "Standing":
        return Standing(self.unstowed, self.cost + cost)


@dataclass(frozen=True, eq=False)
class Chromosome:
    visits: NDArray[Any]  # by stop, with the fields of state.plan.Visit
    itineraries: NDArray[np.int32]  # by cargo
    disrupted: NDArray[np.bool_]  # by stop: the disruption factor
    vessel_costs: NDArray[np.float64]  # each one's own, and what the cargo booked on it has lost
    cost: float
    unstowed: int

    @property
    def standing(self) -> Standing:
        return Standing(self.unstowed, self.cost)


def by_standing(plan: Chromosome) -> Standing:
    return plan.standing
