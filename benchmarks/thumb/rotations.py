"""Which calls a vessel makes, by which routes, and how long it works at each."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.model.limits import EXTRA_CALLS
from solver.rules.berthing import ready_to_berth_h
from solver.rules.case import Case
from solver.rules.fleet import Call, Vessel, extra_call
from solver.rules.passages import Passage, find_passage, routes_to
from solver.rules.reach import OUT_OF_REACH_H, is_out_of_reach, locks, may_omit_last
from solver.rules.tolerances import ROUNDING_H
from solver.rules.waterways import fits, sail, unhindered_h
from solver.rules.work import needed_work_h


class Stop(NamedTuple):
    call: Call
    work_h: float


def rotation_of(case: Case, vessel: Vessel) -> list[Stop]:
    if vessel.id not in case.hit:
        return [Stop(call, call.work_h) for call in vessel.calls]
    calls, stands_in_for = _calls_made(case, vessel)
    more_teu = Counter[str]()
    for extra, dropped in stands_in_for.items():
        more_teu[extra] += math.ceil(case.booked.handled_teu(dropped.id))
    dropped_calls = {call.id for call in vessel.calls if call not in calls}
    for cargo in case.cargoes.values() if dropped_calls else ():
        if cargo.on_board == vessel.id and (booked := cargo.booking[0].discharge) in dropped_calls:
            landing = landing_for(case.calls[booked], calls)
            if stands_in_for.get(landing.id) is not case.calls[booked]:
                more_teu[landing.id] += math.ceil(cargo.teu)
    return [
        Stop(
            call, needed_work_h(case, case.booked, call, case.booked.handled_teu(call.id) + more_teu[call.id])
        )
        for call in calls
    ]


def landing_for(dropped: Call, calls: Sequence[Call]) -> Call:
    """Where cargo on board can always be landed instead: its stand-in, the next call, or else the last."""
    later = (
        call
        for call in calls
        if (call.id == _stand_in_id(dropped) if call.is_extra else call.rank > dropped.rank)
    )
    return next(later, calls[-1])


def quickest_passage(case: Case, before: Call | None, call: Call, leaves_h: float) -> Passage | None:
    """By the usual route, unless an event holds that up and another arrives sooner."""
    usual = find_passage(case, before, call)
    if usual is None or call.vessel not in case.hit:
        return usual
    if _arrival_h(usual, leaves_h) <= _calm_arrival_h(usual, leaves_h) + ROUNDING_H:
        return usual
    routes = [
        one for one in routes_to(case, usual.vessel, before, call.port) if fits(case, usual.vessel, one)
    ]
    others = filter(None, (find_passage(case, before, call, route.via) for route in routes))
    return min([usual, *others], key=lambda passage: _arrival_h(passage, leaves_h))


def _arrival_h(passage: Passage, leaves_h: float) -> float:
    return sail(passage.network, passage.route, leaves_h, passage.fastest_kn, passage.queued_h)[1]


def _calm_arrival_h(passage: Passage, leaves_h: float) -> float:
    return leaves_h + unhindered_h(passage.network, passage.usual or passage.route, passage.fastest_kn)


class _Outlook(NamedTuple):
    """Of a call, for a vessel that hurries there and finds a berth."""

    departure_h: float
    lost_h: float  # to the events


def _outlook(case: Case, before: Call | None, call: Call, leaves_h: float) -> _Outlook:
    passage = quickest_passage(case, before, call, leaves_h)
    if passage is None:
        return _Outlook(math.inf, math.inf)
    bound_h = 0.0 if call.is_extra else max(call.eta_h, 0.0)
    ready_h = ready_to_berth_h(case, call, _arrival_h(passage, leaves_h), bound_h)
    departure_h = case.ports[call.port].work_ends_h(ready_h, call.work_h)
    return _Outlook(departure_h, departure_h - call.work_h - max(_calm_arrival_h(passage, leaves_h), bound_h))


def _calls_made(case: Case, vessel: Vessel) -> tuple[list[Call], dict[str, Call]]:
    """With the call that each extra one stands in for."""
    locked = locks(case, vessel, makes_last=not may_omit_last(case, vessel))
    calls: list[Call] = []
    stands_in_for: dict[str, Call] = {}
    leaves_h = vessel.delay_h
    for call, following in zip(vessel.calls, [*vessel.calls[1:], None], strict=True):
        before = calls[-1] if calls else None
        made: Call | None = call
        is_dear = _outlook(case, before, call, leaves_h).lost_h > OUT_OF_REACH_H
        if is_dear and call not in locked and _leads_on(case, before, following):
            neighbours = _stand_ins(case, vessel, call, before, leaves_h)
            leading_on = (extra for extra in neighbours if _leads_on(case, extra, following))
            made = next(leading_on, None) if len(stands_in_for) < EXTRA_CALLS else None
        if made:
            calls.append(made)
            leaves_h = _outlook(case, before, made, leaves_h).departure_h
            if made.is_extra:
                stands_in_for[made.id] = call
    if not calls:  # it must make one
        calls = [min(vessel.calls, key=lambda call: _outlook(case, None, call, leaves_h).departure_h)]
    return calls, stands_in_for


def _leads_on(case: Case, before: Call | None, following: Call | None) -> bool:
    return following is None or find_passage(case, before, following) is not None


def _stand_in_id(dropped: Call) -> str:
    return f"{dropped.id}-instead"


def _stand_ins(
    case: Case, vessel: Vessel, dropped: Call, before: Call | None, leaves_h: float
) -> Iterator[Call]:
    """Extra calls from which a truck reaches the port, the cheapest truck first."""
    if case.costs.extra_call is None or not case.booked.handled_teu(dropped.id):
        return
    fares = {start: road.per_teu for (start, end), road in case.roads.items() if end == dropped.port}
    if any(call.port in fares and not is_out_of_reach(case, call) for call in vessel.calls[dropped.rank :]):
        return  # it calls next door anyway
    own_ports = {call.port for call in vessel.calls}
    for name in sorted(fares.keys() - own_ports, key=lambda name: (fares[name], name)):
        port = case.ports[name]
        if port.record.teu_per_hour and port.takes(vessel.record):
            extra = extra_call(_stand_in_id(dropped), vessel.id, port, case.costs)
            if _outlook(case, before, extra, leaves_h).lost_h <= OUT_OF_REACH_H:
                yield extra
