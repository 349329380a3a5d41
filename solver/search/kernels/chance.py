"""Random numbers whose state lives in the tables, so that searches in one process stay apart."""

import numpy as np

from solver.search.jit import kernel
from solver.search.tables import Tables

# Knuth's 64-bit linear congruential generator; only its high bits are used.
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


@kernel
def uniform(s: Tables) -> float:
    """In (0, 1)."""
    s.run.random = s.run.random * _MULTIPLIER + _INCREMENT
    return (float(s.run.random >> np.uint64(12)) + 0.5) / 2.0**52


@kernel
def below(s: Tables, count: int) -> int:
    return int(uniform(s) * count)
