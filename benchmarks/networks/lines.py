"""A weekly service on the calendar. Call n of vessel j is stop n % len(ports) of its round trip."""

import math
from datetime import UTC, datetime, timedelta
from random import Random
from typing import Any, NamedTuple

from benchmarks.networks.design import Design, Passage, Service

Json = dict[str, Any]

WEEK_H = 168
_AS_OF = datetime(2027, 1, 4, tzinfo=UTC)
_STAY_H = 24
_CLEAR_OF_CANAL_NMI = 20  # so that the chart places a vessel on the side of a canal that its times assume


def stamp(hours: float) -> str:
    return (_AS_OF + timedelta(minutes=round(hours * 60))).strftime("%Y-%m-%dT%H:%M:%SZ")


class Sailing(NamedTuple):
    vessel: int
    load: int
    discharge: int


class Line:
    def __init__(self, name: str, service: Service, design: Design, horizon_h: int, rng: Random) -> None:
        self.name, self.service, self.design, self.ports = name, service, design, service.ports
        self.capacity_teu, self.cycle_h = 2 * service.vessel_class.ffe, WEEK_H * service.vessels
        self.passages = service.passages or [Passage(design.nmi[pair]) for pair in service.pairs]
        round_nmi = sum(passage.nmi for passage in self.passages)
        free_h = self.cycle_h - sum(passage.canal_h for passage in self.passages)
        spare_h = (free_h - round_nmi / service.vessel_class.max_speed_kn) / len(self.ports)
        self.stay_h = _STAY_H if spare_h > _STAY_H - 1 else int(0.8 * spare_h)  # some loops have no room
        self.pace_kn = round_nmi / (free_h - self.stay_h * len(self.ports))
        self.offsets_h: list[float] = [rng.randrange(WEEK_H)]
        for passage in self.passages[:-1]:
            leaves_h = self.offsets_h[-1] + self.stay_h
            self.offsets_h.append(leaves_h + passage.nmi / self.pace_kn + passage.canal_h)
        self.spans = [self._span(j, horizon_h) for j in range(service.vessels)]
        self._rides: dict[tuple[str, str], tuple[int, int]] = {}
        for steps in range(1, len(self.ports)):
            for stop, port in enumerate(self.ports):
                self._rides.setdefault((port, self.port(stop + steps)), (steps, stop))

    def eta_h(self, j: int, n: int) -> float:
        lap, stop = divmod(n, len(self.ports))
        return round((self.offsets_h[stop] + WEEK_H * j + self.cycle_h * lap) * 60) / 60

    def etd_h(self, j: int, n: int) -> float:
        return self.eta_h(j, n) + self.stay_h

    def port(self, n: int) -> str:
        return self.ports[n % len(self.ports)]

    def _span(self, j: int, horizon_h: int) -> tuple[int, int]:
        """The vessel's first and last call inside the horizon."""
        first = -3 * len(self.ports)
        while self.etd_h(j, first) <= 0:
            first += 1
        last = first + 2
        while self.eta_h(j, last + 1) < horizon_h:
            last += 1
        return first, last

    def sailing(self, origin: str, destination: str, earliest_h: float) -> Sailing:
        """The first that leaves at `earliest_h` or later, by the ride with the fewest stops."""
        steps, stop = self._rides[origin, destination]
        weeks = math.ceil((earliest_h - self.stay_h - self.eta_h(0, stop)) / WEEK_H)
        lap, j = divmod(weeks, self.service.vessels)
        load = lap * len(self.ports) + stop
        return Sailing(j, load, load + steps)

    def vessel_id(self, j: int) -> str:
        return f"{self.name}V{j + 1}"

    def call_id(self, j: int, n: int) -> str:
        return f"{self.vessel_id(j)}-{n - self.spans[j][0] + 1}"

    def vessel(self, j: int) -> Json:
        kind, (first, last) = self.service.vessel_class, self.spans[j]
        pace_kn = math.ceil(self.pace_kn * 10 + 1) / 10  # times are rounded to minutes
        vessel = {
            "id": self.vessel_id(j),
            "service": self.name,
            "capacity_teu": self.capacity_teu,
            "min_speed_kn": kind.min_speed_kn,
            "economic_speed_kn": max(kind.min_speed_kn, pace_kn),
            "max_speed_kn": max(kind.max_speed_kn, pace_kn),
            "fuel_coefficient": round(kind.design_t_per_day / kind.design_speed_kn**3, 7),
            "port_fuel_t_per_day": kind.idle_t_per_day,
            "calls": [self._call(j, n) for n in range(first, last + 1)],
        }
        if self.eta_h(j, first) > 0:
            passage = self.passages[(first - 1) % len(self.ports)]
            to_go_nmi = min(passage.nmi, math.floor(self._to_go_nmi(passage, self.eta_h(j, first)) * 10) / 10)
            vessel["position"] = {
                "last_port": self.port(first - 1),
                "sailed_nmi": round(passage.nmi - to_go_nmi, 1),
                "to_go_nmi": to_go_nmi,
            }
        return vessel

    def _to_go_nmi(self, passage: Passage, to_go_h: float) -> float:
        """A vessel that would be in a canal is put just past it."""
        for canal in reversed(passage.canals):
            if (to_go_h - canal.hours) * self.pace_kn <= canal.to_go_nmi:
                past_nmi = max(canal.to_go_nmi - _CLEAR_OF_CANAL_NMI, canal.to_go_nmi / 2)
                return min(to_go_h * self.pace_kn, past_nmi)
            to_go_h -= canal.hours
        return to_go_h * self.pace_kn

    def _call(self, j: int, n: int) -> Json:
        place = self.design.places[self.port(n)]
        return {
            "id": self.call_id(j, n),
            "port": self.port(n),
            "arrival": stamp(max(0, self.eta_h(j, n))),
            "departure": stamp(self.etd_h(j, n)),
            "fee": max(0.0, place.call_fee + place.call_fee_per_ffe * self.service.vessel_class.ffe),
        }
