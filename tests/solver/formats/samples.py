"""A network small enough to read, as JSON and as tables."""

import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

from solver.errors import InvalidInput
from solver.formats.settings import ReadSettings
from solver.formats.snapshots import read_snapshot

EXAMPLE = Path(__file__).parents[3] / "examples" / "china-coast"
COSTS = {
    "sea_fuel_per_t": 600,
    "port_fuel_per_t": 800,
    "late_delivery_per_teu_hour": 2,
    "late_call_per_hour": 500,
    "omit_call": 50000,
}
TABLES = {
    "costs": "item,value\nname,small\nas_of,2027-03-13 00:00\ncurrency,USD\ntimezone,Asia/Shanghai\n"
    + "".join(f"{name},{value}\n" for name, value in COSTS.items()),
    "ports": "id,name,call_fee\nCNSHA,Shanghai,1200.5\nCNNGB,Ningbo,900\nCNXMN,Xiamen,700\n",
    "vessels": "id,capacity_teu,economic_speed_kn,max_speed_kn,fuel_coefficient\nA,1000,12,16,0.015\n",
    "calls": "vessel,id,port,arrival,departure\n"
    "A,A1,CNSHA,2027-03-13 08:00,2027-03-13 20:00\n"
    "A,A2,CNNGB,2027-03-14 08:00,2027-03-14 20:00\n"
    "A,A3,CNXMN,2027-03-16 08:00,2027-03-16 20:00\n",
    "cargo": "id,teu,origin,destination,due,vessel,load,discharge\n"
    "B1,100,CNSHA,CNXMN,2027-03-17 00:00,A,A1,A3\n",
    "distances": "from,to,nmi\nCNSHA,CNNGB,120\nCNSHA,CNXMN,560\nCNNGB,CNXMN,432\n",
}


def at(day, hour=0):
    return f"2027-03-{day:02}T{hour:02}:00:00+08:00"


def small():
    """The same network as TABLES."""
    ports = [("CNSHA", "Shanghai", 1200.5), ("CNNGB", "Ningbo", 900), ("CNXMN", "Xiamen", 700)]
    calls = [("A1", "CNSHA", 13), ("A2", "CNNGB", 14), ("A3", "CNXMN", 16)]
    lanes = [("CNSHA", "CNNGB", 120), ("CNSHA", "CNXMN", 560), ("CNNGB", "CNXMN", 432)]
    vessel = {"id": "A", "capacity_teu": 1000, "economic_speed_kn": 12, "max_speed_kn": 16}
    vessel["fuel_coefficient"] = 0.015
    vessel["calls"] = [{"id": i, "port": p, "arrival": at(d, 8), "departure": at(d, 20)} for i, p, d in calls]
    cargo = {"id": "B1", "teu": 100, "origin": "CNSHA", "destination": "CNXMN", "due": at(17)}
    return {
        "name": "small",
        "as_of": at(13),
        "timezone": "Asia/Shanghai",
        "currency": "USD",
        "costs": dict(COSTS),
        "ports": [{"id": i, "name": name, "call_fee": fee} for i, name, fee in ports],
        "distances": [{"from": a, "to": b, "nmi": nmi} for a, b, nmi in lanes],
        "vessels": [vessel],
        "cargo": [cargo | {"legs": [{"vessel": "A", "load": "A1", "discharge": "A3"}]}],
    }


def read(source, earlier=None, **settings):
    content = json.dumps(source).encode() if isinstance(source, dict | list) else source
    return read_snapshot(content, ReadSettings(**settings), earlier)


def refusal(source, earlier=None, **settings):
    """The first fault."""
    with pytest.raises(InvalidInput) as caught:
        read(source, earlier, **settings)
    return caught.value.faults[0]


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def tables(**changed):
    """A zip of TABLES with some replaced, or left out with None."""
    return zipped({f"{name}.csv": text for name, text in (TABLES | changed).items() if text is not None})


def workbook(edit=None, **changed):
    """TABLES as a workbook, written by another library than ours. A changed table is a list of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (TABLES | changed).items():
        sheet = book.create_sheet(name)
        for row in [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows:
            sheet.append(row)
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def said(loaded, words):
    """The warnings that hold these words."""
    return [warning for warning in loaded.warnings if words in warning]
