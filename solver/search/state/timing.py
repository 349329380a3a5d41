"""Working memory for timing one vessel."""

from solver.search.compiler.records import record
from solver.search.compiler.tables import Grid, Stack, Table

MOST_SLOTS = 40  # of one stage. Timing a stage takes the square of their number.


@record
class Block:
    """A time in which other vessels take every berth of a port."""

    from_h: float
    to_h: float


@record
class Stage:
    """A call or a gate of the voyage being timed, with the stretch to it."""

    stop: int  # which one
    port: int  # the call's, or the gate
    work_h: float  # fitted to its cargo
    blocks: range  # in Timing.blocks
    nmi: float  # of the stretch
    transit_h: float  # of the stretch's hours, those that it is not under way
    fastest_h: float  # the stretch's hours at top speed
    slowest_h: float  # at the lowest speed that still saves anything
    sea_per_h: float  # under way
    cube: float  # beside that, the stretch costs this over the square of its hours under way
    idle_per_h: float  # at the stop
    # For the slack charge, which leaves local carbon out.
    plain_cube: float
    usual_fuel: float  # what the stretch would cost at the usual speed. 0 without a slack charge.
    queued_h: float  # already spent there
    # For a vessel that only waits: it would leave its transits time to reach the next call by then.
    due_h: float
    share_of_way: float  # the stretch's, of the miles left to that call
    bound_h: float  # its berth bound or, if it may be early, the soonest that the port takes it
    early_before_h: float  # a berth before this needs an early call

    # What cargo asks of its departure.
    depart_from_h: float  # it must not be sooner
    depart_by_h: float  # it must not be later
    hold_from_h: float  # from then on, a late departure counts as a hold
    wait_until_h: float  # no cargo gains by a later one
    first_kink: int  # of a list in order of time
    pieces: range  # in Timing.pieces

    # The berth times that are weighed.
    first_berth_h: float  # the soonest possible
    last_berth_h: float  # the latest allowed
    berth_h: float  # the best so far
    slot_count: int  # in its row of Timing.slots


@record
class Kink:
    """A time after which a departure costs more, or less."""

    at_h: float  # a departure at this very time does not pass it
    step: float  # once
    per_h: float  # for each hour after
    next: int  # the stage's next kink


@record
class Piece:
    """From one kink to the next, a departure costs base + per_h * departure_h."""

    from_h: float  # the kink that begins it
    base: float
    per_h: float
    ends_in_drop: bool  # the next kink makes a departure cheaper


@record
class Slot:
    """One berth time for a stage."""

    berth_h: float  # the port is open then
    departure_h: float  # that follows
    latest_arrival_h: float  # to be through the queue by berth_h
    cost: float  # of the cheapest chain of slots that ends here
    parent: int  # the slot before it in that chain


@record
class Timing:
    keeps_connections: bool  # connections are bounds, and not prices
    connection_weight: float  # otherwise, missing one costs this many times what leaving its itinerary does
    has_right_of_way: bool  # others take no berth, unless they must keep it
    cost: float  # of the times last drafted, or of the present ones if those are no dearer
    must_be_punctual: bool  # the vessel is not hit, and holds nowhere
    blocks: Stack[Block]  # by stage, in order of time
    stages: Stack[Stage]  # in the order sailed
    stage_at: Table[int]  # by place in the rotation
    kinks: Stack[Kink]  # of all stages
    pieces: Stack[Piece]  # by stage, in order of time
    slots: Grid[Slot]  # a row for each stage
