"""The terms of a case: its clock, its prices, and what a plan may do."""

import math

from solver.search.compiler.records import record
from solver.search.compiler.tables import Grid

# Bits of a set of strategies. No request names LEAVE: it is on where not delivering has a price.
SPEED = 1
SWAP = 2
OMIT = 4
CHARTER = 8
REROUTE = 16
EARLY = 32
CUT = 64
DIVERT = 128
EXTRA_CALL = 256
HAUL = 512
LEAVE = 1024
STRATEGY_BITS = {
    "speed": SPEED,
    "swap": SWAP,
    "omit": OMIT,
    "charter": CHARTER,
    "reroute": REROUTE,
    "early": EARLY,
    "cut": CUT,
    "divert": DIVERT,
    "extra_call": EXTRA_CALL,
    "haul": HAUL,
}


@record
class Clock:
    offset_s: float  # the part of a second by which as_of misses a whole one


@record
class Prices:
    waiting_per_h: float  # of a vessel that is idle at sea
    late_loading_per_teu_h: float  # after a cargo's load_by
    reroute_per_teu: float  # for leaving a booking
    reroute_per_cargo: float  # likewise
    omit_call: float  # for each call omitted
    swap_call: float  # for each call pulled ahead
    early_call: float  # for each call that berths early. Infinite where none may.
    extra_call: float  # for each call that is added
    shortcut_share: float  # of what a changed rotation saves
    slack_share: float  # of the fuel that a vessel with an omission saves below its usual speed


@record
class Charter:
    speed_kn: float  # 0 where there are no charter terms
    lead_h: float  # before a new charter can leave
    co2_t_per_teu_nmi: float  # reported even where it is not priced
    is_all_inclusive: bool  # the lessor may pay for lateness
    available_teu: float = math.inf  # over all legs that are not booked
    per_teu: Grid[float]  # by port from and to: hire and carbon. Infinite where none can be had.
    by_price: Grid[int]  # a row for each port: all ports, that with the cheapest charter from there first


@record
class Allowed:
    strategies: int  # a set of the bits above
    late_cargo: bool = True  # off while a first booking seeks itineraries that are on time
