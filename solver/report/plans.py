"""An audited schedule, written out as a Plan."""

from collections.abc import Callable
from datetime import datetime
from functools import cache

from solver.audit.verdict import Journey, Verdict
from solver.model import plan as records
from solver.model.plan import (
    Action,
    Cost,
    Emissions,
    Plan,
    PlannedCall,
    Search,
    Shipment,
    Totals,
    Voyage,
    Whole,
)
from solver.report.ordering import planned_transit
from solver.report.pinned import pins_in_words
from solver.report.reasons import Reasons
from solver.report.warnings import plan_warnings
from solver.rules.cargo import Cargo
from solver.rules.case import Case
from solver.rules.fleet import Vessel
from solver.rules.legs import Itinerary
from solver.rules.schedule import Schedule, Visit
from solver.rules.tolerances import ROUNDING_H
from solver.search.findings import Baselines


def write_plan(
    case: Case,
    schedule: Schedule,
    verdict: Verdict,
    baselines: Baselines,
    actions: list[Action],
    search: Search,
    reasons: Reasons | None = None,
) -> Plan:
    """Where a baseline is missing, the plan's own figures stand in. `reasons` may save work."""
    case = case.making(schedule)
    own = Totals(total=verdict.total, co2_t=verdict.co2_t)
    undisrupted = baselines.undisrupted or own
    wait = baselines.wait or own
    recovery_cost = rounded(own.total - undisrupted.total)
    cargo = _moved_or_late(reasons or Reasons(case, verdict))
    return Plan(
        currency=case.snapshot.currency,
        vessels=[
            _voyage(case, vessel, schedule.voyages[name], baselines.published.voyages[name], verdict)
            for name, vessel in case.vessels.items()
        ],
        cargo=cargo,
        cost=Cost(total=rounded(own.total), **{term: rounded(v) for term, v in verdict.cost.items()}),
        emissions=_emissions(verdict),
        baselines=records.Baselines(undisrupted=_totals(undisrupted), wait=_totals(wait)),
        recovery_cost=recovery_cost,
        saving_vs_wait=rounded(wait.total - own.total),
        late_teu=rounded(sum(entry.teu for entry in cargo if entry.late_hours > ROUNDING_H)),
        undelivered_teu=rounded(sum(entry.teu for entry in cargo if entry.delivered is None)),
        whole=Whole(
            total=rounded(own.total),
            co2_t=rounded(own.co2_t, 3),
            recovery_cost=recovery_cost,
            recovery_by_term={
                term: rounded(verdict.cost[term] - amount) for term, amount in baselines.terms.items()
            },
        ),
        actions=actions,
        pinned=pins_in_words(case),
        search=search,
        warnings=plan_warnings(case, verdict, baselines, recovery_cost),
    )


def rounded(value: float, digits: int = 2) -> float:
    return round(value, digits) + 0.0  # never -0.0


def _totals(totals: Totals) -> Totals:
    return Totals(total=rounded(totals.total), co2_t=rounded(totals.co2_t, 3))


def _emissions(verdict: Verdict) -> Emissions:
    charter_t = sum(burn.co2_t for burn in verdict.burns if burn.kind == "charter")
    haulage_t = sum(burn.co2_t for burn in verdict.burns if burn.kind == "haul")
    return Emissions(
        co2_t=rounded(verdict.co2_t, 3),
        own_co2_t=rounded(verdict.co2_t - charter_t - haulage_t, 3),
        haulage_co2_t=rounded(haulage_t, 3),
        charter_co2_t=rounded(charter_t, 3),
        sea_fuel_t=rounded(sum(burn.fuel.sea_t for burn in verdict.burns), 3),
        port_fuel_t=rounded(sum(burn.fuel.port_t for burn in verdict.burns), 3),
    )


def _voyage(case: Case, vessel: Vessel, visits: list[Visit], usual: list[Visit], verdict: Verdict) -> Voyage:
    """`usual` is its voyage in the undisrupted plan."""
    stowage, time = verdict.stowage, case.clock.time
    aboard_teu = dict(stowage.aboard_teu(vessel, (visit.call for visit in visits)))
    calls = [
        PlannedCall(
            id=visit.call,
            port=case.calls[visit.call].port,
            arrival=time(visit.arrival_h),
            berth=time(visit.berth_h),
            departure=time(visit.departure_h),
            work_hours=verdict.made[visit.call].work_h,  # unrounded, since it may end just as the port closes
            early=visit.is_early,
            extra=visit.extra_port is not None,
            via=[planned_transit(case, transit) for transit in visit.transits],
            diverted=verdict.made[visit.call].passage.is_diverted,
            speed_kn=rounded(verdict.made[visit.call].speed_kn),
            distance_nmi=rounded(verdict.made[visit.call].passage.nmi, 3),
            late_hours=rounded(verdict.made[visit.call].late_h, 3),
            loaded_teu=rounded(stowage.loaded_teu[visit.call], 6),
            discharged_teu=rounded(stowage.discharged_teu[visit.call], 6),
            aboard_teu=rounded(aboard_teu[visit.call], 6),
        )
        for visit in visits
    ]
    is_late = any(verdict.made[visit.call].is_late for visit in visits)
    return Voyage(
        id=vessel.id,
        hit=vessel.id in case.hit,
        changed=is_late or _differs(visits, usual),
        omitted=[call.id for call in vessel.calls if call.id not in verdict.made],
        calls=calls,
    )


def _differs(visits: list[Visit], usual: list[Visit]) -> bool:
    if [(visit.call, visit.via) for visit in visits] != [(visit.call, visit.via) for visit in usual]:
        return True
    return any(
        abs(new_h - old_h) > ROUNDING_H
        for new, old in zip(visits, usual, strict=True)
        for new_h, old_h in zip(new.times_h, old.times_h, strict=True)
    )


def _moved_or_late(reasons: Reasons) -> list[Shipment]:
    shipments = []
    time = cache(reasons.case.clock.time)  # most are the departures of a few calls
    firsts: dict[tuple[str, Itinerary], Shipment] = {}  # like cargoes on the same legs fare alike
    for name, journey in reasons.verdict.journeys.items():
        cargo = reasons.case.cargoes[name]
        way = cargo.like, journey.legs
        if first := firsts.get(way):
            shipments.append(first.model_copy(update={"id": name, "teu": cargo.teu, "legs": [*first.legs]}))
        else:
            firsts[way] = _shipment(cargo, journey, reasons.for_cargo(cargo, journey), time)
            shipments.append(firsts[way])
    return shipments


def _shipment(cargo: Cargo, journey: Journey, reason: str, time: Callable[[float], datetime]) -> Shipment:
    legs = [
        step.leg.as_json() | {"departure": time(step.leaves_h), "arrival": time(step.lands_h)}
        for step in journey.timed
    ]
    return Shipment.model_validate(
        {
            "id": cargo.id,
            "teu": cargo.teu,
            "moved": journey.moved,
            "legs": legs,
            "delivered": None if journey.delivered_h is None else time(journey.delivered_h),
            "late_hours": rounded(journey.late_h, 3),
            "reason": reason,
        }
    )
