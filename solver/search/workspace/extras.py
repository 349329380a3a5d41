"""Which extra calls the search may choose from.

Every one is a stop, whether or not it is made, so each hit vessel gets only the likeliest: ports from
which the cargo of a troubled call could get on, and that lie near the rest of its voyage.
"""

import math
from collections.abc import Iterator
from itertools import count, zip_longest

import numpy as np
from numpy.typing import NDArray

from solver.model.limits import CALLS_PER_VESSEL, EXTRA_CALLS, ID_CHARACTERS
from solver.rules.case import Case
from solver.rules.fleet import Call, Vessel, extra_call
from solver.rules.passages import routes_to
from solver.rules.rotations import economic_cost_per_nmi
from solver.rules.waterways import clear_h
from solver.search.workspace.lanes import charter_lanes_of

# The hit vessels share this many, within bounds for each. More miss fewer, and slow every move.
_FLEET_CHOICES = 300
_LEAST_CHOICES = 3
_MOST_CHOICES = 10
TROUBLED_H = 24.0  # a call that events put back by more may be worth a substitute
# Cargo that goes on by sea waits about this long for a ship, which then makes this speed at this cost.
_FEEDER_WAIT_H = 84.0
_FEEDER_KN = 12.0
_FEEDER_PER_TEU_NMI = 0.2
_SUFFIX_CHARACTERS = 10  # kept free in an id, to tell it from one that is taken


def with_likely_extra_calls(case: Case) -> Case:
    """Beside any that the case has."""
    if "extra_call" not in case.strategies or case.costs.extra_call is None or not case.hit:
        return case
    ranking = _Ranking(case)
    choices = min(max(_FLEET_CHOICES // len(case.hit), _LEAST_CHOICES), _MOST_CHOICES)
    extras = {name: call for name, call in case.calls.items() if call.is_extra}
    present = {(call.vessel, call.port) for call in extras.values()}
    for name in sorted(case.hit):
        if len(case.vessels[name].calls) + EXTRA_CALLS > CALLS_PER_VESSEL:
            continue  # rolled forward, its voyage would be over the limit
        for port in ranking.likeliest(case.vessels[name], choices):
            if (name, port) in present:
                continue
            new_id = next(one for one in _ids(name, port) if one not in case.calls and one not in extras)
            extras[new_id] = extra_call(new_id, name, case.ports[port], case.costs)
    return case.with_extra_calls(extras)


def _ids(vessel: str, port: str) -> Iterator[str]:
    plain = f"{vessel}-{port}"[: ID_CHARACTERS - _SUFFIX_CHARACTERS]
    yield plain
    for number in count(2):
        yield f"{plain}-{number}"


class _Ranking:
    """Its arrays are by port, or by port from and to."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.ports = list(case.ports.values())
        self.number = {name: number for number, name in enumerate(case.ports)}
        self.fees = np.array([port.record.call_fee for port in self.ports])
        chartered = charter_lanes_of(case)
        self.nmi = chartered.nmi + _FEEDER_KN * chartered.clear_h

    def likeliest(self, vessel: Vessel, most: int) -> list[str]:
        """In turn the best for each troubled port, that with the most cargo first."""
        case = self.case
        put_back = {call.id: case.put_back_h(call) for call in vessel.calls if not call.in_port}
        troubled = [case.calls[name] for name, hours in put_back.items() if hours > TROUBLED_H]
        troubled = troubled or [case.calls[name] for name in put_back if case.is_struck(case.calls[name])]
        troubled = troubled or [case.calls[name] for name in put_back]
        troubled.sort(key=lambda call: -case.booked.handled_teu(call.id))
        own_ports = {call.port for call in vessel.calls}
        is_open = np.array([self._takes(vessel, port.record.id, own_ports) for port in self.ports])
        rankings = []
        for call in troubled[:most]:
            cost = self._cost(vessel, call, put_back[call.id])
            rankings.append(
                [port for port in np.argsort(cost, kind="stable") if is_open[port] and cost[port] < math.inf]
            )
        in_turn = dict.fromkeys(port for turn in zip_longest(*rankings) for port in turn if port is not None)
        return [self.ports[port].record.id for port in list(in_turn)[:most]]

    def _takes(self, vessel: Vessel, name: str, own_ports: set[str]) -> bool:
        port = self.case.ports[name]
        return name not in own_ports and port.record.teu_per_hour is not None and port.takes(vessel.record)

    def _cost(self, vessel: Vessel, call: Call, put_back_h: float) -> NDArray[np.float64]:
        """About what it costs to handle the call's cargo at each port."""
        case = self.case
        per_teu_h = case.costs.late_delivery_per_teu_hour
        onward_nmi = self.nmi[:, self.number[call.port]]
        port = case.ports[call.port]
        shut_h = min(put_back_h, port.opens_h(port.queue_ends_h(call.eta_h)) - call.eta_h)
        waiting_per_teu = per_teu_h * (_FEEDER_WAIT_H + shut_h)
        per_teu = waiting_per_teu + onward_nmi * (_FEEDER_PER_TEU_NMI + per_teu_h / _FEEDER_KN)
        delays_h = np.zeros(len(self.ports))
        for number, other in enumerate(self.ports):
            if road := case.roads.get((other.record.id, call.port)):
                per_teu[number] = min(per_teu[number], road.per_teu + per_teu_h * road.hours)
            if other.rates or other.queues:
                delays_h[number] = other.opens_h(other.queue_ends_h(call.eta_h)) - call.eta_h
        teu = max(case.booked.handled_teu(call.id), 1.0)
        extra_nmi = self._detour_nmi(vessel, call.port) + delays_h * vessel.record.economic_speed_kn
        # A mile also delays the cargo on board. The least price keeps an infinite detour infinite.
        per_nmi = economic_cost_per_nmi(case, vessel) + teu * per_teu_h / vessel.record.economic_speed_kn
        return np.asarray(teu * per_teu + self.fees + extra_nmi * max(per_nmi, _FEEDER_PER_TEU_NMI))

    def _detour_nmi(self, vessel: Vessel, omitted_port: str) -> NDArray[np.float64]:
        """The least by which each port lengthens the voyage without that one."""
        from_nmi = self._from_start_nmi(vessel)
        least_nmi = np.full(len(self.ports), math.inf)
        for call in vessel.calls:
            port = self.number[call.port]
            if call.port == omitted_port:
                continue
            if not call.in_port and from_nmi[port] < math.inf:
                least_nmi = np.minimum(least_nmi, from_nmi + self.nmi[:, port] - from_nmi[port])
            from_nmi = self.nmi[port]
        may_end_there = vessel.calls[-1].port == omitted_port
        return np.minimum(least_nmi, from_nmi) if may_end_there else least_nmi

    def _from_start_nmi(self, vessel: Vessel) -> NDArray[np.float64]:
        position = vessel.record.position
        if position is None:
            return np.asarray(self.nmi[self.number[vessel.calls[0].port]])
        nmi = np.full(len(self.ports), math.inf)
        for name in self.number if position.ways is None else {way.to for way in position.ways}:
            routes = routes_to(self.case, vessel, None, name)
            lengths_nmi = (route.nmi + _FEEDER_KN * clear_h(self.case, route) for route in routes)
            nmi[self.number[name]] = min(lengths_nmi, default=math.inf)
        return nmi
