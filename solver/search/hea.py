"""The hybrid evolutionary algorithm of Meng, Wang, Jin and Han (2023), Section 5."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.model.plan import StoppedBy
from solver.search.chromosome import Chromosome, by_rank
from solver.search.crossover import cross
from solver.search.lns import Lns
from solver.search.mutation import mutate
from solver.search.population import Population
from solver.search.tabu import Walker

_HEAT = 0.05  # in scales
# A founder first omits the struck calls: where that pays, whatever it costs, or not at all.
_OPENING_SLACKS = (0.0, math.inf, None)
_NEWCOMER_CHANCE = 0.05
# With one ship to reorder, crossover has nothing to combine, so some generations take tabu steps instead.
_WALK_CHANCE, _WALK_STEPS = 0.25, 10
_SWEEP_EVERY, _FORGIVE_EVERY = 30, 10  # generations
_CHILD_WORK = 0.08  # against a founder's
_MUTANT_WORK_PER_CALL = 600.0
_FIRST_DESCENT, _GROWTH = 1 / 8, 1 / 6  # of a full descent; of the work done so far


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
    space, breeder = lns.space, _Breeder(lns, seeds, design)
    population, last_work = breeder.population, space.work + design.most_work
    for i, slack in enumerate(_OPENING_SLACKS):
        if i == 0 or space.work < last_work:
            population.admit(breeder.grow(seeds[i % len(seeds)], slack))
    generation, gained_at, gained_at_work = 0, 0, space.work
    while generation < generations and space.work < last_work and not lns.should_stop():
        generation, best = generation + 1, population.best
        population.admit(breeder.child(generation))
        on_generation()
        if population.best.rank < (best.unplaced, best.cost - 1e-3 * lns.scale):
            gained_at, gained_at_work = generation, space.work
        if breeder.has_stalled(generation - gained_at, space.work - gained_at_work):
            return "stall"
    return "max_generations"


class _Breeder:
    def __init__(self, lns: Lns, seeds: Sequence[Chromosome], design: Design) -> None:
        self.lns, self.space, self.seeds, self.design = lns, lns.space, seeds, design
        self.population, self._walker = Population(), Walker(lns)
        self.hit_calls = self._calls(self.space.hit_ships)
        # Enough work for the LNS to get from waiting to a good plan.
        enough = 2_000 + 300 * self.hit_calls + 200 * int(self.space.tables.groups["free"].sum())
        self._full_descent, self._first_work = min(enough, design.most_work / 3), self.space.work

    @property
    def descent(self) -> float:
        """Short ones find good rotations soonest, and long ones pack cargo best, so they grow with time."""
        full, done = self._full_descent, self.space.work - self._first_work
        return min(full, max(_FIRST_DESCENT * full, _GROWTH * done, 20_000))

    def _calls(self, ships: Sequence[int]) -> int:
        return sum(len(self.space.spans[ship]) for ship in ships)

    def _improve(self, work: float, heat: float, ships: Sequence[int] | None = None) -> None:
        if self.design.lns:
            self.lns.improve(work, heat, ships)

    def grow(self, seed: Chromosome, opening_slack: float | None = None) -> Chromosome:
        """Straight downhill first, so that there is soon a good plan to show."""
        self.space.load(seed)
        descent = self.descent
        if opening_slack is not None:
            self.lns.omit_the_struck(opening_slack)
        self._improve(descent / 5, 0.0)
        self.lns.snapshot()
        self._improve(descent, _HEAT)
        return self.lns.snapshot()

    def _walk(self) -> None:
        """Leaves the best plan met on the way in the workspace."""
        self.space.load(self.population.best)
        met: list[Chromosome] = []
        while not met or (len(met) < _WALK_STEPS and not self.lns.should_stop()):
            met.append(self._walker.step(self.population.best))
            self.population.admit(met[-1])
        self.space.load(min(met, key=by_rank))

    def child(self, generation: int) -> Chromosome:
        lns, space, population = self.lns, self.space, self.population
        best, parent, donor = population.best, population.roulette(lns.rng), population.roulette(lns.rng)
        if generation % _FORGIVE_EVERY == 0 and len(lns.rotations) > 1:
            lns.moves.proposals.forgive()
        if generation % _SWEEP_EVERY == 0 and self.design.lns:
            space.load(best)
            lns.sweep()
        elif len(lns.rotations) == 1 and self.design.lns and lns.rng.random() < _WALK_CHANCE:
            self._walk()
        elif lns.rng.random() < _NEWCOMER_CHANCE:
            donor = self.grow(self.seeds[-1])
            population.admit(donor)
            space.load(parent)
        else:
            space.load(parent)
            if ships := mutate(lns):
                self._improve(
                    _MUTANT_WORK_PER_CALL * self._calls(ships) * (1 + self.descent / 2e5), _HEAT / 2, ships
                )
            lns.moves.proposals.barred = ()
        if self.design.crossover:
            cross(lns, donor)
        if space.rank < (best.unplaced, best.cost + 0.3 * lns.scale):
            self._improve(self.descent * _CHILD_WORK, _HEAT * lns.rng.choice((0.03, 0.1, 0.3, 1.0)))
        return lns.snapshot()

    def has_stalled(self, idle_generations: int, idle_work: float) -> bool:
        """A larger disruption or network is given longer."""
        generations, work = 10, self.descent + 100 * len(self.space.lots)
        if self.lns.rotations:
            generations, work = 10 + 3 * self.hit_calls, 40 * self._full_descent + 100 * len(self.space.lots)
        return min(idle_generations / generations, idle_work / work) >= self.design.patience
