"""The network of Meng et al. (2023). The totals come from an independent pricing of the same rules."""

import pytest

import solver
from tests.networks import china_coast

# The paper's Table 7: TEU loaded, less TEU discharged, at each call.
TABLE_7 = {
    "A": [650, 500, -1150, 340, 750, -1090],
    "B": [1400, 650, -2050, 900, -300, -600],
    "C": [900, 1660, -2560, 1600, 810, -2410],
    "D": [1350, 350, -1700, 700, 550, -1250],
    "E": [860, 850, -660, -200, -500, -350],
    "F": [1470, 800, -1820, -450, 550, -550],
    "G": [1800, -1600, -200, 1520, -500, -1020],
    "H": [1250, 250, -1500, 1170, -470, -700],
}


def recovered(name, **options):
    return solver.recover(china_coast(), china_coast(name)["events"], options)


def test_with_no_events_it_is_table_7():
    plan = solver.recover(china_coast(), [])
    assert {v.id: [c.loaded_teu - c.discharged_teu for c in v.calls] for v in plan.vessels} == TABLE_7
    assert plan.cost.total == pytest.approx(12_489_508.11, abs=1)
    assert plan.emissions.co2_t == pytest.approx(4762.07, abs=0.01)


def test_waiting_for_yingkou():
    assert recovered("yingkou-closure", method="wait").cost.total == pytest.approx(14_397_252.83, abs=10)


def test_with_yingkou_closed_a_to_f_are_unchanged_and_g_speeds_up():
    plan = recovered("yingkou-closure")
    assert [vessel.id for vessel in plan.vessels if vessel.changed] == ["G", "H"]
    assert any((action.type, action.vessel) == ("speed_up", "G") for action in plan.actions)
    assert plan.recovery_cost == pytest.approx(1_790_561, rel=1e-4)  # a mixed-integer model's optimum


def test_with_xiamen_closed_it_beats_a_simple_planner():
    assert recovered("xiamen-closure").recovery_cost <= 2_887_548
