"""A plan as the population holds it: the three layers of Meng et al. (2023), Section 5."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Chromosome:
    order: NDArray[Any]  # by call: its place in the rotation (-1: omitted), with the times found for it
    cargo: NDArray[np.int32]  # by lot: its path, which names the calls that handle it (-1: none found)
    disrupted: NDArray[np.bool_]  # by call: the disruption factor
    cost: float
    unplaced: int

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better."""
        return self.unplaced, self.cost


def by_rank(plan: Chromosome) -> tuple[int, float]:
    return plan.rank
