"""One vessel that crosses the date line."""

from benchmarks.rig.loads import example

CLOSURE = {
    "type": "port_closure",
    "port": "JPYOK",
    "start": "2023-06-03T00:00:00Z",
    "end": "2023-06-08T00:00:00Z",
}


def pacific():
    snapshot = example()
    days = {"CNSHA": 1, "JPYOK": 5, "USLAX": 24}
    calls = [
        {"id": port, "port": port, "arrival": f"2023-06-{day:02}T00:00:00Z"} for port, day in days.items()
    ]
    return snapshot | {
        "as_of": "2023-06-01T00:00:00Z",
        "ports": [
            {"id": "CNSHA", "name": "Shanghai"},  # placed by its code
            {"id": "JPYOK", "name": "Yokohama", "lat": 35.45, "lon": 139.65},
            {"id": "USLAX", "name": "Los Angeles", "lat": 33.73, "lon": -118.26},
        ],
        "distances": [
            {"from": "CNSHA", "to": "JPYOK", "nmi": 1040},
            {"from": "JPYOK", "to": "USLAX", "nmi": 4850},
            {"from": "CNSHA", "to": "USLAX", "nmi": 5700},
        ],
        "vessels": [snapshot["vessels"][0] | {"calls": calls}],
        "cargo": [],
    }
