"""Checks a whole schedule against every rule, and prices it."""

from collections.abc import Collection

from solver.audit.cargo import CargoAudit
from solver.audit.passages import audit_routes
from solver.audit.ports import audit_berths, audit_work
from solver.audit.rotations import audit_rotation
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_times
from solver.model.decisions import BrokenRule
from solver.rules.case import Case
from solver.rules.fleet import Vessel
from solver.rules.schedule import Schedule, Visit
from solver.rules.tolerances import TEU_TOLERANCE


def audit(case: Case, schedule: Schedule, untimed: Collection[str] = ()) -> Verdict:
    """Of the `untimed` vessels only the rotation and the routes are checked."""
    case = case.making(schedule)
    verdict = Verdict()
    for name in schedule.voyages.keys() - case.vessels.keys():
        verdict.breaks("vessel", name, "it is not in the snapshot.")
    for name in schedule.itineraries.keys() - case.cargoes.keys():
        verdict.breaks("cargo", name, "it is not in the snapshot.")
    unsound = set()
    for name, vessel in case.vessels.items():
        visits = schedule.voyages.get(name, [])
        is_sound = audit_rotation(case, vessel, visits, verdict)
        if is_sound and audit_routes(case, visits, verdict) and name not in untimed:
            before = verdict.total
            audit_times(case, visits, verdict)
            verdict.vessel_costs[name] = verdict.total - before
        else:
            unsound.add(name)
    CargoAudit(case, verdict, unsound).audit(schedule)
    _audit_charter_room(case, verdict)
    audit_berths(case, verdict)
    for made in verdict.made.values():
        audit_work(case, made, verdict)
    holding = verdict.holding_calls()
    for name, vessel in case.vessels.items():
        if name not in unsound:
            _audit_capacity(vessel, schedule.voyages[name], verdict)
            if name not in case.hit:
                may_hold = name not in case.pins.on_time
                _audit_punctuality(schedule.voyages[name], holding if may_hold else set(), verdict)
    _note_loads(case, verdict)
    return verdict


def _audit_capacity(vessel: Vessel, visits: list[Visit], verdict: Verdict) -> None:
    for call, teu in verdict.stowage.overloads(vessel, [visit.call for visit in visits]):
        where = f"on leaving call {call}" if call else "at the start"
        verdict.breaks(
            "vessel",
            vessel.id,
            f"it carries {teu:,g} TEU {where}, above its capacity of {vessel.record.capacity_teu:,g}. "
            "Move some cargo.",
        )


def _audit_charter_room(case: Case, verdict: Verdict) -> None:
    available_teu = case.charter.available_teu if case.charter else None
    if available_teu is not None and verdict.chartered_teu > available_teu + TEU_TOLERANCE:
        detail = (
            f"The plan's new charter legs take {verdict.chartered_teu:,g} TEU, but charter.available_teu is "
            f"{available_teu:,g}. Charter less."
        )
        verdict.broken.append(BrokenRule(kind="plan", id=None, detail=detail))


def _audit_punctuality(visits: list[Visit], holding: set[str], verdict: Verdict) -> None:
    """A vessel that is not hit may be late only if it holds somewhere."""
    first_late = next((visit.call for visit in visits if verdict.made[visit.call].is_late), None)
    if first_late is not None and holding.isdisjoint(visit.call for visit in visits):
        verdict.breaks(
            "call",
            first_late,
            f"it departs {verdict.made[first_late].late_h:,.2f} h late, though its vessel is not hit and "
            "nowhere has to wait for cargo, work or a berth. Keep its published time.",
        )


def _note_loads(case: Case, verdict: Verdict) -> None:
    """A vessel's burns stand in the order sailed, so its load can be carried along them."""
    stowage = verdict.stowage
    aboard_teu = {name: stowage.at_start_teu[name] for name in case.vessels}
    for burn in verdict.burns:
        if burn.vessel is not None and burn.call is not None:
            if burn.kind == "call":
                aboard_teu[burn.vessel] += stowage.loaded_teu[burn.call] - stowage.discharged_teu[burn.call]
            burn.teu = max(aboard_teu[burn.vessel], 0.0)
