"""The runs as tables, each under the name of its marker in docs/performance.md."""

from collections.abc import Sequence
from statistics import fmean, median

from benchmarks.pages import table
from benchmarks.search.cases import FULL_TIME_S, TARGETS, Case
from benchmarks.search.figures import Figures, costs, empty_percent, without_saving_percent
from benchmarks.search.suites import AGAINST_HIGHS_S, HIGHS_S, PARTS, REPLAN_S, RIVALS
from benchmarks.search.targets import REPLAN_PERCENT, SPREAD_PERCENT, targets

_CLEAR_PERCENT = 0.5  # a rival is dearer or cheaper from this on
_ROUNDING_PERCENT = 0.001


def tables(figures: Figures) -> dict[str, str]:
    """Those for which there are runs."""
    made = {
        "cases": _cases,
        "replans": _replans,
        "thumb": _thumb,
        "rivals": _rivals,
        "highs": _highs,
        "limits": _limits,
        "targets": targets,
    }
    return {name: text for name, make in made.items() if (text := make(figures))}


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    return table(headings, rows) if rows else ""


def _money(cost: float | None) -> str:
    return "" if cost is None else f"{cost:,.0f}"


def _percent(percent: float | None, most: float) -> str:
    return "" if percent is None else _marked(f"{percent:.2f}%", percent > most)


def _marked(text: str, missed: bool) -> str:
    return f"**{text}**" if missed else text


def _cases(figures: Figures) -> str:
    searches = {
        case: runs
        for case in figures.cases
        if (runs := [run for limit_s in case.limits_s for run in figures.find(case, limit_s)])
    }
    if not searches:
        return ""
    headings = [
        *("Case", "Waiting", "Rule of thumb", "Best known", "Seeds", "Gap, 2 or 5 s", "Gap, 30 s", "Spread"),
        *("Threads: times sooner", "Tabu search dearer by", "No saving", "Empty alternatives"),
    ]
    runs = [run for own in searches.values() for run in own]
    overrun_s = max(0.0, *(run.elapsed_s - run.time_limit_s for run in runs))
    return (
        f"{table(headings, [_case(figures, case) for case in searches])}\n\n"
        "Misses are bold, and a best known in brackets has no long run behind it. Of two figures, the "
        "first is for the shorter limit. The spread is at the longer limit, and the last two columns at the "
        "shorter. "
        f"In {len(runs):,} runs, the worst overrun of the time limit was {overrun_s:.2f} s."
    )


def _case(figures: Figures, case: Case) -> list[str]:
    limits_s = case.limits_s
    best = _money(figures.best(case))
    gaps = [_percent(figures.gap(case, limit_s), most) for limit_s, most in TARGETS[case.kind].items()]
    sooner = [figures.sooner(case, limit_s) for limit_s in limits_s]
    tabu = [figures.dearer(case, limit_s, "tabu") for limit_s in limits_s]
    quick = figures.find(case, limits_s[0])
    return [
        case.name,
        _money(figures.wait_cost(case)),
        _money(figures.thumb(case)),
        best if figures.has_long_run(case) else f"({best})",
        _by_limit([str(len(figures.find(case, limit_s))) for limit_s in limits_s]),
        *[*gaps, ""][:2],
        _percent(figures.spread(case, limits_s[-1]), SPREAD_PERCENT),
        _by_limit([one and (f"{one.times:.1f}" if one.is_reached else "never") for one in sooner]),
        _by_limit([None if lead is None else f"{lead:+.2f}%" for lead in tabu]),
        *(f"{percent(quick):.0f}%" if quick else "" for percent in (without_saving_percent, empty_percent)),
    ]


def _by_limit(cells: Sequence[str | None]) -> str:
    return ", ".join(cell or "-" for cell in cells) if any(cells) else ""


def _replans(figures: Figures) -> str:
    rows = []
    for case in figures.cases:
        if runs := figures.find(case, REPLAN_S, "replan"):
            pins = runs[0].pins.model_dump(exclude_defaults=True) if runs[0].pins else ["none"]
            both = fmean(costs(runs)), figures.pinned_best(case)
            gap = _percent(figures.replan_gap(case), REPLAN_PERCENT)
            slowest_s = max(run.elapsed_s for run in runs)
            rows.append([case.name, ", ".join(pins), *map(_money, both), gap, f"{slowest_s:.1f}"])
    headings = ["Case", "Pin", f"Re-plan in {REPLAN_S:g} s", "Best with that pin", "Gap", "Slowest (s)"]
    return _table(headings, rows)


def _thumb(figures: Figures) -> str:
    """Each case counts alike, and a saving is a share of the recovery cost that it is measured against."""
    rows = []
    for kind in TARGETS:
        for limit_s in TARGETS[kind]:
            plans = [
                (ours, thumb, figures.wait_cost(case))
                for case in figures.cases
                if case.kind == kind
                and (ours := figures.mean(case, limit_s)) is not None
                and (thumb := figures.thumb(case)) is not None
            ]
            if plans:
                rows.append([f"{kind.capitalize()}, {limit_s:g} s", len(plans), *_savings(plans)])
    headings = [
        *("Cases", "Number", "Ours below the rule of thumb: mean", "Median", "Least"),
        *("Ours below waiting", "The rule of thumb below waiting", "It is dearer than waiting in"),
    ]
    return _table(headings, rows)


def _savings(plans: Sequence[tuple[float, float, float]]) -> list[str]:
    """Of our cost, the rule of thumb's and waiting's. A saving beyond the whole cost counts as the whole."""

    def below(cost: float, base: float) -> float:
        return min((base - cost) / max(base, 1.0), 1.0)

    saved = [below(ours, thumb) for ours, thumb, _ in plans]
    shares = (
        *(fmean(saved), median(saved), min(saved)),
        fmean(below(ours, wait) for ours, _, wait in plans),
        fmean(below(thumb, wait) for _, thumb, wait in plans),
    )
    return [*(f"{share:.1%}" for share in shares), str(sum(thumb > wait + 1 for _, thumb, wait in plans))]


def _rivals(figures: Figures) -> str:
    rows = []
    for method, name in (RIVALS | PARTS).items():
        leads = {
            case.name: lead
            for case in figures.cases
            if case.limits_s and (lead := figures.dearer(case, case.limits_s[0], method)) is not None
        }
        if leads:
            its_best, all_leads = min(leads, key=leads.__getitem__), leads.values()
            middles = f"{fmean(all_leads):+.2f}%", f"{median(all_leads):+.2f}%"
            dearer = sum(lead > _CLEAR_PERCENT for lead in all_leads)
            cheaper = sum(lead < -_CLEAR_PERCENT for lead in all_leads)
            rows.append(
                [name, len(leads), *middles, dearer, cheaper, f"{leads[its_best]:+.2f}% ({its_best})"]
            )
    by = f"by {_CLEAR_PERCENT:g}%"
    return _table(["Method", "Cases", "Mean", "Median", f"Dearer {by}", f"Cheaper {by}", "At its best"], rows)


def _highs(figures: Figures) -> str:
    rows = []
    for case in figures.cases:
        ours = costs(figures.find(case, AGAINST_HIGHS_S))
        for run in figures.runs.find(case, "highs", HIGHS_S, threads=1) if ours else ():
            theirs = run.valid_cost
            is_worse = theirs is not None and figures.above(case, max(ours), theirs) > _ROUNDING_PERCENT
            cells = _money(theirs) or "no plan", _money(run.bound) or "none", f"{run.elapsed_s:.0f}"
            rows.append([case.name, _marked(_money(max(ours)), is_worse), *cells])
    headings = ["Case", f"Ours in {AGAINST_HIGHS_S:g} s, worst seed", "HiGHS", "Its bound", "Its seconds"]
    return _table(headings, rows)


def _limits(figures: Figures) -> str:
    rows = []
    for case in figures.cases:
        first, whole, cancel = (
            figures.find(case, FULL_TIME_S, m) for m in ("wait_command", "command", "cancel")
        )
        if first and whole and cancel:
            seconds = (f"{runs[0].elapsed_s:.1f}" for runs in (first, whole))
            rows.append([case.name, *seconds, f"{whole[0].peak_mb:,.0f}", f"{cancel[0].elapsed_s:.2f}"])
    return _table(["Case", "First plan (s)", "Whole command (s)", "Peak memory (MB)", "Cancel (s)"], rows)
