"""Writes a case's cargo into the state, with its bookings as the first itineraries."""

import math
from collections.abc import Sequence, Sized

import numpy as np
from numpy.typing import NDArray

from solver.rules.cargo_charges import left_behind_per_teu, left_short_per_teu
from solver.rules.case import Case
from solver.rules.fleet import given_or
from solver.search.kernels.store import describe_bookings
from solver.search.state.constants import NONE
from solver.search.state.store import POOL_SIZE
from solver.search.state.whole import State
from solver.search.workspace.numbering import LEG_FIELDS, Numbering


def encode_cargo(state: State, case: Case, numbers: Numbering) -> None:
    _encode_groups(state, case, numbers)
    _encode_bookings(state, numbers)
    _index_bookings_by_vessel(state)
    _start_pools(state)
    describe_bookings(state)


def _edges(lists: Sequence[Sized]) -> NDArray[np.int64]:
    """Where each list would begin if all stood end to end, and where the last would end."""
    return np.cumsum([0, *map(len, lists)])


def _encode_groups(state: State, case: Case, numbers: Numbering) -> None:
    examples = [group[0] for group in numbers.groups]
    edges = _edges(numbers.groups)
    state.manifest.groups.fill(
        cargoes_start=edges[:-1],
        cargoes_stop=edges[1:],
        origin=[numbers.port[cargo.origin] for cargo in examples],
        destination=[numbers.port[cargo.destination] for cargo in examples],
        on_board=[numbers.vessel[cargo.on_board] if cargo.on_board else NONE for cargo in examples],
        ready_h=[cargo.ready_h for cargo in examples],
        load_by_h=[cargo.load_by_h for cargo in examples],
        deliver_from_h=[cargo.deliver_from_h for cargo in examples],
        due_h=[cargo.due_h for cargo in examples],
        late_per_teu_h=[cargo.late_per_teu_hour for cargo in examples],
        left_behind_per_teu=[given_or(left_behind_per_teu(case, cargo), math.inf) for cargo in examples],
        left_short_per_teu=[given_or(left_short_per_teu(case, cargo), math.inf) for cargo in examples],
        is_free=[case.is_free(cargo) for cargo in examples],
    )
    state.manifest.cargoes.fill(
        teu=[cargo.teu for cargo in numbers.cargoes],
        group=np.repeat(np.arange(len(examples)), np.diff(edges)),
    )
    turns = [(cargo.on_board is None, -cargo.teu, cargo.id) for cargo in numbers.cargoes]
    state.manifest.priority.fill_with(sorted(range(len(turns)), key=turns.__getitem__))


def _encode_bookings(state: State, numbers: Numbering) -> None:
    bookings = [group[0].booking for group in numbers.groups]
    edges = _edges(bookings)
    state.store.itineraries.fill(
        group=np.arange(len(bookings)), older=NONE, legs_start=edges[:-1], legs_stop=edges[1:]
    )
    legs = np.array([numbers.leg(leg) for booking in bookings for leg in booking])
    columns = legs.reshape(-1, len(LEG_FIELDS)).T
    state.store.legs.fill(**dict(zip(LEG_FIELDS, columns, strict=True)))


def _index_bookings_by_vessel(state: State) -> None:
    bookings = state.store.itineraries.array
    leg_groups = np.repeat(bookings["group"], bookings["legs_stop"] - bookings["legs_start"])
    leg_vessels = state.store.legs.array["vessel"]
    order = np.argsort(leg_vessels, kind="stable")
    state.manifest.booked_groups.fill_with(leg_groups[order])
    edges = np.searchsorted(leg_vessels[order], np.arange(len(state.fleet.vessels) + 1))
    state.fleet.vessels.array["booked_groups_start"] = edges[:-1]
    state.fleet.vessels.array["booked_groups_stop"] = edges[1:]


def _start_pools(state: State) -> None:
    store = state.store
    is_free = state.manifest.groups.array["is_free"]
    bookings = np.arange(len(is_free))
    store.pools.fill(newest=bookings, size=1, is_affected=is_free)
    store.pooled.allocate(len(bookings), POOL_SIZE)
    store.pooled.array[:, 0] = bookings
    store.affected.fill_with(np.flatnonzero(is_free))
    store.affected.reserve(len(bookings))
