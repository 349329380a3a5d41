"""Has the referee judge our plans for china-coast, baltic and waf, and holds them to their floors."""

import json
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from commands import run

SHARED = Path("../shared")
MAKEWAY = Path(sys.executable).with_name("makeway")
ROUNDING = 1.0001


def floor_of(network: str, disruption: str) -> int:
    rows = (SHARED / "cases" / "FLOORS.md").read_text()
    (figure,) = re.findall(rf"^\| {network} \|.* {disruption} ([\d,]+)", rows, flags=re.M)
    return int(figure.replace(",", ""))


def check(request: Path, scratch: Path) -> bool:
    name, snapshot = f"{request.parent.name}/{request.stem}", request.with_name("snapshot.json")
    output, path = run(MAKEWAY, "solve", snapshot, request, "--json"), scratch / name.replace("/", "-")
    path.write_text(output)
    verdict = run(sys.executable, SHARED / "tools" / "referee.py", snapshot, request, path).strip()
    cost, floor = json.loads(output)["recovery_cost"], floor_of(*name.split("/"))
    print(f"{name}: {verdict}; recovery cost {cost:,.0f} against a floor of {floor:,}", flush=True)
    return cost <= floor * ROUNDING


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        scratch = Path(folder)
        run(sys.executable, SHARED / "tools" / "linerlib_cases.py", scratch, "baltic", "waf")
        requests = [*Path("examples/china-coast").glob("*-closure.json"), *scratch.glob("*/*.json")]
        requests = [path for path in sorted(requests) if path.stem != "snapshot"]
        passed = list(pool.map(lambda request: check(request, scratch), requests))
    if passed != [True] * 10:
        sys.exit("A plan is dearer than its floor.")


if __name__ == "__main__":
    main()
