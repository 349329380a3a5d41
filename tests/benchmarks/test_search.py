"""The benchmark's arithmetic, and that it can be run in pieces."""

import json
import shlex
import sys

import pytest

from benchmarks.__main__ import main
from benchmarks.pages import fill
from benchmarks.search.cases import cases_of
from benchmarks.search.commands import metered
from benchmarks.search.figures import Figures, percent_above, sooner
from benchmarks.search.report import tables
from benchmarks.search.runs import Job, Run, Runs
from benchmarks.search.suites import Effort


def run_with(*trace):
    ends = {"elapsed_s": 29, "recovery_cost": trace[-1][1]}
    return Run(case="c", method="hea", time_limit_s=30, seed=0, trace=list(trace), **ends)


@pytest.mark.parametrize(("best", "percent"), [(200, 5), (100, 10), (50, 10), (-300, 10)])
def test_a_gap_is_over_the_best_cost_or_a_tenth_of_waiting(best, percent):
    assert percent_above(best + 10, best, best, wait_cost=1000) == percent


def test_threads_that_end_at_one_cost_are_timed_to_when_they_first_came_near_it():
    one, two = run_with((1, 900), (6, 100.5), (28, 100)), run_with((1, 900), (4, 100.9), (5, 100))
    assert sooner([one], [two], tolerance=1) == (6 / 4, True)


def test_threads_that_never_reach_the_cost_count_as_slower():
    assert sooner([run_with((15, 100))], [run_with((1, 102))], tolerance=1) == (15 / 30, False)


def test_one_unlucky_seed_does_not_decide_who_is_sooner():
    one = [run_with((seconds, 100)) for seconds in (8, 10, 25)]
    two = [run_with((2, 100)), run_with((5, 100)), run_with((1, 150))]
    assert sooner(one, two, tolerance=1) == (10 / 5, True)


def test_some_of_the_runs_give_some_of_the_table(tmp_path):
    cases, runs, known = cases_of("sea-world", tmp_path), Runs(tmp_path), tmp_path / "known.json"
    known.write_text("{}")
    storm, red_sea = (next(c for c in cases if c.disruption == name) for name in ("storm", "red-sea"))
    for job, cost, more in [
        (Job(storm, "long", 300, 2), 1000, {}),
        (Job(storm, "hea", 5, 2, seed=0), 1010, {"actions": 10, "without_saving": {"omit": 1}}),
        (Job(storm, "hea", 5, 2, seed=1), 1050, {"actions": 10, "alternatives": 4, "empty_alternatives": 1}),
        (Job(storm, "thumb", 0, 1), 2060, {}),
        (Job(storm, "replan", 2, 2), 1206, {}),
        (Job(storm, "long_pinned", 60, 2), 1200, {}),
        (Job(storm, "no_lns", 30, 2), 1, {"faults": "too fast"}),
        (Job(red_sea, "hea", 30, 2), 2000, {"trace": [(4, 2000)]}),
        (Job(red_sea, "hea", 30, 1), 2000, {"trace": [(7, 2000)]}),
        (Job(red_sea, "tabu", 30, 2), 2040, {}),
    ]:
        figures = {"recovery_cost": cost, "wait_cost": 5000, "elapsed_s": job.time_limit_s, **more}
        runs.write(job.blank_run().model_copy(update=figures))
    figures = Figures(cases, Runs(tmp_path), Effort(seeds=3, threads=2), known)
    made = tables(figures)
    for row in (
        "in 5 s | 0 on target; mean 3.00%, worst 3.00% (sea-world/storm) | 1 of 4 | **no** |",  # 1,030
        "Within 0.5% in 30 s | not measured",
        "| 1.75 times in the median case; never reached in 0 | 1 of 8 | so far |",  # 7 s against 4
        "| 2.00% cheaper; cheaper in 1 | 1 of 4 | so far |",
        "Within 1% in 2 s | 1 on target; mean 0.50%",  # 6 in 1,200
        "None for lack of time | mean 5.00%",
        "None | 0 on target; mean 25.00%",
        "0 passed, 1 refused | 1 of 10 | **no** |",
    ):
        assert row in made["targets"]
    assert "| Large, 5 s | 1 | 50.0% |" in made["thumb"]
    figures.keep_best()
    assert json.loads(known.read_text())[storm.name] == {"best": 1000, "long_s": 300}


# Python warns of a fork among threads, and other tests leave some behind.
@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_a_run_is_made_once_and_a_referee_may_refuse_it_later(tmp_path, capsys):
    words = ["--results", str(tmp_path), "--suites", "thumb", "--cases", "yingkou-*"]
    main(words)
    main([*words, "--dry-run"])
    assert capsys.readouterr().out.endswith("0 runs, whose time limits come to 0 minutes.\n")
    referee = shlex.join([sys.executable, "-c", "raise SystemExit('too fast')"])
    with pytest.raises(SystemExit, match="refused china-coast_yingkou-closure_thumb"):
        main([*words, "--referee", referee])


def test_a_case_that_does_not_exist_is_refused_with_those_that_do(tmp_path):
    with pytest.raises(SystemExit, match=r"No case fits 'red-sea'. Choose from china-coast/xiamen-closure"):
        main(["--results", str(tmp_path), "--cases", "red-sea"])


def test_a_commands_memory_does_not_include_the_benchmarks():
    assert 50 < metered([sys.executable, "-c", "b'x' * 50_000_000"]).peak_mb < 80


def test_a_missing_marker_keeps_no_other_table_off_the_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("<!-- kept -->old<!-- end -->")
    with pytest.raises(SystemExit, match="needs <!-- lost -->"):
        fill(page, {"lost": "a", "kept": "b"})
    assert page.read_text() == "<!-- kept -->\nb\n<!-- end -->"
