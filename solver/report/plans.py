"""An audited schedule, written out as a Plan."""

from dataclasses import dataclass

from solver.audit.case import Case
from solver.audit.schedule import ROUNDING_H, Hire, Schedule
from solver.audit.verdict import Journey, Verdict
from solver.model.plan import (
    Action,
    Baselines,
    Cost,
    Emissions,
    Plan,
    PlannedCall,
    PlannedCharterLeg,
    PlannedVesselLeg,
    Search,
    Shipment,
    Totals,
    Voyage,
)
from solver.report.reasons import Reasons
from solver.report.warnings import plan_warnings


@dataclass(frozen=True)
class Yardsticks:
    """What a plan is measured against, unrounded."""

    undisrupted: Totals
    wait: Totals
    published: Schedule  # the undisrupted plan
    troubled_anyway: bool  # some vessel is hit even with no events
    warnings: list[str]


def write_plan(
    case: Case,
    schedule: Schedule,
    verdict: Verdict,
    yardsticks: Yardsticks,
    actions: list[Action],
    search: Search,
) -> Plan:
    reasons, recovery_cost = Reasons(case, verdict), rounded(verdict.total - yardsticks.undisrupted.total)
    cargo = [
        Shipment(
            id=name,
            teu=case.lots[name].teu,
            moved=journey.moved,
            legs=_legs(case, journey),
            delivered=None if journey.delivered_h is None else case.clock.time(journey.delivered_h),
            late_hours=rounded(journey.late_h, 3),
            reason=reasons.for_cargo(case.lots[name], journey),
        )
        for name, journey in verdict.journeys.items()
    ]
    return Plan(
        currency=case.snapshot.currency,
        vessels=[_voyage(case, name, schedule, verdict, yardsticks.published) for name in case.ships],
        cargo=cargo,
        cost=Cost(total=rounded(verdict.total), **{term: rounded(v) for term, v in verdict.cost.items()}),
        emissions=_emissions(verdict),
        baselines=Baselines(undisrupted=_totals(yardsticks.undisrupted), wait=_totals(yardsticks.wait)),
        recovery_cost=recovery_cost,
        saving_vs_wait=rounded(yardsticks.wait.total - verdict.total),
        late_teu=rounded(sum(shipment.teu for shipment in cargo if shipment.late_hours > ROUNDING_H)),
        actions=actions,
        search=search,
        warnings=yardsticks.warnings
        + plan_warnings(case, verdict, recovery_cost, yardsticks.troubled_anyway),
    )


def rounded(value: float, digits: int = 2) -> float:
    return round(value, digits) + 0.0  # never -0.0


def _totals(totals: Totals) -> Totals:
    return Totals(total=rounded(totals.total), co2_t=rounded(totals.co2_t, 3))


def _emissions(verdict: Verdict) -> Emissions:
    charter_t = sum(burn.co2_t for burn in verdict.burns if burn.kind == "charter")
    return Emissions(
        co2_t=rounded(verdict.co2_t, 3),
        own_co2_t=rounded(verdict.co2_t - charter_t, 3),
        charter_co2_t=rounded(charter_t, 3),
        sea_fuel_t=rounded(sum(burn.sea_fuel_t for burn in verdict.burns), 3),
        port_fuel_t=rounded(sum(burn.port_fuel_t for burn in verdict.burns), 3),
    )


def _voyage(case: Case, name: str, schedule: Schedule, verdict: Verdict, published: Schedule) -> Voyage:
    ship, visits, stowage, time = case.ships[name], schedule.voyages[name], verdict.stowage, case.clock.time
    aboard_teu = dict(stowage.aboard_teu(ship, (visit.call for visit in visits)))
    calls = [
        PlannedCall(
            id=visit.call,
            port=case.stops[visit.call].port,
            arrival=time(visit.arrival_h),
            berth=time(visit.berth_h),
            departure=time(visit.departure_h),
            speed_kn=rounded(verdict.made[visit.call].speed_kn),
            distance_nmi=rounded(verdict.made[visit.call].distance_nmi, 3),
            late_hours=rounded(verdict.made[visit.call].late_h, 3),
            loaded_teu=rounded(stowage.loaded_teu[visit.call], 6),
            discharged_teu=rounded(stowage.discharged_teu[visit.call], 6),
            aboard_teu=rounded(aboard_teu[visit.call], 6),
        )
        for visit in visits
    ]
    usual = published.voyages[name]
    changed = [visit.call for visit in visits] != [stop.id for stop in ship.stops] or any(
        verdict.made[new.call].late_h > ROUNDING_H
        or any(abs(new_h - old_h) > ROUNDING_H for new_h, old_h in zip(new[1:], old[1:], strict=True))
        for new, old in zip(visits, usual, strict=True)
    )
    omitted = [stop.id for stop in ship.stops if stop.id not in verdict.made]
    return Voyage(id=name, hit=name in case.hit, changed=changed, omitted=omitted, calls=calls)


def _legs(case: Case, journey: Journey) -> list[PlannedVesselLeg | PlannedCharterLeg]:
    legs: list[PlannedVesselLeg | PlannedCharterLeg] = []
    for leg, (leaves_h, lands_h) in zip(journey.legs, journey.times_h, strict=True):
        times = {"departure": case.clock.time(leaves_h), "arrival": case.clock.time(lands_h)}
        if isinstance(leg, Hire):
            legs.append(
                PlannedCharterLeg.model_validate({"charter": True, "from": leg[0], "to": leg[1], **times})
            )
        else:
            legs.append(PlannedVesselLeg.model_validate({**leg._asdict(), **times}))
    return legs
