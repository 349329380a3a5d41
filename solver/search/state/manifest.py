"""The cargo to be carried. No move changes it."""

from solver.search.compiler.records import record
from solver.search.compiler.tables import Table
from solver.search.state.constants import NONE


@record
class Group:
    """Cargo with the same booking, times and rate, which differs only in size."""

    cargoes: range  # in Manifest.cargoes, the largest first
    origin: int  # a port
    destination: int  # a port
    on_board: int  # the vessel that carries it at as_of
    ready_h: float  # at its origin
    load_by_h: float  # infinite if it has no such time
    deliver_from_h: float  # minus infinity if it has no such time
    due_h: float  # at its destination
    late_per_teu_h: float  # after due_h
    left_behind_per_teu: float  # infinite where it may not be
    left_short_per_teu: float  # likewise
    is_free: bool  # the rules let it leave its booking in any plan
    required: int = NONE  # the only itinerary that it may take, by a pin or a planner's decision


@record
class Cargo:
    teu: float  # it is never split
    group: int  # whose itineraries it may take


@record
class Manifest:
    groups: Table[Group]  # a group's booking is the itinerary with the group's own number
    cargoes: Table[Cargo]  # by group
    priority: Table[int]  # the cargoes, in the order in which the wait plan serves them
    booked_groups: Table[int]  # by vessel: a group for each leg that is booked on it
