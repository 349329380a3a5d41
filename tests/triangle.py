"""Four ports, of which A, B and C make a 3-4-5 triangle, for following a fleet through time by hand.

V sails A, B, C, D at 10 kn with no slack. W takes V's cargo on from C to B.
"""

from datetime import UTC, datetime, timedelta

from solver.model.checks import check_snapshot
from solver.model.snapshot import Snapshot

START = datetime(2026, 3, 1, tzinfo=UTC)


def at(hours):
    return START + timedelta(hours=hours)


def closure(port, start_h, end_h, **more):
    return {"type": "port_closure", "port": port, "start": at(start_h), "end": at(end_h)} | more


def triangle(edit=lambda data: None):
    def vessel(name, *calls):
        return {
            **{"id": name, "capacity_teu": 1000, "economic_speed_kn": 10, "max_speed_kn": 20},
            **{"fuel_coefficient": 0.024, "port_fuel_t_per_day": 2.4},  # 1 t an hour at 10 kn, 0.1 in port
            "calls": [
                {"id": f"{name}{i + 1}", "port": port, "arrival": at(hour), "departure": at(hour + 10)}
                for i, (port, hour) in enumerate(calls)
            ],
        }

    def cargo(name, teu, origin, destination, due_h, *legs):
        legs = [{"vessel": load[0], "load": load, "discharge": discharge} for load, discharge in legs]
        ends = {"origin": origin, "destination": destination}
        return {"id": name, "teu": teu, **ends, "due": at(due_h), "load_by": at(50), "legs": legs}

    lanes = {"AB": 300, "BC": 400, "AC": 500, "CD": 100, "BD": 450, "AD": 600}
    data = {
        **{"name": "triangle", "as_of": START, "currency": "USD"},
        "costs": {
            **{"sea_fuel_per_t": 500, "port_fuel_per_t": 500, "sea_co2_factor": 3, "port_co2_factor": 3},
            **{"late_delivery_per_teu_hour": 2, "late_call_per_hour": 500, "omit_call": 20_000},
        },
        "charter": {"per_teu_nmi": 1, "speed_kn": 10, "lead_hours": 20, "co2_kg_per_teu_nmi": 0.2},
        "ports": [{"id": port, "connection_hours": 6} for port in "ABCD"],
        "distances": [{"from": a, "to": b, "nmi": nmi} for (a, b), nmi in lanes.items()],
        "vessels": [
            vessel("V", ("A", 0), ("B", 40), ("C", 90), ("D", 110)),
            vessel("W", ("D", 100), ("C", 120), ("B", 170)),
        ],
        "cargo": [
            cargo("short", 10, "B", "C", 100, ("V2", "V3")),
            cargo("long", 200, "A", "D", 120, ("V1", "V4")),
            cargo("relay", 50, "A", "B", 180, ("V1", "V3"), ("W2", "W3")),
        ],
    }
    edit(data)
    snapshot = Snapshot.model_validate(data)
    check_snapshot(snapshot)
    return snapshot
