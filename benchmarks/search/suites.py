"""Which runs each part of the benchmark needs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from benchmarks.search.cases import EXAMPLE, FULL_TIME_S, ONEFOLD, TENFOLD, Case
from benchmarks.search.runs import Job

RIVALS = {"tabu": "Tabu search", "ant_colony": "Ant colony"}
PARTS = {"paper_hea": "The paper's HEA", "no_lns": "No LNS", "no_crossover": "No crossover"}
HIGHS_S, AGAINST_HIGHS_S = 60.0, 0.6
REPLAN_S, LONG_PINNED_S = 2.0, 60.0
UNTIMED = 0.0  # the time limit of a run that takes none
_LONG_S, _LONG_SMALL_S = 300.0, 30.0
_LONG_SEED = 100  # none of the other runs'
_MIP_NETWORKS = (EXAMPLE, "baltic", "waf", "coast")
_REPLANNED_NETWORKS = ("world", "sea-world", "ocean")
_METERED = {
    (ONEFOLD, "hub-closure"),
    ("sea-euasia", "hub-closure"),
    ("sea-euasia", "red-sea"),
    ("ocean", "hub-closure"),
}


@dataclass(frozen=True)
class Effort:
    seeds: int
    threads: int

    def seeded(self, case: Case, methods: Sequence[str], limits_s: Sequence[float]) -> Iterator[Job]:
        for limit_s in limits_s:
            for seed in range(self.seeds):
                yield from (Job(case, method, limit_s, self.threads, seed) for method in methods)


def parent_of(job: Job) -> Job:
    """The run whose plan a pinned one overrules."""
    return Job(job.case, "hea", FULL_TIME_S, job.threads)


def _search(case: Case, effort: Effort) -> Iterator[Job]:
    return effort.seeded(case, ["hea"], case.limits_s)


def _long(case: Case, effort: Effort) -> Iterator[Job]:
    if case.limits_s:
        yield Job(
            case, "long", _LONG_SMALL_S if case.kind == "small" else _LONG_S, effort.threads, _LONG_SEED
        )


def _threads(case: Case, effort: Effort) -> Iterator[Job]:
    if case.kind != "small":
        yield from _search(case, effort)
        yield from _search(case, Effort(effort.seeds, threads=1))


def _tabu(case: Case, effort: Effort) -> Iterator[Job]:
    if case.kind == "historic":
        yield from effort.seeded(case, ["hea", "tabu"], case.limits_s)


def _replan(case: Case, effort: Effort) -> Iterator[Job]:
    if case.network in _REPLANNED_NETWORKS and case.kind == "large":
        yield from effort.seeded(case, ["replan"], [REPLAN_S])
        yield Job(case, "long_pinned", LONG_PINNED_S, effort.threads, _LONG_SEED)


def _thumb(case: Case, effort: Effort) -> Iterator[Job]:
    if case.limits_s:
        yield Job(case, "thumb", UNTIMED, threads=1)


def _limits(case: Case, effort: Effort) -> Iterator[Job]:
    if case.network == TENFOLD or (case.network, case.disruption) in _METERED:
        for method in ("wait_command", "command", "cancel"):
            yield Job(case, method, FULL_TIME_S, effort.threads)


def _compile(case: Case, effort: Effort) -> Iterator[Job]:
    if case.name == f"{EXAMPLE}/yingkou-closure":
        yield Job(case, "compile", UNTIMED, threads=1)


def _rivals(case: Case, effort: Effort) -> Iterator[Job]:
    return effort.seeded(case, ["hea", *RIVALS], case.limits_s[:1])


def _parts(case: Case, effort: Effort) -> Iterator[Job]:
    return effort.seeded(case, ["hea", *PARTS], case.limits_s[:1])


def _highs(case: Case, effort: Effort) -> Iterator[Job]:
    if case.network in _MIP_NETWORKS:
        yield from effort.seeded(case, ["hea"], [AGAINST_HIGHS_S])
        yield Job(case, "highs", HIGHS_S, threads=1)


Suite = Callable[[Case, Effort], Iterator[Job]]

FOR_TARGETS: dict[str, Suite] = {
    "search": _search,
    "long": _long,
    "threads": _threads,
    "tabu": _tabu,
    "replan": _replan,
    "thumb": _thumb,
    "limits": _limits,
    "compile": _compile,
}
SUITES: dict[str, Suite] = FOR_TARGETS | {"rivals": _rivals, "parts": _parts, "highs": _highs}
