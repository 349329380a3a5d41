"""Checks and prices one vessel's times."""

from collections.abc import Sequence

from solver.audit.passages import audit_passage, price_passage
from solver.audit.stays import Stay, at, stay_fault
from solver.audit.strategies import audit_use
from solver.audit.verdict import Burn, Made, Verdict
from solver.rules.berthing import fuel_in_port, idle_h, ready_to_berth_h, visit_bounds_h
from solver.rules.carbon import passage_carbon_per_t, port_carbon_per_t
from solver.rules.case import Case
from solver.rules.fleet import Call, late_return_h, late_return_per_hour
from solver.rules.passages import Stretch, passages_sailed, stretches_sailed
from solver.rules.rotations import change_charge, omitted_calls
from solver.rules.schedule import Visit
from solver.rules.slack import slack_charge
from solver.rules.tolerances import ROUNDING_H


def audit_times(case: Case, visits: Sequence[Visit], verdict: Verdict) -> None:
    """For a voyage that audit_rotation and audit_routes have passed."""
    price_times(case, visits, verdict)
    bounds_h = visit_bounds_h(case, visits)
    free_h = case.vessels[case.calls[visits[0].call].vessel].delay_h
    for visit, bound_h in zip(visits, bounds_h, strict=True):
        made = verdict.made[visit.call]
        call = made.passage.call
        if not call.in_port:
            audit_passage(case, made.passage, made.stretches, visit.transits, verdict)
            free_h = made.stretches[-1].start_h
        elif abs(visit.arrival_h - call.eta_h) > ROUNDING_H:
            verdict.breaks("call", call.id, f"the vessel is in port, so arrival is {at(case, call.eta_h)}.")
        _audit_stay(case, call, visit, max(visit.arrival_h, free_h), bound_h, verdict)
        _audit_strategies(case, made, verdict)
        free_h = visit.departure_h


def price_times(case: Case, visits: Sequence[Visit], verdict: Verdict) -> None:
    """Enters the voyage's costs, burns and calls, and checks nothing."""
    passages = passages_sailed(case, visits)
    rotation = [passage.call for passage in passages]
    vessel = passages[0].vessel
    carbon_per_t = passage_carbon_per_t(case, vessel, rotation)
    free_h = vessel.delay_h
    sailed: list[Stretch] = []
    for place, (passage, visit) in enumerate(zip(passages, visits, strict=True)):
        call = passage.call
        stretches = []
        if not call.in_port:
            stretches = stretches_sailed(passage, free_h, visit)
            price_passage(case, passage, stretches, carbon_per_t[place], verdict)
            sailed += stretches
        _price_stay(case, call, visit, verdict)
        late_h = max(visit.departure_h - call.etd_h, 0.0)
        verdict.cost["late_calls"] += late_h * call.late_per_hour
        verdict.made[call.id] = Made(place, visit, passage, stretches, late_h)
        if _is_marked_early(call, visit):
            verdict.cost["changes"] += case.costs.early_call or 0.0
        free_h = visit.departure_h
    departures_h = [(call, visit.departure_h) for call, visit in zip(rotation, visits, strict=True)]
    per_hour = late_return_per_hour(vessel.record, case.costs)
    verdict.cost["late_calls"] += late_return_h(vessel, departures_h) * per_hour
    verdict.cost["changes"] += change_charge(case, vessel, passages)
    if omitted_calls(vessel, rotation):
        verdict.cost["changes"] += slack_charge(case, vessel, sailed)


def _is_marked_early(call: Call, visit: Visit) -> bool:
    return visit.is_early and not call.in_port and not call.is_extra


def _audit_strategies(case: Case, made: Made, verdict: Verdict) -> None:
    call = made.passage.call
    if made.is_cut:
        audit_use(case, call, "cut", "its work is cut short", verdict)
    if _is_marked_early(call, made.visit):
        audit_use(case, call, "early", "it is marked early", verdict)
        if case.costs.early_call is None:
            verdict.breaks("call", call.id, "it is marked early, but costs.early_call is not set. Set it.")


def _audit_stay(
    case: Case, call: Call, visit: Visit, there_h: float, bound_h: float, verdict: Verdict
) -> None:
    ready_h = ready_to_berth_h(case, call, there_h, bound_h)
    stay = Stay(ready_h, bound_h, visit.berth_h, visit.departure_h, visit.work_at(call))
    if fault := stay_fault(case, case.ports[call.port], stay):
        verdict.breaks("call", call.id, fault)


def _price_stay(case: Case, call: Call, visit: Visit, verdict: Verdict) -> None:
    in_port_h = visit.departure_h - visit.arrival_h
    fuel = fuel_in_port(case, call, in_port_h)
    verdict.cost["port_fees"] += call.fee
    verdict.cost["waiting"] += idle_h(call, visit) * call.waiting_per_hour
    verdict.charge(fuel.charges(case.costs, port_carbon_per_t(case, call.port)))
    verdict.burns.append(
        Burn(
            kind="call",
            vessel=call.vessel,
            call=call.id,
            from_port=call.port,
            to_port=call.port,
            start_h=visit.arrival_h,
            end_h=visit.departure_h,
            fuel=fuel,
            co2_t=fuel.co2_t(case.costs),
        )
    )
