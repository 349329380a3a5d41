"""What each order to a vessel saves: the plan is mended without it, and the two are priced."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import NamedTuple

from solver.search.chromosome import Chromosome, by_standing
from solver.search.crew.errands import errand
from solver.search.crew.parcels import Parcel, pack, unpack
from solver.search.findings import HOLD_MARGIN_H, Comparison, Order
from solver.search.kernels import changes, holds, openings, routes
from solver.search.moves.lns import Lns
from solver.search.moves.repair import (
    IGNORE_CONNECTIONS,
    KEEP_CONNECTIONS,
    WEIGH_CONNECTIONS,
    repair,
    repair_hastily,
)
from solver.search.moves.rotations import Rotations, inserted, without
from solver.search.phases.runners_up import RunnersUp
from solver.search.state.constants import LATE_H, SECOND_H
from solver.search.state.terms import STRATEGY_BITS
from solver.search.workspace.space import Rotation, Workspace


class _Try(NamedTuple):
    """One way to mend the plan without an order."""

    weight: float  # of its vessel's connections
    is_hasty: bool = False

    def mend(self, space: Workspace) -> bool:
        if self.is_hasty:
            return repair_hastily(space, first_weight=self.weight)
        return repair(space, first_weight=self.weight, thorough=True)


_HASTY = _Try(WEIGH_CONNECTIONS, is_hasty=True)
_LEAST_HASTY_SHARE = 0.03  # of the time limit. They get this even after a slow audit.
# Each order is taken back with each of these too. More find cheaper ways without it, for fewer orders.
_THOROUGH = (_Try(WEIGH_CONNECTIONS), _Try(KEEP_CONNECTIONS), _Try(IGNORE_CONNECTIONS))
_WORTH_A_CHANGE_STAKES = 1e-4  # a plan without an order replaces the plan if it is this much cheaper
# Timing is nearly exact, or its error would pass for a small order's saving.
_PRECISION_H = 4 * SECOND_H
_LEAST_GAIN_STAKES = 1e-7
# So many orders get a short search, of this effort for each call of the vessel. More states truer savings.
_MOST_SECOND_LOOKS = 10
_SECOND_LOOK_PER_CALL = 400.0

_CHANGES_OF_ROTATION = ("omit", "swap", "divert", "extra_call")
_WORTH_A_SECOND_LOOK = (*_CHANGES_OF_ROTATION, "early", "cut")
_CHANGES_OF_WORK = ("cut", "longer_stay")
# The field of state.move.Order that keeps timing from giving each of these orders again.
_BARS = {"speed_up": "is_unhurried", "early": "is_never_early"}


def compare_orders(
    lns: Lns, plan: Chromosome, orders: Sequence[Order], met: RunnersUp, spare_effort: float, cores: int
) -> tuple[dict[Order, Comparison], Chromosome | None]:
    """The comparisons that there was time for, and the best plan among them if it beats this one.

    `spare_effort` is for each core's second look at the orders that seem to save the most.
    """
    space = lns.space
    weightiest_first = sorted(orders, key=lambda order: order.type not in _CHANGES_OF_ROTATION)
    cores = max(min(cores, len(orders)), 1)

    def compare_share(rank: int) -> tuple[dict[Order, Comparison], Parcel | None]:
        share = weightiest_first[rank::cores]
        found = _compare_all(lns, plan, share, met, spare_effort, math.ceil(_MOST_SECOND_LOOKS / cores))
        return found.by_order, pack(space, found.cheaper) if found.cheaper else None

    with ExitStack() as ending:
        errands = [
            errand(partial(compare_share, rank), lns.watch, is_aside=rank > 0) for rank in range(cores)
        ]
        results = [ending.enter_context(one) for one in errands]
        shares = [result() for result in results]
    cheaper = [unpack(space, parcel) for _, parcel in shares if parcel]
    by_order = {order: comparison for share, _ in shares for order, comparison in share.items()}
    return by_order, min(cheaper, key=by_standing, default=None)


def _compare_all(
    lns: Lns,
    plan: Chromosome,
    orders: Sequence[Order],
    met: RunnersUp,
    spare_effort: float,
    second_looks: int,
) -> "_Findings":
    """Every order gets a hasty comparison first, so that none goes without if time runs out."""
    space = lns.space
    space.load(plan)
    lns.take_aim()
    found = _Findings(space, plan, _WORTH_A_CHANGE_STAKES * lns.stake)
    with lns.watch.at_least(_LEAST_HASTY_SHARE * lns.watch.time_limit_s):
        _compare(lns, found, orders, _HASTY)
    _compare_with_those_met(found, orders, met)
    dearest_first = sorted(orders, key=found.cost_without, reverse=True)
    _compare(lns, found, dearest_first, _THOROUGH[0])
    _look_again(lns, found, met, spare_effort, second_looks)
    for attempt in _THOROUGH[1:]:
        _compare(lns, found, dearest_first, attempt)
    return found


class _Findings:
    """For each order, the cheapest plan that was met without it."""

    def __init__(self, space: Workspace, plan: Chromosome, least_gain: float) -> None:
        """`plan` is the one in the workspace."""
        self.space = space
        self.plan = plan
        self.by_order: dict[Order, Comparison] = {}
        self.cheaper: Chromosome | None = None
        self._ledger = space.ledger()
        self._to_beat = plan.cost - least_gain

    def cost_without(self, order: Order) -> float:
        known = self.by_order.get(order)
        return self.plan.cost + known.extra_cost if known else math.inf

    def note(self, *orders: Order) -> None:
        """The workspace holds a plan without these."""
        space = self.space
        bettered = [order for order in orders if space.cost < self.cost_without(order)]
        if space.state.plan.unstowed or not bettered:
            return
        extra = {line: amount - self._ledger[line] for line, amount in space.ledger().items()}
        self.by_order |= dict.fromkeys(bettered, Comparison(space.cost - self.plan.cost, extra))
        if space.cost < self._to_beat:
            self.cheaper = space.save()
            self._to_beat = space.cost


def _compare(lns: Lns, found: _Findings, orders: Sequence[Order], attempt: _Try) -> None:
    space = lns.space
    lns.take_aim()
    if not attempt.is_hasty:
        lns.time_to(_PRECISION_H, least_gain=_LEAST_GAIN_STAKES * lns.stake)
    for order in orders:
        if lns.should_stop():
            break
        mark = space.begin()
        if _take_back(lns, order, attempt):
            found.note(order)
        space.undo(mark)


def _compare_with_those_met(found: _Findings, orders: Sequence[Order], met: RunnersUp) -> None:
    lacking: dict[Chromosome, list[Order]] = defaultdict(list)
    for order in orders:
        other = met.without(order)
        if other and found.plan.cost < other.cost < found.cost_without(order):
            lacking[other].append(order)
    for other, its_orders in lacking.items():
        found.space.load(other)
        found.note(*its_orders)
    found.space.load(found.plan)


def _look_again(lns: Lns, found: _Findings, met: RunnersUp, effort: float, count: int) -> None:
    """Without the order, its vessel would not just carry on: it would call later, or omit another port."""
    space = lns.space
    weighty = [order for order in found.by_order if order.type in _WORTH_A_SECOND_LOOK]
    weighty.sort(key=found.cost_without, reverse=True)
    last_effort = space.effort + effort
    for order in weighty[:count]:
        if lns.should_stop() or space.effort >= last_effort:
            break
        vessel = space.vessel_of[space.numbers.stop[order.call]]
        if vessel in lns.rotations and _start_without(lns, order, found, met):
            enough = _SECOND_LOOK_PER_CALL * len(space.calls_of[vessel])
            with _ruled_out(lns, order):
                lns.improve(min(enough, last_effort - space.effort), heat_stakes=0.0, vessels=[vessel])
            found.note(order)
        space.load(found.plan)


def _start_without(lns: Lns, order: Order, found: _Findings, met: RunnersUp) -> bool:
    """Put the best plan known without it into the workspace."""
    other = met.without(order)
    if other and found.plan.cost < other.cost <= found.cost_without(order) + lns.stake * _LEAST_GAIN_STAKES:
        lns.space.load(other)
        return True
    lns.space.begin()
    is_whole = _take_back(lns, order, _THOROUGH[0])
    lns.space.forget()
    return is_whole


@contextmanager
def _ruled_out(lns: Lns, order: Order) -> Iterator[None]:
    """As the pins behind a planner's "don't" would."""
    space = lns.space
    stop = space.numbers.stop[order.call]
    vessel = space.vessel_of[stop]
    record = space.state.fleet.vessels[vessel]
    free, barred = lns.rotations[vessel], record.barred
    if order.type != "omit":
        record.barred |= STRATEGY_BITS[order.type]
    lns.rotations[vessel] = Rotations(space, vessel, also_made=[stop] if order.type == "omit" else [])
    yield
    lns.rotations[vessel], record.barred = free, barred


def _take_back(lns: Lns, order: Order, attempt: _Try) -> bool:
    """Mend the plan without one order. False if the rules leave no other choice."""
    space = lns.space
    stop = space.numbers.stop[order.call]
    vessel = space.vessel_of[stop]
    if (
        space.case.berths and attempt.weight == KEEP_CONNECTIONS
    ):  # one of the tries also keeps its turn at each berth
        space.state.move.right_of_way_chance = 1.0
    if order.type == "hold":
        return _leave_without_cargo(space, stop, attempt)
    if order.type in _CHANGES_OF_WORK:
        return _work_as_published(space, stop, attempt, was_cut=order.type == "cut")
    space.state.move.overrun_weight = 1.0
    if order.type in _BARS:
        with _barred(space, stop, _BARS[order.type]):
            return space.rotate(space.rotation(vessel)) and attempt.mend(space)
    if order.type == "divert":
        return _take_usual_route(space, stop) and attempt.mend(space)
    if vessel not in lns.rotations:
        return False
    stops = _rotation_without(lns.rotations[vessel], order, stop, space.rotation(vessel))
    if not lns.rotations[vessel].allows(stops) or not space.rotate(stops):
        return False
    if order.type in _CHANGES_OF_ROTATION:
        openings.rebook(space.state, vessel, share=1.0)
    return attempt.mend(space)


def _take_usual_route(space: Workspace, stop: int) -> bool:
    usual = routes.usual_route(space.state, space.stop_before(stop), stop)
    return space.rotate(space.rotation(space.vessel_of[stop]), routes={stop: usual})


def _rotation_without(rotations: Rotations, order: Order, stop: int, stops: Rotation) -> Rotation:
    """The alternative to waiting for a call is to omit it."""
    rest = without(stops, stop)
    if order.type == "omit":
        return rotations.reinstated(rest, stop)
    if order.type == "swap":
        last_passed = max(place for place, other in enumerate(rest) if other < stop)
        return inserted(rest, stop, last_passed + 1)
    return rest


def _leave_without_cargo(space: Workspace, stop: int, attempt: _Try) -> bool:
    visit = space.state.plan.visits[stop]
    held_until_h = visit.departure_h
    holds.release_awaited(space.state, stop, HOLD_MARGIN_H)
    changes.ask_replan(space.state.move, space.vessel_of[stop])
    return attempt.mend(space) and visit.departure_h < held_until_h - LATE_H


def _work_as_published(space: Workspace, stop: int, attempt: _Try, *, was_cut: bool) -> bool:
    """No call may overrun, or the cargo that comes back would undo the vessel's other cuts too."""
    with _barred(space, stop, "is_never_cut"):
        if not space.rework(stop, space.state.fleet.stops[stop].work_h):
            return False
        if was_cut:
            openings.rebook(space.state, space.vessel_of[stop], share=1.0)
        return attempt.mend(space)


@contextmanager
def _barred(space: Workspace, stop: int, bar: str) -> Iterator[None]:
    setattr(space.state.move.orders[stop], bar, True)
    yield
    setattr(space.state.move.orders[stop], bar, False)
