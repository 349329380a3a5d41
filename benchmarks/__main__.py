"""Measures the search, prints tables and draws a plot. Runs already in the results are kept."""

import argparse
import shlex
import shutil
from pathlib import Path

from benchmarks.networks import generated, linerlib
from benchmarks.pages import ROOT, fill
from benchmarks.search.cases import TARGETS, cases_of
from benchmarks.search.limits import limits
from benchmarks.search.plot import plot
from benchmarks.search.report import Report
from benchmarks.search.runs import Runs
from benchmarks.search.suites import SUITES, jobs

_PLOT = "cost-against-time.svg"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    add = parser.add_argument
    add(
        "--linerlib", type=Path, help="a checkout of github.com/blof/LINERLIB; without it, generated networks"
    )
    add("--networks", nargs="+", choices=list(TARGETS), help="only these")
    add("--suites", nargs="*", choices=[*SUITES, "limits"], default=["search", "rivals"], help="what to run")
    add("--seeds", type=int, default=3, help="runs of each search (default: 3)")
    add("--seed", type=int, default=0, help="other disruptions on the same networks")
    add("--jobs", type=int, default=1, help="runs at once (default: 1)")
    add("--referee", type=shlex.split, default=[], help="a command to judge each SNAPSHOT REQUEST PLAN")
    add(
        "--results",
        type=Path,
        default=ROOT / "benchmarks" / "results",
        help="delete it after changing the search",
    )
    add(
        "--docs",
        action="store_true",
        help="rewrite docs/performance.md's tables and plot, and the best known",
    )
    return parser.parse_args()


def main() -> None:
    args = arguments()
    networks = args.networks or ["china-coast", *(linerlib.LOGS if args.linerlib else generated.SIZES)]
    args.results.mkdir(parents=True, exist_ok=True)
    cases = [case for name in networks for case in cases_of(name, args.results, args.linerlib, args.seed)]
    runs = Runs(args.results / "runs.jsonl")
    wanted = (
        job for suite in args.suites if suite in SUITES for c in cases for job in jobs(suite, c, args.seeds)
    )
    runs.make(wanted, args.jobs, args.referee)
    report = Report(cases, runs)
    tables = dict(report.tables()) if report.cases else {}
    if "limits" in args.suites:
        tables["limits"] = limits([case for case in cases if "hub-closure" in case.name][-2:])
    print("\n\n".join(tables.values()))
    if report.cases:
        plot(report, args.results / _PLOT)
    if args.docs:
        fill(ROOT / "docs" / "performance.md", tables)
        report.keep_best()
        if report.cases:
            shutil.copy(args.results / _PLOT, ROOT / "docs" / "images")


if __name__ == "__main__":
    main()
