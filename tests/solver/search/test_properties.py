"""Seeded random networks, with every kind of event and set of strategies."""

from contextlib import suppress
from itertools import combinations
from random import Random

import pytest

import solver
from solver.audit.check import audit
from solver.rules.case import Case
from solver.rules.schedule import schedule_of
from solver.search.state.store import POOL_SIZE
from tests.networks import (
    charged_json,
    crowded_json,
    large_fleet_json,
    limited_json,
    one_way_json,
    random_case,
    random_json,
)
from tests.sea_networks import sea_json
from tests.solver.search.workspaces import cramp_log, cramp_store, fill_pools, wander, workspace

AWKWARD = [crowded_json, one_way_json, large_fleet_json, limited_json, sea_json]
PLAIN = ("speed", "swap", "omit", "charter", "reroute")  # the rest need fields that random_case leaves out
SETS = [list(chosen) for size in range(6) for chosen in combinations(PLAIN, size)]


@pytest.mark.parametrize("strategies", SETS, ids="+".join)
def test_a_plan_passes_the_audit_and_is_no_worse_than_waiting(strategies, caplog):
    solved = 0
    for seed in range(4 * SETS.index(strategies), 1000):
        snapshot, events, options = random_case(seed)
        options = options.model_copy(update={"strategies": strategies, "alternatives": seed % 4 == 0})
        try:
            plan = solver.recover(snapshot, events, options)
        except solver.NoValidPlan:
            continue
        case = Case(snapshot, events, options)
        verdict = audit(case, schedule_of(plan, case.clock))
        assert (verdict.broken, verdict.total) == ([], pytest.approx(plan.cost.total, abs=0.01)), seed
        assert plan.cost.total <= plan.baselines.wait.total + 0.01, seed
        solved += 1
        if solved == 3:
            break
    assert solved == 3
    assert not caplog.records  # no plan had to be dropped for failing the audit


@pytest.mark.parametrize(
    ("network", "seeds"),
    [
        (random_json, 60),
        (limited_json, 100),
        (charged_json, 20),
        *((network, 20) for network in AWKWARD[:-1]),
    ],
)
def test_the_kernels_price_every_plan_on_their_way_as_the_audit_does(network, seeds):
    compared = sum(wander(workspace(*network(seed)), seed, rounds=8, effort=600) for seed in range(seeds))
    assert compared > 0.7 * 8 * seeds  # the rest left some cargo with no way


@pytest.mark.parametrize("cramp", [cramp_log, cramp_store])
def test_a_search_that_runs_out_of_room_keeps_its_plans_sound(cramp):
    spaces = [workspace(*crowded_json(seed)) for seed in range(20)]
    shortages = [cramp(space) for space in spaces]
    assert sum(wander(space, seed, rounds=8, effort=600) for seed, space in enumerate(spaces)) > 100
    assert sum(map(bool, shortages)) > 10


def test_a_search_with_full_pools_keeps_its_plans_sound():
    spaces = [workspace(*large_fleet_json(seed)) for seed in range(6)]
    for space in spaces:
        fill_pools(space)
    assert sum(wander(space, seed, rounds=4, effort=50_000) for seed, space in enumerate(spaces)) > 12
    assert sum(pool.size == POOL_SIZE for space in spaces for pool in space.state.store.pools) > 12


@pytest.mark.parametrize("network", AWKWARD)
def test_awkward_networks_get_plans_that_pass_the_audit_first_time(network, caplog):
    solved = 0
    for seed in range(8):
        snapshot, request = network(seed)
        with suppress(solver.NoValidPlan):
            plan = solver.recover(snapshot, request["events"], request["options"] | {"alternatives": False})
            assert plan.cost.total <= plan.baselines.wait.total + 0.01, seed
            solved += 1
    assert solved >= 5
    assert not caplog.records


@pytest.mark.parametrize("seed", range(300, 310))
def test_the_order_of_records_does_not_change_the_plan(seed):
    snapshot, request = random_json(seed)
    snapshot["costs"]["unserved_per_teu"] = 3000

    def solved():
        plan = solver.recover(snapshot, **request)
        return plan.model_dump(exclude={"search"}) | {"vessels": {v.id: v for v in plan.vessels}}

    first = solved()
    for records in (
        *(snapshot[key] for key in ("ports", "distances", "vessels", "cargo")),
        request["events"],
    ):
        Random(seed).shuffle(records)
    assert solved() == first


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_with_waterways_costs_the_same_when_it_is_handed_back(seed, caplog):
    snapshot, request = sea_json(seed)
    snapshot["costs"]["leave_short_per_teu"] = 2500  # so that there is a plan
    plan = solver.recover(snapshot, request["events"], request["options"])
    decisions = plan.model_dump(mode="json", include={"vessels", "cargo"})
    evaluation = solver.evaluate(snapshot, request["events"], decisions, request["options"])
    assert evaluation.plan.cost.total == pytest.approx(plan.cost.total, abs=0.02)
    assert plan.cost.total <= plan.baselines.wait.total + 0.01
    assert not caplog.records
