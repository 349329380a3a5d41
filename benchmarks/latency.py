"""The API's latency while a search runs, on the embedded service and on Postgres with Celery.

python -m benchmarks.latency [--clients 20] [--pause 0] [--snapshot LARGE.json]
"""

import argparse
import asyncio
import json
import math
import re
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import httpx

from benchmarks.rig.loads import example, storm, tiled
from benchmarks.rig.processes import Api, Postgres, until
from benchmarks.rig.receiver import SECRET, Receiver
from benchmarks.rig.stack import Stack

WAITERS = 200


def report(what: str, seconds: Sequence[float]) -> None:
    ranked = sorted(seconds)
    p50, p99 = (1000 * ranked[math.ceil(share * len(ranked)) - 1] for share in (0.5, 0.99))
    print(
        f"  {what:<58} n {len(ranked):>5}  p50 {p50:7.1f} ms  "
        f"p99 {p99:7.1f} ms  max {1000 * ranked[-1]:7.1f} ms"
    )


async def requests(port: int, line: str, body: bytes, count: int, pause_s: float) -> list[float]:
    """One client. It speaks HTTP by hand, since a library would take more processor time than the server."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    headers = f"Host: localhost\r\nAccept-Encoding: gzip\r\nContent-Length: {len(body)}"
    message = f"{line} HTTP/1.1\r\n{headers}\r\n\r\n".encode()
    seconds = []
    for _ in range(count):
        began_s = time.perf_counter()
        writer.write(message + body)
        head = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", head)
        if length is None or not head.startswith(b"HTTP/1.1 20"):
            raise RuntimeError(head.decode())
        await reader.readexactly(int(length[1]))
        seconds.append(time.perf_counter() - began_s)
        await asyncio.sleep(pause_s)
    writer.close()
    return seconds


async def load(port: int, line: str, body: bytes, arguments: argparse.Namespace) -> list[float]:
    clients = (
        requests(port, line, body, arguments.requests, arguments.pause) for _ in range(arguments.clients)
    )
    return [one for own in await asyncio.gather(*clients) for one in own]


async def beside_waiters(
    port: int, running: str, finished: str, arguments: argparse.Namespace
) -> list[float]:
    waiters = [
        asyncio.create_task(requests(port, f"GET /plans/{running}?wait=60", b"", 1, 0))
        for _ in range(WAITERS)
    ]
    await asyncio.sleep(2)
    seconds = await load(port, f"GET /plans/{finished}", b"", arguments)
    if any(waiter.done() for waiter in waiters):
        raise RuntimeError("A waiter was answered early")
    return seconds


def submit(client: httpx.Client, body: object) -> str:
    plan_id: str = client.post("/disruptions", json=body).raise_for_status().json()["plan_id"]
    return plan_id


def measure(api: Api, receiver: Receiver, large: bytes, arguments: argparse.Namespace) -> None:
    closure, busy = example("yingkou-closure"), tiled(200)
    with api.client() as client, api.client() as uploader, ThreadPoolExecutor(1) as thread:
        for snapshot in (example(), busy):
            client.post("/snapshots", json=snapshot).raise_for_status()
        delays_s = []
        for _ in range(10):
            finished = submit(
                client, closure | {"webhook_url": receiver.url, "options": {"time_limit_s": 0.5}}
            )
            (got,) = until(lambda plan_id=finished: receiver.about(plan_id))  # type: ignore[misc]
            delays_s.append(got.at_s - datetime.fromisoformat(got.body["timestamp"]).timestamp())
        report("From a plan's end to its webhook", delays_s)

        running = submit(client, storm(busy, time_limit_s=600))
        until(lambda: (client.get(f"/plans/{running}").json()["progress"] or {}).get("best_total"))
        report("GET /plans/{id}", asyncio.run(load(api.port, f"GET /plans/{finished}", b"", arguments)))
        report(
            f"GET /plans/{{id}} beside {WAITERS} ?wait= clients",
            asyncio.run(beside_waiters(api.port, running, finished, arguments)),
        )
        report(
            "POST /disruptions",
            asyncio.run(load(api.port, "POST /disruptions", json.dumps(closure).encode(), arguments)),
        )

        upload, probes_s = thread.submit(uploader.post, "/snapshots", content=large), []
        while not upload.done():
            probes_s.append(client.get("/healthz").elapsed.total_seconds())
            time.sleep(0.01)
        cargo, took_s = (
            upload.result().raise_for_status().json()["counts"]["cargo"],
            upload.result().elapsed.total_seconds(),
        )
        report(f"GET /healthz while {cargo:,} cargoes are posted ({took_s:.1f} s)", probes_s)
        if client.get(f"/plans/{running}").json()["status"] != "running":
            raise RuntimeError("The search ended before the measurement did")


def without_the_broker(stack: Stack, arguments: argparse.Namespace) -> None:
    body = json.dumps(example("yingkou-closure")).encode()
    for state, fail in {"frozen": stack.redis.freeze, "killed": stack.redis.kill}.items():
        fail()
        seconds = asyncio.run(load(stack.apis[0].port, "POST /disruptions", body, arguments))
        report(f"POST /disruptions with Redis {state}", seconds)


def large_snapshot() -> bytes:
    snapshot = tiled(500)  # within the limit on vessels; then each cargo is split
    parts = math.ceil(35_000 / len(snapshot["cargo"]))
    split = [
        c | {"id": f"{c['id']}.{n}", "teu": c["teu"] / parts} for n in range(parts) for c in snapshot["cargo"]
    ]
    return json.dumps(snapshot | {"cargo": split[:35_000]}).encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--requests", type=int, default=100, help="from each client")
    parser.add_argument("--pause", type=float, default=0, help="seconds between a client's requests")
    parser.add_argument("--snapshot", type=Path, help="the large one; by default made from the example")
    arguments = parser.parse_args()
    large = arguments.snapshot.read_bytes() if arguments.snapshot else large_snapshot()
    print(f"{arguments.clients} clients, pausing {arguments.pause} s; one API process and one search")
    with tempfile.TemporaryDirectory() as name:
        print("Embedded")
        with (
            Api(Path(name), workers=1, max_queue=100_000, webhook_secret=SECRET) as api,
            Receiver() as receiver,
        ):
            measure(api, receiver, large, arguments)
        print("Postgres and Celery")
        with Postgres() as postgres, Stack(Path(name), postgres, max_queue=100_000) as stack:
            measure(stack.apis[0], stack.receiver, large, arguments)
            without_the_broker(stack, arguments)


if __name__ == "__main__":
    main()
