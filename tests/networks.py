"""Networks for tests: one small enough to work out on paper, and random ones with every feature."""

import json
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path
from random import Random

from solver.model.options import STRATEGIES, Request
from solver.model.snapshot import Snapshot

AS_OF = datetime(2027, 3, 1, tzinfo=UTC)
EXAMPLE = Path(__file__).parents[1] / "examples" / "china-coast"


def at(hours):
    return (AS_OF + timedelta(hours=hours)).isoformat()


def hours(time):
    return (time - AS_OF).total_seconds() / 3600


def china_coast(name="snapshot"):
    return json.loads((EXAMPLE / f"{name}.json").read_text())


def span(kind, port, start_h, end_h, **more):
    return {"type": kind, "port": port, "start": at(start_h), "end": at(end_h), **more}


def closure(port, start_h, end_h):
    return span("port_closure", port, start_h, end_h)


def vessel(name, *stops, **more):
    """Stops are (port, arrival hour), each with 10 h of work. It burns speed^3 / 1000 t an hour."""
    calls = [
        {"id": f"{name}{i + 1}", "port": port, "arrival": at(hour), "departure": at(hour + 10)}
        for i, (port, hour) in enumerate(stops)
    ]
    return {
        "id": name,
        "capacity_teu": 1000,
        "economic_speed_kn": 10,
        "max_speed_kn": 20,
        "fuel_coefficient": 0.024,
        "late_return_per_hour": 0,
        "calls": calls,
        **more,
    }


def cargo(name, teu, origin, destination, due_h, *legs, **more):
    """Legs are (load call, discharge call); a call's id begins with its vessel's."""
    legs = [{"vessel": discharge[0], "load": load, "discharge": discharge} for load, discharge in legs]
    return {
        "id": name,
        "teu": teu,
        "origin": origin,
        "destination": destination,
        "due": at(due_h),
        "legs": legs,
        **more,
    }


def line(**changes):
    """Ports P, Q, R, S lie on a line, 200 nmi apart. Vessel A calls at each: 20 h at 10 kn, 10 h of work.

    A passage burns 20 t, or 2,000 at 100 a tonne; in general 800,000 / hours^2. Undisrupted, it costs 6,000.
    """
    ports = "PQRS"
    network = {
        "name": "line",
        "as_of": at(0),
        "currency": "USD",
        "costs": {
            "sea_fuel_per_t": 100,
            "port_fuel_per_t": 0,
            "sea_co2_factor": 3,
            "late_delivery_per_teu_hour": 1,
            "late_call_per_hour": 0,
            "omit_call": 1000,
            "swap_call": 100,
            **changes.pop("costs", {}),
        },
        "ports": [{"id": port} for port in ports],
        "distances": [
            {"from": a, "to": b, "nmi": 200 * (ports.index(b) - ports.index(a))}
            for a, b in combinations(ports, 2)
        ],
        "vessels": [vessel("A", ("P", 0), ("Q", 30), ("R", 60), ("S", 90))],
        "cargo": [],
    }
    return network | changes


CHARTER = {"per_teu_nmi": 0.1, "speed_kn": 10, "co2_kg_per_teu_nmi": 0.5}


def random_case(seed):
    """(snapshot, events, options) with every kind of field, event and strategy, some of them awkward."""
    return records(*random_json(seed))


def records(snapshot, request):
    request = Request.model_validate(request)
    return Snapshot.model_validate(snapshot), request.events, request.options


def random_json(seed, vessels=(2, 4), calls=(2, 6), cargoes=(3, 14), ports=(3, 6)):
    rng = Random(seed)
    maybe = partial(_maybe, rng)

    places = {f"P{i}": complex(rng.uniform(0, 500), rng.uniform(0, 500)) for i in range(rng.randint(*ports))}
    nmi = {
        (a, b): round(abs(places[a] - places[b]) * rng.uniform(1, 1.3) + 20, rng.choice((0, 1)))
        for a, b in combinations(places, 2)
    }
    nmi |= {(b, a): miles for (a, b), miles in nmi.items()}
    fleet = [
        _random_vessel(f"V{i}", list(places), nmi, rng.randint(*calls), rng)
        for i in range(rng.randint(*vessels))
    ]
    sailed = {frozenset((a["port"], b["port"])) for v in fleet for a, b in pairwise(v["calls"])}
    lanes = [(a, b) for a, b in combinations(places, 2) if {a, b} in sailed or rng.random() < 0.9]
    charter = {
        "per_teu_nmi": rng.choice((0.05, 0.4, 2)),
        "per_teu": rng.choice((0, 40)),
        "speed_kn": rng.choice((10, 13)),
        "lead_hours": rng.choice((0, 24)),
        "co2_kg_per_teu_nmi": 0.2,
        "all_inclusive": rng.random() < 0.3,
    }
    terms = maybe(0.8, charter=charter)
    snapshot = {
        "name": f"random-{seed}",
        "as_of": at(0),
        "currency": "USD",
        "costs": {
            "sea_fuel_per_t": 500,
            "port_fuel_per_t": 700,
            "carbon_per_t": rng.choice((0, 90)),
            "waiting_per_hour": rng.choice((0, 150)),
            "late_delivery_per_teu_hour": rng.choice((0.5, 3, 12)),
            "late_loading_per_teu_hour": rng.choice((0, 2)),
            "late_call_per_hour": rng.choice((0, 400)),
            "omit_call": rng.choice((2000, 30000)),
            "swap_call": rng.choice((0, 5000)),
            "reroute_per_teu": rng.choice((0, 15)),
            **maybe(0.3, unserved_per_teu=rng.choice((150, 2000))),
            **maybe(0.2, shortcut_share=rng.choice((0, 1))),
        },
        **terms,
        "ports": [
            {
                "id": port,
                "call_fee": rng.choice((0, 3000)),
                "transship_per_teu": rng.choice((0, 25)),
                "connection_hours": rng.choice((0, 6, 12)),
                "backlog_factor": rng.choice((0, 0.2, 0.37)),
                **maybe(0.3, max_early_hours=rng.choice((0, 12))),
            }
            for port in places
        ],
        "distances": [
            {"from": a, "to": b, "nmi": nmi[a, b], **maybe(0.1, charter_per_teu_nmi=0.2)} for a, b in lanes
        ],
        "vessels": fleet,
        "cargo": [
            _random_cargo(f"C{i}", fleet, lanes if terms else [], rng) for i in range(rng.randint(*cargoes))
        ],
    }
    for ship in fleet:  # roomy, tight or overbooked, though never by what is on board
        booked = [
            (c["teu"], leg["load"])
            for c in snapshot["cargo"]
            for leg in c["legs"]
            if leg.get("vessel") == ship["id"]
        ]
        aboard, teu = sum(teu for teu, load in booked if load is None), sum(teu for teu, _ in booked)
        ship["capacity_teu"] = max(aboard, round(teu * rng.choice((0.7, 1, 1, 1.3, 2))), 100)
    events = [_random_event(fleet, rng) for _ in range(rng.choice((1, 1, 2, 3, 4)))]
    strategies = (
        [name for name in STRATEGIES if rng.random() < 0.7] if rng.random() < 0.6 else list(STRATEGIES)
    )
    return snapshot, {
        "events": events,
        "options": {"strategies": strategies, "seed": seed, "max_generations": 2},
    }


def crowded_json(seed):
    """Groups of many cargoes: each is split into up to eight that differ only in size."""
    snapshot, request = random_json(seed, cargoes=(3, 6))
    rng = Random(seed)
    parts = []
    for whole in snapshot["cargo"]:
        shares = [rng.choice((1, 1, 2, 5)) for _ in range(rng.randint(2, 8))]
        for i, share in enumerate(shares):
            teu = whole["teu"] * share // sum(shares) or 0.25
            parts.append(whole | {"id": f"{whole['id']}-{i}", "teu": teu})
    return snapshot | {"cargo": parts}, request


def charged_json(seed):
    """Crowded, with a charge by the cargo, which weighs most on the smallest of a group."""
    snapshot, request = crowded_json(seed)
    snapshot["costs"]["reroute_per_cargo"] = Random(seed).choice((50, 900, 6000))
    request["options"]["strategies"] = list(STRATEGIES)
    return snapshot, request


def one_way_json(seed):
    """Half of the distances are another length on the way back."""
    snapshot, request = random_json(seed)
    rng = Random(seed)
    for row in list(snapshot["distances"]):
        if rng.random() < 0.5:
            nmi = round(row["nmi"] * rng.uniform(0.5, 1.6))
            snapshot["distances"].append({"from": row["to"], "to": row["from"], "nmi": nmi})
    return snapshot, request


def large_fleet_json(seed):
    """More vessels than a word has bits, in so few ports that a cargo has dozens of ways to go."""
    snapshot, request = random_json(seed, vessels=(66, 72), calls=(2, 4), cargoes=(10, 14), ports=(4, 4))
    request["options"]["strategies"] = list(STRATEGIES)
    snapshot["costs"]["unserved_per_teu"] = 3000
    snapshot["costs"]["leave_short_per_teu"] = 3000
    return snapshot, request


def limited_json(seed, **sizes):
    """Ports with few berths and slow cranes, scarce charters, and the prices that go with them."""
    snapshot, request = random_json(seed, **{"vessels": (3, 6), "ports": (3, 4)} | sizes)
    rng = Random(seed)
    for port in snapshot["ports"]:
        port |= _maybe(rng, 0.7, berths=rng.choice((1, 1, 2)))
        port |= _maybe(rng, 0.7, teu_per_hour=rng.choice((5, 20, 60)))
        port |= _maybe(rng, 0.5, min_work_hours=rng.choice((0, 2)))
    snapshot["costs"] |= _maybe(rng, 0.7, early_call=rng.choice((0, 500, 8000)))
    snapshot["costs"] |= _maybe(rng, 0.7, leave_short_per_teu=rng.choice((0, 300, 2500)))
    snapshot["costs"] |= _maybe(rng, 0.4, reroute_per_cargo=rng.choice((50, 900)))
    snapshot["costs"] |= _maybe(rng, 0.5, slack_share=rng.choice((0.5, 1)))
    if "charter" in snapshot:
        snapshot["charter"] |= _maybe(rng, 0.7, available_teu=rng.choice((0, 100, 350)))
    for booked in snapshot["cargo"] if "leave_short_per_teu" in snapshot["costs"] else ():
        if len(booked["legs"]) > 1 and rng.random() < 0.1:
            del booked["legs"][-1]
    return snapshot, request


def _maybe(rng, chance, **fields):
    return fields if rng.random() < chance else {}


def _random_vessel(name, ports, nmi, count, rng):
    economic_kn, port, hour = rng.choice((11, 14)), rng.choice(ports), rng.choice((-5, 0, 0, 8))
    ship = {
        "id": name,
        "min_speed_kn": economic_kn - rng.choice((0, 3)),
        "economic_speed_kn": economic_kn,
        "max_speed_kn": economic_kn + rng.choice((0, 3, 7)),
        "fuel_coefficient": rng.choice((0.008, 0.015)),
        "sea_fuel_t_per_day": rng.choice((0, 2, 2, 30)),
        "port_fuel_t_per_day": rng.choice((0, 3)),
        "cost_per_nmi": rng.choice((0, 20)),
        "calls": [],
    }
    if rng.random() < 0.5:
        to_go_nmi = rng.choice((0, 60, 200))
        hour = round(to_go_nmi / economic_kn + rng.choice((-3, 1, 1, 1, 6)))
        ship["position"] = {"to_go_nmi": to_go_nmi, "queued_hours": 0 if to_go_nmi else rng.choice((0, 9))}
        if rng.random() < 0.6:
            ship["position"] |= {"last_port": rng.choice([p for p in ports if p != port]), "sailed_nmi": 50}
    elif rng.random() < 0.2:
        ship["work_left_hours"] = rng.choice((0, 2, 20))
    if rng.random() < 0.4:
        ship["late_return_per_hour"] = rng.choice((0, 900))
    for i in range(count):
        stay_h = rng.choice((0, 8, 12, 20))
        call = {"id": f"{name}-{i}", "port": port, "arrival": at(hour), "departure": at(hour + stay_h)}
        for field, value in (
            ("locked", True),
            ("fee", 9000),
            ("late_per_hour", 1500),
            ("waiting_per_hour", 600),
        ):
            if rng.random() < 0.08:
                call[field] = value
        ship["calls"].append(call)
        before, port = port, rng.choice([p for p in ports if p != port or rng.random() < 0.1])
        hour += stay_h + int(nmi.get((before, port), 0) / economic_kn * rng.choice((1, 1, 1, 1.1, 1.4))) + 1
    return ship


def _random_cargo(name, fleet, lanes, rng):
    def leaves_h(call):
        return hours(datetime.fromisoformat(call["departure"]))

    ship = rng.choice(fleet)
    first, last = sorted(rng.sample(range(len(ship["calls"])), 2))
    load, discharge = ship["calls"][first], ship["calls"][last]
    aboard = rng.random() < 0.25
    legs = [{"vessel": ship["id"], "load": None if aboard else load["id"], "discharge": discharge["id"]}]
    port, landed_h = discharge["port"], leaves_h(discharge)
    onward = [
        (other, i)
        for other in fleet
        for i, call in enumerate(other["calls"][:-1])
        if other is not ship and call["port"] == port and leaves_h(call) >= landed_h + rng.choice((0, 12, 12))
    ]
    if onward and rng.random() < 0.7:
        other, i = rng.choice(onward)
        end = rng.choice(other["calls"][i + 1 :])
        legs.append({"vessel": other["id"], "load": other["calls"][i]["id"], "discharge": end["id"]})
        port, landed_h = end["port"], leaves_h(end)
    beyond = [b if a == port else a for a, b in lanes if port in (a, b)]
    if beyond and rng.random() < 0.1:
        legs.append({"charter": True, "from": port, "to": rng.choice(beyond)})
        port, landed_h = legs[-1]["to"], landed_h + 40
    lot = {
        "id": name,
        "teu": rng.choice((20, 50, 120, 300, 77.5)),
        "origin": load["port"],
        "destination": port,
        "due": at(landed_h + rng.choice((0, 12, 48))),
        "legs": legs,
    }
    for chance, field, value in (
        (0.5, "ready", at(leaves_h(load) - rng.choice((30, 30, 5, 5, 0, -4)))),
        (0.3, "load_by", at(leaves_h(load) + 6)),
        (0.2, "deliver_from", at(landed_h - rng.choice((20, 20, 0, -3)))),
        (0.1, "late_per_teu_hour", 25),
    ):
        if rng.random() < chance:
            lot[field] = value
    return lot


def _random_event(fleet, rng):
    ship = rng.choice(fleet)
    call = rng.choice(ship["calls"])
    start_h = hours(datetime.fromisoformat(call["arrival"])) + rng.choice((-30, -10, -2, 0, 4))
    port_span = call["port"], start_h, start_h + rng.choice((12, 36, 100))
    return rng.choice(
        (
            closure(*port_span),
            closure(*port_span),
            span("port_slowdown", *port_span, productivity=rng.choice((0.1, 0.3, 0.5))),
            span("port_congestion", *port_span, wait_hours=rng.choice((7.3, 30))),
            {"type": "vessel_delay", "vessel": ship["id"], "hours": rng.choice((5, 40.123))},
            {"type": "vessel_speed_limit", "vessel": ship["id"], "max_speed_kn": rng.choice((7, 10, 13))},
        )
    )
