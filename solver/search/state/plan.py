"""The one plan that the kernels work on, and drafts of changes to it.

Its decisions are a visit for each stop and an itinerary for each cargo. The rest follows from those.
"""

from solver.search.compiler.records import Int64, record
from solver.search.compiler.tables import Grid, Stack, Table
from solver.search.state.constants import NONE
from solver.search.state.store import Leg


@record
class Visit:
    """What a plan does at a stop."""

    place: int  # in its vessel's rotation, from 0. NONE if it is not made.
    route: int  # the way in. NONE if it is not made.
    is_diverted: bool  # that is not the usual route
    carbon_per_t: float  # the local price on the way in
    work_h: float  # at the normal rate
    handling_teu: float  # the most that this work can load and land. Infinite where a port sets no limit.
    is_early: bool  # it may berth before its berth bound, and pays for that
    arrival_h: float  # off the port
    berth_h: float  # when work begins
    departure_h: float  # when work ends, and cargo counts as loaded and landed


@record
class Stowage:
    """The cargo at a stop."""

    aboard_teu: float  # on leaving
    net_teu: float  # loaded less landed
    handled_teu: float  # loaded and landed


@record
class Voyage:
    length: int  # stops made
    cost: float  # all but its cargo's
    cargo_cost: float  # what the cargo booked on it costs beyond its bookings, when the plan was last saved
    start_teu: float  # on board at as_of
    is_late: bool  # at some stop
    first_leg: int = NONE  # of those that carry cargo on it


@record
class Plan:
    visits: Table[Visit]  # by stop
    itineraries: Table[int]  # by cargo. NONE while it is unstowed.
    voyages: Table[Voyage]  # by vessel
    rotations: Table[int]  # each vessel's stops in the order made, from the start of its range of stops
    stowage: Table[Stowage]  # by stop
    cost: float  # without the unstowed cargo
    unstowed: int  # cargoes with no itinerary
    chartered_teu: float  # on scarce charters
    first_charter_leg: int = NONE  # of those
    version: Int64 = 1  # moves on whenever a visit changes


@record
class Quays:
    """The stops of each port that has a berth limit, whether or not they are made."""

    by_berth: Table[int]  # by port, in order of berth time
    by_departure: Table[int]  # by port, in order of departure
    is_stale: Table[bool]  # by port: a visit has changed since they were sorted
    unberthed: Stack[int]  # in the wait plan: the stops that have yet to be given a berth
    knock_on: Table[float]  # by stop: the hours that all vessels lose if it works an hour more, as last found


@record
class Foreign:
    """An itinerary from another search's store."""

    group: int
    legs: range  # in Draft.foreign_legs
    number: int  # in this store


@record
class Draft:
    """Decisions on their way into the plan or the store."""

    rotation: Stack[int]  # one vessel's stops, in order
    visits: Table[Visit]  # by stop
    itineraries: Table[int]  # by cargo
    cargoes: Stack[int]  # those that are to take their drafted itineraries, if not all are
    legs: Stack[Leg]  # of one itinerary
    foreign: Table[Foreign]
    foreign_legs: Table[Leg]
    miles: Grid[float]  # of one vessel, by its stops from and to. The last row is from its start.


@record
class Tally:
    """What one voyage adds up to, while it is being priced."""

    free_h: float  # when the vessel set off on the stretch that comes next
    next_gate: int  # the stop
    nmi: float  # sailed
    sea_h: float  # under way
    cubed_speed_h: float  # those hours, each times the cube of its speed
    still_h: float  # in which it burns port fuel
    waiting: float  # for idle hours, with the local carbon on port fuel
    sea_carbon: float  # at local prices
    slack: float  # fuel saved against the usual speed
    tolls: float  # of its waterways


@record
class Ledger:
    """A plan's cost by kind, and three more of its totals."""

    steaming: float  # sea fuel, its carbon, and miles
    waiting: float  # idle hours, port fuel and its carbon
    port_fees: float  # of the stops made
    tolls: float  # of waterways
    late_calls: float  # with late returns
    call_changes: float  # omissions, swaps, early and extra calls, and the shortcut and slack charges
    late_cargo: float  # loaded or delivered late
    handling: float  # transshipment, and leaving bookings
    charter: float  # hire and carbon
    haulage: float  # likewise
    unserved: float  # cargo left behind or short
    co2_t: float  # of own vessels, charters and haulage
    late_teu: float  # delivered late
    late_teu_h: float  # the same, times the hours
