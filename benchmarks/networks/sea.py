"""A design on the product's own chart, with limits on its ports and charters.

Drafts and canal tolls are the design's. Routes, positions, berths, charter room, cabotage, the EU ETS and the
prices of changes are what a user gets with `assume_typical`. Haulage and the faster cranes are made up here.
"""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from benchmarks.networks.design import Canal, Design, Passage, Place, Service
from benchmarks.networks.linerlib import LOGS
from benchmarks.networks.lines import Json
from benchmarks.networks.snapshots import build
from solver.formats.settings import ReadSettings
from solver.formats.snapshots import read_snapshot
from solver.gazetteer.geometry import Point, great_circle_nmi
from solver.gazetteer.identity import place_of
from solver.model.snapshot import Port, Snapshot
from solver.prepare.charting.known import PANAMA, SUEZ, TRUNK_WATERWAYS
from solver.prepare.charting.survey import Wanted, surveyed
from solver.prepare.countries import are_joined_by_land
from solver.prepare.guesses import Guesses
from solver.rules.chart import Chart

NETWORKS = {f"sea-{name}": name for name in LOGS}
# Ports without a service, which took the ships of their neighbour when that was shut.
SUBSTITUTES = {"USEWR": ("USORF", "USBAL"), "AEJEA": ("OMSOH",), "CNYTN": ("CNNSA",)}

_MISPLACED = ("CGPNR", "MXLZC", "NICIO")  # LINERLIB has them far from their harbours
_WATERWAYS = (*TRUNK_WATERWAYS, "hormuz")
_PANAMA_DRAFT_M = 12.0  # before the new locks of 2016, as LINERLIB's classes assume
_COSTS = {"carbon_per_t": 0, "unserved_per_teu": 3000}  # the EU ETS takes the place of a price everywhere
_BACKLOG_FACTOR = 0.05  # the plain networks' 0.2 would add a fortnight to a closure of eleven weeks
_EXTRA_CALLER_FFE = 2400  # an extra call pays the fee of a vessel of this size
_HUB_CALLS, _HUB_TEU_PER_HOUR = 25, 160  # a port with so many calls of one fleet works this fast

_ROAD_KM_PER_NMI = 1.852 * 1.25
_LONGEST_HAUL_KM, _LONGEST_GULF_HAUL_KM = 700, 1500
_GULF = {"AE", "OM", "SA", "KW"}
_ROADLESS = {"ID", "PH", "ESLPA", "USHNL", "USDUT", "CNDLC", "DKAAR"}  # islands, or across a sea
_HAUL_PER_TEU, _HAUL_PER_TEU_KM = 100, 0.9
_HAUL_HOURS, _HAUL_KM_PER_HOUR = 24, 40
_HAUL_CO2_KG_PER_TEU_KM = 0.6


def build_at_sea(design: Design, name: str, days: int = 35, copies: int = 1) -> Json:
    places = {port: _placed(port, place) for port, place in design.places.items()}
    design = design._replace(places=places, nmi={})
    sea = _charted(design)
    services = {number: _routed(service, sea) for number, service in design.services.items()}
    draft = build(design._replace(services=services), name, days, copies)
    draft |= sea.model_dump(mode="json", include={"waterways", "distances"}, exclude_defaults=True)
    draft |= {"costs": draft["costs"] | _COSTS, "haulage": list(_haulage(design.places))}
    _limit_ports(draft, design, copies)
    _give_drafts_and_tolls(draft, design)
    snapshot = read_snapshot(json.dumps(draft).encode(), ReadSettings(assume_typical=True)).snapshot
    # With assume_typical, a plan could add ports that the file does not have.
    return snapshot.model_dump(mode="json", exclude={"assume_typical"}, exclude_defaults=True)


def _placed(port: str, place: Place) -> Place:
    listed = place_of(Port(id=port)) if port in _MISPLACED else None
    return place._replace(lat=listed.point.lat, lon=listed.point.lon) if listed else place


def _charted(design: Design) -> Snapshot:
    """Its ports alone, with every route between them."""
    pairs = list(combinations(sorted(design.places), 2))
    ports = Snapshot.model_validate(build(design._replace(services={}, flows=[]), design.name))
    sea = surveyed(ports, Wanted(pairs, _WATERWAYS, unasked=()), Guesses())
    waterways = [
        one.model_copy(update={"max_draft_m": _PANAMA_DRAFT_M}) if one.id == PANAMA else one
        for one in sea.waterways
    ]
    return sea.model_copy(update={"waterways": waterways})


def _routed(service: Service, sea: Snapshot) -> Service:
    """Each passage takes the first route that is deep enough."""
    chart = Chart(sea.distances)
    draft_m = service.vessel_class.draft_m or 0.0
    too_shallow = {one.id for one in sea.waterways if one.max_draft_m and one.max_draft_m < draft_m}
    transit_h = {one.id: one.transit_hours for one in sea.waterways}
    passages = []
    for pair in service.pairs:
        route = next(route for route in chart.routes(*pair) if too_shallow.isdisjoint(route.via))
        marks = zip(route.via, route.at_nmi, strict=True)
        canals = [Canal(route.nmi - at_nmi, transit_h[name]) for name, at_nmi in marks if transit_h[name]]
        passages.append(Passage(route.nmi, canals))
    return service._replace(passages=passages)


def _limit_ports(draft: Json, design: Design, copies: int) -> None:
    calls = Counter(call["port"] for vessel in draft["vessels"] for call in vessel["calls"])
    for port in draft["ports"]:
        place = design.places[port["id"]]
        port["backlog_factor"] = _BACKLOG_FACTOR
        port["call_fee"] = max(0.0, place.call_fee + place.call_fee_per_ffe * _EXTRA_CALLER_FFE)
        port["max_draft_m"] = place.max_draft_m or None
        if calls[port["id"]] >= _HUB_CALLS * copies:
            port["teu_per_hour"] = _HUB_TEU_PER_HOUR


def _give_drafts_and_tolls(draft: Json, design: Design) -> None:
    classes = {2 * service.vessel_class.ffe: service.vessel_class for service in design.services.values()}
    for vessel in draft["vessels"]:
        kind = classes[vessel["capacity_teu"]]
        vessel |= {"draft_m": kind.draft_m, "tolls": {SUEZ: kind.suez_toll, PANAMA: kind.panama_toll}}


def _haulage(places: dict[str, Place]) -> Iterator[Json]:
    """A port's id is its UN/LOCODE, which starts with its country."""
    points = {port: Point(place.lon, place.lat) for port, place in places.items()}
    on_roads = sorted(port for port in places if _ROADLESS.isdisjoint((port, port[:2])))
    for a, b in combinations(on_roads, 2):
        km = _ROAD_KM_PER_NMI * great_circle_nmi(points[a], points[b])
        longest_km = _LONGEST_GULF_HAUL_KM if {a[:2], b[:2]} <= _GULF else _LONGEST_HAUL_KM
        if km < longest_km and are_joined_by_land(a[:2], b[:2]):
            yield {
                "from": a,
                "to": b,
                "per_teu": round(_HAUL_PER_TEU + _HAUL_PER_TEU_KM * km),
                "hours": round(_HAUL_HOURS + km / _HAUL_KM_PER_HOUR),
                "co2_kg_per_teu": round(_HAUL_CO2_KG_PER_TEU_KM * km),
            }
