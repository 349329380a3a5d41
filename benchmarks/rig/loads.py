"""Work for the service, made from the example."""

import copy
import json
from datetime import datetime, timedelta
from typing import Any

from service.bundled import EXAMPLE

Json = dict[str, Any]


def example(name: str = "snapshot") -> Json:
    found: Json = json.loads((EXAMPLE / f"{name}.json").read_bytes())
    return found


def tiled(copies: int) -> Json:
    """The example's fleet and cargo many times over, in the same ports, each copy an hour after the last."""
    snapshot: Json = example() | {"name": f"china-coast-x{copies}"}
    for kind in ("vessels", "cargo"):
        snapshot[kind] = [_copy(record, n) for n in range(copies) for record in snapshot[kind]]
    return snapshot


def _copy(record: Json, n: int) -> Json:
    record = copy.deepcopy(record)
    for part in (record, *record.get("calls", []), *record.get("legs", [])):
        for name in part.keys() & {"id", "vessel", "load", "discharge"}:
            part[name] = part[name] and f"{part[name]}.{n}"
        for name in part.keys() & {"arrival", "departure", "ready", "load_by", "deliver_from", "due"}:
            part[name] = (datetime.fromisoformat(part[name]) + timedelta(hours=n)).isoformat()
    return record


def storm(snapshot: Json, **options: object) -> Json:
    """Every third port closes for three days in turn. On a tiled network, that keeps a search busy."""
    start = datetime.fromisoformat(snapshot["as_of"])
    events = [
        {
            "type": "port_closure",
            "port": port["id"],
            "start": (start + timedelta(days=2 + i)).isoformat(),
            "end": (start + timedelta(days=5 + i)).isoformat(),
        }
        for i, port in enumerate(snapshot["ports"][::3][:10])
    ]
    return {"network": snapshot["name"], "events": events, "options": options}
