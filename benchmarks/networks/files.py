"""A network by its name: its snapshot and its disruptions, and those as files."""

import json
from pathlib import Path

from benchmarks.networks import generated, linerlib, sea
from benchmarks.networks.disruptions import disruptions
from benchmarks.networks.history import historic
from benchmarks.networks.lines import Json
from benchmarks.networks.snapshots import build

FROM_LINERLIB = (*linerlib.LOGS, *sea.NETWORKS)
NETWORKS = (*FROM_LINERLIB, *generated.SIZES)


def snapshot_of(name: str, checkout: Path | None, days: int = 35, copies: int = 1) -> Json:
    """In normal form."""
    if name in generated.SIZES:
        return build(generated.generate(name), f"generated-{name}", days, copies)
    if name in linerlib.LOGS and checkout:
        return build(linerlib.read(checkout, name), f"linerlib-{name}", days, copies)
    if name in sea.NETWORKS and checkout:
        design = linerlib.read(checkout, sea.NETWORKS[name], sea.SUBSTITUTES)
        return sea.build_at_sea(design, name, days, copies)
    raise SystemExit(
        f"Can't build the network {name}. Choose from {', '.join(generated.SIZES)} or, with "
        f"--linerlib CHECKOUT, from {', '.join(FROM_LINERLIB)}."
    )


def write_network(
    folder: Path, name: str, checkout: Path | None, seed: int = 0, days: int = 35, copies: int = 1
) -> None:
    """snapshot.json comes last, so a folder that has one is whole."""
    snapshot = snapshot_of(name, checkout, days, copies)
    folder.mkdir(parents=True, exist_ok=True)
    for kind, events in (disruptions(snapshot, seed) | historic(name, seed)).items():
        request = {"network": snapshot["name"], "events": events}
        (folder / f"{kind}.json").write_text(json.dumps(request, indent=1))
    unfinished = folder / "snapshot.part"
    unfinished.write_text(json.dumps(snapshot, separators=(",", ":")))
    unfinished.replace(folder / "snapshot.json")
