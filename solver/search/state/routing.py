"""Working memory for routing one cargo."""

from solver.search.compiler.records import record
from solver.search.compiler.tables import Stack, Table

# The first two labels.
DELIVERY = 0  # the cheapest found so far
START = 1

# Charters to the destination are always weighed. These add others.
CHARTERS_FROM_ORIGIN = 0  # from there, to the ports that are near it or near the destination
CHARTERS_NEARBY = 1  # likewise from every port that the cargo can reach
EVERY_CHARTER = 2


@record
class Query:
    """What the router is asked for."""

    group: int  # of the cargo
    reroute_per_teu: float  # what leaving its booking costs, for a cargo of its size
    room_teu: float  # the room that it needs. With 0, room is ignored.
    leaving: int  # the itinerary that it is on, whose room counts as free
    charter_reach: int  # which charters are weighed: one of the constants above
    may_charter: bool  # some charter is allowed and has room
    most_charters: float  # scarce charter legs that there is room for
    may_miss_h: float  # by how much it may miss a time
    per_missed_h: float  # what a TEU is charged for that


@record
class Label:
    """The cargo can be ashore in a port from some time, at some cost."""

    port: int  # where
    available_h: float  # for another leg
    per_teu: float  # so far
    parent: int  # the label at which its last leg began
    charters: int  # scarce charter legs so far
    kind: int  # of that leg
    load: int  # that leg's, as in Leg
    discharge: int  # likewise
    next: int  # the next label in the same port


@record
class Ride:
    """The cheapest way to be on board a vessel, as far as the scan has come."""

    per_teu: float  # infinite if there is none
    label: int  # at which the cargo boards
    load: int  # the stop that loads it
    place: int  # of the stop that the vessel has just left
    # The cheapest way that boards in another zone, for where cabotage bars landing the first.
    other_per_teu: float
    other_label: int
    other_load: int


@record
class Sailing:
    """A stop as the scan reads it. These lie close together in memory, which visits and stops do not."""

    departure_h: float  # infinite if it is not made
    stop: int
    vessel: int
    port: int
    place: int  # as in Visit


@record
class Routing:
    query: Query  # the one being answered
    timeline: Table[Sailing]  # every stop but the gates, in order of departure
    is_timeline_stale: bool  # a visit has changed since it was sorted
    labels: Stack[Label]  # DELIVERY, START, then the rest
    first_labels: Table[int]  # by port: the start of its list
    rides: Table[Ride]  # by vessel
