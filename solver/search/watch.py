"""The clock of a search: its deadline, its cancel flag, its progress reports and its best plans."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver.errors import Cancelled
from solver.model.plan import Progress, StoppedBy
from solver.search.chromosome import Chromosome

_REPORT_EVERY_S = 0.2
# Reading the input counts against the limit, and handing a plan over takes about half as long again.
_HANDLING_PER_READING = 1.5
_MOST_HANDLING_SHARE = 1 / 4  # of the limit: a slow start must not leave a short search with no time at all
_INCUMBENTS_KEPT = 4
_A_CENT = 0.01


class Watch:
    def __init__(
        self,
        time_limit_s: float,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        spent_s: float = 0.0,
    ) -> None:
        self.time_limit_s = time_limit_s
        self.deadline_s = time_limit_s - min(
            _HANDLING_PER_READING * spent_s, _MOST_HANDLING_SHARE * time_limit_s
        )
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._started = time.monotonic()
        self.until_s = self.deadline_s
        self._report_at_s = 0.0
        self.generation = 0
        self.cut_short: StoppedBy | None = None
        self.has_lost_a_core = False
        self.trace: list[Progress] = []
        # The best comes last; the rest are kept in case its audit fails.
        self.incumbents: deque[Chromosome] = deque(maxlen=_INCUMBENTS_KEPT)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    @contextmanager
    def until(self, elapsed_s: float) -> Iterator[None]:
        """An earlier deadline for one phase."""
        outer_s = self.until_s
        self.until_s = min(elapsed_s, outer_s)
        try:
            yield
        finally:
            self.until_s = outer_s

    @contextmanager
    def at_least(self, seconds: float) -> Iterator[None]:
        """For work that must be done even if its phase has overrun."""
        outer_s = self.until_s
        self.until_s = max(outer_s, self.elapsed_s + seconds)
        try:
            yield
        finally:
            self.until_s = outer_s

    def end_phase_at(self, elapsed_s: float) -> None:
        """Move the deadline of the phase that is under way."""
        self.until_s = min(elapsed_s, self.deadline_s)

    def is_up(self) -> bool:
        """Whether to stop now. Called very often; reports progress on the way."""
        if self.is_cancelled():
            return True
        if self.elapsed_s < self.until_s:
            return False
        self.note_time_limit()
        return True

    def is_cancelled(self) -> bool:
        """For a wait that the deadline does not end. It reports progress too."""
        if self.elapsed_s >= self._report_at_s:
            self._report()
        if self.cut_short != "cancelled" and self._should_stop and self._should_stop():
            self.cut_short = "cancelled"
        return self.cut_short == "cancelled"

    def note_time_limit(self) -> None:
        """The clock has had a say in the plan, here or in a fork."""
        self.cut_short = self.cut_short or "time_limit"

    def detach(self, should_stop: Callable[[], bool]) -> None:
        """In a fork, which must leave the caller's functions to the parent."""
        self._on_progress = None
        self._should_stop = should_stop

    def check_in(self) -> None:
        """Before there is any plan, only a cancel stops the work."""
        if self.is_up() and self.cut_short == "cancelled":
            raise Cancelled("The search was cancelled before it had a plan.")

    def count_generation(self) -> None:
        self.generation += 1

    def note(self, chromosome: Chromosome) -> None:
        """Keep a plan if it is the best so far."""
        if not self.incumbents or chromosome.standing < self.incumbents[-1].standing:
            self.incumbents.append(chromosome)
            last = self.trace[-1].best_total if self.trace else None
            if not chromosome.unstowed and chromosome.cost < (last or math.inf) - _A_CENT:
                self.trace.append(self._progress(round(chromosome.cost, 2)))
                if last is None:
                    self._report()

    def _progress(self, best_total: float | None) -> Progress:
        return Progress(generation=self.generation, elapsed_s=round(self.elapsed_s, 3), best_total=best_total)

    def _report(self) -> None:
        self._report_at_s = self.elapsed_s + _REPORT_EVERY_S
        if self._on_progress:
            self._on_progress(self._progress(self.trace[-1].best_total if self.trace else None))
