"""What each decision of a plan saves: the plan is mended without it, and the two are priced."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from solver.report.comparison import HOLD_MARGIN_H, CargoMove, Comparison, Comparisons
from solver.search.kernels import paths, ripple, ruin, state, stowage
from solver.search.lns import Lns
from solver.search.repair import repair
from solver.search.tables import CHARTER, LATE_H, LEAVE, REROUTE
from solver.search.workspace import Workspace

_WEIGHTS = (1.0, 0.0, 1e3)  # weigh connections, ignore them, keep them all


def compare_voyages(lns: Lns, comparisons: Comparisons) -> bool:
    """Fill in the comparisons that were asked for. If one turns out cheaper than the plan, the plan
    becomes that one, and this returns False."""
    space = lns.space
    ledger, cost, sound = space.ledger(), space.cost, True
    for kind, name in comparisons.voyages:
        call = space.call_number[name]
        best: Comparison | None = None
        for weight in _WEIGHTS:
            move = _without(lns, kind, call, weight)
            if move is None or lns.should_stop():
                break
            mark = space.mark()
            state.begin(space.tables)
            if move() and space.rank[0] == 0 and (best is None or space.cost - cost < best.extra_cost):
                other = space.ledger()
                best = Comparison(space.cost - cost, {key: other[key] - ledger[key] for key in ledger})
                if best.extra_cost < -space.run["least_gain"]:
                    lns.on_plan(space.save())
                    sound = False
            space.undo(mark)
            space.forget()
        comparisons.voyages[kind, name] = best
    return sound


def _without(lns: Lns, kind: str, call: int, weight: float) -> Callable[[], bool] | None:
    """The move that takes a decision back, or None if the rules leave no other choice."""
    space, ship = lns.space, lns.ship_of[call]
    if kind == "speed_up":
        return partial(_unhurried, space, ship, call, weight)
    if kind == "hold":
        return partial(_punctual, lns, ship, call, weight)
    rotations, calls = lns.rotations.get(ship), space.rotation(ship)
    if rotations is None:
        return None
    rest = [c for c in calls if c != call]
    other = tuple(rest) if kind == "wait" else rotations.reinstated(rest, call)
    if kind == "swap":  # behind every call that it passed
        place = max(i for i, c in enumerate(rest) if c < call) + 1
        other = (*rest[:place], call, *rest[place:])
    return partial(_sail, space, ship, other, weight) if other and rotations.allows(other) else None


def _sail(space: Workspace, ship: int, calls: tuple[int, ...], weight: float) -> bool:
    space.draft_rotation(ship, calls)
    return ruin.rotate(space.tables, ship, False) and repair(space, weight, 1.0, thorough=True)


def _unhurried(space: Workspace, ship: int, call: int, weight: float) -> bool:
    space.tables.calls[call]["unhurried"] = True
    whole = _sail(space, ship, tuple(space.rotation(ship)), weight)
    space.tables.calls[call]["unhurried"] = False
    return whole


def _punctual(lns: Lns, ship: int, call: int, weight: float) -> bool:
    """Leave without the cargo that is waited for."""
    space, record = lns.space, lns.space.tables.calls[call]
    held_until_h = record["depart_h"]
    ruin.leave_without(space.tables, call, HOLD_MARGIN_H)
    ripple.ask_replan(space.tables, ship)
    return repair(space, weight, 1.0, thorough=True) and bool(record["depart_h"] < held_until_h - LATE_H)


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
