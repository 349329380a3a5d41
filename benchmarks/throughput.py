"""Two Celery workers against one, on the same batch of plans.

Each plan is bounded by generations and not by time, so that a slower worker can't do less.

python -m benchmarks.throughput [--plans 40] [--generations 20]
"""

import argparse
import tempfile
import time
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
    parser.add_argument("--plans", type=int, default=40)
    parser.add_argument("--generations", type=int, default=20)
    arguments, seconds = parser.parse_args(), []
    with Postgres() as postgres:
        for workers in (1, 2):
            with tempfile.TemporaryDirectory() as name, Stack(Path(name), postgres, workers=workers) as stack:
                stack.client.post("/snapshots", json=example()).raise_for_status()
                batch_s(stack, 2 * workers, 1)  # each loads the search
                seconds.append(batch_s(stack, arguments.plans, arguments.generations))
            print(f"Workers: {workers}. {arguments.plans} plans in {seconds[-1]:.1f} s")
    print(f"Two workers have {seconds[0] / seconds[1]:.2f} times the throughput of one")


if __name__ == "__main__":
    main()
