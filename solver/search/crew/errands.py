"""Work that another core can do while this one gets on with something else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from solver.search.crew.forks import Fork, Gone
from solver.search.watch import Watch

T = TypeVar("T")


@contextmanager
def errand(work: Callable[[], T], watch: Watch, *, is_aside: bool) -> Iterator[Callable[[], T]]:
    """Gives a function that waits for the result. Work that is not done aside, or fails there, is done then.

    Work that is done aside changes nothing here, so its result must hold plans as parcels.
    """
    if not is_aside:
        yield work
        return
    fork = Fork(lambda line: line.send(work()), watch)

    def result() -> T:
        try:
            done: T = fork.receive()
        except Gone:
            return work()
        return done

    try:
        yield result
    finally:
        fork.end()
