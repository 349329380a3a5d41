"""One search on several cores. The forks are real, and so are their deaths."""

import errno
import math
import os
import signal
import sys
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import solver
from solver.audit.check import audit
from solver.planning.replanning import decisions_in
from solver.rules.case import Case
from solver.rules.schedule import schedule_of
from solver.search.evolution.breeder import Breeder
from solver.search.evolution.parameters import Descents, Evolution
from solver.search.phases import comparisons
from tests.networks import cargo, closure, line, records, vessel
from tests.solver.limited import liner, network
from tests.solver.search.workspaces import waiting
from tests.solver.situations import Situation, breakdown, delay, late_start

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only on Linux does a search fork")

USUAL_OPTIONS = {"max_generations": 4, "time_limit_s": 60, "seed": 7, "alternatives": False}
OMISSION_SAVES = 2 * 470 * 100 - 1000  # in two_closed_calls: it is charged 1,000, and saves no miles


def busy_coast():
    """Six vessels follow each other to HUB's one berth, which closes for three days."""
    fleet, cargoes = [], []
    for i, name in enumerate("ABCDEF"):
        from_h = 12 * i
        ports = ("HOME", "HUB", "NEXT", "FAR")
        windows = [(port, from_h + 30 * place, from_h + 30 * place + 10) for place, port in enumerate(ports)]
        fleet.append(liner(name, *windows, max_speed_kn=24))
        cargoes += [
            cargo(f"{name}-near", 100 + 130 * i, "HOME", "HUB", from_h + 40, (f"{name}1", f"{name}2")),
            cargo(f"{name}-on", 200, "HUB", "NEXT", from_h + 70, (f"{name}2", f"{name}3")),
            cargo(f"{name}-far", 750 - 90 * i, "HOME", "FAR", from_h + 100, (f"{name}1", f"{name}4")),
        ]
    distances = [("HOME", "HUB", 400), ("HUB", "NEXT", 400), ("NEXT", "FAR", 400)]
    distances += [("HOME", "NEXT", 700), ("HUB", "FAR", 700), ("HOME", "FAR", 1000)]
    limits = {"HUB": {"berths": 1, "teu_per_hour": 110}, "NEXT": {"berths": 2, "teu_per_hour": 60}}
    snapshot = network(distances, fleet, cargoes, limits, reroute_per_teu=10)
    snapshot["charter"] = {"per_teu_nmi": 0.6, "speed_kn": 15, "co2_kg_per_teu_nmi": 0.2}
    return Situation(snapshot, [closure("HUB", 25, 100)])


def two_closed_calls():
    """On the line network, A and B would each be 470 h late at Q and at R, at 100 an hour."""
    fleet = [vessel(name, ("P", 0), ("Q", 30), ("R", 60)) for name in "AB"]
    for ship in fleet:
        ship["calls"][-1]["locked"] = True
    return Situation(line(vessels=fleet, costs={"late_call_per_hour": 100}), [closure("Q", 0, 500)])


def solve(threads=2, options=None, situation=None, **more):
    """The plan, which has passed an audit of our own."""
    snapshot, events = situation or busy_coast()
    options = {"threads": threads, **USUAL_OPTIONS, **(options or {})}
    plan = solver.recover(snapshot, events, options, **more)
    case = Case(*records(snapshot, {"events": events, "options": options}))
    verdict = audit(case, schedule_of(plan, case.clock))
    assert (verdict.broken, verdict.total) == ([], pytest.approx(plan.cost.total, abs=0.01))
    return plan


def without_the_clock(plan):
    return plan.model_dump(exclude={"search": {"elapsed_s", "first_plan_s", "trace"}})


def open_descriptors():
    return {link.name: os.readlink(link) for link in Path("/proc/self/fd").iterdir() if link.is_symlink()}


@pytest.fixture(autouse=True)
def forked(monkeypatch):
    """The ids of the forks made. None of them may be left, even as a zombie, nor any descriptor."""
    pids = []
    fork = os.fork

    def noted_fork():
        pids.append(fork())
        return pids[-1]

    monkeypatch.setattr(os, "fork", noted_fork)
    before = open_descriptors()
    yield pids
    for pid in pids:
        with pytest.raises(ChildProcessError):
            os.waitpid(pid, os.WNOHANG)
    assert open_descriptors().items() <= before.items()


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    """So the members swap plans as often, for a fraction of the work."""
    descents = Descents(least_first=1500, full_per_hit_call=0, full_per_free_group=0, mutant_per_call=50)
    monkeypatch.setattr("solver.search.evolution.hea.Evolution", partial(Evolution, descents=descents))
    monkeypatch.setattr("solver.search.phases.alternatives._EFFORT_PER_SECOND_OF_LIMIT", 30)


def in_forks(monkeypatch, owner, name, mishap):
    """The mishap befalls any fork that calls that function."""
    parent, function = os.getpid(), getattr(owner, name)

    def unlucky(*args, **named):
        if os.getpid() != parent:
            mishap()
        return function(*args, **named)

    monkeypatch.setattr(owner, name, unlucky)


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def fail():
    raise RuntimeError("out of luck")


def test_the_coast_has_enough_hit_vessels_to_deal_out_to_three():
    assert len(waiting(busy_coast()).hit_vessels) >= 3 * Evolution().least_share


@pytest.mark.parametrize("threads", [2, 3])
def test_the_same_seed_and_cores_give_the_same_plan(threads, forked, caplog):
    first, second = (solve(threads, {"alternatives": True}) for _ in range(2))
    assert without_the_clock(first) == without_the_clock(second)
    assert (first.search.threads, first.search.stopped_by) == (threads, "max_generations")
    assert first.saving_vs_wait > 0
    assert len(forked) >= 2 * (threads - 1)
    assert not caplog.records  # no plan failed the audit, and no fork failed


def test_one_core_makes_no_fork(forked):
    assert solve(1, {"alternatives": True}, breakdown()).search.threads == 1
    assert forked == []


def test_a_cancel_gives_the_best_plan_so_far(monkeypatch, caplog):
    bred, heard = [], []
    child = Breeder.child
    monkeypatch.setattr(Breeder, "child", lambda *args: bred.append(True) or child(*args))
    plan = solve(2, {"max_generations": 10**6}, on_progress=heard.append, should_stop=lambda: bool(bred))
    assert (plan.search.stopped_by, plan.search.generations) == ("cancelled", 1)
    assert plan.saving_vs_wait > 0
    assert plan.cost.total <= min(progress.best_total or math.inf for progress in heard) + 0.01
    assert not caplog.records


@pytest.mark.parametrize("threads", [2, 3])
def test_a_fork_that_is_killed_in_mid_search_costs_no_plan(threads, forked, monkeypatch):
    rounds = count()
    parent, reheat = os.getpid(), Breeder.reheat

    def reheat_after_a_kill(*args):
        if os.getpid() == parent and next(rounds) == 0:  # they have swapped plans by now
            os.kill(forked[0], signal.SIGKILL)
        return reheat(*args)

    monkeypatch.setattr(Breeder, "reheat", reheat_after_a_kill)
    plan = solve(threads)
    assert next(rounds) > 0
    assert plan.search.stopped_by == "max_generations"
    assert plan.saving_vs_wait > 0


def test_a_fork_whose_job_raises_is_logged_and_costs_no_plan(monkeypatch, caplog):
    in_forks(monkeypatch, Breeder, "reheat", fail)
    assert solve().saving_vs_wait > 0
    (record,) = caplog.records
    assert "one core fewer" in record.message
    assert "RuntimeError: out of luck" in record.message


@pytest.mark.parametrize("mishap", [die, fail])
def test_the_comparisons_of_a_lost_fork_are_made_by_its_parent(mishap, monkeypatch):
    in_forks(monkeypatch, comparisons, "_compare_all", mishap)
    plan = solve(2, {"strategies": ["omit"], "max_generations": 0}, two_closed_calls())
    assert [action.saving for action in plan.actions if action.type == "omit"] == [OMISSION_SAVES] * 2


def test_a_system_that_refuses_a_fork_costs_no_plan(monkeypatch, caplog):
    def refuse():
        raise OSError(errno.EAGAIN, "No more processes")

    monkeypatch.setattr(os, "fork", refuse)
    plan = solve(2, {"alternatives": True})
    assert plan.saving_vs_wait > 0
    assert all(alternative.total for alternative in plan.alternatives)
    assert "one core fewer: [Errno 11] No more processes" in caplog.text
    assert any("lost one of its cores" in warning for warning in plan.warnings)


def test_the_callers_functions_are_never_called_in_a_fork(tmp_path, forked, monkeypatch):
    monkeypatch.setattr("solver.search.watch._REPORT_EVERY_S", 0.0)

    def sign(name):
        (tmp_path / f"{name} {os.getpid()}").touch()
        return False

    options = {"max_generations": 0, "alternatives": True}
    solve(2, options, breakdown(), on_progress=lambda _: sign("progress"), should_stop=lambda: sign("stop"))
    assert forked
    assert {path.name for path in tmp_path.iterdir()} == {f"progress {os.getpid()}", f"stop {os.getpid()}"}


def test_a_replan_keeps_to_its_pins(caplog):
    # A must now wait for Q, and leaves P 5 h late. B keeps its omission.
    snapshot, events = two_closed_calls()
    options = {"strategies": ["omit"], "max_generations": 1}
    earlier = decisions_in(solve(1, options, two_closed_calls()))
    pins = {"make_calls": ["A2"], "keep_orders": ["B"]}
    plan = solve(2, options | {"pins": pins}, (snapshot, [*events, delay("A", 5)]), earlier=earlier)
    assert [[call.id for call in voyage.calls] for voyage in plan.vessels] == [
        ["A1", "A2", "A3"],
        ["B1", "B3"],
    ]
    assert plan.cost.total == 4 * 2000 + 1000 + (5 + 2 * 470) * 100
    assert plan.search.threads == 2
    assert not caplog.records


def test_the_lowest_co2_can_be_picked():
    # A leaves P 6 h late. At 10 kn its three passages burn 20 t each, and a tonne gives off 3 t.
    options = {"strategies": ["speed"], "max_generations": 0}
    cheapest = solve(2, options, late_start(10))
    cleanest = solve(2, options | {"pick": "lowest_co2"}, late_start(10))
    assert cleanest.emissions.co2_t == 3 * 20 * 3 < cheapest.emissions.co2_t
    assert cleanest.cost.total == 3 * 2000 + 100 * 6 * 10 > cheapest.cost.total


def test_alternatives_and_savings_come_back_from_their_forks(caplog):
    plan = solve(2, {"strategies": ["omit"], "max_generations": 0, "alternatives": True}, two_closed_calls())
    assert plan.cost.total == 2 * (2 * 2000 + 1000)
    assert [action.saving for action in plan.actions if action.type == "omit"] == [OMISSION_SAVES] * 2
    totals = {alternative.name: alternative.total for alternative in plan.alternatives}
    assert totals["speed"] == 2 * (2 * 2000 + 2 * 470 * 100)
    assert not caplog.records
