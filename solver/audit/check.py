"""Checks a whole schedule against every rule, and prices it."""

from collections.abc import Collection

from solver.audit.case import Case
from solver.audit.fleet import Ship
from solver.audit.schedule import ROUNDING_H, Schedule, Visit
from solver.audit.shipments import CargoAudit
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_rotation, audit_times


def audit(case: Case, schedule: Schedule, untimed: Collection[str] = ()) -> Verdict:
    """Of the `untimed` vessels only the rotation is checked."""
    verdict, unsound = Verdict(), set()
    for name in schedule.voyages.keys() - case.ships.keys():
        verdict.breaks("vessel", name, "it is not in the snapshot.")
    for name in schedule.itineraries.keys() - case.lots.keys():
        verdict.breaks("cargo", name, "it is not in the snapshot.")
    for name, ship in case.ships.items():
        visits = schedule.voyages.get(name, [])
        if audit_rotation(case, ship, [visit.call for visit in visits], verdict) and name not in untimed:
            audit_times(case, ship, visits, verdict)
        else:
            unsound.add(name)
    cargo = CargoAudit(case, verdict, unsound)
    for name, lot in case.lots.items():
        cargo.audit(lot, schedule.itineraries.get(name, lot.booking))
    for name, ship in case.ships.items():
        if name not in unsound:
            _audit_capacity(ship, schedule.voyages[name], verdict)
            if name not in case.hit:
                _audit_punctuality(schedule.voyages[name], cargo.holds, verdict)
    _note_loads(case, verdict)
    return verdict


def _audit_capacity(ship: Ship, visits: list[Visit], verdict: Verdict) -> None:
    for call, teu in verdict.stowage.overloads(ship, (visit.call for visit in visits)):
        verdict.breaks(
            "vessel",
            ship.id,
            f"it carries {teu:,g} TEU {f'on leaving call {call}' if call else 'at the start'}, above its "
            f"capacity of {ship.record.capacity_teu:,g}. Move some cargo.",
        )


def _audit_punctuality(visits: list[Visit], holds: set[str], verdict: Verdict) -> None:
    """A vessel that is not hit is first late, if at all, where it first has to wait for cargo."""
    first_late = next((v.call for v in visits if verdict.made[v.call].late_h > ROUNDING_H), None)
    first_hold = next((v.call for v in visits if v.call in holds), None)
    if first_late is not None and first_late != first_hold:
        verdict.breaks(
            "call",
            first_late,
            f"it departs {verdict.made[first_late].late_h:,.2f} h late, though its vessel is not hit and "
            "this is not the first call at which it must wait for cargo. Keep its published time.",
        )


def _note_loads(case: Case, verdict: Verdict) -> None:
    """A vessel's burns stand in the order sailed, so its load can be carried along them."""
    stowage = verdict.stowage
    aboard_teu = {name: stowage.at_start_teu[name] for name in case.ships}
    for burn in verdict.burns:
        if burn.vessel is not None and burn.call is not None:
            if burn.kind == "call":
                aboard_teu[burn.vessel] += stowage.loaded_teu[burn.call] - stowage.discharged_teu[burn.call]
            burn.teu = max(aboard_teu[burn.vessel], 0.0)
