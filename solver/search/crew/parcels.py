"""A plan on its way to another process, whose store numbers the itineraries differently."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.chromosome import Chromosome
from solver.search.kernels.importing import store_foreign
from solver.search.workspace import memory
from solver.search.workspace.space import Workspace


class Parcel(NamedTuple):
    plan: Chromosome
    # The itineraries that it uses, other than bookings.
    numbers: NDArray[np.int32]  # in the sender's store, in order
    groups: NDArray[np.int32]
    leg_counts: NDArray[np.int32]
    legs: NDArray[Any]  # all, end to end


def pack(space: Workspace, plan: Chromosome) -> Parcel:
    store = space.state.store
    numbers = np.unique(plan.itineraries[plan.itineraries >= len(space.numbers.groups)])
    used = store.itineraries.array[numbers]
    counts = used["legs_stop"] - used["legs_start"]
    starts_in_parcel = np.cumsum(counts) - counts
    legs = np.arange(counts.sum()) + np.repeat(used["legs_start"] - starts_in_parcel, counts)
    return Parcel(plan, numbers, used["group"], counts, store.legs.array[legs])


def unpack(space: Workspace, parcel: Parcel) -> Chromosome:
    """Its itineraries join the pools."""
    draft = space.state.draft
    ends = np.cumsum(parcel.leg_counts)
    draft.foreign.fill(group=parcel.groups, legs_start=ends - parcel.leg_counts, legs_stop=ends)
    draft.foreign_legs.fill_with(parcel.legs)
    memory.keep_store_ahead(space.state.store, len(parcel.numbers), len(parcel.legs))
    draft.legs.resize(0)
    if draft.legs.spare < parcel.leg_counts.max(initial=0):
        draft.legs.reserve(int(parcel.leg_counts.max()))
    store_foreign(space.state)
    itineraries = parcel.plan.itineraries.copy()
    is_moved = itineraries >= len(space.numbers.groups)
    places = np.searchsorted(parcel.numbers, itineraries[is_moved])
    itineraries[is_moved] = draft.foreign.array["number"][places]
    return replace(parcel.plan, itineraries=itineraries)
