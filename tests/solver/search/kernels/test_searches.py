"""Whole searches, with every index checked."""

import math
from contextlib import suppress

import pytest

import solver
from solver.rules.case import Case
from solver.rules.legs import VesselLeg
from solver.search.evolution.crossover import graft
from solver.search.moves.repair import repair
from solver.search.moves.shortlists import ShortlistParameters
from solver.search.phases.booking import first_itineraries
from tests.networks import (
    at,
    cargo,
    charged_json,
    crowded_json,
    large_fleet_json,
    limited_json,
    line,
    one_way_json,
    random_json,
    records,
    vessel,
)
from tests.sea_networks import sea_json
from tests.solver.limited import full_berth, race
from tests.solver.search.workspaces import (
    assert_parcel_arrives_whole,
    assert_shortlists_change_no_plan,
    berths_with_a_longer_stay,
    cramp_log,
    cramp_store,
    waiting,
    wander,
    workspace,
)
from tests.solver.situations import (
    blocked_turn,
    breakdown,
    departures_h,
    late_feeder,
    late_start,
)
from tests.solver.voyages import blocked_channel, shut_canal


@pytest.mark.parametrize(
    ("network", "seeds"),
    [
        (random_json, 16),
        (crowded_json, 6),
        (one_way_json, 4),
        (large_fleet_json, 2),
        (limited_json, 24),
        (sea_json, 24),
    ],
)
def test_the_kernels_price_every_plan_on_their_way_as_the_audit_does(network, seeds):
    assert sum(wander(workspace(*network(seed)), seed, rounds=3, effort=250) for seed in range(seeds)) > seeds


@pytest.mark.parametrize("cramp", [cramp_log, cramp_store])
def test_a_search_that_runs_out_of_room_keeps_its_plans_sound(cramp):
    spaces = [workspace(*crowded_json(seed)) for seed in range(4)]
    shortages = [cramp(space) for space in spaces]
    assert sum(wander(space, seed, rounds=2, effort=250) for seed, space in enumerate(spaces)) > 2
    assert any(shortages)


@pytest.mark.parametrize("network", [random_json, crowded_json, limited_json, sea_json])
def test_every_phase_leaves_a_plan_that_passes_the_audit(network, caplog):
    plans = []
    for seed in range(2):
        snapshot, request = network(seed)
        with suppress(solver.NoValidPlan):
            plans.append(
                solver.recover(snapshot, request["events"], request["options"] | {"time_limit_s": 1.5})
            )
    assert plans
    assert not caplog.records


@pytest.mark.parametrize("network", [charged_json, one_way_json, limited_json, sea_json])
def test_a_shortlist_changes_no_plan(network):
    parameters = ShortlistParameters(most_steps=30)
    assert sum(
        assert_shortlists_change_no_plan(workspace(*network(seed)), seed, parameters) for seed in range(3)
    )


@pytest.mark.parametrize("network", [limited_json, sea_json])
def test_a_parcel_is_the_same_plan_at_the_same_cost(network):
    assert sum(assert_parcel_arrives_whole(network, seed, effort=250) for seed in range(3))


def test_a_stay_that_grows_pushes_back_those_behind():
    # tests/solver/search/test_pushing.py has the arithmetic.
    assert berths_with_a_longer_stay(waiting(full_berth())) == pytest.approx([24, 45, 65, 85])


def test_a_race_keeps_the_plan_sound():
    assert wander(waiting(race()), 0, rounds=3, effort=400) == 3


def test_a_feeder_hurries_and_the_next_vessel_holds():
    # 35 h are left for two passages. At 17.5 h each, an hour costs 1,600,000 / 17.5^3 = 299 and is worth 300.
    plan = late_feeder().solve("speed", max_generations=0, alternatives=False, time_limit_s=600)
    assert departures_h(plan, "B") == pytest.approx({"B1": 47.5, "B2": 75}, abs=0.1)


def test_a_swap_is_found_and_explained():
    plan = blocked_turn().solve("swap", max_generations=1, alternatives=False, time_limit_s=600)
    assert list(departures_h(plan)) == ["A1", "A3", "A2", "A4"]
    assert plan.actions[0].saving > 0


@pytest.mark.parametrize(
    ("situation", "total"), [(blocked_channel(), 1_130_800), (shut_canal(500), 3_941_900)]
)
def test_first_thoughts_find_the_substitute_and_the_way_round(situation, total):
    # tests/solver/search/test_voyages.py has the arithmetic.
    options = {"max_generations": 0, "alternatives": False, "time_limit_s": 600}
    assert solver.recover(*situation, options).cost.total == total


def test_a_graft_brings_the_donors_rotation_and_its_cargo():
    # Without Q, A pays 1,000 for the omission, and its cargo 2 + 10 a TEU to ride B.
    space = waiting(breakdown())
    parent = space.save()
    parent.itineraries[:] = 0  # as booked, 100 h late
    space.begin()
    assert space.rotate((0, 2, 3))
    assert repair(space)
    donor = space.save()
    space.load(parent)
    space.reprice()
    space.begin()
    assert graft(space, donor, [0], leeway=0.0, ceiling=math.inf)
    assert space.rotation(0) == (0, 2, 3)
    assert space.cost == pytest.approx(4 * 2000 + 1000 + 100 * 12)


def test_given_times_stand_and_the_rest_are_filled_in():
    calls = [{"id": "A1"}, {"id": "A2", "arrival": at(31)}, {"id": "A3", "berth": at(62)}]
    calls.append({"id": "A4", "departure": at(105)})
    decisions = {"vessels": [{"id": "A", "calls": calls}]}
    plan = solver.evaluate(*late_start(1), decisions, {"time_limit_s": 600}).plan
    assert departures_h(plan) == pytest.approx({"A1": 16, "A2": 41, "A3": 72, "A4": 105}, abs=0.001)


def test_a_first_booking_takes_the_vessel_that_is_on_time():
    fleet = [vessel("A", ("P", 50), ("Q", 80)), vessel("B", ("P", 0), ("Q", 30))]
    snapshot = line(vessels=fleet, cargo=[cargo("c", 100, "P", "Q", 45)])
    booked = first_itineraries(Case(*records(snapshot, {"events": []})), {"c"})
    assert booked == {"c": (VesselLeg("B", "B1", "B2"),)}
