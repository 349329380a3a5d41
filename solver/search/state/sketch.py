"""Working memory for estimating one vessel's rotations, while the rest of the plan stands still.

A call is a stop that is no gate, counted from the vessel's first. Each has a stage of that number.
"""

from solver.search.compiler.records import Int64, record
from solver.search.compiler.tables import Grid, Stack, Table

SHORTLIST_SIZE = 12  # a longer one lasts longer, and ends in less likely rotations


@record
class SketchedCall:
    # What the rules ask. Python fills these in.
    is_open: bool  # it may be made
    is_pinned: bool  # it must be made
    is_locked_with_last: bool  # it must be made and no call passes it, if the last published call is made
    is_locked_without_last: bool  # the same, if that is omitted

    # The cargo that counts on it.
    teu: float  # loaded and landed
    worth: float  # what that loses without the call
    loading_worth: float  # the part for cargo that is not there from the start, and so can be missed
    late_per_h: float  # what an hour's delay costs all of it

    # In the rotation being estimated.
    place: int  # NONE if it is not made
    stand_in: int  # if so, the call that handles its cargo, or NONE
    departure_h: float


@record
class Hop:
    """From one call to another."""

    route: int  # NONE where there is none
    nmi: float
    toll: float
    worth: float  # of the cargo that is loaded at the first and landed at the second
    # If the second stands in for the first, cargo pays this and takes this long to get there.
    stand_in_per_teu: float
    stand_in_h: float


@record
class Candidate:
    cost: float  # as estimated
    length: int  # of its row in Sketch.rotations
    key: Int64  # the same for the same rotation


@record
class Sketch:
    vessel: int  # the one sketched
    call_count: int  # its published and extra calls
    calls: Table[SketchedCall]
    hops: Grid[Hop]  # by call from and to. Row `call_count` is from the vessel's start.
    rotation: Stack[int]  # the calls of the one being estimated
    has_omission: bool  # in that one
    nmi: float  # likewise
    accepted: Stack[int]  # those of the one that the walk has come to
    candidates: Stack[Candidate]  # the shortlist, in no order
    rotations: Grid[int]  # a row of calls for each
