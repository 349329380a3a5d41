"""The orders that change a rotation: to omit a call, to pull one ahead, or to add one."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.audit.verdict import Made
from solver.model.causes import Cause
from solver.model.plan import Action
from solver.report import routes, words
from solver.report.causes import Causes
from solver.report.clauses import clause, since
from solver.report.haste import closing, trouble_ahead
from solver.report.ordering import NOTICEABLE_H, charged, for_cargo, order, race, since_or_race, stay_order
from solver.report.troubles import (
    hold_ups_ahead,
    port_hold_up,
    port_trouble,
    unhurried_arrival_h,
    vessel_trouble,
    worst,
)
from solver.rules.case import Case
from solver.rules.fleet import Call
from solver.rules.legs import own_legs
from solver.rules.passages import Passage, find_passage
from solver.rules.reach import is_out_of_reach
from solver.rules.waterways import fits

_NEAR_SHARE = 0.1  # of a passage's miles. A port that adds no more lies on its way.


def omit(causes: Causes, rotation: Sequence[Call], place: int, call: Call) -> Action:
    """The call would have come before the one at `place`."""
    case, fee = causes.case, causes.case.costs.omit_call
    cause, why = _Omission(causes, rotation, place, call).reason()
    text = f"omit {case.call_label(call.id)}{why}."
    if is_out_of_reach(case, call):
        put_back = words.days(case.put_back_h(call))
        text += f" It is out of reach: even at full speed, the call is put back by {put_back}."
    if call is case.vessels[call.vessel].calls[-1]:
        last = causes.voyages[call.vessel][-1].visit
        text += f" The voyage now ends at {case.call_label(last.call)}, {words.when(case, last.departure_h)}."
    return order(case, "omit", call, text + charged(case, fee), fee, cause)


def _every_way(case: Case, passage: Passage | None) -> list[Passage]:
    """The passage by each route that its vessel may take."""
    if passage is None:
        return []
    fitting = (route for route in routes.listed(case, passage) if fits(case, passage.vessel, route))
    return [passage, *(replace(passage, route=route) for route in fitting)]


class _Omission:
    """What making the call would have been like."""

    def __init__(self, causes: Causes, rotation: Sequence[Call], place: int, call: Call) -> None:
        self.case = case = causes.case
        self.causes = causes
        self.call = call
        voyage = causes.voyages[call.vessel]
        self.before = voyage[place - 1] if place else None
        self.after = voyage[place] if place < len(voyage) else None
        self.there = find_passage(case, rotation[place - 1] if place else None, call)
        self.start_h = self.before.visit.departure_h if self.before else case.vessels[call.vessel].delay_h
        arrivals_h = [unhurried_arrival_h(case, way, self.start_h) for way in _every_way(case, self.there)]
        self.berth_h = max(min(arrivals_h, default=self.start_h), call.eta_h)

    def reason(self) -> tuple[Cause | None, str]:
        """With its words."""
        case, call = self.case, self.call
        if call.id in case.pins.omit_calls:
            return Cause(kind="pinned"), ", as pinned"
        cause = self._at_the_port()
        if cause is None and (found := next(self._on_the_way(), None)):
            cause, leg = found
            return cause, f", since on the way {leg} {clause(case, cause)}"
        cause = cause or self._lateness()
        return cause, since(case, cause, call.vessel, at=call.id)

    def _why_late(self) -> Cause | None:
        if self.before is None:
            return vessel_trouble(self.case, self.case.vessels[self.call.vessel])
        return self.causes.why_late(self.before) if self.before.is_late else None

    def _at_the_port(self) -> Cause | None:
        """A vessel that is late only by sailing slowly could have kept the published window."""
        case, call, why_late = self.case, self.call, self._why_late()
        is_by_choice = why_late is not None and why_late.kind == "slow_steaming"
        from_h = call.eta_h if is_by_choice else self.berth_h
        return port_trouble(case, call.port, from_h, self.berth_h + call.work_h)

    def _on_the_way(self) -> Iterator[tuple[Cause, str]]:
        """In a waterway that puts the call out of reach, or that the vessel avoids by omitting it."""
        case, call, after = self.case, self.call, self.after
        if self.there is None or not case.waterways:
            return
        ahead = [(delay, "there") for delay in hold_ups_ahead(case, self.there, self.start_h)]
        if after and (onward := find_passage(case, call, after.passage.call)):
            leaves_h = self.berth_h + call.work_h
            ahead += [(delay, "on from there") for delay in hold_ups_ahead(case, onward, leaves_h)]
        passed_anyway = after.visit.via if after and not is_out_of_reach(case, call) else ()
        for delay, leg in ahead:
            waterway = delay.cause.waterway
            if waterway not in passed_anyway and not self._lies_on_the_way_round(waterway):
                yield delay.cause, leg

    def _lies_on_the_way_round(self, waterway: str | None) -> bool:
        """Whether the vessel is diverted clear of the waterway, and so comes near the port in any case."""
        if self.after is None or not self.after.passage.is_diverted:
            return False
        onward = find_passage(self.case, self.call, self.after.passage.call)
        by_it_nmi = 0.0
        for passage in (self.there, onward):
            clear = (way.nmi for way in _every_way(self.case, passage) if waterway not in way.route.via)
            by_it_nmi += min(clear, default=math.inf)
        return by_it_nmi <= self.after.passage.nmi * (1 + _NEAR_SHARE)

    def _lateness(self) -> Cause | None:
        late_h, why_late = self.berth_h - self.call.eta_h, self._why_late()
        if self.there and late_h >= NOTICEABLE_H and not (why_late and why_late.kind == "slow_steaming"):
            held = worst(hold_ups_ahead(self.case, self.there, self.start_h))
            before_h = self.before.late_h if self.before else 0.0
            behind = held.cause if held and min(held.hours, late_h - before_h) > before_h else why_late
            return Cause(kind="would_be_late", call=self.call.id, hours=round(late_h, 3), behind=behind)
        return trouble_ahead(self.causes, self.after) if self.after else None


def swap(causes: Causes, made: Made, passed: Sequence[Call]) -> Action:
    case, call, fee = causes.case, made.passage.call, causes.case.costs.swap_call
    others = words.some([case.call_label(other.id) for other in passed])
    troubles = (port_trouble(case, other.port, other.eta_h, other.etd_h) for other in passed)
    cause = closing(case, made, is_on_the_way=False) or next(filter(None, troubles), None)
    text = f"call at {case.call_label(call.id)} before {others}{since_or_race(case, made, cause)}"
    text += f" {_times(case, made)}.{charged(case, fee)}"
    return _after_its_last_call(stay_order(case, "swap", made, text, fee, cause), made)


def extra_call(causes: Causes, made: Made, cargo: list[str]) -> Action:
    case, call = causes.case, made.passage.call
    cargo = sorted(cargo, key=lambda name: -case.cargoes[name].teu)
    replaced = _replaced_calls(causes, call, cargo)
    text = f"make an extra call at {case.call_label(call.id)}"
    if replaced:
        text += f", in place of {words.some([case.call_label(other.id) for other in replaced])}"
    text += f"{_work(causes, call)}. {_times(case, made)}"
    if delay := port_hold_up(case, made):
        text += f" ({clause(case, delay.cause)})"
    text += "."
    if replaced:
        text += _shallow_ports(case, call, replaced[0])
    cost = (case.costs.extra_call or 0.0) + call.fee
    text += charged(case, cost, f"The charge{' with the port fee' if call.fee else ''} is") + race(case, made)
    cause = Cause(kind="omission", call=replaced[0].id) if replaced else None
    action = for_cargo(stay_order(case, "extra_call", made, text, cost, cause), cargo)
    return _after_its_last_call(action, made)


def _times(case: Case, made: Made) -> str:
    return (
        f"Berth {words.when(case, made.visit.berth_h)} and leave {words.when(case, made.visit.departure_h)}"
    )


def _after_its_last_call(action: Action, made: Made) -> Action:
    action.after = made.passage.before.id if made.passage.before else None
    return action


def _work(causes: Causes, call: Call) -> str:
    stowage = causes.verdict.stowage
    amounts_teu = {"land": stowage.discharged_teu.get(call.id), "load": stowage.loaded_teu.get(call.id)}
    work = " and ".join(f"{verb} {words.teu(teu)}" for verb, teu in amounts_teu.items() if teu)
    return f", to {work}" if work else ", with no cargo to work"


def _replaced_calls(causes: Causes, call: Call, cargo: Sequence[str]) -> list[Call]:
    """The vessel's omitted calls whose cargo is landed or loaded here instead, the busiest first."""
    case, verdict = causes.case, causes.verdict
    taken_teu: Counter[str] = Counter()
    for name in cargo:
        lands = any(leg.discharge == call.id for leg in verdict.journeys[name].legs)
        for leg in own_legs(case.cargoes[name].booking):
            booked = leg.discharge if lands else leg.load
            if leg.vessel == call.vessel and booked and booked not in verdict.made:
                taken_teu[booked] += round(case.cargoes[name].teu)
    return [case.calls[name] for name, _ in taken_teu.most_common()]


def _shallow_ports(case: Case, call: Call, replaced: Call) -> str:
    """Those that a planner would expect instead, since haulage from them is cheaper."""
    chosen = case.roads.get((call.port, replaced.port))
    if chosen is None:
        return ""
    vessel = case.vessels[call.vessel].record
    shallow = [
        case.ports[port].label
        for (port, to), road in case.roads.items()
        if to == replaced.port and road.per_teu < chosen.per_teu and not case.ports[port].takes(vessel)
    ]
    if not shallow:
        return ""
    return (
        f" Haulage from {words.some(sorted(shallow))} is cheaper, but the vessel is too deep to call there."
    )
