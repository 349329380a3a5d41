"""The hybrid evolutionary algorithm of Meng, Wang, Jin and Han (2023), Section 5."""

import math
from collections.abc import Callable, Sequence
from random import Random

from solver.model.plan import StoppedBy
from solver.search.chromosome import Chromosome
from solver.search.crossover import cross
from solver.search.lns import Lns

POP, HEAT, SEEDW, CHILD, STALL = 4, 0.02, 1, 0.3, 30


def roulette(population: Sequence[Chromosome], rng: Random) -> Chromosome:
    return rng.choices(population, range(len(population), 0, -1))[0]


def evolve(
    lns: Lns,
    seeds: Sequence[Chromosome],
    max_generations: float,
    on_generation: Callable[[], None],
    max_work: float = math.inf,
) -> StoppedBy:
    space, rng = lns.space, lns.rng
    if not space.hit_ships and not space.run["n_listed"]:
        return "no_move"
    burst = (
        3000
        + 300 * sum(len(space.spans[v]) for v in space.hit_ships)
        + 200 * int(space.tables.groups["free"].sum())
    )
    until = space.work + max_work
    burst = min(burst, max_work / 3)
    population: list[Chromosome] = []
    for i in range(POP):
        space.load(seeds[i % len(seeds)])
        lns.improve(burst * SEEDW, HEAT)
        population.append(space.save())
        lns.on_plan(population[-1])
        if space.work > until:
            return "max_generations"
    generation = stalled = 0
    while generation < max_generations and space.work < until and not lns.should_stop():
        population.sort(key=lambda c: c.rank)
        best = population[0]
        for _ in range(2):
            parent = roulette(population, rng)
            donor = roulette([c for c in population if c is not parent], rng)
            space.load(parent)
            cross(lns, donor)
            lns.improve(burst * CHILD, HEAT * rng.choice((0.1, 0.3, 1, 3)))
            child = space.save()
            lns.on_plan(child)
            if child.rank < parent.rank:
                population[population.index(parent)] = child
        generation += 1
        on_generation()
        stalled = (
            0
            if min(c.rank for c in population) < (best.unplaced, best.cost - 1e-4 * lns.scale)
            else stalled + 1
        )
        if stalled >= STALL:
            return "stall"
    return "max_generations"
