"""Cost against time: each network's hardest-hit case, by method."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks.search.report import Report, above
from benchmarks.search.suites import PARTS, RIVALS

_LINES = {"hea": "-", "tabu": "--", "ant_colony": ":", "paper_hea": "-."}
_NAMES = {"hea": "Makeway"} | RIVALS | PARTS
_LEAST_GAP_PERCENT = 0.01


def plot(report: Report, path: Path) -> None:
    cases = [case for case in report.cases if "hub-closure" in case.name] or report.cases[:1]
    columns = min(len(cases), 3)
    rows = -(-len(cases) // columns)
    figure = Figure(figsize=(3.4 * columns, 2.7 * rows + 0.5), layout="constrained")
    for i, case in enumerate(cases):
        axes = figure.add_subplot(rows, columns, i + 1, title=case.name, xscale="log", yscale="log")
        for method, style in _LINES.items():
            for run in report.runs.find(case, method, case.target.time_limit_s)[:1]:
                steps = [*run.trace, (run.elapsed_s, run.recovery_cost or 0.0)]
                gaps = [max(above(cost, report.best(case)), _LEAST_GAP_PERCENT) for _, cost in steps]
                axes.step([seconds for seconds, _ in steps], gaps, style, where="post", label=_NAMES[method])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        axes.grid(alpha=0.3)
    figure.supxlabel("Seconds")
    figure.supylabel("Recovery cost above the best known (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(_LINES))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "makeway"}):
        figure.savefig(path, metadata={"Date": None})
