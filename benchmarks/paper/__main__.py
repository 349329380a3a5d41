"""Regenerates the tables, figures and findings of docs/paper.md."""

import argparse
import os
import platform
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.pages import ROOT, fill, table
from benchmarks.paper.cases import china_coast
from benchmarks.paper.findings import Section
from benchmarks.paper.methods import tables_10_and_11
from benchmarks.paper.sensitivity import figure_5, figure_6, table_12
from benchmarks.paper.yingkou import tables_8_and_9
from solver.model.options import Options


def sections(options: Options, runs: int) -> Iterator[tuple[str, Section]]:
    snapshot = china_coast()
    yield from tables_8_and_9(snapshot, options).items()
    yield from tables_10_and_11(snapshot, options, runs).items()
    yield "table-12", table_12(snapshot, options)
    yield "figure-5", figure_5(snapshot, options)
    yield "figure-6", figure_6(snapshot, options)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--time-limit", type=float, default=1.0, help="seconds for each plan (default: 1)")
    parser.add_argument(
        "--runs", type=int, default=5, help="runs of each size in Tables 10 and 11 (default: 5)"
    )
    parser.add_argument("--page", type=Path, default=ROOT / "docs" / "paper.md", help="the page to refresh")
    args = parser.parse_args()
    if args.runs < 1 or not 0 < args.time_limit <= 600 or not args.page.is_file():
        parser.error("give at least one run, a time limit above 0 and up to 600, and a page that exists")
    done: dict[str, Section] = {}
    for name, section in sections(Options(time_limit_s=args.time_limit, alternatives=False), args.runs):
        print(f"{name}\n\n{section.text}\n", flush=True)
        done[name] = section
    findings = table(["The paper finds", "Here", "Evidence"], (f for s in done.values() for f in s.findings))
    method = (
        f"Measured with at most {args.time_limit:g} s a plan and {args.runs} runs a size, in one process "
        f"on a machine with {os.cpu_count()} {platform.machine()} cores."
    )
    print(findings)
    fill(args.page, {name: s.text for name, s in done.items()} | {"findings": f"{findings}\n\n{method}"})
    for name, svg in (figure for section in done.values() for figure in section.figures.items()):
        (args.page.parent / name).write_bytes(svg)
    print(f"Wrote {args.page} and its figures.", file=sys.stderr)


if __name__ == "__main__":
    main()
