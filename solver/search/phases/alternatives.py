"""The best plans with fewer strategies: the paper's R1, R2 and R3."""

import math

from solver.rules.case import Case
from solver.search.chromosome import Chromosome, by_standing
from solver.search.evolution.hea import evolve
from solver.search.evolution.parameters import Evolution, Patience
from solver.search.moves.lns import Lns
from solver.search.phases.polish import polish
from solver.search.watch import Watch
from solver.search.workspace.space import Workspace
from solver.search.workspace.wait import wait_plan

_ALTERNATIVES = {
    "speed": ("speed",),
    "speed_swap": ("speed", "swap"),
    "speed_swap_omit_charter": ("speed", "swap", "omit", "charter"),
}

# More of either gives truer alternatives, and leaves less time for the reasons.
_EFFORT_PER_SECOND_OF_LIMIT = 6_000
_PATIENCE = Patience(factor=0.3)


class _OutOfTime(Exception):
    pass


def alternative_strategies(case: Case) -> dict[str, frozenset[str]]:
    """By name. Even waiting sails round a long closure, so under a waterway's event each may divert."""
    common = {"divert"} if case.gates else set()
    return {name: case.strategies & {*names, *common} for name, names in _ALTERNATIVES.items()}


def search_alternatives(
    space: Workspace, watch: Watch, seed: int, undisrupted_cost: float, until_s: float
) -> dict[frozenset[str], Chromosome]:
    """The best plan found for each set of strategies that is short of the request's own.

    Each also starts from the one before, so none is dearer than that. Even after `until_s`, each gets the
    plan of waiting.
    """
    allowed = space.strategies
    subsets = _subsets(space)
    parameters = Evolution(patience=_PATIENCE, most_effort=_EFFORT_PER_SECOND_OF_LIMIT * watch.time_limit_s)
    found: dict[frozenset[str], Chromosome] = {}

    def check_in() -> None:
        if watch.is_up():
            raise _OutOfTime

    for i, strategies in enumerate(subsets):
        space.allow(strategies)
        seeds = list(found.values())[-1:]
        try:
            seeds.append(wait_plan(space, space.pinned_rotations(), check_in))
        except _OutOfTime:
            break
        seeds.sort(key=by_standing)
        space.load(seeds[0])
        plans = list(seeds)
        lns = Lns(space, seed, undisrupted_cost, watch, plans.append)
        share_s = (until_s - watch.elapsed_s) / (len(subsets) - i)
        with watch.until(watch.elapsed_s + share_s):
            evolve(lns, seeds, math.inf, lambda: None, parameters=parameters)
            polish(lns, min(plans, key=by_standing))
        found[strategies] = min(plans, key=by_standing)
    space.allow(allowed)
    return {strategies: plan for strategies, plan in found.items() if not plan.unstowed}


def _subsets(space: Workspace) -> list[frozenset[str]]:
    """Pinned omissions rule out the sets without them. Orders that are kept may need any strategy."""
    if space.case.kept.voyages or space.case.kept.itineraries:
        return []
    subsets = dict.fromkeys(alternative_strategies(space.case).values())
    must_omit = bool(space.case.pins.omit_calls)
    return [s for s in subsets if s != space.strategies and ("omit" in s or not must_omit)]
