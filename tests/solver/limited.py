"""Ports with limits, and plans for them that can be worked out on paper.

Every vessel sails at 20 kn and burns 4 t an hour, so 400 nmi take 20 h and cost 48,000. An hour in port
costs 200 in fuel, and 200 more if it is idle. An hour late costs 500, and 5,300 at a last call.
"""

from tests.networks import at, cargo, closure
from tests.solver.situations import Situation, delay


def liner(name, *windows, **more):
    """Windows are (port, from hour, to hour)."""
    calls = [
        {"id": f"{name}{i + 1}", "port": port, "arrival": at(from_h), "departure": at(to_h)}
        for i, (port, from_h, to_h) in enumerate(windows)
    ]
    speeds = {"economic_speed_kn": 20, "max_speed_kn": 20}
    fuel = {"fuel_coefficient": 0.012, "port_fuel_t_per_day": 6}
    return {"id": name, "capacity_teu": 8000, **speeds, **fuel, "calls": calls, **more}


def network(distances, vessels, cargoes, ports=None, **costs):
    names = dict.fromkeys(port for *pair, _ in distances for port in pair)
    return {
        "name": "limited",
        "as_of": at(0),
        "currency": "USD",
        "costs": {
            "sea_fuel_per_t": 600,
            "port_fuel_per_t": 800,
            "waiting_per_hour": 200,
            "late_delivery_per_teu_hour": 2,
            "late_call_per_hour": 500,
            "omit_call": 60_000,
            "swap_call": 20_000,
            **costs,
        },
        "ports": [{"id": name, **(ports or {}).get(name, {})} for name in names],
        "distances": [{"from": a, "to": b, "nmi": nmi} for a, b, nmi in distances],
        "vessels": vessels,
        "cargo": cargoes,
    }


def one_berth(**hub):
    """A and B both want HUB when it reopens at 72. C's window there begins at 104."""
    vessels = [
        liner("A", ("HOME", 0, 4), ("HUB", 24, 44)),
        liner("B", ("AWAY", 20, 24), ("HUB", 44, 64)),
        liner("C", ("AWAY", 80, 84), ("HUB", 104, 124)),
    ]
    cargoes = [
        cargo("few", 100, "HOME", "HUB", 44, ("A1", "A2")),
        cargo("many", 3000, "AWAY", "HUB", 64, ("B1", "B2")),
    ]
    distances = [("HOME", "HUB", 400), ("AWAY", "HUB", 400)]
    return Situation(
        network(distances, vessels, cargoes, {"HUB": {"berths": 1} | hub}), [closure("HUB", 10, 72)]
    )


def storm(early_call=5000):
    """A could be off GALE at 24. Its window there ends 3 h into a closure of four days."""
    vessels = [liner("A", ("HOME", 0, 4), ("GALE", 36, 56), ("NEXT", 76, 96))]
    cargoes = [cargo("box", 2000, "HOME", "GALE", 56, ("A1", "A2"))]
    distances = [("HOME", "GALE", 400), ("GALE", "NEXT", 400), ("HOME", "NEXT", 700)]
    return Situation(network(distances, vessels, cargoes, early_call=early_call), [closure("GALE", 53, 150)])


def cut_and_run(from_h=0):
    """GALE, which handles 100 TEU an hour, closes when A has 4 of its 24 h left. B comes a week later."""
    vessels = [
        liner("A", ("GALE", from_h, from_h + 24), ("NEXT", from_h + 44, from_h + 68)),
        liner("B", ("GALE", 168, 192), ("NEXT", 212, 236)),
    ]
    if from_h:
        vessels[0]["position"] = {"to_go_nmi": 20 * from_h}
    cargoes = [
        cargo("urgent", 2000, "GALE", "NEXT", from_h + 68, ("A1", "A2")),
        cargo("patient", 400, "GALE", "NEXT", 240, ("A1", "A2")),
    ]
    ports = {"GALE": {"teu_per_hour": 100}}
    snapshot = network([("GALE", "NEXT", 400)], vessels, cargoes, ports, reroute_per_teu=25)
    return Situation(snapshot, [closure("GALE", from_h + 20, 120)])


def scarce_charter(leave_short_per_teu=900):
    """A is 72 h late with 300 and 200 TEU for B, which can't afford to wait. Charters have room for 400."""
    vessels = [
        liner("A", ("HOME", 0, 4), ("HUB", 24, 44)),
        liner("B", ("HUB", 50, 60), ("FAR", 110, 120), late_return_per_hour=50_000),
    ]
    legs = (None, "A2"), ("B1", "B2")
    cargoes = [cargo("large", 300, "HOME", "FAR", 200, *legs), cargo("small", 200, "HOME", "FAR", 200, *legs)]
    costs = {"leave_short_per_teu": leave_short_per_teu, "reroute_per_cargo": 200}
    snapshot = network([("HOME", "HUB", 400), ("HUB", "FAR", 1000)], vessels, cargoes, **costs)
    snapshot["charter"] = {
        "per_teu_nmi": 0.3,
        "speed_kn": 20,
        "co2_kg_per_teu_nmi": 0.2,
        "available_teu": 400,
    }
    return Situation(snapshot, [delay("A", 72)])


def longer_stay(**next_port):
    """SHUT is closed for weeks. Its 1,600 TEU can go on from NEXT, whose window is full with 1,000."""
    vessels = [liner("A", ("SHUT", 20, 36), ("NEXT", 56, 66), position={"to_go_nmi": 400})]
    cargoes = [
        cargo("diverted", 1600, "HOME", "SHUT", 999, (None, "A1")),
        cargo("own", 1000, "HOME", "NEXT", 999, (None, "A2")),
    ]
    distances = [("HOME", "SHUT", 400), ("SHUT", "NEXT", 400)]
    snapshot = network(distances, vessels, cargoes, {"NEXT": {"teu_per_hour": 100} | next_port})
    snapshot["charter"] = {"per_teu_nmi": 0.3, "speed_kn": 20, "co2_kg_per_teu_nmi": 0.2}
    return Situation(snapshot, [closure("SHUT", 10, 600)])


def full_berth():
    """A, B, C and D have HUB's one berth from 24, for 20 h each with no gap. A is hit, but on time.

    An hour's work there is 100 TEU. A's window is full. `spare` is booked on Z, which lands it 499 h late.
    """
    vessels = [liner("A", ("HOME", 0, 3), ("HUB", 24, 44)), liner("Z", ("HOME", 500, 503), ("HUB", 524, 544))]
    for i, name in enumerate("BCD"):
        from_h = 44 + 20 * i
        vessels.append(liner(name, ("HOME", from_h - 24, from_h - 20), ("HUB", from_h, from_h + 20)))
    cargoes = [
        cargo("own", 2000, "HOME", "HUB", 999, ("A1", "A2")),
        cargo("spare", 100, "HOME", "HUB", 45, ("Z1", "Z2")),
    ]
    ports = {"HUB": {"berths": 1, "teu_per_hour": 100}}
    return Situation(network([("HOME", "HUB", 400)], vessels, cargoes, ports), [delay("A", 1), delay("Z", 1)])


def race():
    """A could be at GALE by 24, 12 h before its window. It closes at 40, and handles 100 TEU an hour."""
    vessels = [
        liner("A", ("HOME", 0, 4), ("GALE", 36, 56), ("NEXT", 76, 96)),
        liner("B", ("GALE", 168, 192), ("NEXT", 212, 236)),
    ]
    cargoes = [
        cargo("urgent", 1500, "GALE", "NEXT", 96, ("A2", "A3")),
        cargo("patient", 500, "GALE", "NEXT", 240, ("A2", "A3")),
    ]
    distances = [("HOME", "GALE", 400), ("GALE", "NEXT", 400), ("HOME", "NEXT", 700)]
    ports = {"GALE": {"teu_per_hour": 100}}
    snapshot = network(distances, vessels, cargoes, ports, reroute_per_teu=25, early_call=5000)
    return Situation(snapshot, [closure("GALE", 40, 150)])


def round_trip(closed_until_h):
    """A loads at FAR for SHUT. NEAR has a road to SHUT, and lies on A's way out, before it has that cargo."""
    vessels = [liner("A", ("HOME", 0, 4), ("FAR", 104, 124), ("SHUT", 224, 244), ("HOME", 254, 264))]
    cargoes = [cargo("box", 1000, "FAR", "SHUT", 300, ("A2", "A3"))]
    distances = [("HOME", "FAR", 2000), ("FAR", "SHUT", 2000), ("SHUT", "HOME", 200)]
    distances += [("HOME", "NEAR", 100), ("NEAR", "FAR", 1900), ("NEAR", "SHUT", 120)]
    ports = {"NEAR": {"teu_per_hour": 100}}
    snapshot = network(distances, vessels, cargoes, ports, extra_call=40_000, unserved_per_teu=3000)
    snapshot["haulage"] = [{"from": "NEAR", "to": "SHUT", "per_teu": 100, "hours": 10, "co2_kg_per_teu": 50}]
    return Situation(snapshot, [closure("SHUT", 200, closed_until_h)])
