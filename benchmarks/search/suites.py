"""Which runs each part of the benchmark needs."""

from collections.abc import Iterator

from benchmarks.search.cases import FULL_TIME_S, MIP_NETWORKS, Case
from benchmarks.search.runs import Job

RIVALS = {"tabu": "Tabu search", "ant_colony": "Ant colony"}
PARTS = {"paper_hea": "The paper's HEA", "no_lns": "No LNS", "no_crossover": "No crossover"}
HIGHS_S, AGAINST_HIGHS_S, LONG_S = 60.0, 0.6, 600.0
SUITES = ("search", "rivals", "parts", "highs", "long")


def jobs(suite: str, case: Case, seeds: int) -> Iterator[Job]:
    limit_s, small = case.target.time_limit_s, case.network in MIP_NETWORKS
    seeded = {
        "search": [("hea", limit_s), ("hea", FULL_TIME_S)],
        "rivals": [(method, limit_s) for method in ("hea", *RIVALS)],
        "parts": [(method, limit_s) for method in ("hea", *PARTS)],
        "highs": [("hea", AGAINST_HIGHS_S)] if small else [],
        "long": [],
    }
    for seed in range(seeds):
        yield from (Job(case, method, seconds, seed) for method, seconds in seeded[suite])
    if suite == "highs" and small:
        yield Job(case, "highs", HIGHS_S, 0)
    if suite == "long":
        yield Job(case, "long", LONG_S, 100)
