"""Writes a case's cargo into the state, with its bookings as the first itineraries."""

import math
from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.rules.cargo import Cargo
from solver.rules.cargo_charges import left_behind_per_teu, left_short_per_teu
from solver.rules.case import Case
from solver.rules.fleet import given_or
from solver.search.kernels.store import describe_bookings
from solver.search.state.constants import NONE
from solver.search.state.store import POOL_SIZE
from solver.search.state.whole import State
from solver.search.workspace.numbering import LEG_FIELDS, Numbering, distinct

Column = NDArray[Any]


def encode_cargo(state: State, case: Case, numbers: Numbering) -> None:
    columns = case.notes.recall("cargo columns", lambda: _Columns(case, numbers), numbers.required)
    is_free = np.array([case.is_free(cargo) for cargo in columns.firsts], dtype=bool)
    state.manifest.groups.fill(**columns.groups, is_free=is_free[columns.first_of_group])
    state.manifest.cargoes.fill(**columns.cargoes)
    state.manifest.priority.fill_with(columns.priority)
    _encode_bookings(state, numbers, columns)
    _index_bookings_by_vessel(state)
    _start_pools(state)
    describe_bookings(state)


def _edges(lists: Sequence[Sized]) -> NDArray[np.int64]:
    """Where each list would begin if all stood end to end, and where the last would end."""
    return np.cumsum([0, *map(len, lists)])


class _Columns:
    """What no event changes. Like cargoes are asked about only once."""

    def __init__(self, case: Case, numbers: Numbering) -> None:
        examples = [group[0] for group in numbers.groups]
        likes, self.first_of_group = distinct([cargo.like for cargo in examples])
        self.firsts = [case.cargoes[name] for name in likes]
        edges = _edges(numbers.groups)
        alike = _terms(case, numbers, self.firsts)
        self.groups: dict[str, Column] = {
            "cargoes_start": edges[:-1],
            "cargoes_stop": edges[1:],
            "origin": np.array([numbers.port[cargo.origin] for cargo in examples]),
            **{name: np.array(column)[self.first_of_group] for name, column in alike.items()},
        }
        teu = np.array([cargo.teu for cargo in numbers.cargoes])
        group = np.repeat(np.arange(len(examples)), np.diff(edges))
        self.cargoes: dict[str, Column] = {"teu": teu, "group": group}
        rank = {name: rank for rank, name in enumerate(case.cargoes)}  # by id
        is_ashore = self.groups["on_board"][group] == NONE
        ranks = np.array([rank[cargo.id] for cargo in numbers.cargoes])
        self.priority = np.lexsort((ranks, -teu, is_ashore))  # the last key counts first
        bookings = [cargo.booking for cargo in examples]
        self.booking_edges = _edges(bookings)
        self.legs, self.booked_legs = distinct([leg for booking in bookings for leg in booking])


def _terms(case: Case, numbers: Numbering, cargoes: Sequence[Cargo]) -> dict[str, Sequence[float]]:
    """The fields of a group that like cargoes share."""
    return {
        "destination": [numbers.port[cargo.destination] for cargo in cargoes],
        "on_board": [numbers.vessel[cargo.on_board] if cargo.on_board else NONE for cargo in cargoes],
        "ready_h": [cargo.ready_h for cargo in cargoes],
        "load_by_h": [cargo.load_by_h for cargo in cargoes],
        "deliver_from_h": [cargo.deliver_from_h for cargo in cargoes],
        "due_h": [cargo.due_h for cargo in cargoes],
        "late_per_teu_h": [cargo.late_per_teu_hour for cargo in cargoes],
        "left_behind_per_teu": [given_or(left_behind_per_teu(case, cargo), math.inf) for cargo in cargoes],
        "left_short_per_teu": [given_or(left_short_per_teu(case, cargo), math.inf) for cargo in cargoes],
    }


def _encode_bookings(state: State, numbers: Numbering, columns: _Columns) -> None:
    edges = columns.booking_edges
    state.store.itineraries.fill(
        group=np.arange(len(numbers.groups)), older=NONE, legs_start=edges[:-1], legs_stop=edges[1:]
    )
    legs = np.array([numbers.leg(leg) for leg in columns.legs]).reshape(-1, len(LEG_FIELDS))
    state.store.legs.fill(**dict(zip(LEG_FIELDS, legs[columns.booked_legs].T, strict=True)))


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
