"""The command line of a benchmark that makes one table, a row for each disruption on LINERLIB's networks."""

import argparse
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from benchmarks.pages import ROOT, fill, table
from solver.search.warm import warm_up


class Titled(Protocol):
    @property
    def title(self) -> str: ...


T = TypeVar("T", bound=Titled)


class Terms(NamedTuple):
    checkout: Path
    time_limit_s: float
    threads: int


class Table(NamedTuple):
    name: str  # of the module, and of the marker in the page
    page: str
    headings: Sequence[str]
    time_limit_s: float
    threads: int


def tabulate(about: str, made: Table, subjects: Sequence[T], row: Callable[[Terms, T], list[str]]) -> None:
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{made.name}", description=about)
    add = parser.add_argument
    add("--linerlib", type=Path, required=True, help="a checkout of github.com/blof/LINERLIB")
    add("--time-limit", type=float, default=made.time_limit_s, help="seconds a row (default: %(default)g)")
    add("--threads", type=int, default=made.threads, help="of each search (default: %(default)s)")
    add("--jobs", type=int, default=1, help="rows at once (default: 1)")
    some_or_all = parser.add_mutually_exclusive_group()
    some_or_all.add_argument("--only", default="", help="the disruptions whose names hold this")
    some_or_all.add_argument("--docs", action="store_true", help=f"write the table into docs/{made.page}")
    args = parser.parse_args()
    chosen = [subject for subject in subjects if args.only in subject.title]
    if not chosen:
        parser.error(f"no name holds {args.only!r}. Choose from: {'; '.join(s.title for s in subjects)}")
    warm_up()
    terms = Terms(args.linerlib, args.time_limit, args.threads)
    with ProcessPoolExecutor(args.jobs) as pool:
        text = table(made.headings, pool.map(partial(row, terms), chosen))
    print(text)
    if args.docs:
        fill(ROOT / "docs" / made.page, {made.name: text})
