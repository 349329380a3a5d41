"""Crossover: a plan takes over vessels' rotations, with their cargo, from another plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.search.chromosome import Chromosome
from solver.search.kernels import openings
from solver.search.moves.lns import Lns
from solver.search.moves.repair import repair
from solver.search.state import effort
from solver.search.state.constants import NONE
from solver.search.workspace.space import Workspace, are_resailed, vessel_set


@dataclass(frozen=True)
class Crossover:
    # Vessels grafted together, in turn. Larger ones carry over changes that pay only together, more slowly.
    cluster_sizes: tuple[int, ...] = (1, 2, 3, 5)
    # One vessel alone is also grafted if a departure differs by this much. Less tries more in vain.
    noticeable_h: float = 0.5
    # A graft is built round a vessel that, with its cargo, costs this much less in the donor.
    least_gain_stakes: float = 0.005

    def cross(self, lns: Lns, donor: Chromosome) -> None:
        """Graft the vessels that do better in the donor, wherever that pays: each alone, and then together
        with those that it trades the most cargo with."""
        space = lns.space
        tried: set[frozenset[int]] = set()
        for size in self.cluster_sizes:
            vessels = self._differing_vessels(space, donor, times_count=size == 1)
            if len(vessels) <= size // 2:
                return
            gains = (space.vessel_costs() - donor.vessel_costs)[vessels]
            ties_teu = _ties_teu(space, donor, vessels) if size > 1 else np.eye(len(vessels))
            for first in np.argsort(-gains, kind="stable").tolist():
                if gains[first] < self.least_gain_stakes * lns.stake or lns.should_stop():
                    break
                cluster = [vessels[i] for i in _cluster(ties_teu, first, min(size, len(vessels)))]
                if frozenset(cluster) not in tried:
                    tried.add(frozenset(cluster))
                    lns.attempt(partial(graft, space, donor, cluster, lns.stake))

    def _differing_vessels(self, space: Workspace, donor: Chromosome, *, times_count: bool) -> list[int]:
        visits = space.state.plan.visits.array
        differs = are_resailed(visits, donor.visits)
        if times_count:
            apart_h = abs(visits["departure_h"] - donor.visits["departure_h"])
            differs |= (visits["place"] != NONE) & (apart_h > self.noticeable_h)
        vessels = set(space.state.fleet.stops.array["vessel"][differs].tolist())
        return sorted(vessels.intersection(space.hit_vessels))


def graft(space: Workspace, donor: Chromosome, vessels: Sequence[int], leeway: float, ceiling: float) -> bool:
    """With the cargo that rides them in either plan."""
    if not take_visits(space, donor, vessels, is_timed=True):
        return False
    planned = space.state.plan.itineraries.array
    differing = np.flatnonzero(donor.itineraries != planned)
    space.spend(len(planned) / effort.CARGOES_COMPARED_PER_UNIT)
    rides_one = _vessels_in_either(space, donor, differing) & vessel_set(vessels) != 0
    take_cargo(space, donor, differing[rides_one | (planned[differing] == NONE)])
    return repair(space, ceiling=ceiling, leeway=leeway)


def take_visits(space: Workspace, donor: Chromosome, vessels: Sequence[int], *, is_timed: bool) -> bool:
    """Whole rotations are taken, so every lock that the donor keeps is kept. False as for `rotate`."""
    for vessel in vessels:
        stops = slice(space.stops_of[vessel].start, space.stops_of[vessel].stop)
        space.state.draft.visits.array[stops] = donor.visits[stops]
        if not openings.rotate(space.state, vessel, is_timed=is_timed):
            return False
    return True


def take_cargo(space: Workspace, donor: Chromosome, cargoes: NDArray[np.intp]) -> None:
    """Each takes the donor's itinerary, if it can."""
    draft = space.state.draft
    draft.cargoes.resize(len(cargoes))
    draft.cargoes.array[: len(cargoes)] = cargoes
    draft.itineraries.array[cargoes] = donor.itineraries[cargoes]
    openings.adopt_itineraries(space.state)


def _vessels_in_either(space: Workspace, donor: Chromosome, cargoes: NDArray[np.intp]) -> NDArray[np.int64]:
    """For each of these cargoes, the set of vessels that it rides in the plan or in the donor."""
    vessels = space.state.store.itineraries.array["vessels"]
    either = np.zeros(len(cargoes), dtype=np.int64)
    for itineraries in (space.state.plan.itineraries.array[cargoes], donor.itineraries[cargoes]):
        either |= np.where(itineraries == NONE, 0, vessels[itineraries])
    return either


def _ties_teu(space: Workspace, donor: Chromosome, vessels: Sequence[int]) -> NDArray[np.float64]:
    """For each two vessels, the cargo that the plans route differently and that either plan puts on each."""
    differing = np.flatnonzero(donor.itineraries != space.state.plan.itineraries.array)
    either = _vessels_in_either(space, donor, differing)
    rides = np.array([either & vessel_set([vessel]) != 0 for vessel in vessels], dtype=float)
    teu = space.state.manifest.cargoes.array["teu"][differing]
    return np.asarray(np.einsum("ac,bc->ab", rides * teu, rides))


def _cluster(ties_teu: NDArray[np.float64], first: int, size: int) -> list[int]:
    """Positions in the matrix: from the first, each time the one most tied to those so far."""
    cluster = [first]
    while len(cluster) < size:
        pull_teu = ties_teu[cluster].sum(axis=0)
        pull_teu[cluster] = -1
        cluster.append(int(pull_teu.argmax()))
    return cluster
