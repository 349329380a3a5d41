"""Lets a vessel keep its turn at a berth, by pushing back those behind it.

In a full port, a stay that grows by a minute no longer fits its gap. Left to timing alone, its vessel would
go to the end of the queue.
"""

import math

from solver.search.compiler.jit import kernel
from solver.search.kernels.changes import note_turn
from solver.search.kernels.timing import draft_best_times
from solver.search.kernels.turns import stays_in
from solver.search.state.constants import EPS_H, NONE, SECOND_H
from solver.search.state.timing import Stage
from solver.search.state.whole import State


@kernel
def _first_block_passed(state: State, stage: Stage, turn_ends_h: float) -> int:
    """Of those that last beyond the stage's turn. NONE unless it is drafted to berth as one of them ends."""
    berth_h = state.draft.visits[stage.stop].berth_h
    first_no = NONE
    for block_no in stage.blocks:
        to_h = state.timing.blocks[block_no].to_h
        if first_no == NONE and to_h > turn_ends_h + EPS_H:
            first_no = block_no
        if abs(to_h - berth_h) < SECOND_H:
            return first_no
    return NONE


@kernel
def _push_where_turn_is_lost(state: State, vessel_no: int) -> int:
    """At the first stop that would lose more by waiting than the others would by a push. Or NONE."""
    vessel = state.fleet.vessels[vessel_no]
    free_h = vessel.start_h
    for stage in state.timing.stages:
        visit = state.draft.visits[stage.stop]
        order = note_turn(state, stage.stop)
        soonest_h = max(free_h + stage.fastest_h, min(order.turn_h, visit.berth_h))
        free_h = soonest_h + stage.work_h
        block_no = _first_block_passed(state, stage, order.turn_ends_h)
        if block_no == NONE or order.turn_h == math.inf or order.pushes_from_h < math.inf:
            continue
        block = state.timing.blocks[block_no]
        from_h = max(block.from_h, order.turn_ends_h)
        stays = stays_in(block.to_h - from_h, stage.work_h)
        if stays * (soonest_h + stage.work_h - from_h) < visit.berth_h - soonest_h:
            order.pushes_from_h = from_h
            order.push_per_h = stays * vessel.delay_per_h
            return stage.stop
    return NONE


@kernel
def draft_times_in_turn(state: State, vessel_no: int) -> bool:
    """As draft_best_times, but with pushes wherever they look cheaper. The caller has others make way."""
    timing = state.timing
    is_better = draft_best_times(state, vessel_no)
    for _ in range(state.tuning.timing.most_pushes):
        cost = timing.cost
        stop_no = NONE if cost == math.inf else _push_where_turn_is_lost(state, vessel_no)
        if stop_no == NONE:
            break
        is_better = draft_best_times(state, vessel_no)
        if timing.cost >= cost:
            state.move.orders[stop_no].pushes_from_h = math.inf
            return draft_best_times(state, vessel_no)
    return is_better
