"""The flat arrays that the kernels work on. Times are hours after as_of; -1 is "none".

A *group* is cargo with the same booking, times and rate, which differs only in size. A *path* is one
itinerary for a group; paths are stored once and never change, so a plan is just a place and times
for each call and a path for each lot. A group's *pool* holds the paths that served it lately.
"""

from typing import Any

import numpy as np

SECOND_H = 1 / 3600
EPS_H = 1e-7
EPS_TEU = 1e-7
EPS_COST = 1e-7
ON_TIME_H = 1.9 * SECOND_H  # the audit's two seconds of rounding, less a margin
LATE_H = 2.1 * SECOND_H

POOL = 24
SLOTS = 40
MAX_LEGS = 16
EVERY_SHIP = np.uint64(2**64 - 1)  # as a set of ships

SPEED, SWAP, OMIT, CHARTER, REROUTE, LEAVE = (1 << bit for bit in range(6))
STRATEGY_BITS = {"speed": SPEED, "swap": SWAP, "omit": OMIT, "charter": CHARTER, "reroute": REROUTE}

LEDGER = (
    *("steaming", "waiting", "port_fees", "late_calls", "call_changes"),
    *("late_cargo", "handling", "charter", "unserved", "co2_t", "late_teu", "late_teu_h"),
)
STEAMING, WAITING, PORT_FEES, LATE_CALLS, CALL_CHANGES = range(5)
LATE_CARGO, HANDLING, CHARTER_HIRE, UNSERVED, CO2_T, LATE_TEU, LATE_TEU_H = range(5, 12)


def _record(floats: str = "", words: str = "", ints: str = "", flags: str = "") -> np.dtype[Any]:
    kinds = ((floats, "f8"), (words, "u8"), (ints, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


RUN = _record(
    # Prices, and the part of a second by which as_of misses a whole one.
    "waiting_per_h late_loading omit_fee swap_fee reroute_fee shortcut_share unserved_fee "
    "hire_kn hire_lead_h hire_co2_t fastest_kn offset_s "
    # The plan's cost without its unplaced lots; effort spent, in about a microsecond a unit.
    "cost work "
    # The finest step of timing, the least gain worth a change, and the chances to look beyond the
    # pool and to lengthen a chain of trades.
    "precision_h least_gain explore explore_per_loss chain "
    # By how much the path that the router is seeking may miss a time.
    "grace_h",
    words="random changed epoch tick",
    ints="strategies unplaced n_paths n_legs n_listed n_focus n_waiting n_touched n_placed n_labels "
    "n_log n_call_log insisted",
    flags="all_inclusive punctual logging log_full timeline_stale",
)
PORT = _record("transship connection_h", ints="rate0 rate1 queue0 queue1 label")
SPAN = _record("start_h end_h value")
SHIP = _record(
    # sea_per_h + cube_per_h * speed**3 is what an hour at sea costs; the same in CO2 for the ledger.
    "capacity_teu start_teu start_h delay_h low_kn economic_kn top_kn sea_per_h cube_per_h port_per_h "
    "sea_co2_t cube_co2_t port_co2_t per_nmi worth_per_nmi published_worth cost rider_cost",
    ints="first size made leg booked0 booked1 rider rider_load rider_place visits",
    # A fixed ship's times are all given. The last five flags belong to the move under way.
    flags="hit fixed late touched replan settle retimed recall",
)
CALL = _record(
    "depart_h aboard_teu arrive_h berth_h net_teu eta_h etd_h work_h early_h fee late_per_h waiting_per_h "
    "from_start_nmi unhurried_kn queued_h target_h given_arrive_h given_berth_h given_depart_h",
    ints="ship port place rank",
    flags="alongside unhurried",
)
GROUP = _record(
    "ready_h load_by_h deliver_from_h due_h late_rate",
    words="ships",
    ints="origin destination aboard lot0 lot1 pooled newest kept",  # kept: the only path that it may take
    flags="free listed",  # free: the rules let it move whatever the plan
)
LOT = _record("teu key", ints="group path left", flags="waiting held")
PATH = _record(
    # Per TEU: `fixed` whatever the times, `unit` with lateness, `regret` what leaving it tends to cost.
    "unit miss_h fixed flow_teu regret hire hire_co2_t delivered_h",
    words="epoch ships used",
    ints="group leg0 leg1 lots needs older",
    flags="excuse",  # it was made so that a ship may hold sooner
)
# `start` and `end` are calls, or ports when `ship` is -1. Legs in use are linked by ship.
LEG = _record("ready_h", ints="ship start end path next previous", flags="booked")
LABEL = _record("cost ready_h", ints="port parent ship start end next")
UNDO = _record(ints="lot ship old")
TIMES = _record("arrive_h berth_h depart_h", ints="place")
STAGE = _record(
    "least_h best_h cube bound_h low_h high_h hold_h wish_h slope first_berth_h last_berth_h berth_h",
    ints="call term term0 term1 slots",
)
TERM = _record("at_h slope step", ints="next")
SLOT = _record("berth_h depart_h latest_h cost", ints="parent")

_INT, _FLOAT = np.dtype("i4"), np.dtype("f8")
LAYOUT: dict[str, tuple[np.dtype[Any], int]] = {
    "run": (RUN, 0),
    "ports": (PORT, 1),
    "spans": (SPAN, 1),
    "nmi": (_FLOAT, 2),
    "least_nmi": (_FLOAT, 2),  # [to, from], by any chain of passages
    "hire": (_FLOAT, 2),  # per TEU, with its carbon
    "ships": (SHIP, 1),
    "calls": (CALL, 1),
    "rotation": (_INT, 1),  # [ship.first + place] is a call
    "timeline": (_INT, 1),  # calls by departure
    "groups": (GROUP, 1),  # path number g is group g's booking
    "lots": (LOT, 1),  # by group, the largest first
    "priority": (_INT, 1),  # lots in the order in which the wait plan serves them
    "booked": (_INT, 1),  # groups by booked ship
    "pool": (_INT, 2),
    "paths": (PATH, 1),
    "legs": (LEG, 1),
    "listed": (_INT, 1),  # groups that the disruption has reached
    "focus": (_INT, 1),  # lots that moves pick from; the more a lot has lost, the more often it stands here
    "waiting": (_INT, 1),  # lots to be placed
    "placed": (_INT, 1),  # lots that this move placed
    "touched": (_INT, 1),  # ships that this move touched
    "log": (UNDO, 1),
    "call_log": (TIMES, 1),
    "new_times": (TIMES, 1),  # by call: times on their way into the plan
    "new_paths": (_INT, 1),  # by lot, likewise
    "draft": (LEG, 1),
    "labels": (LABEL, 1),
    "stages": (STAGE, 1),
    "terms": (TERM, 1),
    "kinks": (TERM, 1),
    "slots": (SLOT, 2),
    "ledger": (_FLOAT, 1),
}


class Tables:
    """Every array of LAYOUT, as attributes, both in Python and in kernels."""

    _numba_type_: Any

    def __init__(self) -> None:
        self._index = np.zeros((len(LAYOUT), 3), dtype=np.int64)
        self.address = self._index.ctypes.data
        self.allocate("run", 1)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)

    def allocate(self, name: str, *shape: int) -> Any:
        """A new array of zeros, which takes the place of the old."""
        dtype, dimensions = LAYOUT[name]
        array = np.zeros(shape, dtype=dtype)
        self._index[list(LAYOUT).index(name), : 1 + len(shape)] = array.ctypes.data, *shape
        setattr(self, name, array if dimensions else array[0])
        return array

    def grow(self, name: str, size: int) -> None:
        old = getattr(self, name)
        self.allocate(name, size)[: len(old)] = old
