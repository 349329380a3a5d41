"""The move under way: what it has yet to mend, and how to take it back."""

import math

from solver.search.compiler.records import Int64, record
from solver.search.compiler.tables import Stack, Table
from solver.search.state.constants import NONE
from solver.search.state.plan import Visit


@record
class Touch:
    """What the move has done to a vessel, and still owes it."""

    is_touched: bool  # it stands in Move.touched
    is_retimed: bool  # its visits have changed
    needs_replanning: bool  # new times that may give connections up
    needs_settling: bool  # new times that keep every connection
    may_miss_cargo: bool  # it has been replanned or retimed since its connections were last checked
    needs_recall: bool  # it is on time again, so its cargo must go back to its bookings
    was_lifted: bool  # it has been made to give way, so it may not make others do so
    restowed_teu: float  # put on it or taken off it since it was last settled
    awaited_worth: float  # of the cargo that it would miss by leaving as planned
    timings: int  # how often it has been timed in this round


@record
class Release:
    """A cargo that has been taken off its itinerary."""

    is_released: bool  # it stands in Move.released
    left: int  # the itinerary that it was on
    urgency: float  # the highest is stowed first
    expected: float  # what it will cost, at about the least
    is_held_for: bool  # in the wait plan: it has no other way, so its vessels hold for it


@record
class Order:
    """What the move demands of a stop."""

    forced_departure_h: float = math.nan  # NaN if it is free
    route: int = NONE  # for the way in, if the rotation is drafted now and it can be taken
    is_unhurried: bool  # its passage is sailed as if the speed strategy were off
    is_never_early: bool  # as if the early strategy were off
    is_never_cut: bool  # as if the cut strategy were off
    unannounced_h: float  # by how much its departure has moved since its vessel's partners were alerted
    # The stay that gives it its turn at the berth, until it is timed again. Infinite if it has no turn.
    turn_h: float = math.nan  # NaN while that is the plan's
    turn_ends_h: float
    # While it is timed: it keeps that turn, and from then on pushes back those behind it at this price.
    pushes_from_h: float = math.inf
    push_per_h: float
    is_lifted: bool  # it takes no berth until its vessel is timed again


@record
class Move:
    touches: Table[Touch]  # by vessel
    releases: Table[Release]  # by cargo
    orders: Table[Order]  # by stop
    touched: Stack[int]  # vessels whose times are to be looked at again
    released: Stack[int]  # cargoes to be stowed
    stowed: Stack[int]  # cargoes for which it has found or seen a new itinerary
    changed_vessels: Int64  # the set with new times or more room, which other cargo has yet to be offered
    new_ports: Int64  # likewise, the set that have gained a call, with those that a road leads to from there
    forced: int = NONE  # an itinerary whose connections timing must make, whatever they cost
    # Cargo may be stowed where the work has no time for it, at this many times Stop.overrun_per_teu.
    overrun_weight: float = math.inf
    right_of_way_chance: float  # that the first vessel replans as if it had every berth
    losing: Stack[int]  # groups that could be carried for less, and so are offered changes
    focus: Stack[int]  # cargoes that moves pick from. One stands here more often the greater its loss.


@record
class Step:
    """One change to the plan: to a cargo, or else to a vessel."""

    cargo: int  # NONE for a vessel's
    vessel: int  # its old visits are the last in UndoLog.visits
    old_itinerary: int  # the cargo's


@record
class UndoLog:
    is_on: bool  # changes are being logged
    steps: Stack[Step]  # the latest last
    visits: Stack[Visit]  # of every stop of each vessel changed

    # Once a change finds no room here, only the whole move can be taken back, and it must be.
    has_overflowed: bool
    first_visits: Table[Visit]  # the plan as it was when the log began. Filled in only on overflowing.
    first_itineraries: Table[int]  # likewise
