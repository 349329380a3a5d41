"""A liner network before it has a calendar: ports, weekly services, and weekly flows on them."""

from typing import NamedTuple


class Place(NamedTuple):
    name: str
    lat: float
    lon: float
    transship_per_ffe: float
    call_fee: float
    call_fee_per_ffe: float


class VesselClass(NamedTuple):
    ffe: int  # forty-foot equivalents, of 2 TEU each
    min_speed_kn: float
    max_speed_kn: float
    design_speed_kn: float
    design_t_per_day: float
    idle_t_per_day: float


class Service(NamedTuple):
    vessel_class: VesselClass
    vessels: int  # and so the weeks of a round trip
    ports: list[str]


class Hop(NamedTuple):
    origin: str
    service: int
    destination: str


class Flow(NamedTuple):
    ffe_per_week: float
    hops: list[Hop]


class Design(NamedTuple):
    name: str
    places: dict[str, Place]
    nmi: dict[tuple[str, str], int]
    services: dict[int, Service]
    flows: list[Flow]
