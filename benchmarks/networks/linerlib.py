"""Reads the best networks of Brouer, Desaulniers and Pisinger (2014) from a checkout of LINERLIB.

Each pair of ports gets its shortest distance.
"""

import csv
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks.networks.design import Design, Flow, Hop, Place, Service, VesselClass

LOGS = {
    "baltic": "Baltic_best_base.log",
    "waf": "WAF_base_best.log",
    "med": "Med_base_best.log",
    "pacific": "Corrected_Pacific_base_pid_18529_7.log",
    "world": "WorldSmall_Best_Base.log",
    "euasia": "Corrected_EUAS_base_pid_1530_2.log",
}
# In the order of the records' fields.
_CLASS_COLUMNS = (4, 5, 6, 7, 8, 3, 9, 10)
_PLACE_COLUMNS = (6, 5, 9, 10, 11, 7)


def read(checkout: Path, name: str, neighbours: Mapping[str, Sequence[str]] | None = None) -> Design:
    """With the `neighbours` of the ports that it calls at, though no service calls there."""
    classes = {
        int(row[1]): VesselClass(int(row[1]), *(float(row[column] or 0) for column in _CLASS_COLUMNS))
        for row in _rows(checkout, "fleet_data.csv")
    }
    head, tail = _text(checkout, LOGS[name]).split("Flow Solution")
    services = {
        int(block.split()[0]): Service(
            classes[int(_after("capacity", block))],
            int(_after("# vessels", block)),
            re.findall(r"^\d+\t([A-Z0-9]{5})\t", block, flags=re.M),
        )
        for block in re.split(r"^service \d+ service id ", head, flags=re.M)[1:]
    }
    flows = [_flow(block) for block in tail.split("Rejected")[0].split("ID:")[1:]]
    used = {port for service in services.values() for port in service.ports}
    used |= {other for port in used for other in (neighbours or {}).get(port, ())}
    places = {
        row[0]: Place(row[1], *(float(row[column] or 0) for column in _PLACE_COLUMNS))
        for row in _rows(checkout, "ports.csv")
        if row[0] in used
    }
    nmi: dict[tuple[str, str], int] = {}
    for a, b, miles, *_ in _rows(checkout, "dist_dense.csv"):
        nmi[a, b] = nmi[b, a] = min(nmi.get((a, b), int(miles)), int(miles))
    return Design(name, places, nmi, services, flows)


def _flow(block: str) -> Flow:
    hops = re.findall(r"([A-Z0-9]{5})_(\d+)->([A-Z0-9]{5})_\d+", block)
    return Flow(_after("Transported", block), [Hop(a, int(service), b) for a, service, b in hops if a != b])


def _after(label: str, block: str) -> float:
    return float(re.findall(rf"{label} ([\d.e+-]+)", block)[0])


def _text(checkout: Path, name: str) -> str:
    for path in sorted(checkout.rglob(name)):
        return path.read_text(encoding="utf-8")
    raise SystemExit(f"There is no {name} under {checkout}. Name a checkout of github.com/blof/LINERLIB.")


def _rows(checkout: Path, name: str) -> list[list[str]]:
    return list(csv.reader(_text(checkout, name).splitlines(), delimiter="\t"))[1:]
