"""What the runs say of each case. Every cost is a recovery cost."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median_high
from typing import NamedTuple

from benchmarks.search.cases import Case
from benchmarks.search.runs import Run, Runs
from benchmarks.search.suites import LONG_PINNED_S, REPLAN_S, UNTIMED, Effort

# By case: the cheapest plan that any run has found (`best`), and the limit of its longest `long` run.
KNOWN = Path(__file__).with_name("known.json")
_SHARE_OF_WAITING = 0.1
_SAME_COST_PERCENT = 0.1  # else the last few dollars, which come by luck, would decide who is sooner


def percent_above(cost: float, base: float, best: float, wait_cost: float) -> float:
    """Of the best cost or a tenth of waiting's, whichever is more: the best may be 0, or negative."""
    return 100 * (cost - base) / max(best, _SHARE_OF_WAITING * wait_cost, 1.0)


def costs(runs: Sequence[Run]) -> list[float]:
    """Infinite for a run with no valid plan, so that it can't improve a mean."""
    return [math.inf if run.valid_cost is None else run.valid_cost for run in runs]


def steps(run: Run) -> list[tuple[float, float]]:
    """Its trace, and its end."""
    return [*run.trace, (run.elapsed_s, costs([run])[0])]


def reached_s(run: Run, cost: float) -> float:
    """Infinite if it never did."""
    return next((seconds for seconds, best in steps(run) if best <= cost), math.inf)


class Sooner(NamedTuple):
    times: float
    is_reached: bool


def sooner(one: Sequence[Run], several: Sequence[Run], tolerance: float) -> Sooner:
    """How much sooner several threads reach the cost that one ends with, from the middle seed of each.

    One thread is timed to when it first gets there, not to its end. If the others never do, the ratio is to
    their time limit: at most 1, and no less than the truth.
    """
    cost = median_high(costs(one)) + tolerance
    one_s, several_s = (median_high(reached_s(run, cost) for run in runs) for runs in (one, several))
    if several_s == math.inf:
        return Sooner(min(one_s / several[0].time_limit_s, 1.0), is_reached=False)
    return Sooner(one_s / several_s, is_reached=True)


class Figures:
    """A figure is None where its runs are not made yet."""

    def __init__(self, cases: Sequence[Case], runs: Runs, effort: Effort, known_file: Path = KNOWN) -> None:
        self.cases = cases
        self.runs = runs
        self.effort = effort
        self.threads = effort.threads
        self._known_file = known_file
        self._known: dict[str, dict[str, float]] = json.loads(known_file.read_text())
        for case in cases:
            for run in runs.of(case):
                if run.valid_cost is not None:
                    known = self._known.setdefault(case.name, {})
                    known["best"] = min(known.get("best", math.inf), run.valid_cost)
                    if run.method == "long":
                        known["long_s"] = max(known.get("long_s", 0.0), run.time_limit_s)

    def keep_best(self) -> None:
        lines = (f"  {json.dumps(name)}: {json.dumps(known)}" for name, known in sorted(self._known.items()))
        self._known_file.write_text("{\n" + ",\n".join(lines) + "\n}\n")

    def find(self, case: Case, limit_s: float, method: str = "hea") -> list[Run]:
        return self.runs.find(case, method, limit_s, self.threads)

    def best(self, case: Case) -> float:
        return self._known.get(case.name, {}).get("best", 0.0)

    def has_long_run(self, case: Case) -> bool:
        return "long_s" in self._known.get(case.name, {})

    def wait_cost(self, case: Case) -> float:
        return next((run.wait_cost for run in self.runs.of(case) if run.wait_cost is not None), 0.0)

    def above(self, case: Case, cost: float, base: float) -> float:
        return percent_above(cost, base, self.best(case), self.wait_cost(case))

    def mean(self, case: Case, limit_s: float, method: str = "hea") -> float | None:
        found = costs(self.find(case, limit_s, method))
        return fmean(found) if found else None

    def gap(self, case: Case, limit_s: float) -> float | None:
        ours = self.mean(case, limit_s)
        return None if ours is None else self.above(case, ours, self.best(case))

    def spread(self, case: Case, limit_s: float) -> float | None:
        ours = costs(self.find(case, limit_s))
        return self.above(case, max(ours), min(ours)) if len(ours) > 1 else None

    def dearer(self, case: Case, limit_s: float, method: str) -> float | None:
        """How far a rival lies above us."""
        ours, theirs = self.mean(case, limit_s), self.mean(case, limit_s, method)
        return None if ours is None or theirs is None else self.above(case, theirs, ours)

    def thumb(self, case: Case) -> float | None:
        return next((run.valid_cost for run in self.runs.find(case, "thumb", UNTIMED, threads=1)), None)

    def sooner(self, case: Case, limit_s: float) -> Sooner | None:
        one, several = self.runs.find(case, "hea", limit_s, threads=1), self.find(case, limit_s)
        if self.threads == 1 or not one or not several:
            return None
        return sooner(one, several, tolerance=_SAME_COST_PERCENT / self.above(case, 1.0, 0.0))

    def pinned_best(self, case: Case) -> float | None:
        """Of the runs under its pin, once the long one is among them."""
        long = self.find(case, LONG_PINNED_S, "long_pinned")
        best = min(costs([*long, *self.find(case, REPLAN_S, "replan")]), default=math.inf)
        return best if long and best < math.inf else None

    def replan_gap(self, case: Case) -> float | None:
        ours, best = self.mean(case, REPLAN_S, "replan"), self.pinned_best(case)
        return None if ours is None or best is None else percent_above(ours, best, best, self.wait_cost(case))


def without_saving_percent(runs: Sequence[Run]) -> float:
    return (
        100 * sum(sum(run.without_saving.values()) for run in runs) / max(sum(run.actions for run in runs), 1)
    )


def empty_percent(runs: Sequence[Run]) -> float:
    """Of their alternatives."""
    return 100 * sum(run.empty_alternatives for run in runs) / max(sum(run.alternatives for run in runs), 1)
