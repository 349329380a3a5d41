"""Each target beside what was measured."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import fmean, median
from typing import NamedTuple, TypeVar

from benchmarks.pages import table
from benchmarks.search.cases import FULL_TIME_S, ONEFOLD, QUICK_S, TARGETS, TENFOLD, Case
from benchmarks.search.figures import Figures, empty_percent, without_saving_percent
from benchmarks.search.runs import Run
from benchmarks.search.suites import FOR_TARGETS, REPLAN_S, SUITES

SPREAD_PERCENT = 1.0
REPLAN_PERCENT = 1.0
_TIMES_SOONER = 1.6
_BELOW_TABU_PERCENT = 1.0
_MOST_GROWTH = 12.0
_COMPILE_S = 60.0
_MEMORY_MB = 1000.0

T = TypeVar("T")


class _Row(NamedTuple):
    what: str
    target: str
    measured: str = ""
    is_met: bool | None = None  # None: there is no figure to meet
    done: int = 0
    wanted: int = 0  # cases, plans or runs

    @property
    def cells(self) -> list[str]:
        if not self.done:
            return [self.what, self.target, "not measured", "", ""]
        verdicts = {None: "", False: "**no**", True: "yes" if self.done >= self.wanted else "so far"}
        return [
            self.what,
            self.target,
            self.measured,
            f"{self.done:,} of {self.wanted:,}",
            verdicts[self.is_met],
        ]


def targets(figures: Figures) -> str:
    parts = _gaps, _spread, _threads, _tabu, _replan, _tenfold, _start_and_memory, _reasons, _evidence
    rows = [row.cells for part in parts for row in part(figures)]
    return table(["What", "Target", "Measured", "Covers", "Met"], rows)


def _cases(figures: Figures, suite: str) -> list[Case]:
    """Those for which the suite has runs."""
    return [case for case in figures.cases if any(SUITES[suite](case, figures.effort))]


def _measured(cases: Sequence[Case], figure: Callable[[Case], T | None]) -> dict[str, T]:
    return {case.name: value for case in cases if (value := figure(case)) is not None}


def _mean_and_worst(percents: dict[str, float]) -> str:
    worst = max(percents, key=percents.__getitem__)
    return f"mean {fmean(percents.values()):.2f}%, worst {percents[worst]:.2f}% ({worst})"


def _within(what: str, target: str, most_percent: float, percents: dict[str, float], wanted: int) -> _Row:
    if not percents:
        return _Row(what, target)
    within = sum(percent <= most_percent for percent in percents.values())
    measured = f"{within} on target; {_mean_and_worst(percents)}"
    return _Row(what, target, measured, within == len(percents), len(percents), wanted)


def _gaps(figures: Figures) -> Iterator[_Row]:
    for kind, by_limit in TARGETS.items():
        cases = [case for case in figures.cases if case.kind == kind]
        for limit_s, most_percent in by_limit.items():
            gaps = _measured(cases, partial(figures.gap, limit_s=limit_s))
            target = f"Within {most_percent:g}% in {limit_s:g} s"
            yield _within(f"{kind.capitalize()} cases", target, most_percent, gaps, len(cases))


def _spread(figures: Figures) -> Iterator[_Row]:
    cases = [case for case in figures.cases if FULL_TIME_S in case.limits_s]
    spreads = _measured(cases, partial(figures.spread, limit_s=FULL_TIME_S))
    what = f"Spread between seeds, at {FULL_TIME_S:g} s"
    yield _within(what, f"Under {SPREAD_PERCENT:g}%", SPREAD_PERCENT, spreads, len(cases))


def _threads(figures: Figures) -> Iterator[_Row]:
    cases = _cases(figures, "threads")
    for limit_s in (QUICK_S, FULL_TIME_S) if figures.threads > 1 else ():
        row = _Row(
            f"{figures.threads} threads against one, at {limit_s:g} s",
            f"The same cost {_TIMES_SOONER:g} times sooner",
        )
        if found := _measured(cases, partial(figures.sooner, limit_s=limit_s)).values():
            times, never = median(one.times for one in found), sum(not one.is_reached for one in found)
            measured = f"{times:.2f} times in the median case; never reached in {never}"
            row = _Row(row.what, row.target, measured, times >= _TIMES_SOONER, len(found), len(cases))
        yield row


def _tabu(figures: Figures) -> Iterator[_Row]:
    cases = _cases(figures, "tabu")
    for limit_s in TARGETS["historic"]:
        row = _Row(
            f"Against tabu search on the historic cases, at {limit_s:g} s",
            f"{_BELOW_TABU_PERCENT:g}% cheaper on average",
        )
        if leads := _measured(cases, partial(figures.dearer, limit_s=limit_s, method="tabu")).values():
            mean = fmean(leads)
            side = "cheaper" if mean >= 0 else "dearer"
            measured = f"{abs(mean):.2f}% {side}; cheaper in {sum(lead > 0 for lead in leads)}"
            row = _Row(row.what, row.target, measured, mean >= _BELOW_TABU_PERCENT, len(leads), len(cases))
        yield row


def _replan(figures: Figures) -> Iterator[_Row]:
    cases = _cases(figures, "replan")
    target = f"Within {REPLAN_PERCENT:g}% in {REPLAN_S:g} s"
    row = _within(
        "A re-plan after one pin", target, REPLAN_PERCENT, _measured(cases, figures.replan_gap), len(cases)
    )
    runs = [run for case in cases for run in figures.find(case, REPLAN_S, "replan")]
    slowest_s = max((run.elapsed_s for run in runs), default=0.0)
    yield row._replace(measured=f"{row.measured}; the slowest took {slowest_s:.1f} s")


def _commands(figures: Figures, network: str, method: str) -> list[Run]:
    cases = [case for case in figures.cases if case.network == network]
    return [run for case in cases for run in figures.find(case, FULL_TIME_S, method)]


def _single(what: str, target: str, value: float | None, most: float, wording: str) -> _Row:
    if value is None:
        return _Row(what, target)
    return _Row(what, target, wording.format(value), value <= most, done=1, wanted=1)


def _tenfold(figures: Figures) -> Iterator[_Row]:
    def growth(method: str, figure: Callable[[Run], float | None]) -> float | None:
        pairs = zip(_commands(figures, TENFOLD, method), _commands(figures, ONEFOLD, method), strict=False)
        return next(((figure(ten) or 0.0) / (figure(one) or 1.0) for ten, one in pairs), None)

    what = f"Ten times {ONEFOLD}"
    whole_s = next((run.elapsed_s for run in _commands(figures, TENFOLD, "command")), None)
    yield _single(
        f"{what}: the whole command",
        f"Keeps its limit of {FULL_TIME_S:g} s",
        whole_s,
        FULL_TIME_S,
        "{:.1f} s",
    )
    for name, times in {
        "first plan": growth("wait_command", lambda run: run.elapsed_s),
        "memory": growth("command", lambda run: run.peak_mb),
    }.items():
        yield _single(
            f"{what}: {name}", f"At most {_MOST_GROWTH:g} times", times, _MOST_GROWTH, "{:.1f} times"
        )


def _start_and_memory(figures: Figures) -> Iterator[_Row]:
    compiles = (run for case in figures.cases for run in figures.runs.of(case) if run.method == "compile")
    compile_s = next((run.elapsed_s for run in compiles), None)
    yield _single("First compile", f"Under {_COMPILE_S:g} s", compile_s, _COMPILE_S, "{:.0f} s")
    peak_mb = max((run.peak_mb or 0.0 for run in _commands(figures, "sea-euasia", "command")), default=None)
    yield _single(
        "sea-euasia's peak memory", f"Under {_MEMORY_MB:,.0f} MB", peak_mb, _MEMORY_MB, "{:,.0f} MB"
    )


def _reasons(figures: Figures) -> Iterator[_Row]:
    """Some kinds of action never state a saving, so their share is set beside that with more time."""
    cases = [case for case in figures.cases if QUICK_S in case.limits_s]

    def shares(percent: Callable[[Sequence[Run]], float], limit_s: float) -> dict[str, float]:
        return {case.name: percent(runs) for case in cases if (runs := figures.find(case, limit_s))}

    what = f"Actions that state no saving, at {QUICK_S:g} s"
    quick, full = shares(without_saving_percent, QUICK_S), shares(without_saving_percent, FULL_TIME_S)
    unhurried = f"; at {FULL_TIME_S:g} s, mean {fmean(full.values()):.2f}%" if full else ""
    measured = f"{_mean_and_worst(quick)}{unhurried}" if quick else ""
    yield _Row(what, "None for lack of time", measured, None, len(quick), len(cases))
    empty = shares(empty_percent, QUICK_S)
    yield _within(f"Alternatives that are empty, at {QUICK_S:g} s", "None", 0.0, empty, len(cases))


def _evidence(figures: Figures) -> Iterator[_Row]:
    jobs = {
        job for suite in FOR_TARGETS.values() for case in figures.cases for job in suite(case, figures.effort)
    }
    made = sum(map(figures.runs.has, jobs))
    yield _Row(
        "Runs behind this table",
        f"All, with {figures.effort.seeds} seeds",
        f"{made:,}",
        True,
        made,
        len(jobs),
    )
    cases = _cases(figures, "long")
    done = sum(map(figures.has_long_run, cases))
    yield _Row("The best known includes a long run", "In every case", f"In {done}", True, done, len(cases))
    plans = [run for case in figures.cases for run in figures.runs.of(case) if run.recovery_cost is not None]
    passed, refused = sum(run.refereed for run in plans), sum(bool(run.faults) for run in plans)
    measured = f"{passed:,} passed, {refused:,} refused"
    yield _Row("Plans that a referee passes", "All", measured, not refused, passed + refused, len(plans))
