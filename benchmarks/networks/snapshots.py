"""A design as a snapshot. The calendar, due dates, penalties and charter terms are made up here."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import NamedTuple

from benchmarks.networks.design import Design, Flow
from benchmarks.networks.lines import WEEK_H, Json, Line, stamp

_CONNECTION_H, _GRACE_H = 12, 24
_FILL, _LOT_TEU, _PAST_WEEKS = 0.85, 400, 16
_COSTS = {
    "sea_fuel_per_t": 600,
    "port_fuel_per_t": 800,
    "sea_co2_factor": 3.114,
    "port_co2_factor": 3.206,
    "carbon_per_t": 80,
    "waiting_per_hour": 200,
    "late_delivery_per_teu_hour": 1.5,
    "late_call_per_hour": 500,
    "omit_call": 60000,
    "swap_call": 20000,
    "reroute_per_teu": 25,
}
_CHARTER = {"per_teu": 150, "per_teu_nmi": 0.35, "speed_kn": 14, "lead_hours": 72, "co2_kg_per_teu_nmi": 0.18}


class _Ride(NamedTuple):
    line: Line
    vessel: int
    load: int | None  # None: on board already
    discharge: int


def build(design: Design, name: str, days: int = 35, copies: int = 1) -> Json:
    """Further copies of the fleet sail the same rotations on other weekdays."""
    rng, vessels, cargo = Random(design.name), list[Json](), list[Json]()
    for copy in range(copies):
        prefix = f"N{copy + 1}" if copy else ""
        lines = {k: Line(f"{prefix}S{k}", s, design, days * 24, rng) for k, s in design.services.items()}
        vessels += [line.vessel(j) for line in lines.values() for j in range(line.service.vessels)]
        lots = _lots(lines, design.flows, days * 24 // WEEK_H)
        cargo += [{"id": f"{prefix}B{n + 1}", **lot} for n, lot in enumerate(lots)]
    ports = [
        {
            "id": port,
            "name": place.name,
            "lat": place.lat,
            "lon": place.lon,
            "backlog_factor": 0.2,
            "connection_hours": _CONNECTION_H,
            "transship_per_teu": place.transship_per_ffe / 2,
        }
        for port, place in sorted(design.places.items())
    ]
    pairs = [pair for pair in combinations(sorted(design.places), 2) if pair in design.nmi]
    return {
        "name": name,
        "as_of": stamp(0),
        "currency": "USD",
        "costs": _COSTS,
        "charter": _CHARTER,
        "ports": ports,
        "distances": [{"from": a, "to": b, "nmi": design.nmi[a, b]} for a, b in pairs],
        "vessels": vessels,
        "cargo": cargo,
    }


def _lots(lines: dict[int, Line], flows: list[Flow], weeks: int) -> Iterator[Json]:
    aboard_teu = Counter[tuple[Line, int, int]]()
    for week in range(-_PAST_WEEKS, weeks + 1):
        for flow in flows:
            rides, left_teu = _rides(lines, flow, week), max(1, round(2 * flow.ffe_per_week * _FILL))
            passages = [
                (line, j, n)
                for line, j, load, discharge in rides
                for n in range(line.spans[j][0] - 1 if load is None else load, discharge)
            ]
            while rides and (
                teu := min(left_teu, _LOT_TEU, *(p[0].capacity_teu - aboard_teu[p] for p in passages))
            ):
                left_teu -= teu
                aboard_teu.update(dict.fromkeys(passages, teu))
                yield _lot(teu, flow.hops[0].origin, rides)


def _rides(lines: dict[int, Line], flow: Flow, week: int) -> list[_Ride]:
    """The part of one week's flow that lies inside the horizon."""
    ready_h, rides = float(week * WEEK_H), []
    for hop in flow.hops:
        line = lines[hop.service]
        j, load, discharge = line.sailing(hop.origin, hop.destination, ready_h)
        first, last = line.spans[j]
        ready_h = line.etd_h(j, discharge) + _CONNECTION_H + 0.05
        if discharge < first:
            continue
        if load >= last:
            break
        rides.append(_Ride(line, j, load if load >= first else None, min(discharge, last)))
        if discharge > last:
            break
    return rides


def _lot(teu: int, origin: str, rides: list[_Ride]) -> Json:
    first, last = rides[0], rides[-1]
    lot = {
        "teu": teu,
        "origin": origin if first.load is None else first.line.port(first.load),
        "destination": last.line.port(last.discharge),
        "due": stamp(last.line.etd_h(last.vessel, last.discharge) + _GRACE_H),
        "legs": [
            {
                "vessel": line.vessel_id(j),
                "load": None if load is None else line.call_id(j, load),
                "discharge": line.call_id(j, discharge),
            }
            for line, j, load, discharge in rides
        ],
    }
    if first.load is not None:
        lot["ready"] = stamp(max(0, first.line.eta_h(first.vessel, first.load) - 48))
    return lot
