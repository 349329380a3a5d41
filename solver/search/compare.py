"""What each decision of a plan saves: the plan is mended without it, and the two are priced."""

import math
from itertools import product

import numpy as np

from solver.report.comparison import HOLD_MARGIN_H, CargoMove, Comparison, Comparisons
from solver.search.chromosome import Chromosome
from solver.search.kernels import paths, ripple, ruin, stowage
from solver.search.lns import Lns
from solver.search.repair import KEEP_ALL, repair
from solver.search.tables import CHARTER, LATE_H, LEAVE, REROUTE, SECOND_H
from solver.search.workspace import Workspace

_WEIGHTS = (1.0, KEEP_ALL, 0.0)  # weigh connections, keep them all, ignore them
_WORTH_A_CHANGE = 1e-4  # in scales


def compare_voyages(lns: Lns, plan: Chromosome, comparisons: Comparisons) -> Chromosome | None:
    """Fill in the comparisons that were asked for. Returns the best of them if it beats the plan."""
    space, cheaper = lns.space, None
    space.load(plan)
    lns.aim()
    space.run["precision_h"], space.run["least_gain"] = 4 * SECOND_H, 1e-7 * lns.scale
    ledger, to_beat = space.ledger(), plan.cost - _WORTH_A_CHANGE * lns.scale
    asked = sorted(
        comparisons.voyages, key=lambda key: key[0] not in ("omit", "swap")
    )  # in case time is short
    for weight, (kind, call) in product(_WEIGHTS, asked):
        if lns.should_stop():
            break
        best = comparisons.voyages[kind, call]
        mark = space.begin()
        whole = _take_back(lns, kind, space.call_number[call], weight) and not space.run["unplaced"]
        if whole and (best is None or space.cost - plan.cost < best.extra_cost):
            extra = {key: value - ledger[key] for key, value in space.ledger().items()}
            comparisons.voyages[kind, call] = Comparison(space.cost - plan.cost, extra)
            if space.cost < to_beat:
                cheaper, to_beat = space.save(), space.cost
        space.undo(mark)
        space.forget()
    return cheaper


def _take_back(lns: Lns, kind: str, call: int, weight: float) -> bool:
    """Mend the plan without one decision. False if the rules leave no other choice."""
    space, ship = lns.space, lns.space.ship_of[call]
    record, calls = space.tables.calls[call], space.rotation(ship)
    if kind == "hold":
        held_until_h = record["depart_h"]
        ruin.leave_without(space.tables, call, HOLD_MARGIN_H)
        ripple.ask_replan(space.tables, ship)
        return repair(space, weight, thorough=True) and bool(record["depart_h"] < held_until_h - LATE_H)
    if kind != "speed_up":
        if ship not in lns.rotations:
            return False
        calls = tuple(c for c in calls if c != call)
        if kind == "omit":
            calls = lns.rotations[ship].reinstated(calls, call)
        elif kind == "swap":  # behind every call that it passed
            place = max(i for i, c in enumerate(calls) if c < call) + 1
            calls = (*calls[:place], call, *calls[place:])
        if not lns.rotations[ship].allows(calls):
            return False
    record["unhurried"] = kind == "speed_up"
    whole = space.rotate(calls)
    if whole and kind in ("omit", "swap"):
        ruin.rebook(space.tables, ship, 1.0)
    whole = whole and repair(space, weight, thorough=True)
    record["unhurried"] = False
    return whole


def compare_cargo(space: Workspace) -> list[CargoMove]:
    """Each changed itinerary beside the best other, at the plan's times and in the room that it leaves."""
    s, strategies = space.tables, int(space.run["strategies"])
    on_path: dict[int, list[int]] = {}
    for lot in np.flatnonzero(s.lots["path"] >= len(s.groups)).tolist():
        on_path.setdefault(int(s.lots[lot]["path"]), []).append(lot)
    moves = []
    for p, lots in on_path.items():
        space.keep_room()
        paths.appraise(s, p)
        group, teu, unit, needs = (s.paths[p][key].item() for key in ("group", "flow_teu", "unit", "needs"))
        paths.appraise(s, group)
        booking = s.paths[group]
        if booking["miss_h"] == 0 and paths.allowed(s, group) and paths.has_room(s, group, teu, p):
            other = group
        else:
            space.run["strategies"] = strategies & ~(needs & LEAVE or needs & CHARTER or needs & REROUTE)
            other = stowage.best_path(s, group, teu, p, math.inf, True) if needs else -1
            space.run["strategies"] = strategies
        moves.append(
            CargoMove(
                cargo=sorted(space.lots[lot].id for lot in lots),
                teu=teu,
                cost=teu * float(s.paths[p]["fixed"] - (booking["fixed"] if booking["needs"] == 0 else 0.0)),
                other=space.itinerary(other) if other >= 0 else None,
                extra_cost=teu * (float(s.paths[other]["unit"]) - unit) if other >= 0 else None,
            )
        )
    return moves
