"""Re-plans china-coast and waf over HTTP, and has the referee judge each plan on what it was solved on."""

import json
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import httpx
from commands import require, run

from benchmarks.rig.processes import Api

TOOLS = Path("../shared/tools").resolve()
OPTIONS = {"time_limit_s": 3, "max_generations": 20, "alternatives": False}


def body(answer: httpx.Response) -> Any:
    require(answer.is_success, f"{answer.request.url}: {answer.status_code} {answer.text}")
    return answer.json()


def judged(client: httpx.Client, folder: Path, label: str, request: dict[str, Any]) -> Any:
    """The request's plan, once the referee has passed it."""
    url = "/plans/" + body(client.post("/disruptions", json=request | {"options": OPTIONS}))["plan_id"]
    for _ in range(6):  # the first plan may have to wait for the compiler
        plan = body(client.get(url, params={"wait": 60}))
        if plan["status"] not in ("queued", "running"):
            break
    require(plan["status"] == "succeeded", f"{label}: {plan['status']}, {plan.get('error')}")
    inputs = {name: body(client.get(f"{url}/{name}")) for name in ("snapshot", "request")} | {"plan": plan}
    for name, data in inputs.items():
        (folder / f"{name}.json").write_text(json.dumps(data))
    verdict = run(sys.executable, TOOLS / "referee.py", *(folder / f"{name}.json" for name in inputs))
    if "reported_at" in request:
        times = inputs["snapshot"]["as_of"], request["reported_at"]
        require(len(set(map(datetime.fromisoformat, times))) == 1, f"{label}: solved as of {times[0]}")
    print(f"{label}: {verdict.strip()}; {len(plan['result']['differences'])} differences", flush=True)
    return plan


def replan(client: httpx.Client, folder: Path, network: Path, disruption: str) -> None:
    snapshot = json.loads((network / "snapshot.json").read_text())
    (closure,) = json.loads((network / f"{disruption}.json").read_text())["events"]
    closure["id"] = "closure"

    def after_start(hours: float) -> str:
        return (datetime.fromisoformat(closure["start"]) + timedelta(hours=hours)).isoformat()

    def plan(label: str, earlier: Any, hours: float, *events: Any) -> Any:
        request = {"based_on": earlier["id"], "reported_at": after_start(hours), "events": list(events)}
        return judged(client, folder, f"{network.name}, {label}", request)

    start = {"snapshot_id": body(client.post("/snapshots", json=snapshot))["id"], "events": [closure]}
    first = judged(client, folder, f"{network.name}, first report", start)
    judged(client, folder, f"{network.name}, reported late", start | {"reported_at": after_start(20)})
    longer = plan("extended", first, 30, closure | {"end": after_start(240)})
    delay = {"type": "vessel_delay", "vessel": snapshot["vessels"][1]["id"], "hours": 36}
    both = plan("a second event on top", longer, 50, delay)
    plan("closure withdrawn, delay half spent", both, 68, {"id": "closure", "withdrawn": True})
    plan("ends early", first, 10, closure | {"end": after_start(12)})
    feared = plan("feared to last three weeks", first, -48, closure | {"end": after_start(504)})
    relieved = plan("ends early after all", feared, -24, closure | {"end": after_start(12)})
    back = [d["call"] for d in relieved["result"]["differences"] if d["type"] == "reinstate"]
    require(back, f"{network.name}: the early end brought back no omitted call")
    print(f"{network.name}: brought back {', '.join(back)}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, TOOLS / "linerlib_cases.py", folder, "waf")
        with Api(folder) as api, api.client() as client:
            replan(client, folder, Path("examples/china-coast"), "xiamen-closure")
            replan(client, folder, folder / "waf", "hub-closure")


if __name__ == "__main__":
    main()
