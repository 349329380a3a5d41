"""Measures the search against its targets. Runs already in the results are not made again.

The flags choose what to run. The tables are of all the results for that --seed and --threads.
"""

import argparse
import shlex
import shutil
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from benchmarks.networks import files, generated
from benchmarks.pages import ROOT, fill
from benchmarks.search import making
from benchmarks.search.cases import EXAMPLE, NETWORKS, TENFOLD, Case, cases_of
from benchmarks.search.figures import Figures
from benchmarks.search.plot import plot
from benchmarks.search.report import tables
from benchmarks.search.runs import Job, Runs
from benchmarks.search.suites import FOR_TARGETS, SUITES, Effort

_PLOT = "cost-against-time.svg"


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is no whole number from 1 up")
    return int(text)


def arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    add = parser.add_argument
    add("--linerlib", type=Path, help="a checkout of github.com/blof/LINERLIB; else generated networks")
    add("--suites", nargs="*", choices=list(SUITES), default=list(FOR_TARGETS), help="none: only the tables")
    add("--networks", nargs="+", choices=NETWORKS, default=[], help="only these")
    add("--cases", nargs="+", default=["*"], help="only these: world/storm, red-sea, 'sea-*/storm', historic")
    add("--time-limits", nargs="+", type=float, help="only the runs of so many seconds")
    add("--seeds", type=_count, default=3, help="runs of each search (default: 3)")
    add("--seed", type=int, default=0, help="other disruptions on the same networks")
    add("--threads", type=_count, default=2, help="of each search (default: 2)")
    add("--jobs", type=_count, default=1, help="runs at once (default: 1)")
    add("--dry-run", action="store_true", help="list the runs that are missing, and make none")
    add("--referee", type=shlex.split, help="a command to judge each SNAPSHOT REQUEST PLAN, after the runs")
    add(
        "--results", type=Path, default=ROOT / "benchmarks" / "results", help="a new one for a changed search"
    )
    add("--keep-best", action="store_true", help="write the best costs into benchmarks/search/known.json")
    add("--docs", action="store_true", help="that, and rewrite docs/performance.md's tables and plot")
    return parser.parse_args(words)


def _chosen(cases: Sequence[Case], networks: Sequence[str], patterns: Sequence[str]) -> list[Case]:
    def fits(case: Case, pattern: str) -> bool:
        names = case.name, f"{case.network}/{case.disruption}", case.disruption, case.kind
        return any(fnmatchcase(name, pattern) for name in names)

    cases = [case for case in cases if not networks or case.network in networks]
    for pattern in patterns:
        if not any(fits(case, pattern) for case in cases):
            raise SystemExit(f"No case fits {pattern!r}. Choose from {', '.join(c.name for c in cases)}.")
    return [case for case in cases if any(fits(case, pattern) for pattern in patterns)]


def _jobs(cases: Sequence[Case], effort: Effort, args: argparse.Namespace) -> list[Job]:
    jobs = [job for suite in args.suites for case in cases for job in SUITES[suite](case, effort)]
    return [job for job in jobs if not args.time_limits or job.time_limit_s in args.time_limits]


def _publish(figures: Figures, args: argparse.Namespace) -> None:
    made = tables(figures)
    text = "\n\n".join(made.values())
    print(text)
    (args.results / "tables.md").write_text(f"{text}\n", encoding="utf-8")
    has_plot = plot(figures, args.results / _PLOT)
    if args.keep_best or args.docs:
        figures.keep_best()
    if args.docs:
        if has_plot:
            shutil.copy(args.results / _PLOT, ROOT / "docs" / "images")
        fill(ROOT / "docs" / "performance.md", made)


def main(words: Sequence[str] | None = None) -> None:
    args = arguments(words)
    usual = (*files.FROM_LINERLIB, TENFOLD) if args.linerlib else generated.SIZES
    networks = dict.fromkeys([EXAMPLE, *usual, *args.networks])
    cases = [case for name in networks for case in cases_of(name, args.results, args.linerlib, args.seed)]
    chosen = _chosen(cases, args.networks, args.cases)
    runs, effort = Runs(args.results), Effort(args.seeds, args.threads)
    jobs = making.missing(_jobs(chosen, effort, args), runs)
    if args.dry_run:
        for job in jobs:
            print(job.blank_run().key)
        minutes = sum(job.time_limit_s for job in jobs) / 60 / args.jobs
        print(f"{len(jobs):,} runs, whose time limits come to {minutes:,.0f} minutes.")
        return
    if jobs:
        with runs.alone():
            making.make(jobs, runs, args.jobs)
    if args.referee:
        with runs.alone():
            making.judge(making.unjudged(chosen, runs), runs, args.referee, args.jobs * args.threads)
    _publish(Figures(cases, runs, effort), args)
    faults = [f"{job.blank_run().key} failed." for job in jobs if not runs.has(job)]
    faults += [f"The referee refused {run.key}." for case in chosen for run in runs.of(case) if run.faults]
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
