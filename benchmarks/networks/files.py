"""Writes a network's snapshot.json, with four requests beside it."""

import json
from pathlib import Path

from benchmarks.networks import generated, linerlib
from benchmarks.networks.disruptions import disruptions
from benchmarks.networks.snapshots import build


def write_network(
    folder: Path, name: str, checkout: Path | None, seed: int = 0, days: int = 35, copies: int = 1
) -> None:
    if name in generated.SIZES:
        snapshot = build(generated.generate(name), f"generated-{name}", days, copies)
    elif name in linerlib.LOGS and checkout:
        snapshot = build(linerlib.read(checkout, name), f"linerlib-{name}", days, copies)
    else:
        raise SystemExit(
            f"Can't build the network {name}. Choose from {', '.join(generated.SIZES)} or, with "
            f"--linerlib CHECKOUT, from {', '.join(linerlib.LOGS)}."
        )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "snapshot.json").write_text(json.dumps(snapshot))
    for kind, events in disruptions(snapshot, seed).items():
        request = {"network": snapshot["name"], "events": events}
        (folder / f"{kind}.json").write_text(json.dumps(request, indent=1))
