"""The rule of thumb must be a planner that somebody would follow, or beating it says nothing."""

import pytest

from benchmarks import thumb
from solver.audit.check import audit
from solver.model.options import Options
from solver.rules.case import Case
from tests.networks import cargo, closure, hours, limited_json, line, random_json, records, vessel
from tests.solver.situations import delay, late_feeder


def plan_for(snapshot, events):
    return thumb.solve(*records(snapshot, {"events": events})[:2])


def ports_of(plan):
    return [call.port for call in plan.vessels[0].calls]


@pytest.mark.parametrize(("reopens_h", "ports"), [(270, "PQRS"), (271, "PRS")])
def test_it_drops_only_a_call_that_would_cost_over_ten_days(reopens_h, ports):
    # A should berth in Q at 30.
    assert ports_of(plan_for(line(), [closure("Q", 20, reopens_h)])) == list(ports)


def test_it_hurries_no_more_than_it_must():
    # A leaves P at 14, so 200 nmi in 16 h make Q's window: 800,000 / 16^2 = 3,125 for fuel in place of 2,000.
    plan = plan_for(line(), [delay("A", 4)])
    assert [call.speed_kn for call in plan.vessels[0].calls] == [0, 12.5, 10, 10]
    assert plan.cost.sea_fuel == pytest.approx(3125 + 2 * 2000)


def test_it_calls_next_door_and_hauls():
    lot = cargo("c", 100, "P", "Q", 200, ("A1", "A2"))
    snapshot = line(
        vessels=[vessel("A", ("P", 0), ("Q", 30), ("S", 150))],
        cargo=[lot],
        costs={"extra_call": 1000},
        haulage=[{"from": "R", "to": "Q", "per_teu": 3, "hours": 5, "co2_kg_per_teu": 0}],
    )
    snapshot["ports"][2]["teu_per_hour"] = 10
    plan = plan_for(snapshot, [closure("Q", 20, 900)])
    assert ports_of(plan) == ["P", "R", "S"]
    assert plan.vessels[0].calls[1].work_hours == 100 / 10
    assert plan.cost.haulage == 100 * 3


def test_a_late_vessel_takes_the_first_free_berth():
    # B has Q's one berth from 45 to 55. A, 20 h late, would be at work there in that time.
    snapshot = line(vessels=[vessel("A", ("P", 0), ("Q", 30)), vessel("B", ("Q", 45), ("R", 75))])
    snapshot["ports"][1]["berths"] = 1
    late, punctual = plan_for(snapshot, [delay("A", 20)]).vessels
    assert (hours(late.calls[1].berth), punctual.changed) == (55, False)


def test_cargo_that_misses_its_connection_takes_the_next_sailing_with_room():
    snapshot = late_feeder().snapshot
    snapshot["vessels"] += [
        vessel("C", ("Q", 200), ("R", 230), capacity_teu=99),
        vessel("D", ("Q", 300), ("R", 330)),
        vessel("E", ("Q", 400), ("R", 430)),
    ]
    (shipment,) = plan_for(snapshot, [delay("A", 100)]).cargo
    assert [leg.vessel for leg in shipment.legs] == ["A", "D"]


@pytest.mark.parametrize("network", [random_json, limited_json])
def test_its_plans_for_random_networks_pass_the_audit(network):
    for seed in range(40):
        snapshot, request = network(seed)
        snapshot["costs"] |= {"unserved_per_teu": 3000, "leave_short_per_teu": 3000}
        for lot in snapshot["cargo"]:
            lot.pop("deliver_from", None)  # a vessel may have to hold for it
        case = Case(*records(snapshot, request)[:2], Options())
        assert audit(case, thumb.schedule_for(case)).broken == [], seed
