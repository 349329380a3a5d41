"""Every itinerary that the search has met. One is stored once, and its legs never change."""

from solver.search.compiler.records import Int64, record
from solver.search.compiler.tables import Grid, Stack, Table

MOST_LEGS = 16  # of an itinerary that the router finds
POOL_SIZE = 24  # a larger pool is slower to consult, and needs the router less often

# The kinds of leg.
VESSEL_LEG = 0
CHARTER_LEG = 1
HAUL_LEG = 2


@record
class Leg:
    kind: int  # one of the above
    vessel: int  # NONE unless it is a VESSEL_LEG, and so are the next two
    load: int  # a stop. NONE for cargo that is on board already.
    discharge: int  # a stop
    from_port: int  # NONE for cargo that is on board already
    to_port: int  # where it lands the cargo
    itinerary: int  # of which it is part
    is_booked: bool  # it needs no strategy
    available_h: float  # when the cargo can be loaded, as last appraised
    # The legs that carry cargo on one vessel form a list, which begins at Voyage.first_leg.
    # So do the scarce charters, from Plan.first_charter_leg.
    next: int
    previous: int


@record
class Itinerary:
    """One way to carry a group. With no legs, it leaves the cargo behind."""

    group: int  # whose cargo may take it
    legs: range  # in Store.legs
    older: int  # the group's itinerary that was stored before it
    vessels: Int64  # the set that it rides
    needs: int  # the set of strategies
    fixed_per_teu: float  # its cost whatever the times
    charter_per_teu: float  # the part of that which charters take
    haulage_per_teu: float  # the part that haulage takes
    hired_co2_t_per_teu: float  # the emissions of both
    unserved_per_teu: float  # the part that is paid for not delivering
    per_cargo: float  # what each cargo on it pays beside its cost by the TEU
    delivers: bool  # it has legs, and they end at the destination
    scarce_charters: int  # legs that take from Charter.available_teu. 0 where that has no limit.

    # Its appraisal at the plan's times.
    appraised_at: Int64  # the plan's version. The next three hold only while that is current.
    per_teu: float  # its cost, with lateness
    missed_h: float  # by how much it misses a time, at worst. Infinite if the rotations don't allow it.
    delivered_h: float  # at the destination

    # Its use in the plan.
    cargo_count: int  # cargoes on it
    teu: float  # their size

    # What the search has learnt.
    leaving_per_teu: float  # how much more cargo tends to cost once it has left it
    used_at: Int64  # Store.uses when it last served


@record
class Pool:
    """The itineraries that served a group lately."""

    size: int  # of its row in Store.pooled
    newest: int  # the group's last stored itinerary, pooled or not
    vessels: Int64  # the set that any of them has ridden
    loss: float  # the group's, when the search last took aim or since. If above 0 it stands in Move.losing.
    ports: Int64  # then, the set of those at which its cargo began, ended or changed legs
    is_affected: bool  # the group stands in Store.affected


@record
class Store:
    itineraries: Stack[Itinerary]  # the bookings first
    legs: Stack[Leg]  # by itinerary
    pools: Table[Pool]  # by group
    pooled: Grid[int]  # itineraries, a row for each group. The booking is always first.
    uses: Int64  # how often an itinerary has been pooled or has served
    affected: Stack[int]  # the groups that the disruption has reached in any plan so far
