"""Tabu steps: the best of a sample of neighbours, even uphill, but never a rotation left lately."""

import math
from collections import deque

from solver.search.chromosome import Chromosome
from solver.search.lns import Lns
from solver.search.workspace import Rotation

_TENURE = 20  # as in Section 6.3 of Meng et al. (2023)


def stride(lns: Lns) -> float:
    """The work given to times and cargo after each step."""
    return 300 + 10.0 * int(lns.space.run["n_listed"])


def descend(lns: Lns, work: float) -> Chromosome:
    """Improve times and cargo, leaving the rotations alone."""
    lns.improve(work, 0.0, reorder=False)
    return lns.snapshot()


class Walker:
    def __init__(self, lns: Lns) -> None:
        self.lns, self._left = lns, deque[Rotation](maxlen=_TENURE)

    def step(self, best: Chromosome) -> Chromosome:
        """From the plan in the workspace. A rotation left lately is taken only if it beats `best`."""
        lns, space, moves = self.lns, self.lns.space, self.lns.moves
        lns.aim()
        chosen: tuple[Chromosome, Rotation] | None = None
        for _ in range(10 + 3 * len(lns.rotations) if moves.orderable else 0):
            calls = moves.proposals.propose(space.ship_of[lns.rng.choice(moves.orderable)], lns.scale)
            if calls is None or lns.should_stop():
                continue
            before, mark = space.rotation(space.ship_of[calls[0]]), space.begin()
            whole = moves.sail(calls, chosen[0].cost if chosen else math.inf)
            admissible = calls not in self._left or space.rank < best.rank
            if whole and admissible and (chosen is None or space.rank < chosen[0].rank):
                chosen = space.save(), before
            space.undo(mark)
            space.forget()
        if chosen:
            space.load(chosen[0])
            self._left.append(chosen[1])
        return descend(lns, stride(lns))
