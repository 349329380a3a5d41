"""A search takes the cores that it asks for, or those that no other plan is using."""

import errno
import os
import random
import socket
import subprocess
import sys
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

import solver
from solver.errors import Cancelled, InvalidInput
from solver.model.disruption import Disruption
from solver.model.options import Options
from solver.model.parse import parse
from solver.model.plan import Plan
from solver.model.studies import Study
from solver.planning import cores, machine
from solver.planning.cores import held_cores, searches_at_once
from solver.planning.hedging import local
from solver.planning.hedging.search import Hedging
from solver.planning.overruling import for_alternative
from solver.planning.recovery import Recovery
from solver.planning.replanning import pose
from solver.planning.studies import expand
from tests.triangle import at, closure, triangle

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere a search has one core")

FOG = closure("B", 30, 60, id="fog")
DOUBTED_FOG = FOG | {"possible_ends": [{"end": at(60), "chance": 0.5}, {"end": at(70), "chance": 0.5}]}
BRIEF = {"max_generations": 0, "time_limit_s": 600}


@pytest.fixture
def have_cores(monkeypatch, tmp_path):
    """Sets the cores of an idle machine, whose claims are real but apart from everybody else's."""
    monkeypatch.setattr(machine, "_CLAIM_PREFIX", f"makeway-test-{uuid.uuid4().hex}")
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    return lambda *numbers: monkeypatch.setattr(machine, "_affinity", lambda: set(numbers))


@pytest.fixture
def searches(monkeypatch):
    """The threads that each search is handed. It runs on one core, whatever they are."""
    handed, search = [], Recovery.search

    def noted(recovery):
        handed.append(recovery.options.threads)
        recovery.options = recovery.options.model_copy(update={"threads": 1})
        return search(recovery)

    take = cores.Cores.take
    monkeypatch.setattr(Recovery, "search", noted)
    monkeypatch.setattr(cores.Cores, "take", lambda held, asked, **_: take(held, asked))  # however small
    return handed


@contextmanager
def running(asked=None, **hints):
    with held_cores() as held:
        held.take(asked, **hints)
        yield held


def given(asked=None):
    with running(asked) as held:
        return held.count


def test_in_this_suite_no_second_core_is_free():
    assert given() == 1


@pytest.mark.parametrize(("usable", "taken"), [(1, 1), (3, 3), (4, 4), (5, 4)])
def test_by_default_it_takes_the_free_cores_up_to_four(have_cores, usable, taken):
    have_cores(*range(usable))
    assert given() == taken


def test_a_plan_on_a_full_machine_still_runs_and_still_counts(have_cores):
    have_cores(0, 1, 2)
    with ExitStack() as later:
        with running() as first:
            assert (first.count, later.enter_context(running()).count) == (3, 1)
        assert given() == 3 - 1
    assert given() == 3


def test_a_number_is_obeyed_above_the_free_cores_and_counts_against_others(have_cores):
    have_cores(0, 1, 2)
    with running(5) as held:
        assert (held.count, held.warnings, machine.claimed_cores(), given()) == (5, [], 5, 1)


def test_where_one_is_enough_the_rest_stay_free_unless_they_are_asked_for(have_cores):
    have_cores(0, 1, 2, 3)
    with running(is_one_enough=True) as small:
        assert (small.count, given()) == (1, 3)
    with running(2, is_one_enough=True) as small:
        assert (small.count, given()) == (2, 2)


def test_plans_that_come_and_go_are_counted_as_by_hand(have_cores):
    have_cores(*range(6))
    chance, plans = random.Random(0), []
    for _ in range(200):
        if plans and chance.random() < 0.6:
            plans.pop(chance.randrange(len(plans))).release()
            continue
        asked = chance.choice([None, None, 1, 2, 5])
        free = 6 - sum(plan.count for plan in plans)
        plans.append(cores.Cores())
        plans[-1].take(asked)
        assert plans[-1].count == (asked or min(max(free, 1), 4))
    for plan in plans:
        plan.release()
    assert machine.claimed_cores() == 0


def test_threads_that_start_together_never_take_more_than_there_are(have_cores):
    have_cores(*range(6))
    together = threading.Barrier(4)

    def plan(_):
        with held_cores() as held:
            together.wait()
            held.take(None)
            together.wait()
            return held.count

    with ThreadPoolExecutor(4) as threads:
        assert all(sum(threads.map(plan, range(4))) <= 6 for _ in range(20))


def test_the_cores_of_another_process_are_free_once_it_is_killed(have_cores):
    have_cores(0, 1, 2)
    script = (
        "import runpy, sys\n"  # the file alone, without the second that the package takes to import
        "machine = runpy.run_path(sys.argv[1])['claim_core'].__globals__\n"
        "machine.update(_CLAIM_PREFIX=sys.argv[2], _affinity=lambda: {0, 1, 2})\n"
        "claim = machine['claim_core']()\n"
        "print(flush=True)\n"
        "input()"
    )
    command = [sys.executable, "-c", script, machine.__file__, machine._CLAIM_PREFIX]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        assert given() == 2
        other.kill()
    assert given() == 3


def test_a_plan_that_is_bound_to_other_cores_does_not_count(have_cores):
    have_cores(0, 1)
    with running():
        have_cores(2, 3)
        assert given() == 2


@pytest.mark.parametrize(
    ("own", "files", "usable"),
    [
        ("0::/", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/", {"cpu.max": "250000 100000\n"}, 2),
        ("0::/", {"cpu.max": "50000 100000\n"}, 1),
        ("0::/", {"cpu.max": "max 100000\n"}, 6),
        ("0::/", {"cpu.max": "800000 100000\n"}, 6),
        ("0::/", {"cpu.max": ""}, 6),
        ("0::/a/b:c", {"a/b:c/cpu.max": "400000 100000\n", "a/cpu.max": "150000 50000\n"}, 3),
        ("0::/a", {"a/cpu.max": "max 100000\n", "b/cpu.max": "100000 100000\n"}, 6),
        ("3:cpuset:/\n2:cpu,cpuacct:/docker/1f", {"cpu/cpu.cfs_quota_us": "300000\n"}, 3),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1\n"}, 6),
        ("nonsense", {}, 6),
    ],
)
def test_a_containers_quota_counts_in_whole_cores(have_cores, tmp_path, own, files, usable):
    have_cores(*range(6))
    for name, text in {"own": own, "cpu/cpu.cfs_period_us": "100000\n", **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert (machine.usable_cores(), given()) == (usable, min(usable, 4))


def test_where_claims_cannot_be_read_the_default_is_one(have_cores, monkeypatch, tmp_path):
    have_cores(0, 1)
    monkeypatch.setattr(machine, "_SOCKETS", tmp_path / "missing")
    assert (given(), given(2)) == (1, 2)


def test_where_claims_cannot_be_made_the_default_is_one(have_cores, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))

    have_cores(0, 1)
    monkeypatch.setattr(socket.socket, "bind", refuse)
    assert (given(), given(2)) == (1, 2)


def test_off_linux_a_search_has_one_core_and_says_so_if_it_asked_for_more(monkeypatch):
    monkeypatch.setattr(cores, "_CAN_FORK", False)
    monkeypatch.delattr(os, "sched_getaffinity")
    with running() as unasked, running(1) as one, running(2) as two:
        assert [held.count for held in (unasked, one, two)] == [1, 1, 1]
    assert unasked.warnings == one.warnings == []
    assert "is 2, but the search has 1, since only on Linux" in two.warnings[0]


@pytest.mark.parametrize(
    ("cap", "asked", "count", "warning"),
    [
        ("", 8, 8, ""),
        ("", 9, 8, "is 9, but the search has 8, which is all that MAKEWAY_MAX_THREADS allows"),
        (" 2 ", 3, 2, "is 3, but the search has 2"),
        ("2", None, 2, ""),
        ("16", 16, 16, ""),
        ("two", None, 1, 'MAKEWAY_MAX_THREADS is "two", so it is taken as 1. Set it to a whole number'),
        ("0", 2, 1, 'MAKEWAY_MAX_THREADS is "0"'),
    ],
)
def test_the_operator_caps_the_cores_of_one_plan(have_cores, monkeypatch, cap, asked, count, warning):
    have_cores(*range(4))
    monkeypatch.setenv("MAKEWAY_MAX_THREADS", cap)
    with running(asked) as held:
        assert (held.count, bool(held.warnings)) == (count, bool(warning))
    assert warning in " ".join(held.warnings)


@pytest.mark.parametrize("threads", [0, 65, 1.5, "2", True])
def test_threads_is_a_whole_number_from_1_to_64(threads):
    with pytest.raises(InvalidInput, match="threads is"):
        parse(Options, {"threads": threads}, "options")


def test_a_plan_says_what_its_search_had_and_its_request_keeps_null(have_cores, searches):
    have_cores(0, 1, 2)
    problem = pose(triangle(), Disruption(events=[FOG], options=BRIEF | {"threads": None}))
    plan = problem.solve()
    assert (searches, plan.search.threads, machine.claimed_cores()) == ([3], 3, 0)
    assert "threads" not in problem.request.model_dump_json()  # so it is stored as earlier releases did
    assert for_alternative(problem.request.options, plan, "lowest_co2").threads == 3  # the same search
    assert for_alternative(problem.request.options, plan, "speed").threads is None
    stored_earlier = plan.model_dump_json(exclude={"search": {"threads"}})
    assert Plan.model_validate_json(stored_earlier).search.threads == 1


def test_waiting_needs_one_core_whatever_is_asked():
    plan = solver.recover(triangle(), [FOG], {"method": "wait", "threads": 64})
    assert plan.search.threads == 1
    assert not any("threads" in warning for warning in plan.warnings)


def test_a_cancelled_plan_frees_its_core(have_cores):
    have_cores(0, 1)
    with pytest.raises(Cancelled):
        solver.recover(triangle(), [FOG], should_stop=lambda: machine.claimed_cores() == 1)
    assert machine.claimed_cores() == 0


@pytest.mark.parametrize(("asked", "each"), [(None, 1), (2, 2)])
def test_a_studys_plans_have_one_core_each_unless_it_asks_for_more(asked, each):
    study = Study(events=[FOG], sweep={"closure_hours": [6, 12]}, options={"threads": asked})
    assert [request.options.threads for _, request in expand(triangle(), study)] == [each, each]


@pytest.mark.parametrize(("threads", "workers", "at_once"), [(1, 9, 9), (2, 4, 3), (2, 2, 2), (8, 4, 1)])
def test_a_study_runs_as_many_searches_as_six_cores_have_room_for(have_cores, threads, workers, at_once):
    have_cores(*range(6))
    assert searches_at_once(threads, workers) == at_once


def test_a_hedges_trials_all_have_what_its_first_found_free(have_cores, searches):
    def when_a_core_comes_free():
        if searches:
            have_cores(0, 1, 2)
        return len(searches) > 2 + 2 * 2  # a plan for each end, and both follow-on plans of each

    have_cores(0, 1)
    scenario = Disruption(events=[DOUBTED_FOG], options=BRIEF)
    hooks = {"on_progress": None, "should_stop": when_a_core_comes_free, "spent_s": lambda: 0.0}
    now, follow_ons = local.solve_here(triangle(), scenario, None, **hooks)
    assert len(searches) > 2
    assert (set(searches), now.plan.search.threads) == ({2}, 2)
    assert [solved.request.options.threads for solved in (now, *follow_ons)] == [None] * 3


@pytest.mark.parametrize(("asked", "each"), [(None, 1), (2, 2)])
def test_trials_that_run_side_by_side_have_one_core_each_by_default(have_cores, searches, asked, each):
    have_cores(0, 1, 2, 3)
    scenario = Disruption(events=[DOUBTED_FOG], options=BRIEF | {"threads": asked})
    Hedging(scenario, local.Here(triangle(), None, width=2), should_stop=lambda: len(searches) > 2).run()
    assert searches == [each] * 3
