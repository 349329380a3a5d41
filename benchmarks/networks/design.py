"""A liner network before it has a calendar: ports, weekly services, and weekly flows on them."""

from collections.abc import Sequence
from typing import NamedTuple


class Place(NamedTuple):
    name: str
    lat: float
    lon: float
    transship_per_ffe: float
    call_fee: float
    call_fee_per_ffe: float
    max_draft_m: float | None = None


class VesselClass(NamedTuple):
    ffe: int  # forty-foot equivalents, of 2 TEU each
    min_speed_kn: float
    max_speed_kn: float
    design_speed_kn: float
    design_t_per_day: float
    idle_t_per_day: float
    draft_m: float | None = None
    panama_toll: float = 0.0
    suez_toll: float = 0.0


class Canal(NamedTuple):
    to_go_nmi: float  # from there to the end of its passage
    hours: float


class Passage(NamedTuple):
    nmi: float
    canals: Sequence[Canal] = ()  # in the order passed

    @property
    def canal_h(self) -> float:
        return sum(canal.hours for canal in self.canals)


class Service(NamedTuple):
    vessel_class: VesselClass
    vessels: int  # and so the weeks of a round trip
    ports: list[str]
    passages: Sequence[Passage] = ()  # from each port to the next. Empty: by the design's distances.

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return list(zip(self.ports, [*self.ports[1:], self.ports[0]], strict=True))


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
