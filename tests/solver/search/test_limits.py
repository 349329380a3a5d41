"""tests/solver/limited.py has the prices."""

from random import Random

import pytest

import solver
from tests.networks import cargo, closure, hours
from tests.solver.limited import cut_and_run, liner, longer_stay, network, one_berth, scarce_charter, storm
from tests.solver.search.workspaces import waiting
from tests.solver.situations import breakdown, delay


def berths_h(plan):
    return {call.id: hours(call.berth) for voyage in plan.vessels for call in voyage.calls}


def only(plan, kind):
    (action,) = (action for action in plan.actions if action.type == kind)
    return action


def test_the_dearer_cargo_berths_first_and_an_unhurt_vessel_gives_way():
    # B, A and C are 28, 68 and 8 h late, and idle as long: 104 h. They work 3 x 24 h.
    plan = solver.recover(*one_berth())
    assert [berths_h(plan)[call] for call in ("B2", "A2", "C2")] == [72, 92, 112]
    late_cargo = 2 * (3000 * 28 + 100 * 68)
    assert plan.cost.total == 3 * 48_000 + 72 * 200 + 104 * (400 + 5300) + late_cargo == 932_800
    assert "C: wait for HUB (C2), since no berth is free until A leaves." in plan.actions[2].text


def test_waiting_serves_the_first_come_around_the_windows_of_the_unhurt():
    # A came first. B would end at 112, inside C's window, so it waits until that is over.
    plan = solver.recover(*one_berth(), {"method": "wait"})
    assert [berths_h(plan)[call] for call in ("A2", "C2", "B2")] == [72, 104, 124]


def test_a_long_queue_is_served_by_what_an_hour_costs_each_vessel():
    # All twelve wait for HUB to reopen at 200 and work 10 h, so the dearest first is best (Smith's rule).
    sizes_teu = Random(0).sample(range(500, 6500, 500), 12)
    vessels = []
    cargoes = []
    for i, (name, teu) in enumerate(zip("ABCDEFGHIJKL", sizes_teu, strict=True)):
        vessels.append(liner(name, ("HUB", 20 + 10 * i, 30 + 10 * i), position={"to_go_nmi": 400}))
        cargoes.append(cargo(name, teu, "HOME", "HUB", 0, (None, f"{name}1")))
    snapshot = network([("HOME", "HUB", 400)], vessels, cargoes, {"HUB": {"berths": 1}})
    berths = berths_h(solver.recover(snapshot, [closure("HUB", 10, 200)]))
    dearest_first = sorted(cargoes, key=lambda booked: -booked["teu"])
    assert [berths[f"{booked['id']}1"] for booked in dearest_first] == list(range(200, 320, 10))


def test_a_vessel_berths_early_to_beat_a_closure():
    # It works 44 h, and has 12 h to spare between HOME and NEXT.
    plan = solver.recover(*storm())
    assert plan.cost.total == 2 * 48_000 + 44 * 200 + 12 * 400 + 5000 == 114_600
    assert [call.early for call in plan.vessels[0].calls] == [False, True, False]
    # Any berth from 24 to 33 costs the same. The soonest leaves 9 h before the closure, which is not tight.
    assert berths_h(plan)["A2"] == 24
    assert "since GALE closes on 3 Mar 05:00 UTC." in only(plan, "early").text
    assert "It must be done" not in only(plan, "early").text


def test_an_early_berth_with_little_to_spare_comes_with_a_warning():
    # A can't be there before 24, so it is done at 44 at best, and GALE closes at 46.
    plan = solver.recover(storm().snapshot, [closure("GALE", 46, 150)])
    assert berths_h(plan)["A2"] == 24
    assert "It must be done there by 2 Mar 22:00 UTC, when the port closes." in only(plan, "early").text


@pytest.mark.parametrize(
    ("per_cargo", "moved"), [(0, {"large", "small"}), (2000, {"large"}), (50_000, set())]
)
def test_a_charge_by_the_cargo_parts_the_large_from_the_small_on_one_booking(per_cargo, moved):
    # On A a TEU is 100 h late, at 1 an hour. On B it is 10 h late and pays 2, so moving gains 88 a TEU:
    # 44,000 for the large cargo and 880 for the small. Three passages of A and one of B cost 8,000.
    situation = breakdown(reroute_per_cargo=per_cargo)
    (lot,) = situation.snapshot["cargo"]
    situation.snapshot["cargo"] = [lot | {"id": "large", "teu": 500}, lot | {"id": "small", "teu": 10}]
    assert len(waiting(situation).numbers.groups) == 1
    plan = situation.solve("reroute")
    gains = {"large": 44_000 - per_cargo, "small": 880 - per_cargo}
    assert {shipment.id for shipment in plan.cargo if shipment.moved} == moved
    assert plan.cost.total == 8000 + 510 * 100 - sum(gains[name] for name in moved)
    assert plan.search.trace[-1].best_total == plan.cost.total  # the kernels' own figure


@pytest.mark.parametrize(("situation", "strategies"), [(storm(early_call=None), ["early"]), (storm(), [])])
def test_no_vessel_is_early_without_both_the_price_and_the_strategy(situation, strategies):
    assert hours(situation.solve(*strategies).vessels[0].calls[1].departure) == 150 + 3


def test_a_vessel_cuts_and_runs_and_the_patient_cargo_stays_behind():
    # The two vessels work 20 + 3 x 24 h, and A is 4 h early at NEXT.
    plan = solver.recover(*cut_and_run())
    assert plan.cost.total == 2 * 48_000 + 92 * 200 + 4 * 400 + 400 * 25 == 126_000
    assert (plan.vessels[0].calls[0].work_hours, only(plan, "cut").cargoes) == (20, ["patient"])
    assert "since A cuts its work short at GALE (A1)" in only(plan, "reroute").text


@pytest.mark.parametrize(("closes_h", "work_h"), [(23.9, 23.9), (24, 24)])
def test_a_cut_of_minutes_is_ordered_only_where_much_depends_on_it(closes_h, work_h):
    # A is an hour late. Leaving 10 TEU wins 6 min: 580 in late calls, less 250 for moving the cargo.
    # B's lateness makes the stake about 50,000, so that is under a hundredth of it.
    situation = cut_and_run()
    urgent, patient = situation.snapshot["cargo"]
    urgent |= {"teu": 2390, "late_per_teu_hour": 0}
    patient |= {"teu": 10}
    situation.snapshot["vessels"][1]["late_return_per_hour"] = 100_000
    events = [delay("A", 1), delay("B", 1), closure("GALE", closes_h + 1, 120)]
    plan = solver.recover(situation.snapshot, events, {"strategies": ["cut", "reroute"]})
    assert plan.vessels[0].calls[0].work_hours == pytest.approx(work_h)


def test_without_the_cut_strategy_the_vessel_is_trapped():
    assert hours(cut_and_run().solve("reroute").vessels[0].calls[0].departure) == 120 + 4


def test_cargo_beyond_the_windows_room_makes_a_longer_stay():
    # A lies 16 h off NEXT and works 26 h there, not 10, so it is 16 h late. The charter costs 120 a TEU.
    plan = solver.recover(*longer_stay())
    assert plan.vessels[0].calls[-1].work_hours == 26
    assert plan.cost.total == 2 * 48_000 + 10 * 200 + 32 * 400 + 16 * 5300 + 60_000 + 1600 * 120


def test_scarce_charter_room_goes_to_the_larger_cargo_and_the_other_is_left_short():
    # The vessels sail 1,400 nmi and work 44 h. A is 72 h idle, and as late at both calls.
    plan = solver.recover(*scarce_charter())
    vessels = 3.5 * 48_000 + 44 * 200 + 72 * (400 + 500 + 5300)
    assert plan.cost.total == vessels + 2 * 200 + 300 * 300 + 200 * (900 + 336 * 2) == 1_028_000
    assert (plan.undelivered_teu, plan.cargo[1].delivered) == (200, None)
    assert plan.warnings[0].startswith("200 TEU will not be delivered")
    assert only(plan, "leave").text.startswith("Land cargo small (200 TEU) at HUB, short of FAR")


def test_cargo_with_no_way_is_named_with_the_price_that_would_allow_a_plan():
    situation = longer_stay()
    situation.snapshot["charter"]["available_teu"] = 1000
    with pytest.raises(solver.NoValidPlan, match=r"cargo diverted.*available_teu.*costs.leave_short_per_teu"):
        solver.recover(*situation, {"pins": {"omit_calls": ["A1"]}})


def test_a_plan_that_crowds_a_port_with_no_berths_says_so():
    assert solver.recover(*one_berth(berths=None)).warnings == [
        "HUB has 2 vessels at berth at once on 4 Mar 00:00 UTC, where the published schedule never has more "
        "than 1. Set that port's berths, so that plans keep to what it can do."
    ]


def test_a_plan_that_rushes_a_port_with_no_rate_says_so():
    assert solver.recover(*longer_stay(teu_per_hour=None)).warnings == [
        "NEXT handles 260 TEU an hour at call A2, where the published schedule never asks more than 100. "
        "Set that port's teu_per_hour, so that plans keep to what it can do."
    ]
