"""Posts a snapshot file to the embedded service, solves a request on it, and reports time and memory.

python -m benchmarks.large_post SNAPSHOT REQUEST [--time-limit 30] [--save FOLDER]
"""

import argparse
import gzip
import json
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

from benchmarks.rig.loads import example
from benchmarks.rig.processes import Api


def watch(api: Api, peaks: dict[int, int], probes_s: list[float], stopping: threading.Event) -> None:
    with api.client() as client:
        while not stopping.wait(0.1):
            probes_s.append(client.get("/healthz").elapsed.total_seconds())
            for process in api.family():
                with suppress(psutil.NoSuchProcess):
                    peaks[process.pid] = max(peaks[process.pid], process.memory_info().rss)


def solve(client: httpx.Client, snapshot: bytes, request: dict[str, object]) -> str:
    response = client.post(
        "/snapshots", content=gzip.compress(snapshot, 1), headers={"Content-Encoding": "gzip"}
    )
    if response.is_error:
        raise SystemExit(response.text)
    stored = response.json()
    print(
        f"{len(snapshot) / 1e6:.1f} MB, {stored['counts']}: "
        f"accepted in {response.elapsed.total_seconds():.1f} s"
    )
    began_s, first_s = time.monotonic(), None
    response = client.post("/disruptions", json=request | {"network": stored["name"]}).raise_for_status()
    where = response.headers["location"]
    while not (plan := client.get(where, params={"wait": 0.2}).json())["finished_at"]:
        if first_s is None and plan["progress"] and plan["progress"]["best_total"]:
            first_s = time.monotonic() - began_s
    total_s = time.monotonic() - began_s
    if plan["status"] != "succeeded":
        raise SystemExit(json.dumps(plan["error"]))
    print(
        f"From the POST: 202 in {response.elapsed.total_seconds():.2f} s, "
        f"a first plan in {first_s or total_s:.1f} s, the result in {total_s:.1f} s"
    )
    print(
        f"Recovery cost {plan['result']['recovery_cost']:,.0f}, "
        f"stopped by {plan['result']['search']['stopped_by']}"
    )
    return where


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("snapshot", type=Path)
    parser.add_argument("request", type=Path)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--save", type=Path, help="write snapshot.json, request.json and plan.json here")
    arguments = parser.parse_args()
    request = json.loads(arguments.request.read_bytes())
    request["options"] = request.get("options", {}) | {"time_limit_s": arguments.time_limit}
    peaks, probes_s, stopping = defaultdict[int, int](int), list[float](), threading.Event()
    with tempfile.TemporaryDirectory() as name, Api(Path(name), workers=1) as api, api.client() as client:
        client.post("/snapshots", json=example())  # a small plan first, so that the search is loaded
        client.get(
            client.post("/disruptions", json=example("yingkou-closure")).headers["location"],
            params={"wait": 60},
        )
        client.timeout = httpx.Timeout(600)
        watcher = threading.Thread(target=watch, args=(api, peaks, probes_s, stopping))
        watcher.start()
        try:
            where = solve(client, arguments.snapshot.read_bytes(), request)
        finally:
            stopping.set()
            watcher.join()
        own, *children = (size / 1e6 for size in peaks.values())
        print(f"Peak memory, sampled: the API {own:,.0f} MB, its largest child {max(children):,.0f} MB")
        print(f"Slowest /healthz meanwhile: {max(probes_s):.3f} s")
        if arguments.save:
            arguments.save.mkdir(parents=True, exist_ok=True)
            for part, path in {"snapshot": "/snapshot", "request": "/request", "plan": ""}.items():
                (arguments.save / f"{part}.json").write_bytes(client.get(where + path).content)


if __name__ == "__main__":
    main()
