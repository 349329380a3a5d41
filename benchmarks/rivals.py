"""Other ways to search, on the same model, moves, kernels, last pass and audit as ours."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from solver.model.events import Event
from solver.model.options import Options
from solver.model.plan import Plan, StoppedBy
from solver.model.snapshot import Snapshot
from solver.planning.recovery import Method, Recovery
from solver.search.chromosome import Chromosome, by_standing
from solver.search.crew.members import Member
from solver.search.evolution.crossover import graft
from solver.search.evolution.hea import evolve
from solver.search.evolution.parameters import Evolution, Patience
from solver.search.evolution.tabu import TabuWalk, descend, step_effort
from solver.search.moves.lns import Lns
from solver.search.moves.rotations import Rotations
from solver.search.warm import warm_up
from solver.search.watch import Watch
from solver.search.workspace.space import Rotation

# The paper's Section 6.2 and 6.3.
_ITERATIONS, _PATIENCE, _POPULATION = 500, 100, 20
_SWAP_EVERY_EFFORT = 2e5


def _force(lns: Lns, calls: Rotation) -> None:
    if calls != lns.space.rotation(lns.space.vessel_of[calls[0]]):
        lns.attempt_rotation(calls, math.inf)


def tabu(
    lns: Lns,
    seeds: Sequence[Chromosome],
    generations: float,
    on_generation: Callable[[], None],
    member: Member,
) -> StoppedBy:
    space = lns.space
    space.load(seeds[0])
    best, walker, step, improved_at = descend(lns, 5 * step_effort(lns)), TabuWalk(lns), 0, 0
    swap_at = space.effort + _SWAP_EVERY_EFFORT
    while step < generations and not lns.should_stop():
        plan = walker.step(best)
        step += 1
        on_generation()
        if plan.standing < best.standing:
            best, improved_at = plan, step
        elif (step - improved_at) % (_PATIENCE // 10) == 0:  # long-term memory: go back and intensify
            space.load(best)
            best = min(best, descend(lns, 3 * step_effort(lns)), key=by_standing)
        if space.effort >= swap_at:  # on several cores, a walk that has fallen behind joins the best
            swap_at = space.effort + _SWAP_EVERY_EFFORT
            leading = min(member.swap(best), key=by_standing)
            if leading.standing < best.standing:
                space.load(leading)
                best = lns.report()
    return "max_generations"


def _walk(lns: Lns, rotations: Rotations, pheromone: dict[tuple[int, int], float], greed: float) -> Rotation:
    """One ant's rotation. A call is the more visible the fewer published calls it passes."""
    calls: list[int] = []
    while not calls or calls[-1] != rotations.published[-1]:
        last = calls[-1] if calls else rotations.published[0] - 1
        lock = min(c for c in rotations.locked if c not in calls)
        behind = max((c for c in calls if c in rotations.locked), default=-1)
        ahead = [c for c in rotations.published if behind < c <= lock and c not in calls]
        weights = [pheromone[last, c] / (1 + abs(c - last - 1)) ** 0.5 for c in ahead]
        greedy = lns.rng.random() < greed
        calls.append(ahead[weights.index(max(weights))] if greedy else lns.rng.choices(ahead, weights)[0])
    return tuple(calls)


def ant_colony(
    lns: Lns,
    seeds: Sequence[Chromosome],
    generations: float,
    on_generation: Callable[[], None],
    member: Member,
) -> StoppedBy:
    """A MAX-MIN ant system with pheromone on passages. Each ant's plan starts from the best one's cargo."""
    space, step, least = lns.space, 0, 0.12
    pheromone: dict[tuple[int, int], float] = defaultdict(lambda: least)
    space.load(seeds[0])
    best = descend(lns, 5 * step_effort(lns))
    choices = max(sum(len(rotations.published) for rotations in lns.rotations.values()), 1)
    while step < generations and not lns.should_stop():
        for _ in range(_POPULATION):
            if lns.should_stop():
                break
            space.load(best)
            for arc in pheromone:
                pheromone[arc] = max(0.5 * pheromone[arc], least)
            for vessel, rotations in lns.rotations.items():
                for arc in pairwise([rotations.published[0] - 1, *space.rotation(vessel)]):
                    pheromone[arc] = min(pheromone[arc] + 0.6, 1.0)
            greed = max(1 - lns.rng.uniform(3, 9) / choices, 0.0)  # a few free choices an ant, at any size
            for rotations in lns.rotations.values():
                calls = _walk(lns, rotations, pheromone, greed)
                if rotations.allows(calls):
                    _force(lns, calls)
            if space.standing < best.standing.plus(0.05 * lns.stake):
                best = min(best, descend(lns, step_effort(lns) / 5), key=by_standing)
        step += 1
        on_generation()
    return "max_generations"


def _skip_or_swap(lns: Lns, vessel: int) -> None:
    """The paper's treatment of a disrupted vessel: speed up, skip a run of ports, or exchange two."""
    rotations, rng = lns.rotations[vessel], lns.rng
    calls = list(rotations.published)
    factors = [i for i, c in enumerate(calls) if c in lns.aim.stops] or [0]
    place, choice = rng.choice(factors), rng.random()
    if choice < 1 / 3:
        del calls[place : place + rng.choice((1, 1, 2, 3))]
    elif choice < 2 / 3:
        other = min(max(place + rng.choice((-2, -1, 1, 2)), 0), len(calls) - 1)
        calls[place], calls[other] = calls[other], calls[place]
    if calls and rotations.allows(calls):
        _force(lns, tuple(calls))


def paper_hea(
    lns: Lns,
    seeds: Sequence[Chromosome],
    generations: float,
    on_generation: Callable[[], None],
    member: Member,
) -> StoppedBy:
    """Section 5 as written. It is given our timing and cargo repair, for which the paper has two speeds."""
    space, rng, vessels = lns.space, lns.rng, list(lns.rotations)
    space.load(seeds[0])
    lns.take_aim()
    lns.aim.stops = [c for c, factor in enumerate(seeds[0].disrupted) if factor]
    for vessel in space.hit_vessels:
        _force_times(lns, vessel)
    start, population = lns.report(), list[Chromosome]()
    while len(population) < _POPULATION and not lns.should_stop():
        space.load(start)
        for vessel in vessels:
            _skip_or_swap(lns, vessel)
        population.append(lns.report())
    for _ in range(int(min(generations, _ITERATIONS)) if vessels else 0):
        population.sort(key=by_standing)
        elites = population[: rng.randint(1, _POPULATION // 4)]
        fitness = [1 / max(plan.cost, 1.0) / (1 + 1e3 * plan.unstowed) for plan in population]
        children = list(elites)
        while len(children) < _POPULATION:
            if lns.should_stop():
                return "max_generations"
            neighbourhood = len(children) < 2 * len(elites)
            parent, donor = (
                rng.choices(elites, k=2) if neighbourhood else rng.choices(population, fitness, k=2)
            )
            space.load(parent)
            if rng.random() < 0.8:
                some = rng.sample(vessels, rng.randint(1, min(len(vessels), 3)))
                lns.attempt(partial(graft, space, donor, some, 0.0), math.inf)
            if neighbourhood or rng.random() < 0.1:
                _skip_or_swap(lns, rng.choice(vessels))
            children.append(lns.report())
        population = children
        on_generation()
    return "max_generations"


def _force_times(lns: Lns, vessel: int) -> None:
    lns.attempt_rotation(lns.space.rotation(vessel))


METHODS: dict[str, Method] = {
    "hea": evolve,
    "tabu": tabu,
    "ant_colony": ant_colony,
    "paper_hea": paper_hea,
    "no_lns": partial(evolve, parameters=Evolution(uses_lns=False, patience=Patience(factor=math.inf))),
    "no_crossover": partial(evolve, parameters=Evolution(crossover=None)),
    "long": partial(evolve, parameters=Evolution(patience=Patience(factor=10))),
}


def solve(method: str, snapshot: Snapshot, events: Sequence[Event], options: Options) -> Plan:
    warm_up()
    return Recovery(snapshot, events, options, Watch(options.time_limit_s)).search(method=METHODS[method])
