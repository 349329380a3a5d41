"""What hedging saves against trusting the announced end, on LINERLIB's networks.

python -m benchmarks.hedging --linerlib CHECKOUT [--docs]
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.networks.disruptions import disruptions
from benchmarks.networks.files import snapshot_of
from benchmarks.networks.history import HISTORY
from benchmarks.networks.linerlib import LOGS
from benchmarks.networks.lines import Json
from benchmarks.tabulating import Table, Terms, tabulate
from solver.model.disruption import Disruption
from solver.model.snapshot import Snapshot
from solver.planning.hedging.candidates import Candidate
from solver.planning.hedging.ends import Ends
from solver.planning.hedging.local import Here
from solver.planning.hedging.search import Hedging
from solver.planning.hedging.trials import Trial
from solver.planning.whole import whole_of

_HEADINGS = (
    *("Disruption", "Days shut", "Plans compared", "Announced", "Hedged", "Foresight", "Saved"),
    *("Saved if it ends between the first two", "Saved if it lasts half as long again as feared"),
)
CHANCES = (0.4, 0.35, 0.25)  # of the announced end, which is the first, and the two later ones
HUB_LENGTHS = (1, 2, 4)  # in announced lengths
_FOLLOW_ON_SHARE = 1 / 8  # of the hedge's time limit, for a re-plan under an end that was not foreseen


class Doubt(NamedTuple):
    title: str
    network: str
    historic: str | None = None  # whose closure it is. None: that network's hub closure.
    days: Sequence[float] = ()


DOUBTS = [
    *(Doubt(f"{name}, hub closure", name) for name in LOGS),
    Doubt("sea-euasia, Suez blocked", "sea-euasia", "suez-blocked", (6, 14, 28)),
    Doubt("sea-pacific, Yantian", "sea-pacific", "yantian", (2, 6, 30)),
]


def _posed(checkout: Path, doubt: Doubt) -> tuple[Snapshot, Json, list[datetime]]:
    """With the closure and its possible ends."""
    network = snapshot_of(doubt.network, checkout)
    if doubt.historic:
        closure = HISTORY[doubt.network][doubt.historic][0].event()
    else:
        (closure,) = disruptions(network, 0)["hub-closure"]
    start, end = (datetime.fromisoformat(closure[field]) for field in ("start", "end"))
    lengths = [timedelta(days=days) for days in doubt.days] or [(end - start) * n for n in HUB_LENGTHS]
    return Snapshot.model_validate(network), closure, [start + length for length in lengths]


def _whole_total(bench: Here, ends: Ends, candidate: Candidate, end: datetime) -> float:
    limit_s = _FOLLOW_ON_SHARE * ends.scenario.options.time_limit_s
    options = ends.scenario.options.model_copy(update={"time_limit_s": limit_s, "min_saving": 0.0})
    named = ends.named(candidate.now.load().request.events, candidate.planned)
    (tried,) = bench.run([Trial(ends.learning(end, named, options), follows=candidate.now)], lambda: False)
    if isinstance(tried, Exception):
        raise tried
    return tried.tally.whole_total


def _row(terms: Terms, doubt: Doubt) -> list[str]:
    snapshot, closure, ends = _posed(terms.checkout, doubt)
    possible = [{"end": end, "chance": chance} for end, chance in zip(ends, CHANCES, strict=True)]
    event = closure | {"end": ends[0], "possible_ends": possible}
    options = {"time_limit_s": terms.time_limit_s, "threads": terms.threads, "alternatives": False}
    bench = Here(snapshot, None)
    found = Hedging(Disruption.model_validate({"events": [event], "options": options}), bench).run()
    best, announced = found.best, found.if_announced
    assert best is not None
    assert announced is not None
    whole = whole_of(best.now.load().plan)
    undisrupted = whole.total - whole.recovery_cost

    def saved(trusting: float, hedged: float) -> str:
        return f"{(trusting - hedged) / (trusting - undisrupted):.1%}"

    def saved_if(end: datetime) -> str:
        trusting = _whole_total(bench, found.ends, announced, end)
        return saved(trusting, trusting if best is announced else _whole_total(bench, found.ends, best, end))

    start = datetime.fromisoformat(closure["start"])
    foresight = sum(chance * found.foresight[end] for end, chance in found.ends.chances.items())
    row = [
        doubt.title,
        ", ".join(f"{(end - start).total_seconds() / 86_400:g}" for end in ends),
        str(found.plans_compared),
        *(f"{(total - undisrupted) / 1e6:,.2f}" for total in (announced.expected, best.expected, foresight)),
        saved(announced.expected, best.expected),
        saved_if(ends[0] + (ends[1] - ends[0]) / 2),
        saved_if(ends[-1] + (ends[-1] - start) / 2),
    ]
    print(row, flush=True)
    return row


if __name__ == "__main__":
    tabulate(__doc__, Table("hedging", "hedging.md", _HEADINGS, time_limit_s=90, threads=1), DOUBTS, _row)
