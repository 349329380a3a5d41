"""How long a hedge takes in a real service with two workers: a hub closure with three possible ends.

python -m benchmarks.hedge_time --linerlib CHECKOUT
"""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx

from benchmarks.hedging import CHANCES, HUB_LENGTHS
from benchmarks.rig.processes import Api, Postgres
from benchmarks.rig.stack import Stack
from benchmarks.search.cases import Case, cases_of

WORKERS = 2


@contextmanager
def _service(folder: Path, has_celery: bool) -> Iterator[httpx.Client]:
    if has_celery:
        with Postgres() as postgres, Stack(folder, postgres, workers=WORKERS) as stack:
            yield stack.client
    else:
        with Api(folder, workers=WORKERS) as api, api.client() as client:
            yield client


def _in_doubt(closure: dict[str, Any]) -> dict[str, Any]:
    start, end = (datetime.fromisoformat(closure[field]) for field in ("start", "end"))
    possible_ends = [
        {"end": (start + length * (end - start)).isoformat(), "chance": chance}
        for length, chance in zip(HUB_LENGTHS, CHANCES, strict=True)
    ]
    return closure | {"possible_ends": possible_ends}


def _post(client: httpx.Client, request: dict[str, Any]) -> str:
    plan_id: str = client.post("/disruptions", json=request).raise_for_status().json()["plan_id"]
    return plan_id


def _result(client: httpx.Client, plan_id: str) -> Any:
    while True:
        plan = client.get(f"/plans/{plan_id}", params={"wait": 60}).raise_for_status().json()
        if plan["status"] == "succeeded":
            return plan["result"]
        if plan["finished_at"]:
            sys.exit(f"The plan ended as {plan['status']}: {plan['error']}")


def _time_hedges(client: httpx.Client, case: Case, time_limit_s: float, runs: int) -> Iterator[float]:
    posted = client.post("/snapshots", content=case.snapshot_file.read_bytes()).raise_for_status()
    source = {"snapshot_id": posted.json()["id"]}
    # So that no worker is still starting or compiling.
    nothing = source | {"events": [], "options": {"method": "wait"}}
    for plan_id in [_post(client, nothing) for _ in range(WORKERS)]:
        _result(client, plan_id)
    (closure,) = json.loads(case.request_file.read_bytes())["events"]
    for seed in range(runs):
        options = {"time_limit_s": time_limit_s, "seed": seed}
        began_s = time.monotonic()
        result = _result(client, _post(client, source | {"events": [_in_doubt(closure)], "options": options}))
        took_s, hedge = time.monotonic() - began_s, result["hedge"]
        hedged, announced = (
            hedge[name] - hedge["undisrupted_total"]
            for name in ("expected_total", "expected_total_if_announced")
        )
        print(
            f"{case.name}, seed {seed}: {took_s:.1f} s to the result, {result['search']['elapsed_s']:.1f} s "
            f"of it in the search; {hedge['plans_compared']} plans compared; expected recovery cost "
            f"{hedged:,.0f}, against {announced:,.0f} as announced",
            flush=True,
        )
        yield took_s


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.hedge_time", description=__doc__)
    parser.add_argument("--linerlib", type=Path, help="a checkout of github.com/blof/LINERLIB")
    parser.add_argument("--network", default="world", help="by default world. coast needs no checkout.")
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds a hedge (default: 60)")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--celery", action="store_true", help="on Postgres and Redis, in place of SQLite")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = cases_of(args.network, folder, args.linerlib)
        case = next((case for case in cases if case.request_file.stem == "hub-closure"), None)
        if case is None:
            sys.exit(f"{args.network} has no hub closure. Name another network.")
        case.build()
        with _service(folder, args.celery) as client:
            slowest_s = max(_time_hedges(client, case, args.time_limit, args.runs))
    print(f"The slowest took {slowest_s:.1f} s, against a limit of {args.time_limit:g} s.")
    return int(slowest_s > args.time_limit)


if __name__ == "__main__":
    sys.exit(main())
