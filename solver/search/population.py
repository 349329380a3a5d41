"""The plans that are bred from: the best found for each of a few different sets of rotations."""

from random import Random

import numpy as np

from solver.search.chromosome import Chromosome, by_rank

_SIZE = 6


class Population:
    def __init__(self) -> None:
        self.members: list[Chromosome] = []  # the best first

    @property
    def best(self) -> Chromosome:
        return self.members[0]

    def admit(self, child: Chromosome) -> None:
        """A child competes with any twin in call order, so that the elite can't crowd out the rest."""
        twins = [m for m in self.members if np.array_equal(m.order["place"], child.order["place"])]
        others = [member for member in self.members if member not in twins]
        self.members = sorted([*others, min([*twins, child], key=by_rank)], key=by_rank)[:_SIZE]

    def roulette(self, rng: Random) -> Chromosome:
        """By rank. The paper's 1 / total would be all but uniform, as most of the total never changes."""
        return rng.choices(self.members, [1 / rank for rank in range(1, len(self.members) + 1)])[0]
