"""Cost against time: each large network's hub closure, by method."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks.search.figures import Figures, steps
from benchmarks.search.suites import PARTS, RIVALS

_LINES = {"hea": "-", "tabu": "--", "ant_colony": ":", "paper_hea": "-."}
_NAMES = {"hea": "Makeway"} | RIVALS | PARTS
_LEAST_GAP_PERCENT = 0.01


def plot(figures: Figures, path: Path) -> bool:
    """At the shorter time limit. False if there is nothing to draw."""
    searched = [case for case in figures.cases if case.limits_s and figures.find(case, case.limits_s[0])]
    cases = [c for c in searched if c.kind == "large" and c.disruption == "hub-closure"] or searched[:1]
    if not cases:
        return False
    columns = min(len(cases), 3)
    rows = -(-len(cases) // columns)
    figure = Figure(figsize=(3.4 * columns, 2.7 * rows + 0.5), layout="constrained")
    for i, case in enumerate(cases):
        axes = figure.add_subplot(rows, columns, i + 1, title=case.name, xscale="log", yscale="log")
        for method, style in _LINES.items():
            for run in figures.find(case, case.limits_s[0], method)[:1]:
                seconds, costs = zip(*steps(run), strict=True)
                gaps = [
                    max(figures.above(case, cost, figures.best(case)), _LEAST_GAP_PERCENT) for cost in costs
                ]
                axes.step(seconds, gaps, style, where="post", label=_NAMES[method])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        axes.grid(alpha=0.3)
    figure.supxlabel("Seconds")
    figure.supylabel("Recovery cost above the best known (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(_LINES))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "makeway"}):
        figure.savefig(path, metadata={"Date": None})
    return True
