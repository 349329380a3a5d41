"""tests/solver/limited.py has the networks."""

import math
from random import Random

import pytest

from solver.rules.work import needed_work_h
from solver.search.kernels import quays, ripple, turns, work
from solver.search.state.constants import NONE
from tests.networks import limited_json
from tests.solver.limited import one_berth
from tests.solver.search.workspaces import waiting, workspace


def blocks_h(space, stop):
    blocks = space.state.timing.blocks
    return [(blocks[block].from_h, blocks[block].to_h) for block in quays.blocks_now(space.state, stop)]


def berths_h(space):
    return [space.state.plan.visits[space.numbers.stop[call]].berth_h for call in ("A2", "B2", "C2")]


def test_stays_that_follow_each_other_make_one_block():
    # In the wait plan A is at berth from 72 to 92, C from 104 to 124, and B until 144.
    space = waiting(one_berth())
    assert blocks_h(space, space.numbers.stop["A2"]) == [(104, 144)]
    assert blocks_h(space, space.numbers.stop["B2"]) == [(72, 92), (104, 124)]


def test_lifted_vessels_take_their_turns_in_the_order_lifted():
    space = waiting(one_berth())
    space.begin()
    for call in ("B2", "A2", "C2"):
        turns.lift(space.state, space.numbers.stop[call], behind_h=math.inf)
    ripple.replan_vessels(space.state, first_weight=1.0, weight=1.0)
    assert berths_h(space) == [92, 72, 112]
    assert ripple.keeps_the_rules(space.state)


def test_a_vessel_that_gave_way_is_on_time_again_once_its_window_is_free():
    space = waiting(one_berth())
    for order in (("B2", "A2", "C2"), ("A2", "C2", "B2")):
        space.begin()
        for call in order:
            turns.lift(space.state, space.numbers.stop[call], behind_h=math.inf)
        ripple.replan_vessels(space.state, first_weight=1.0, weight=1.0)
    assert berths_h(space) == [72, 124, 104]


def test_a_vessel_with_right_of_way_displaces_the_one_ahead():
    space = waiting(one_berth())
    space.begin()
    space.state.move.right_of_way_chance = 1.0
    assert space.rotate(space.rotation(1))
    ripple.replan_vessels(space.state, first_weight=1.0, weight=1.0)
    # A's 20 h don't fit between B and C. It pushes C back by 8 h, rather than wait 32 h more itself.
    assert berths_h(space) == [92, 72, 112]


@pytest.mark.parametrize("seed", range(8))
def test_a_block_is_where_a_count_of_the_others_reaches_the_limit(seed):
    space = workspace(*limited_json(seed))
    state = space.state
    rng = Random(seed)
    made = [
        (stop, visit)
        for stop, visit in zip(state.fleet.stops, state.plan.visits, strict=True)
        if visit.place != NONE
    ]
    for number, own in enumerate(state.fleet.stops):
        others = [visit for stop, visit in made if stop.port == own.port and stop.vessel != own.vessel]
        berths = state.chart.ports[own.port].berths
        blocks = blocks_h(space, number)
        for time_h in (own.earliest_h + rng.uniform(0, 200) for _ in range(30)):
            at_berth = sum(visit.berth_h <= time_h < visit.departure_h for visit in others)
            assert any(from_h <= time_h < to_h for from_h, to_h in blocks) == (NONE != berths <= at_berth)


@pytest.mark.parametrize("seed", range(8))
def test_kernels_and_rules_agree_on_work_and_handling_is_its_inverse(seed):
    space = workspace(*limited_json(seed))
    case = space.case
    for number, call in enumerate(case.calls.values()):
        for teu in (0.0, 20.0, case.booked.handled_teu(call.id), 2000.0):
            needed_h = work.needed_work_h(space.state.fleet.stops[number], teu)
            assert needed_h == pytest.approx(needed_work_h(case, case.booked, call, teu))
            assert work.handling_teu(space.state, number, needed_h) >= teu - 1e-6
            if needed_h > call.work_h:
                assert work.handling_teu(space.state, number, needed_h) == pytest.approx(teu)
