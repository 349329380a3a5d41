"""Chooses what the fleet does until the true end is known.

A candidate is priced by re-planning it at known_at for every end. The first candidates each trust one end.
The rest give every exposed vessel the opening that has cost it least, or one that it has yet to try.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from solver.errors import Cancelled
from solver.model.disruption import Scenario
from solver.model.options import Options
from solver.model.plan import Progress
from solver.planning.hedging.budget import Budget
from solver.planning.hedging.candidates import Candidate
from solver.planning.hedging.ends import Ends
from solver.planning.hedging.mixing import Mixer
from solver.planning.hedging.openings import Opening
from solver.planning.hedging.trials import Bench, Trial, Tried

_MOST_ROUNDS = 16  # of trying openings. More find ever finer speeds.
# Of the request's limit: the most generations for a trial that starts from a plan. Fewer leave more rounds.
_GENERATIONS_PER_SECOND = 1 / 3
_REPORT_EVERY_S = 0.2
_A_CENT = 0.01


@dataclass(frozen=True)
class Findings:
    ends: Ends
    best: Candidate | None  # None if it was cancelled before any was priced
    announced: Tried  # the plan that trusts the announcement
    if_announced: Candidate | None  # that plan, priced
    foresight: Mapping[datetime, float]  # by end: the lowest whole total met
    exposed: set[str]
    plans_compared: int
    is_short_of_time: bool
    is_cancelled: bool


class Hedging:
    def __init__(
        self,
        scenario: Scenario,
        bench: Bench,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        spent_s: float = 0.0,
    ) -> None:
        """The scenario has possible ends, and has passed check_disruption."""
        self.ends = Ends(scenario)
        self.options = scenario.options
        self.bench = bench
        self.budget = Budget(self.options.time_limit_s, bench.width, spent_s)
        self._on_progress = on_progress or (lambda progress: None)
        self._is_cancelled = should_stop or (lambda: False)
        self._candidates: list[Candidate] = []
        self._foresight = dict.fromkeys(self.ends.chances, math.inf)
        self._exposed: set[str] = set()
        self._errors: list[Exception] = []
        self._is_short_of_time = False
        self._report_at_s = 0.0
        self._threads = self.options.threads  # of every trial, so that the plan's figure repeats the hedge
        if self._threads is None and bench.width > 1 and self.ends.others():
            self._threads = 1  # the trials use the cores by running side by side

    def run(self) -> Findings:
        trusting = self._plans_for_single_ends()
        self._price(trusting)
        if self._candidates and not self.ends.is_sure and self.options.method != "wait":
            self._mix()
        if not self._candidates and not self._is_cancelled():
            raise self._errors[0]
        if_announced = next((one for one in self._candidates if one.now is trusting[None]), None)
        return Findings(
            ends=self.ends,
            best=self._best() if self._candidates else None,
            announced=trusting[None],
            if_announced=if_announced,
            foresight=self._foresight,
            exposed=self._exposed,
            plans_compared=len(self._candidates),
            is_short_of_time=self._is_short_of_time,
            is_cancelled=self._is_cancelled(),
        )

    def _best(self) -> Candidate:
        """The earlier wins a tie, so the plan that trusts the announcement does."""
        least = min(candidate.expected for candidate in self._candidates)
        return next(candidate for candidate in self._candidates if candidate.expected <= least + _A_CENT)

    def _should_stop(self) -> bool:
        """The time limit is overrun only for the first candidate."""
        elapsed_s = self.budget.elapsed_s
        if elapsed_s >= self._report_at_s:
            self._report_at_s = elapsed_s + _REPORT_EVERY_S
            self._report(elapsed_s)
        return self._is_cancelled() or (bool(self._candidates) and elapsed_s > self.options.time_limit_s)

    def _report(self, elapsed_s: float) -> None:
        """A candidate counts as a generation."""
        best_total = round(self._best().expected, 2) if self._candidates else None
        count = len(self._candidates)
        self._on_progress(Progress(generation=count, elapsed_s=round(elapsed_s, 3), best_total=best_total))

    def _run(self, trials: Sequence[Trial]) -> list[Tried | None]:
        if not trials or self._should_stop():
            return [None] * len(trials)
        started_s = self.budget.elapsed_s
        answers = self.bench.run(trials, self._should_stop)
        self._errors += [answer for answer in answers if isinstance(answer, Exception)]
        tried = [None if isinstance(answer, Exception) else answer for answer in answers]
        limit_s = trials[0].scenario.options.time_limit_s
        tallies = [one.tally for one in tried if one]
        self.budget.learn(tallies, len(trials), limit_s, self.budget.elapsed_s - started_s)
        return tried

    def _options(self, waves: int, **changes: object) -> Options:
        limit_s = min(round(self.budget.limit_s(waves), 2), self.options.time_limit_s)
        usual = {"time_limit_s": limit_s, "alternatives": False, "threads": self._threads}
        return self.options.model_copy(update=usual | changes)

    def _brief_options(self, waves: int, **changes: object) -> Options:
        generations = math.ceil(_GENERATIONS_PER_SECOND * self.options.time_limit_s)
        if self.options.max_generations is not None:
            generations = min(generations, self.options.max_generations)
        return self._options(waves, max_generations=generations, **changes)

    def _round_waves(self) -> int:
        return self.budget.waves(1, len(self.ends.chances))

    def _plans_for_single_ends(self) -> dict[datetime | None, Tried]:
        """One wave first, which shows how many more there is time for."""
        ends: list[datetime | None] = [None, *self.ends.others()]
        first, rest = ends[: self.bench.width], ends[self.bench.width :]
        trusting = self._trusting(first, unsolved=len(ends), in_all=len(ends))
        if None not in trusting:
            raise next(iter(self._errors), Cancelled("The search was cancelled before it had a plan."))
        self._threads = self._threads or trusting[None].load().plan.search.threads
        while rest and not self._affords(unsolved=len(rest), in_all=len(first) + len(rest)):
            rest.pop()
            self._is_short_of_time = True
        if rest:
            trusting |= self._trusting(rest, unsolved=len(rest), in_all=len(first) + len(rest))
        for end in self.ends.chances:
            if tried := trusting.get(None if self.ends.is_announced(end) else end):
                self._foresight[end] = tried.tally.whole_total
        return trusting

    def _waves(self, unsolved: int, in_all: int) -> int:
        """For the plans that trust one end and are still unsolved, and the follow-on plans of all."""
        return self.budget.waves(unsolved, in_all * len(self.ends.chances))

    def _affords(self, unsolved: int, in_all: int) -> bool:
        return self.ends.is_sure or self.budget.affords(self._waves(unsolved, in_all))

    def _trusting(
        self, ends: Sequence[datetime | None], unsolved: int, in_all: int
    ) -> dict[datetime | None, Tried]:
        if self.ends.is_sure:  # then its follow-on plan needs no search
            options = self._options(self.budget.waves(unsolved), alternatives=self.options.alternatives)
        else:
            options = self._options(self._waves(unsolved, in_all) + self._round_waves())
        tried = self._run([Trial(self.ends.trusting(end, options)) for end in ends])
        return {end: one for end, one in zip(ends, tried, strict=True) if one}

    def _price(self, plans: Mapping[datetime | None, Tried]) -> None:
        """Plans for single ends: as many as there is time for, the announced one first."""
        chosen = list(plans.items())
        while len(chosen) > 1 and not self._affords(unsolved=0, in_all=len(chosen)):
            chosen.pop()
            self._is_short_of_time = True
        waves = self._waves(unsolved=0, in_all=len(chosen))
        if not self.ends.is_sure and self.budget.affords(waves + self._round_waves()):
            waves += self._round_waves()  # kept for a mix
        self._follow_on(chosen, waves)

    def _follow_on(self, plans: Sequence[tuple[datetime | None, Tried]], waves: int) -> list[Candidate]:
        chances = self.ends.chances
        # An end that is sure brings no news, so then the plan stands.
        min_saving = None if self.ends.is_sure else (self.options.min_saving or 0.0)
        options = self._brief_options(waves, min_saving=min_saving, pick=None)
        trials = []
        for planned, now in plans:
            request = now.load().request
            named = self.ends.named(request.events, planned)
            pinned = options.model_copy(update={"pins": request.options.pins})
            trials += [Trial(self.ends.learning(end, named, pinned), follows=now) for end in chances]
        tried = iter(self._run(trials))
        priced = []
        for planned, now in plans:
            follow_ons = {end: one for end, one in zip(chances, tried, strict=False) if one}
            for end, follow_on in follow_ons.items():
                self._foresight[end] = min(self._foresight[end], follow_on.tally.whole_total)
            if len(follow_ons) == len(chances):
                priced.append(Candidate(now, planned, follow_ons, chances))
        self._candidates += priced
        self._report(self.budget.elapsed_s)
        return priced

    def _mix(self) -> None:
        base = self._best()
        mixer = Mixer(self.ends, base)
        self._exposed = mixer.exposed
        for candidate in self._candidates:
            mixer.note(candidate)
        waves = self._round_waves()
        if self.budget.affords(2 * waves):
            mixer.offer_other_headings()
        for _ in range(_MOST_ROUNDS):
            can_explore = self.budget.affords(2 * waves) and not self._should_stop()
            openings = mixer.to_try() if can_explore else None
            if not openings:
                self._is_short_of_time |= not can_explore
                break
            self._try(mixer, openings, 2 * waves)
        openings = mixer.best_mix()
        if openings and self.budget.affords(waves):
            self._try(mixer, openings, waves)

    def _try(self, mixer: Mixer, openings: Mapping[str, Opening], waves: int) -> None:
        base = mixer.base
        scenario = self.ends.trusting(base.planned, self._brief_options(waves))
        (now,) = self._run([Trial(scenario, varies=base.now, openings=mixer.stated(openings))])
        if now:
            for candidate in self._follow_on([(base.planned, now)], waves - 1):
                mixer.note(candidate)
