from itertools import count

import pytest

import solver
from solver.planning.budget import TimeBudget
from solver.search.moves.lns import Lns
from solver.search.watch import Watch
from tests.networks import china_coast
from tests.solver.search.workspaces import waiting
from tests.solver.situations import blocked_turn, breakdown

EVENTS = china_coast("xiamen-closure")["events"]


def test_left_alone_it_stops_when_it_stalls_and_its_trace_falls_to_the_result():
    plan = solver.recover(china_coast(), EVENTS, {"time_limit_s": 600})
    totals = [step.best_total for step in plan.search.trace]
    assert plan.search.stopped_by == "stall"
    assert totals == sorted(set(totals), reverse=True)
    assert (totals[0], totals[-1]) == pytest.approx((plan.baselines.wait.total, plan.cost.total), abs=0.02)


def test_generations_can_be_capped():
    search = solver.recover(china_coast(), EVENTS, {"max_generations": 3}).search
    assert (search.generations, search.stopped_by) == (3, "max_generations")


def test_with_no_time_at_all_the_answer_is_the_wait_plan():
    plan = solver.recover(china_coast(), EVENTS, {"time_limit_s": 1e-6})
    assert (plan.search.stopped_by, plan.saving_vs_wait) == ("time_limit", 0)


def test_a_cancel_gives_the_best_plan_so_far():
    polls, heard = count(), []
    plan = solver.recover(
        china_coast(), EVENTS, on_progress=heard.append, should_stop=lambda: next(polls) > 300
    )
    assert plan.search.stopped_by == "cancelled"
    assert plan.saving_vs_wait > 0
    assert plan.baselines.wait.total in [progress.best_total for progress in heard]


def test_a_cancel_before_there_is_any_plan_says_so():
    with pytest.raises(solver.Cancelled, match="before it had a plan"):
        solver.recover(china_coast(), EVENTS, should_stop=lambda: True)


@pytest.mark.parametrize(("spent_s", "left_s"), [(0, 40), (2, 37), (60, 30)])
def test_reading_the_input_counts_against_at_most_a_quarter_of_the_limit(spent_s, left_s):
    assert Watch(40, spent_s=spent_s).deadline_s == left_s


def test_no_effort_left_means_no_search():
    space = waiting(breakdown())
    lns = Lns(space, 0, 0.9 * space.cost, Watch(1), lambda _: None)
    before = space.effort
    lns.improve(-25.0, heat_stakes=0.0)
    assert space.effort == before


def test_work_that_must_be_done_gets_its_time_after_its_phase_has_ended():
    watch = Watch(600)
    with watch.until(0.0):
        with watch.at_least(300):
            assert not watch.is_up()
        assert watch.is_up()


def test_the_hasty_comparisons_are_made_though_the_audit_has_used_up_their_time(monkeypatch):
    monkeypatch.setattr(TimeBudget, "comparing_ends_s", 0.0)
    plan = blocked_turn().solve("swap", time_limit_s=600, max_generations=0, alternatives=False)
    assert plan.search.stopped_by == "time_limit"
    assert [action.saving > 0 for action in plan.actions if action.type == "swap"] == [True]
