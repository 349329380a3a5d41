"""How one member makes new plans: by descents, mutation, crossover, newcomers and tabu steps."""

from collections.abc import Sequence

from solver.search.chromosome import Chromosome, by_standing
from solver.search.evolution.parameters import Evolution
from solver.search.evolution.population import Population
from solver.search.evolution.tabu import TabuWalk
from solver.search.moves.lns import Lns

Share = Sequence[int] | None  # the vessels that a member works on, or None for all


class Breeder:
    def __init__(self, lns: Lns, seeds: Sequence[Chromosome], parameters: Evolution) -> None:
        self.lns = lns
        self.space = lns.space
        self.seeds = seeds
        self.parameters = parameters
        self.population = Population(parameters.population)
        self._tabu_walk = TabuWalk(lns)
        self._hit_calls = self._call_count(self.space.hit_vessels)
        self._first_effort = self.space.effort
        self._newcomers = 0
        self._spent_per_share = dict.fromkeys(parameters.shares, 0.0)
        descents = parameters.descents
        free_groups = int(self.space.state.manifest.groups.array["is_free"].sum())
        enough = descents.least_full + descents.full_per_hit_call * self._hit_calls
        enough += descents.full_per_free_group * free_groups
        self._full_descent = min(enough, parameters.most_effort * descents.most_share)

    @property
    def descent(self) -> float:
        """The effort that one gets by now."""
        descents = self.parameters.descents
        first = max(descents.first_share * self._full_descent, descents.least_first)
        grown = descents.growth * (self.space.effort - self._first_effort)
        return min(self._full_descent, max(first, grown))

    def _call_count(self, vessels: Sequence[int]) -> int:
        return sum(self.space.state.fleet.vessels[vessel].published_calls for vessel in vessels)

    def _improve(self, effort: float, heat_share: float, vessels: Share = None) -> None:
        if self.parameters.uses_lns:
            self.lns.improve(effort, self.parameters.heat_stakes * heat_share, vessels)

    def cross(self, donor: Chromosome) -> None:
        """Into the plan in the workspace."""
        if self.parameters.crossover:
            self.parameters.crossover.cross(self.lns, donor)

    def think(self, seed: Chromosome, share: Share, tolerance: float = 0.0) -> Chromosome:
        """The seed with those first thoughts that cost no more than that."""
        self.space.load(seed)
        self.lns.try_first_thoughts(tolerance, share)
        return self.lns.report()

    def go_downhill(self, plan: Chromosome, share: Share) -> Chromosome:
        """Briefly and with no heat, so that there is soon a good plan to show."""
        self.space.load(plan)
        self._improve(self.descent * self.parameters.descents.cold_share, 0.0, share)
        return self.lns.report()

    def reheat(
        self, parent: Chromosome, share: Share, heat_share: float, effort: float | None = None
    ) -> Chromosome:
        """A descent from some heat. Vessels that it leaves worse off go back to what they did before."""
        lns = self.lns
        self.space.load(parent)
        lns.proposals.forgive()
        self._improve(effort or self.descent, heat_share, share)
        better, worse = sorted((lns.report(), parent), key=by_standing)
        self.space.load(better)
        self.cross(worse)
        return lns.report()

    def child(self, generation: int, share: Share, effort_left: float) -> Chromosome:
        """Of the kind that is furthest behind with its share of the effort."""
        kind = min(self._spent_per_share, key=self._spent_per_share.__getitem__)
        before = self.space.effort
        if kind == "reheat":
            least = self.descent * self.parameters.descents.child_share
            heat_share = self.lns.rng.choice(self.parameters.reheat_shares)
            child = self.reheat(self.population.best, share, heat_share, max(effort_left, least))
        else:
            child = self._newcomer() if kind == "newcomer" else self._mutant(generation)
        self._spent_per_share[kind] += (self.space.effort - before) / self.parameters.shares[kind]
        return child

    def _newcomer(self) -> Chromosome:
        """A plan grown afresh from a seed, as a donor."""
        tolerances = self.parameters.opening_tolerances
        self._newcomers += 1
        tolerance = tolerances[self._newcomers % len(tolerances)]
        seed = self.seeds[-1]
        self.go_downhill(seed if tolerance is None else self.think(seed, None, tolerance), None)
        self._improve(self.descent, heat_share=1.0)
        newcomer = self.lns.report()
        self.population.admit(newcomer)
        self.space.load(self.population.best)
        return self._crossed(newcomer)

    def _mutant(self, generation: int) -> Chromosome:
        lns = self.lns
        parameters = self.parameters
        if generation % parameters.forgive_every == 0 and len(lns.rotations) > 1:
            lns.proposals.forgive()
        if parameters.uses_lns and generation % parameters.sweep_every == 0:
            self.space.load(self.population.best)
            lns.sweep(self.descent)
        elif parameters.uses_lns and len(lns.rotations) == 1 and lns.rng.random() < parameters.tabu_chance:
            self._take_tabu_steps()
        else:
            self.space.load(self.population.roulette(lns.rng))
            self._mutate()
        return self._crossed(self.population.roulette(lns.rng))

    def _crossed(self, donor: Chromosome) -> Chromosome:
        """The plan in the workspace, crossed with the donor. If it is promising, it gets a descent."""
        lns = self.lns
        parameters = self.parameters
        self.cross(donor)
        if self.space.standing < self.population.best.standing.plus(parameters.promising_stakes * lns.stake):
            effort = self.descent * parameters.descents.child_share
            self._improve(effort, lns.rng.choice(parameters.child_heat_shares))
        return lns.report()

    def _mutate(self) -> None:
        descents = self.parameters.descents
        vessels = self.parameters.mutation.mutate(self.lns)
        if vessels:
            effort = descents.mutant_per_call * self._call_count(vessels)
            effort *= 1 + self.descent / descents.mutant_doubles_at
            self._improve(effort, self.parameters.mutant_heat_share, vessels)
        self.lns.proposals.barred = ()

    def _take_tabu_steps(self) -> None:
        """From the best plan. Leaves the best one met on the way in the workspace."""
        self.space.load(self.population.best)
        met: list[Chromosome] = []
        while not met or (len(met) < self.parameters.tabu_steps and not self.lns.should_stop()):
            met.append(self._tabu_walk.step(self.population.best))
            self.population.admit(met[-1])
        self.space.load(min(met, key=by_standing))

    def has_stalled(self, idle_generations: int, idle_effort: float) -> bool:
        """A larger disruption or network is given longer."""
        patience = self.parameters.patience
        generations = patience.generations
        effort = patience.effort_per_cargo * len(self.space.numbers.cargoes)
        if self.lns.rotations:
            generations += patience.generations_per_hit_call * self._hit_calls
            effort += patience.full_descents * self._full_descent
        else:
            effort += self.descent * (patience.descents_with_berths if self.space.case.berths else 1)
        return min(idle_generations / generations, idle_effort / effort) >= patience.factor
