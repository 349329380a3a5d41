"""Printing. Users' text is never read as markup, and never reaches the terminal as a control code."""

import math
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from pydantic import BaseModel
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table

from solver.prepare.guesses import printable
from solver.search.warm import warm_up

_PIPED_WIDTH = 120


def console(stderr: bool = False) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPED_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def print_json(record: BaseModel) -> None:
    sys.stdout.buffer.write(record.model_dump_json().encode() + b"\n")  # UTF-8, whatever the terminal's


def count(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1, *, ends_in_words: bool = False
) -> Table:
    """The first `left` columns hold words, and the others figures."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for i, heading in enumerate(headings):
        holds_words = i < left or (ends_in_words and i == len(headings) - 1)
        grid.add_column(printable(heading), justify="left" if holds_words else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(printable, row))
    return grid


class Bar:
    """On standard error. Where that is not a terminal, a plain line for each tenth of the way."""

    def __init__(self, progress: Progress, total: float) -> None:
        self._progress, self._total, self._tenths = progress, total, -1
        self._task = progress.add_task("", total=total)

    def update(self, done: float, text: str) -> None:
        self._progress.update(self._task, completed=min(done, self._total), description=printable(text))
        if self._progress.disable and (tenths := int(10 * done / self._total)) > self._tenths:
            self._tenths = tenths
            print(printable(text), file=sys.stderr, flush=True)


@contextmanager
def bar(total: float) -> Iterator[Bar]:
    errors = console(stderr=True)
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns, console=errors, transient=True, refresh_per_second=4, disable=not errors.is_terminal
    ) as progress:
        yield Bar(progress, total)


def load_search() -> float:
    """Returns the processor seconds that went on compiling it, which no time limit should pay for."""
    began_s = math.inf

    def on_compile() -> None:
        nonlocal began_s
        began_s = time.process_time()
        print("Compiling the search. This takes about a minute, once.", file=sys.stderr, flush=True)

    warm_up(on_compile)
    return max(time.process_time() - began_s, 0.0)
