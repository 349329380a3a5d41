"""The hybrid evolutionary algorithm of Meng, Wang, Jin and Han (2023), Section 5, on one core or several."""

from collections.abc import Callable, Sequence
from random import Random

from solver.model.plan import StoppedBy
from solver.search.chromosome import Chromosome, by_standing
from solver.search.crew.members import Member
from solver.search.evolution.breeder import Breeder
from solver.search.evolution.merging import merge
from solver.search.evolution.parameters import Evolution
from solver.search.moves.lns import Lns


def evolve(
    lns: Lns,
    seeds: Sequence[Chromosome],
    generations: float,
    on_generation: Callable[[], None],
    member: Member | None = None,
    parameters: Evolution | None = None,
) -> StoppedBy:
    """`lns` reports every plan; this returns why it stopped."""
    island = _Island(lns, seeds, member or Member(), parameters or Evolution())
    island.found()
    return island.breed(generations, on_generation)


class _Island:
    """One member's part. After each round, all members pool their gains and go on from the same best plan."""

    def __init__(self, lns: Lns, seeds: Sequence[Chromosome], member: Member, parameters: Evolution) -> None:
        self.lns = lns
        self.member = member
        self.parameters = parameters
        self.breeder = Breeder(lns, seeds, parameters)
        self.agreed = seeds[0]
        self._last_effort = lns.space.effort + parameters.most_effort
        self._common_rng = Random(lns.seed)  # every member draws the same from it

    def _may_go_on(self) -> bool:
        return self.lns.space.effort < self._last_effort and not self.lns.should_stop()

    def _deal_vessels(self) -> list[int] | None:
        """This member's share of the hit vessels for one round. None: it works on all."""
        vessels = self.lns.space.hit_vessels
        size = self.member.crew_size
        if size == 1 or len(vessels) < self.parameters.least_share * size:
            return None
        return self._common_rng.sample(vessels, len(vessels))[self.member.rank :: size]

    def _agree(self, own: Chromosome) -> None:
        """Each member merges the others' plans into its own, and the best of the results stands."""
        lns = self.lns
        population = self.breeder.population
        plans = self.member.swap(own)
        if len(plans) > 1:
            lns.space.load(own)
            lns.take_aim()
            for plan in plans:
                if plan is not own and not lns.watch.is_cancelled():
                    population.admit(plan)
                    merge(lns, self.agreed, plan)
                    self.breeder.cross(plan)
            plans = self.member.swap(lns.report())
        self.agreed = min(plans, key=by_standing)
        population.admit(self.agreed)
        lns.space.load(self.agreed)
        lns.report()

    def found(self) -> None:
        """The founder descends for as long as that gains much. Until then, breeding is a waste."""
        descents = self.parameters.descents
        share = self._deal_vessels()
        self._agree(self.breeder.think(self.agreed, share))
        self._agree(self.breeder.go_downhill(self.agreed, share))
        while self._may_go_on():
            before = self.agreed
            self._agree(self.breeder.reheat(before, self._deal_vessels(), descents.founder_heat_share))
            if self.agreed.standing > before.standing.plus(-descents.worthwhile_stakes * self.lns.stake):
                break

    def breed(self, generations: float, on_generation: Callable[[], None]) -> StoppedBy:
        """One child a generation."""
        space = self.lns.space
        breeder = self.breeder
        population = breeder.population
        generation = 0
        gained = self.agreed
        gained_in_generation = 0
        gained_at_effort = space.effort
        round_ends = space.effort + breeder.descent
        share = self._deal_vessels()
        while generation < generations and self._may_go_on():
            generation += 1
            population.admit(breeder.child(generation, share, round_ends - space.effort))
            on_generation()
            if space.effort >= round_ends or self.lns.should_stop():
                self._agree(population.best)
                round_ends = space.effort + breeder.descent
                share = self._deal_vessels()
            least_gain = self.parameters.patience.least_gain_stakes * self.lns.stake
            if population.best.standing < gained.standing.plus(-least_gain):
                gained = population.best
                gained_in_generation = generation
                gained_at_effort = space.effort
            is_leader = self.member.rank == 0  # it decides for all
            if is_leader and breeder.has_stalled(
                generation - gained_in_generation, space.effort - gained_at_effort
            ):
                return "stall"
        return "max_generations"
