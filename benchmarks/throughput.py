"""Two Celery workers against one, on the same batch of plans.

Each plan is bounded by generations and not by time, so that a slower worker can't do less. The two take
turns, so that a slow spell of the machine falls on both.

python -m benchmarks.throughput [--plans 8] [--generations 20] [--rounds 4]
"""

import argparse
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.rig.loads import example
from benchmarks.rig.processes import Postgres
from benchmarks.rig.stack import Stack


def batch_s(stack: Stack, plans: int, generations: int) -> float:
    began_s, places = time.monotonic(), []
    for seed in range(plans):
        options = {"seed": seed, "max_generations": generations, "time_limit_s": 600}
        response = stack.client.post("/disruptions", json=example("xiamen-closure") | {"options": options})
        places.append(response.raise_for_status().headers["location"])
    for where in places:
        while not (plan := stack.client.get(where, params={"wait": 60}).json())["finished_at"]:
            pass
        if plan["status"] != "succeeded":
            raise RuntimeError(plan["error"])
    return time.monotonic() - began_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=8)
    parser.add_argument("--generations", type=int, default=20)
    parser.add_argument("--rounds", type=int, default=4)
    arguments, seconds = parser.parse_args(), {1: 0.0, 2: 0.0}
    with Postgres() as postgres, ExitStack() as running:
        stacks = {}
        for workers in seconds:
            folder = Path(running.enter_context(tempfile.TemporaryDirectory()))
            stack = stacks[workers] = running.enter_context(Stack(folder, postgres, workers=workers))
            stack.client.post("/snapshots", json=example()).raise_for_status()
            batch_s(stack, 2 * workers, 1)  # each loads the search
        for _ in range(arguments.rounds):
            for workers, stack in stacks.items():
                took_s = batch_s(stack, arguments.plans, arguments.generations)
                seconds[workers] += took_s
                print(f"Workers: {workers}. {arguments.plans} plans in {took_s:.1f} s", flush=True)
    print(f"Two workers have {seconds[1] / seconds[2]:.2f} times the throughput of one")


if __name__ == "__main__":
    main()
