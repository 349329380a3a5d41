"""The evolution's parameters, each with what it trades. The defaults are the product."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.search.evolution.crossover import Crossover
from solver.search.evolution.mutation import Mutation


@dataclass(frozen=True)
class Descents:
    """The LNS's effort. Short runs find good rotations soonest, and long ones pack cargo best."""

    # A full descent is enough to get from waiting to a good plan.
    least_full: float = 2_000
    full_per_hit_call: float = 300
    full_per_free_group: float = 200
    # So descents start as a share of that, and grow with the effort spent so far.
    first_share: float = 1 / 8
    least_first: float = 20_000
    growth: float = 1 / 6
    cold_share: float = 1 / 5  # of a descent, straight downhill first. More shows a better first plan, later.
    # The founder descends again while a round gains this much. Less breeds later.
    worthwhile_stakes: float = 0.04
    # Of the usual heat, for those rounds. Far from the best plan, more heat only slows.
    founder_heat_share: float = 0.4
    most_share: float = 1 / 4  # of a search that is limited in effort
    child_share: float = 0.08  # of a descent, for a promising child. More breeds fewer and better.
    # For a mutant, by the calls of its mutated vessels. More mends it better before it is judged.
    mutant_per_call: float = 600.0
    mutant_doubles_at: float = 2e5  # the descent at which that is doubled


@dataclass(frozen=True)
class Patience:
    """The search has stalled once these generations and effort bring no gain. More ends later, and lower."""

    factor: float = 1.0  # on all of the rest
    least_gain_stakes: float = 1e-3
    generations: int = 10
    generations_per_hit_call: int = 3  # only where a rotation can change, like the next
    full_descents: float = 40
    descents_with_berths: float = 10  # in place of those, where only turns at a berth can change
    effort_per_cargo: float = 100


@dataclass(frozen=True)
class Evolution:
    population: int = 6  # more keep more sets of rotations alive, and breed from the best less often
    # Of the effort, for each kind of child.
    shares: Mapping[str, float] = field(
        default_factory=lambda: {"newcomer": 0.2, "mutant": 0.5, "reheat": 0.3}
    )
    least_share: int = 2  # with fewer hit vessels for each member of a crew, all members work on all
    # For each newcomer in turn: how much it may lose by omitting the struck calls. None: it doesn't try.
    opening_tolerances: tuple[float | None, ...] = (0.0, math.inf, None)
    # Where a descent's annealing starts. Hotter leaves a dip more easily, and needs longer to cool.
    heat_stakes: float = 0.05
    mutant_heat_share: float = 0.5  # of that
    reheat_shares: tuple[float, ...] = (0.3, 1.0, 3.0)  # likewise, drawn from these
    child_heat_shares: tuple[float, ...] = (0.03, 0.1, 0.3, 1.0)  # likewise
    # A child this near to the best gets a descent. More wastes effort on worse.
    promising_stakes: float = 0.3
    # With one vessel to reorder, crossover has nothing to combine, so some generations take tabu steps.
    tabu_chance: float = 0.25
    tabu_steps: int = 10
    sweep_every: int = 30  # generations. A sweep misses no single step, and is slow.
    forgive_every: int = 10  # generations. More often tries old failures again sooner.
    mutation: Mutation = field(default_factory=Mutation)
    crossover: Crossover | None = field(default_factory=Crossover)
    descents: Descents = field(default_factory=Descents)
    patience: Patience = field(default_factory=Patience)
    uses_lns: bool = True  # benchmarks switch this and crossover off, to see what each earns
    most_effort: float = math.inf
