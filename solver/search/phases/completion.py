"""Fills in what a planner's own decisions leave out, as cheaply as it can."""

import math
from collections.abc import Iterable

from solver.search.chromosome import Chromosome
from solver.search.evolution.hea import evolve
from solver.search.evolution.parameters import Evolution, Patience
from solver.search.kernels import changes
from solver.search.moves.lns import Lns
from solver.search.moves.repair import repair
from solver.search.phases.polish import polish
from solver.search.watch import Watch

# With no rotation to change, the usual patience is very short. More gives a fairer price, later.
_EVOLUTION = Evolution(patience=Patience(factor=4, descents_with_berths=1))


def complete(lns: Lns, decided_vessels: Iterable[int], watch: Watch) -> Chromosome:
    """From the plan in the workspace, whose rotations all stay. `lns` reports to `watch`."""
    space = lns.space
    lns.rotations.clear()
    lns.take_aim()
    for vessel in decided_vessels:  # times that are given may need more speed than waiting, whatever it costs
        changes.begin_move(space.state)
        changes.ask_replan(space.state.move, vessel)
        space.state.move.overrun_weight = 1.0
        repair(space, thorough=True)
    evolve(lns, [lns.report()], math.inf, watch.count_generation, parameters=_EVOLUTION)
    return polish(lns, watch.incumbents[-1])
