import pytest

from solver import InvalidInput
from tests.solver.situations import breakdown, late_start, long_closure


def test_a_call_pinned_as_made_is_waited_for():
    plan = long_closure().solve("omit", pins={"make_calls": ["A2"]})
    # Q and S are 470 h late either way. Omitting R spares its 470 h, and 10 h of work.
    assert plan.vessels[0].omitted == ["A3"]
    assert plan.cost.total == 6000 + 1000 + (470 + 460) * 100


def test_a_call_pinned_as_omitted_is_omitted_though_waiting_is_cheaper():
    plan = late_start(per_teu_hour=0).solve("omit", pins={"omit_calls": ["A3"]})
    assert (plan.vessels[0].omitted, plan.cost.total, plan.baselines.wait.total) == (["A3"], 7000, 6000)
    assert any("as pinned" in action.text for action in plan.actions)


def test_pinned_cargo_stays_on_its_booking():
    plan = breakdown().solve("charter", "reroute", pins={"keep_cargo": ["c"]})
    assert (plan.cargo[0].moved, plan.recovery_cost) == (False, 10_000)


@pytest.mark.parametrize(
    ("pins", "words"),
    [
        ({"omit_calls": ["A4"]}, "it is locked"),
        ({"omit_calls": ["A2"], "make_calls": ["A2"]}, "is in make_calls too"),
        ({"keep_cargo": ["d"]}, 'keep_cargo is "d", which is not a known cargo'),
    ],
)
def test_a_pin_that_cannot_be_kept_is_refused(pins, words):
    with pytest.raises(InvalidInput, match=words):
        breakdown().solve("omit", pins=pins)


def test_a_vessel_that_is_not_hit_cannot_be_pinned_to_omit():
    situation = long_closure()._replace(events=[])
    with pytest.raises(InvalidInput, match="vessel A is not hit by these events"):
        situation.solve("omit", pins={"omit_calls": ["A2"]})
