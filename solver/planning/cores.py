"""How many cores a search has: those that it asks for, or else those that no other plan is using."""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from solver.model import limits
from solver.model.parse import show
from solver.planning import machine

DEFAULT_MAX_THREADS = 8
_MAX_THREADS = "MAKEWAY_MAX_THREADS"
_MOST_UNASKED = 4  # each core costs a process's memory, and gains less than the one before
_CAN_FORK = sys.platform == "linux"  # Windows has no fork, and the libraries of macOS do not survive one


class Cores:
    """One search's. It starts with one, so that plans that start together share out the rest."""

    def __init__(self) -> None:
        self.count = 1
        self.warnings: list[str] = []
        self._claims: list[socket.socket] = []
        self._claim()

    def take(self, asked: int | None, *, is_one_enough: bool = False) -> None:
        """Call it once, after set-up. A number is obeyed even if the cores are busy, or one is enough."""
        if asked is not None:
            self.count = allowed_threads(asked, self.warnings)
            for _ in range(self.count - 1):
                self._claim()
        elif self._claims and not is_one_enough:
            self._take_free(min(_MOST_UNASKED, _max_threads(self.warnings)))

    def release(self) -> None:
        while self._claims:
            self._claims.pop().close()

    def _claim(self) -> None:
        if _CAN_FORK:
            with suppress(OSError):  # then other plans do not know of it, which only slows them
                self._claims.append(machine.claim_core())

    def _take_free(self, most: int) -> None:
        """Each is claimed before it is counted, so that two plans never both find the last one free."""
        with suppress(OSError):
            usable = machine.usable_cores()
            while self.count < min(most, usable):
                self._claims.append(machine.claim_core())
                if machine.claimed_cores() > usable:
                    break
                self.count += 1
        while len(self._claims) > self.count:
            self._claims.pop().close()


@contextmanager
def held_cores() -> Iterator[Cores]:
    """Other plans on this machine count them as busy until the block ends, or the process does."""
    cores = Cores()
    try:
        yield cores
    finally:
        cores.release()


def allowed_threads(asked: int, warnings: list[str]) -> int:
    """If it is fewer than were asked for, `warnings` is told why."""
    if _CAN_FORK:
        most, why = _max_threads(warnings), f"which is all that {_MAX_THREADS} allows"
    else:
        most, why = 1, "since only on Linux can it use more"
    if asked > most:
        warnings.append(
            f"options.threads is {asked}, but the search has {most}, {why}. "
            f"Its plan may differ from one made with {asked}."
        )
    return min(asked, most)


def searches_at_once(threads: int, workers: int) -> int:
    """As many as the machine has room for, with `threads` as allowed. Of one core each, one a worker."""
    if threads == 1:
        return workers
    return min(max(machine.usable_cores() // threads, 1), workers)


def _max_threads(warnings: list[str]) -> int:
    """A service refuses to start with a bad value. Elsewhere it must not cost a plan."""
    text = os.environ.get(_MAX_THREADS, "").strip()
    with suppress(ValueError):
        most = int(text or DEFAULT_MAX_THREADS)
        if 1 <= most <= limits.THREADS:
            return most
    warnings.append(
        f"{_MAX_THREADS} is {show(text)}, so it is taken as 1. "
        f"Set it to a whole number from 1 to {limits.THREADS}."
    )
    return 1
