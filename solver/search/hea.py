"""The hybrid evolutionary algorithm of Meng, Wang, Jin and Han (2023), Section 5."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.model.plan import StoppedBy
from solver.search.chromosome import Chromosome
from solver.search.crossover import cross
from solver.search.lns import Lns
from solver.search.mutation import mutate
from solver.search.population import Population

_HEAT = 0.05  # in scales
_FOUNDERS = 3
_NEWCOMER_CHANCE = 0.05
_STALL_DESCENTS = 40
_SWEEP_EVERY = 30  # generations
_CHILD_WORK = 0.08  # against a founder's
_MUTANT_WORK_PER_CALL = 600.0


@dataclass(frozen=True)
class Design:
    """The defaults are the product; benchmarks switch parts off to see what each earns."""

    crossover: bool = True
    lns: bool = True
    patience: float = 1.0  # how long it goes on without gain, against the usual
    most_work: float = math.inf


_PRODUCT = Design()


def evolve(
    lns: Lns,
    seeds: Sequence[Chromosome],
    generations: float,
    on_generation: Callable[[], None],
    design: Design = _PRODUCT,
) -> StoppedBy:
    """Breed one child a generation. `lns` reports every plan; this returns why it stopped."""
    space, rng, population = lns.space, lns.rng, Population()
    hit_calls = sum(len(space.spans[ship]) for ship in space.hit_ships)
    # Enough work for the LNS to get from waiting to a good plan.
    descent = min(
        2_000 + 300 * hit_calls + 200 * int(space.tables.groups["free"].sum()), design.most_work / 3
    )
    last_work = space.work + design.most_work

    def improve(work: float, heat: float, ships: Sequence[int] | None = None) -> None:
        if design.lns:
            lns.improve(work, heat, ships)

    def grow(seed: Chromosome) -> Chromosome:
        space.load(seed)
        improve(descent / 5, 0.0)
        lns.snapshot()
        improve(descent, _HEAT)
        return lns.snapshot()

    for i in range(_FOUNDERS):
        if i == 0 or space.work < last_work:
            population.admit(grow(seeds[i % len(seeds)]))
    generation, gained_at, gained_at_work = 0, 0, space.work
    while generation < generations and space.work < last_work and not lns.should_stop():
        best, parent = population.best, population.roulette(rng)
        if design.lns and generation % _SWEEP_EVERY == _SWEEP_EVERY - 1:
            space.load(donor := best)
            lns.sweep()
        elif rng.random() < _NEWCOMER_CHANCE:
            donor = grow(seeds[-1])
            population.admit(donor)
            space.load(parent)
        else:
            donor = population.roulette(rng)
            space.load(parent)
            if ships := mutate(lns):
                improve(
                    _MUTANT_WORK_PER_CALL * sum(len(space.spans[v]) for v in ships) * (1 + descent / 2e5),
                    _HEAT / 2,
                    ships,
                )
            lns.moves.proposals.barred = ()
        if design.crossover:
            cross(lns, donor)
        if space.rank < (best.unplaced, best.cost + 0.3 * lns.scale):
            improve(descent * _CHILD_WORK, _HEAT * rng.choice((0.03, 0.1, 0.3, 1.0)))
        population.admit(lns.snapshot())
        generation += 1
        if generation % 10 == 0 and len(lns.rotations) > 1:
            lns.moves.proposals.forgive()
        on_generation()
        if population.best.rank < (best.unplaced, best.cost - 1e-3 * lns.scale):
            gained_at, gained_at_work = generation, space.work
        if generation - gained_at >= design.patience * (10 + (3 * hit_calls if lns.rotations else 0)) and (
            not lns.rotations
            or space.work - gained_at_work
            >= design.patience * (_STALL_DESCENTS * descent + 100 * len(space.lots))
        ):
            return "stall"
    return "max_generations"
