"""The best plans with fewer strategies: the paper's R1, R2 and R3."""

import math

from solver.search.chromosome import Chromosome, by_rank
from solver.search.hea import Design, evolve
from solver.search.lns import Lns
from solver.search.polish import polish
from solver.search.wait import wait_plan
from solver.search.watch import Watch
from solver.search.workspace import Workspace

LADDER = {
    "speed": ("speed",),
    "speed_swap": ("speed", "swap"),
    "speed_swap_omit_charter": ("speed", "swap", "omit", "charter"),
}
_WORK_PER_SECOND_OF_LIMIT = 6_000


class _OutOfTime(Exception):
    pass


def search_ladder(
    space: Workspace, watch: Watch, seed: int, floor: float, until_s: float
) -> dict[frozenset[str], Chromosome]:
    """The best plan found for each rung that is short of the request's own strategies.

    Each rung also starts from the one below, so none is dearer than that. Omissions that are pinned
    rule out the rungs without them.
    """
    allowed, found = space.strategies, dict[frozenset[str], Chromosome]()
    rungs = list(dict.fromkeys(allowed.intersection(names) for names in LADDER.values()))
    rungs = [rung for rung in rungs if rung != allowed and ("omit" in rung or not space.case.pins.omit_calls)]
    design = Design(patience=0.3, most_work=_WORK_PER_SECOND_OF_LIMIT * watch.time_limit_s)

    def check_in() -> None:
        if watch.is_up():
            raise _OutOfTime

    for i, rung in enumerate(rungs):
        space.allow(rung)
        seeds = list(found.values())[-1:]
        try:
            with watch.until(until_s):
                seeds.append(wait_plan(space, space.pinned_rotations(), check_in))
        except _OutOfTime:
            break
        seeds.sort(key=by_rank)
        space.load(seeds[0])
        plans = list(seeds)
        lns = Lns(space, seed, floor, watch, plans.append)
        with watch.until(watch.elapsed_s + (until_s - watch.elapsed_s) / (len(rungs) - i)):
            evolve(lns, seeds, math.inf, lambda: None, design)
            polish(lns, min(plans, key=by_rank))
        found[rung] = min(plans, key=by_rank)
    space.allow(allowed)
    return {rung: plan for rung, plan in found.items() if not plan.unplaced}
