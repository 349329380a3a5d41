"""What the plans do in disruptions sized after real ones, on the sea networks.

python -m benchmarks.historic --linerlib CHECKOUT [--docs]
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from benchmarks.networks.files import snapshot_of
from benchmarks.networks.history import HISTORY, Spell, suez_shut
from benchmarks.networks.lines import Json
from benchmarks.tabulating import Table, Terms, tabulate
from solver.model.disruption import Disruption
from solver.model.plan import Plan, PlannedCall, Voyage
from solver.model.snapshot import Snapshot
from solver.planning.replanning import pose

_HEADINGS = (
    *("Disruption", "Network", "Hit", "Divert", "Still go there", "Longest wait (days)", "Calls omitted"),
    *("Extra calls", "TEU hauled", "TEU not delivered", "Recovery (USD m)", "By waiting"),
)


class Episode(NamedTuple):
    title: str
    network: str
    spells: Sequence[Spell]
    costs: Json | None = None  # in place of the network's


def _episode(title: str, network: str, name: str, **costs: float) -> Episode:
    return Episode(title, network, HISTORY[network][name], costs or None)


_LEAVING_DEAR = {"leave_short_per_teu": 20_000, "unserved_per_teu": 20_000}
EPISODES = [
    _episode("Red Sea", "sea-euasia", "red-sea"),
    _episode("Red Sea", "sea-world", "red-sea"),
    _episode("Red Sea, leaving cargo dear", "sea-world", "red-sea", **_LEAVING_DEAR),
    _episode("Suez, 6 days", "sea-euasia", "suez-blocked"),
    Episode("Suez, 21 days", "sea-euasia", suez_shut(21)),
    _episode("Blocked channel", "sea-world", "channel-blocked"),
    _episode("Hormuz", "sea-euasia", "hormuz"),
    _episode("Strike", "sea-world", "dock-strike"),
    _episode("Strike, omitting dear", "sea-world", "dock-strike", omit_call=500_000),
    _episode("Panama", "sea-world", "panama-drought"),
    _episode("Yantian", "sea-pacific", "yantian"),
    _episode("Singapore", "sea-euasia", "singapore-queue"),
]


def _still_goes(voyage: Voyage, places: set[str]) -> bool:
    return any(places & {call.port, *(transit.waterway for transit in call.via)} for call in voyage.calls)


def _waits(call: PlannedCall, places: set[str]) -> Iterator[timedelta]:
    """At those places. The time before its published window is no wait."""
    yield from (transit.entry - transit.arrival for transit in call.via if transit.waterway in places)
    if call.port in places:
        yield min(call.berth - call.arrival, timedelta(hours=call.late_hours))


def figures(plan: Plan, places: set[str]) -> list[str]:
    hit = [voyage for voyage in plan.vessels if voyage.hit]
    calls = [call for voyage in hit for call in voyage.calls]
    longest = max((wait for call in calls for wait in _waits(call, places)), default=timedelta())
    counts = (
        len(hit),
        sum(any(call.diverted for call in voyage.calls) for voyage in hit),
        sum(_still_goes(voyage, places) for voyage in hit),
        longest / timedelta(days=1),
        sum(len(voyage.omitted) for voyage in hit),
        sum(call.extra for call in calls),
        sum(cargo.teu for cargo in plan.cargo if any(leg.kind == "haul" for leg in cargo.legs)),
        plan.undelivered_teu,
    )
    costs = plan.recovery_cost, plan.recovery_cost + plan.saving_vs_wait
    return [*(f"{count:,.0f}" for count in counts), *(f"{cost / 1e6:,.1f}" for cost in costs)]


def _row(terms: Terms, episode: Episode) -> list[str]:
    title, network, spells, costs = episode
    snapshot = Snapshot.model_validate(snapshot_of(network, terms.checkout))
    options = {"time_limit_s": terms.time_limit_s, "threads": terms.threads, "costs": costs}
    request = {"events": [spell.event() for spell in spells], "options": options}
    plan = pose(snapshot, Disruption.model_validate(request)).solve()
    extra_ports = Counter(call.port for voyage in plan.vessels for call in voyage.calls if call.extra)
    print(f"{title} on {network}: extra calls at {dict(extra_ports.most_common())}", flush=True)
    return [title, network, *figures(plan, {spell.place for spell in spells})]


if __name__ == "__main__":
    tabulate(__doc__, Table("historic", "history.md", _HEADINGS, time_limit_s=30, threads=2), EPISODES, _row)
