"""Tables 10 and 11: the HEA against tabu search, ant colony and waiting, at twelve sizes."""

from collections.abc import Callable, Sequence
from statistics import fmean

from benchmarks import rivals
from benchmarks.pages import percent, table
from benchmarks.paper.cases import drawn, example_events
from benchmarks.paper.findings import Finding, Section, verdict
from benchmarks.paper.published import SIZES, Size
from solver.model.options import Options
from solver.model.plan import Plan
from solver.model.snapshot import Snapshot

RIVALS = {"paper_hea": "the paper's HEA", "tabu": "tabu search", "ant_colony": "ant colony"}
Runs = dict[str, list[Plan]]  # by method


def tables_10_and_11(snapshot: Snapshot, options: Options, runs: int) -> dict[str, Section]:
    results = {size: _solve(snapshot, size, options, runs) for size in SIZES}
    return {"table-10": _table_10(results), "table-11": _table_11(results)}


def _solve(snapshot: Snapshot, size: Size, options: Options, runs: int) -> Runs:
    plans: Runs = {method: [] for method in ("hea", *RIVALS)}
    for seed in range(runs):
        if size == SIZES[-1]:  # the paper's last row is the Yingkou case
            network, events = snapshot, example_events(snapshot, "yingkou-closure")
        else:
            network, events = drawn(snapshot, size.ports, size.vessels, seed)
        for method, own in plans.items():
            own.append(rivals.solve(method, network, events, options.model_copy(update={"seed": seed})))
    return plans


def _mean(plans: Sequence[Plan], figure: Callable[[Plan], float] = lambda plan: plan.cost.total) -> float:
    return fmean(map(figure, plans))


def _percents(values: Sequence[float]) -> list[str]:
    return [f"{value:.2f}%" for value in values]


def _table_10(results: dict[Size, Runs]) -> Section:
    rows, gaps = [], []
    for size, plans in results.items():
        ours = _mean(plans["hea"])
        gaps.append(
            [percent(size.tabu, size.hea), percent(size.ant_colony, size.hea)]
            + [percent(_mean(plans[method]), ours) for method in RIVALS]
        )
        seconds = _mean(plans["hea"], lambda plan: plan.search.elapsed_s)
        cells = _percents(gaps[-1])
        rows.append(
            [
                size.ports,
                size.vessels,
                *cells[:2],
                f"{size.hea_s:.0f}",
                f"{ours:,.0f}",
                *cells[2:],
                f"{seconds:.2f}",
            ]
        )
    means = [fmean(column) for column in zip(*gaps, strict=True)]
    rows.append(["Mean", "", *_percents(means[:2]), "", "", *_percents(means[2:]), ""])
    headings = ["Ports", "Vessels", "Paper: tabu", "Paper: ants", "Paper: HEA (s)", "Our total (CNY)"]
    headings += ["Its HEA", "Tabu", "Ants", "Our time (s)"]
    recovery = {
        method: sum(plan.recovery_cost for plans in results.values() for plan in plans[method])
        for method in ("hea", *RIVALS)
    }
    dearer = ", ".join(f"{name} {percent(recovery[m], recovery['hea']):+.2f}%" for m, name in RIVALS.items())
    finding = Finding(
        "The HEA beats tabu search and ant colony by about a tenth of the total",
        verdict(min(means[3:]) >= 1, min(means[3:]) >= min(means[:2]) / 2),
        f"Against ours, tabu search is {means[3]:+.2f}% and ant colony {means[4]:+.2f}%.",
    )
    return Section(f"{table(headings, rows)}\n\nIn recovery cost, over all runs: {dearer}.", [finding])


def _table_11(results: dict[Size, Runs]) -> Section:
    rows, gaps = [], []
    for size, plans in results.items():
        own = plans["hea"]
        ours, wait = _mean(own), _mean(own, lambda plan: plan.baselines.wait.total)
        calm = _mean(own, lambda plan: plan.baselines.undisrupted.total)
        gaps.append([percent(size.wait, size.hea), percent(wait, ours), -percent(ours - calm, wait - calm)])
        cells = _percents(gaps[-1])
        rows.append([size.ports, size.vessels, cells[0], f"{ours:,.0f}", f"{wait:,.0f}", *cells[1:]])
    means = [fmean(column) for column in zip(*gaps, strict=True)]
    rows.append(["Mean", "", *_percents(means[:1]), "", "", *_percents(means[1:])])
    headings = [
        "Ports",
        "Vessels",
        "Paper: gap",
        "Our plan (CNY)",
        "Wait (CNY)",
        "Gap",
        "Recovery cost saved",
    ]
    ours_gaps = [gap[1] for gap in gaps]
    finding = Finding(
        f"Recovery beats waiting, by about {means[0]:.1f}% of the total",
        verdict(min(ours_gaps) > 0, means[0] / 2 <= means[1] <= means[0] * 2),
        f"By {means[1]:.1f}% on average, and by {min(ours_gaps):.1f}% to {max(ours_gaps):.1f}% across sizes.",
    )
    return Section(table(headings, rows), [finding])
