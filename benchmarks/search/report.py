"""The runs as tables. Every figure is in recovery cost."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from benchmarks.pages import table
from benchmarks.search.cases import FULL_TIME_S, Case
from benchmarks.search.runs import Run, Runs
from benchmarks.search.suites import AGAINST_HIGHS_S, HIGHS_S, PARTS, RIVALS

# By case: what a simple planner reaches (`floor`), and the cheapest plan that any run has found (`best`).
KNOWN = Path(__file__).with_name("known.json")


def above(cost: float, base: float) -> float:
    """In percent. A recovery cost can be negative."""
    return 100 * (cost - base) / max(abs(base), 1.0)


def costs(runs: Sequence[Run]) -> list[float]:
    return [run.recovery_cost for run in runs if run.recovery_cost is not None]


class Report:
    def __init__(self, cases: Sequence[Case], runs: Runs) -> None:
        self.runs, self.known = runs, json.loads(KNOWN.read_text())
        self.cases = [case for case in cases if self.ours(case)]
        for run in runs.all:
            for cost in costs([run]):
                known = self.known.setdefault(run.case, {})
                known["best"] = min(known.get("best", cost), cost)

    def ours(self, case: Case, time_limit_s: float | None = None) -> list[float]:
        return costs(self.runs.find(case, "hea", time_limit_s or case.target.time_limit_s))

    def best(self, case: Case) -> float:
        return float(self.known[case.name]["best"])

    def keep_best(self) -> None:
        lines = (f"  {json.dumps(name)}: {json.dumps(known)}" for name, known in sorted(self.known.items()))
        KNOWN.write_text("{\n" + ",\n".join(lines) + "\n}\n")

    def tables(self) -> Iterator[tuple[str, str]]:
        yield "cases", self._cases()
        for name, text in {
            "rivals": self._rivals(),
            "highs": self._highs(),
            "floors": self._floors(),
        }.items():
            if text:
                yield name, text

    def _cases(self) -> str:
        rows, near, steady = [], 0, 0
        for case in self.cases:
            runs, ours, best = (
                self.runs.find(case, "hea", case.target.time_limit_s),
                self.ours(case),
                self.best(case),
            )
            gap, spread = above(fmean(ours), best), above(max(ours), min(ours))
            near, steady = near + (gap <= case.target.gap_percent), steady + (spread < 1)
            rows.append(
                [
                    case.name,
                    *(f"{cost:,.0f}" for cost in (runs[0].wait_cost or 0, fmean(ours), best)),
                    _marked(f"{gap:.2f}%", gap > case.target.gap_percent),
                    _marked(f"{spread:.2f}%", spread >= 1),
                    f"{fmean(run.elapsed_s for run in runs):.1f} of {case.target.time_limit_s:g}",
                ]
            )
        headings = ["Case", "Waiting", "Ours", "Best known", "Gap", "Spread", "Seconds"]
        searches = [run for run in self.runs.all if run.method == "hea"]
        overrun_s = max(0.0, *(run.elapsed_s - run.time_limit_s for run in searches))
        return (
            f"{table(headings, rows)}\n\nOf {len(rows)} cases, {near} meet the target for the gap and "
            f"{steady} for the spread; misses are bold. In {len(searches)} runs, the worst overrun of the "
            f"time limit was {overrun_s:.2f} s."
        )

    def _floors(self) -> str:
        gaps = {
            case: [above(cost, self.known[case.name]["floor"]) for cost in self.ours(case, FULL_TIME_S)]
            for case in self.cases
            if "floor" in self.known[case.name] and self.ours(case, FULL_TIME_S)
        }
        means = [fmean(own) for case, own in gaps.items() if case.network != "china-coast"]
        if not means:
            return ""
        return (
            f"At {FULL_TIME_S:g} s, our plans for the {len(means)} LINERLIB cases are "
            f"{-fmean(means):.1f}% below their floors on average. The worst run of any case is "
            f"{max(map(max, gaps.values())):+.3f}% against its floor."
        )

    def _rivals(self) -> str:
        rows = []
        for method, name in (RIVALS | PARTS).items():
            gaps, seeds = {}, 0
            for case in self.cases:
                if theirs := costs(self.runs.find(case, method, case.target.time_limit_s)):
                    gaps[case.name], seeds = above(fmean(theirs), fmean(self.ours(case))), len(theirs)
            if gaps:
                worst, ranked = min(gaps, key=gaps.__getitem__), sorted(gaps.values())
                wins, losses = sum(gap > 0.5 for gap in ranked), sum(gap < -0.5 for gap in ranked)
                figures = f"{fmean(ranked):+.2f}%", f"{ranked[len(ranked) // 2]:+.2f}%"
                rows.append(
                    [name, f"{len(gaps)} x {seeds}", *figures, wins, losses, f"{gaps[worst]:+.2f}% ({worst})"]
                )
        headings = [
            "Method",
            "Cases x seeds",
            "Mean",
            "Median",
            "Dearer by 0.5%",
            "Cheaper by 0.5%",
            "At its best",
        ]
        return table(headings, rows) if rows else ""

    def _highs(self) -> str:
        rows = []
        for case in self.cases:
            ours = self.ours(case, AGAINST_HIGHS_S)
            for run in self.runs.find(case, "highs", HIGHS_S) if ours else ():
                theirs = "no plan" if run.recovery_cost is None else f"{run.recovery_cost:,.0f}"
                worse = run.recovery_cost is not None and above(max(ours), run.recovery_cost) > 0.001
                bound = "none" if run.bound is None else f"{run.bound:,.0f}"
                rows.append(
                    [case.name, _marked(f"{max(ours):,.0f}", worse), theirs, bound, f"{run.elapsed_s:.0f}"]
                )
        headings = ["Case", f"Ours in {AGAINST_HIGHS_S:g} s, worst seed", "HiGHS", "Its bound", "Its seconds"]
        return table(headings, rows) if rows else ""


def _marked(text: str, missed: bool) -> str:
    return f"**{text}**" if missed else text
