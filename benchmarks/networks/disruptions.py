"""Four made-up disruptions for any network, aimed at its busiest ports and largest vessels."""

from collections import Counter
from random import Random

from benchmarks.networks.lines import Json, stamp

USUAL = ("hub-closure", "congestion", "storm", "breakdown")


def disruptions(snapshot: Json, seed: int) -> dict[str, list[Json]]:
    rng = Random(f"{snapshot['name']}{seed}")
    visits = Counter(call["port"] for vessel in snapshot["vessels"] for call in vessel["calls"])
    busy = [port for port, _ in visits.most_common(6)]
    hub = rng.choice(busy) if seed else busy[0]
    eye, jammed = rng.choice(busy), rng.choice(busy)
    from_eye_nmi = {
        lane["from"] if lane["to"] == eye else lane["to"]: lane["nmi"]
        for lane in reversed(snapshot["distances"])  # so that the usual route of a pair counts
        if eye in (lane["from"], lane["to"])
    }
    largest = sorted(snapshot["vessels"], key=lambda vessel: -vessel["capacity_teu"] * len(vessel["calls"]))
    broken, start_h = rng.choice(largest[:4])["id"], 24 * rng.randint(2, 5)
    return {
        "hub-closure": [span("port_closure", hub, start_h, 24 * rng.randint(4, 6))],
        "congestion": [
            span("port_congestion", jammed, 0, 14 * 24, wait_hours=12 * rng.randint(4, 8)),
            span("port_slowdown", jammed, start_h, 7 * 24, productivity=0.5),
        ],
        "storm": [
            span("port_closure", port, start_h + 18 * i, 60)
            for i, port in enumerate([eye, *sorted(from_eye_nmi, key=from_eye_nmi.__getitem__)[:3]])
        ],
        "breakdown": [
            {"type": "vessel_delay", "vessel": broken, "hours": 24 * rng.randint(3, 6)},
            {"type": "vessel_speed_limit", "vessel": broken, "max_speed_kn": 15},
        ],
    }


def span(kind: str, place: str, start_h: int, hours: int, **more: float) -> Json:
    """An event at a port or a waterway."""
    period = {"start": stamp(start_h), "end": stamp(start_h + hours)}
    return {"type": kind, kind.partition("_")[0]: place, **period, **more}
