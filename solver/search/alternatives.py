"""The best plans with fewer strategies: the paper's R1, R2 and R3."""

from solver.search.chromosome import Chromosome
from solver.search.hea import evolve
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


class _OutOfTime(Exception):
    pass


def search_ladder(
    space: Workspace, watch: Watch, seed: int, floor: float, until_s: float
) -> dict[frozenset[str], Chromosome]:
    """The best plan found for each rung that is short of the request's own strategies.

    Each rung starts from the one below, so none is dearer than that.
    """
    allowed = space.strategies
    rungs = list(dict.fromkeys(allowed & set(names) for names in LADDER.values()))
    rungs = [rung for rung in rungs if rung != allowed and not space.case.pins.omit_calls]
    found: dict[frozenset[str], Chromosome] = {}

    def check_in() -> None:
        if watch.is_up():
            raise _OutOfTime

    for i, rung in enumerate(rungs):
        space.allow(rung)
        plans = list(found.values())[-1:]
        try:
            with watch.until(until_s):
                plans.append(wait_plan(space, {}, check_in))
        except _OutOfTime:
            break
        space.load(min(plans, key=lambda plan: plan.rank))
        lns = Lns(space, seed, floor, watch.is_up, plans.append)
        share_s = (until_s - watch.elapsed_s) / (len(rungs) - i)
        with watch.until(watch.elapsed_s + share_s):
            evolve(lns, [space.save()], 3, lambda: None, max_work=8_000 * watch.time_limit_s)
            plans.append(polish(lns, min(plans, key=lambda plan: plan.rank)))
        found[rung] = min(plans, key=lambda plan: plan.rank)
    space.allow(allowed)
    return {rung: plan for rung, plan in found.items() if not plan.unplaced}
