"""Checks and prices each cargo's itinerary, given the vessels' times."""

from itertools import pairwise

from solver.audit.verdict import Burn, Journey, Verdict
from solver.rules.cabotage import barred_zone
from solver.rules.cargo import Cargo
from solver.rules.cargo_charges import (
    fixed_charges,
    late_delivery_h,
    late_loading_h,
    lateness_charges,
    left_behind_per_teu,
    lessor_pays_lateness,
)
from solver.rules.case import Case
from solver.rules.itineraries import TimedLeg, delivered_h, ends_short, follow, holds
from solver.rules.legs import CharterLeg, HaulLeg, Itinerary, VesselLeg, new_charters, own_legs
from solver.rules.tolerances import ROUNDING_H, STATED_H


class CargoAudit:
    def __init__(self, case: Case, verdict: Verdict, unsound: set[str]) -> None:
        """`unsound` names the vessels whose rotations could not be timed; their cargo is passed over."""
        self.case = case
        self.verdict = verdict
        self.unsound = unsound
        self.pinned = set(case.pins.keep_cargo)
        self.departures_h = verdict.departures_h()
        self.late_vessels = {made.passage.vessel.id for made in verdict.made.values() if made.is_late}
        # By `Cargo.like`: the times of each booking in which no fault and no hold was found.
        self._sound_bookings: dict[str, list[TimedLeg]] = {}
        self._uneventful: set[str] = set()  # those of them that are on time, all on own vessels

    def audit(self, cargo: Cargo, legs: Itinerary) -> None:
        """A booking that is sound for one cargo is so for a like one, which is only priced."""
        if self.unsound and any(leg.vessel in self.unsound for leg in legs):
            return
        if legs != self.case.kept.itineraries.get(cargo.id, legs):
            self._breaks(cargo, "it is pinned to its earlier legs, but takes others.")
        moved = legs != cargo.booking
        if not moved and cargo.like in self._uneventful:
            self._stow(cargo, legs)
            return
        if moved:
            self._audit_move(cargo, legs)
        if not legs:
            self._leave_behind(cargo, moved=moved)
            return
        timed = self._audit_legs(cargo, legs, moved=True) if moved else self._audit_booking(cargo)
        if timed is not None:
            self._price(cargo, legs, timed, moved=moved)

    def _audit_booking(self, cargo: Cargo) -> list[TimedLeg] | None:
        if timed := self._sound_bookings.get(cargo.like):
            first = timed[0]  # like cargoes on board may come from different ports
            return [
                TimedLeg(first.leg, cargo.origin, first.available_h, first.leaves_h, first.lands_h),
                *timed[1:],
            ]
        verdict = self.verdict
        findings = len(verdict.broken) + len(verdict.holds)
        timed = self._audit_legs(cargo, cargo.booking, moved=False)
        if timed and len(verdict.broken) + len(verdict.holds) == findings:
            self._sound_bookings[cargo.like] = timed
        return timed

    def _audit_legs(self, cargo: Cargo, legs: Itinerary, *, moved: bool) -> list[TimedLeg] | None:
        """None if they do not make a journey."""
        timed = self._follow(cargo, legs)
        if timed is None:
            return None
        if moved:
            self._audit_transfers(cargo, legs)
            self._audit_cabotage(cargo, legs)
        if not ends_short(self.case, cargo, legs):
            self._audit_delivery(cargo, timed)
        return timed

    def _price(self, cargo: Cargo, legs: Itinerary, timed: list[TimedLeg], *, moved: bool) -> None:
        case, verdict = self.case, self.verdict
        self._stow(cargo, legs)
        hired = [step for step in timed if step.leg.vessel is None]
        self._note_hires(cargo, hired)
        if ends_short(case, cargo, legs):
            verdict.journeys[cargo.id] = Journey(legs, moved, timed, delivered_h=None, late_h=0.0)
            return
        late_h = late_delivery_h(cargo, timed)
        is_late = late_h > 0 or late_loading_h(cargo, timed) > 0
        if is_late and not lessor_pays_lateness(case, cargo, legs, verdict.made):
            verdict.charge(lateness_charges(case, cargo, timed))
        if moved or late_h > STATED_H:
            verdict.journeys[cargo.id] = Journey(legs, moved, timed, delivered_h(cargo, timed), late_h)
        if not (moved or is_late or hired) and cargo.like in self._sound_bookings:
            self._uneventful.add(cargo.like)

    def _breaks(self, cargo: Cargo, detail: str) -> None:
        self.verdict.breaks("cargo", cargo.id, detail)

    def _at(self, hours: float) -> str:
        return self.case.clock.time(hours).isoformat()

    def _audit_move(self, cargo: Cargo, legs: Itinerary) -> None:
        case = self.case
        is_late = any(name in self.late_vessels or name in self.unsound for name in cargo.booked_vessels)
        if not is_late and not case.is_free(cargo):
            self._breaks(cargo, "it is moved, though its vessels run as published. Keep its booking.")
        if cargo.id in self.pinned:
            self._breaks(cargo, "it is pinned to its booking, but is moved.")
        for leg in legs:
            if leg.strategy not in case.strategies and not leg.counts_as_booked(cargo.booking):
                does = f"rides vessel {leg.vessel}" if leg.vessel else f"takes a new {leg.strategy}"
                self._breaks(cargo, f"it {does}, but the {leg.strategy} strategy is off.")

    def _leave_behind(self, cargo: Cargo, *, moved: bool) -> None:
        if cargo.on_board:
            self._breaks(cargo, "it is on board, so it can't be left behind. Give it legs.")
        elif left_behind_per_teu(self.case, cargo) is None:
            self._breaks(cargo, "it is left behind, but costs.unserved_per_teu is not set. Give it legs.")
        self.verdict.charge(fixed_charges(self.case, cargo, ()))
        self.verdict.journeys[cargo.id] = Journey((), moved, timed=[], delivered_h=None, late_h=0.0)

    def _follow(self, cargo: Cargo, legs: Itinerary) -> list[TimedLeg] | None:
        """None if the legs do not make a journey."""
        sound, fault = self._sound_legs(cargo, legs)
        timed = follow(self.case, cargo, sound, self.departures_h)
        for number, step in enumerate(timed):
            self._audit_loading(cargo, step, ROUNDING_H if number else STATED_H)
        self.verdict.holds += [(cargo.id, demand) for demand in holds(self.case, cargo, timed)]
        if fault:
            self._breaks(cargo, fault)
            return None
        return timed

    def _sound_legs(self, cargo: Cargo, legs: Itinerary) -> tuple[Itinerary, str | None]:
        """The legs as far as they can be followed, and what is wrong from there on."""
        if cargo.on_board and not (legs[0].vessel == cargo.on_board and legs[0].starts_on_board):
            return (), f"it is on board {cargo.on_board}. Start there, with load null."
        port = cargo.origin
        for number, leg in enumerate(legs):
            match leg:
                case VesselLeg():
                    fault = self._vessel_leg_fault(leg, is_on_board=number == 0 and bool(cargo.on_board))
                case CharterLeg():
                    fault = self._charter_leg_fault(leg, port)
                case HaulLeg():
                    fault = self._haul_leg_fault(leg, port)
            if fault:
                return legs[:number], fault
            port = leg.end_port(self.case)
        if port != cargo.destination and self.case.costs.leave_short_per_teu is None:
            return (
                legs,
                f"its legs end at {port}, not at {cargo.destination}. "
                "Add a leg, or set costs.leave_short_per_teu.",
            )
        return legs, None

    def _vessel_leg_fault(self, leg: VesselLeg, *, is_on_board: bool) -> str | None:
        made = self.verdict.made
        for call in leg.calls:
            if call not in made or self.case.calls[call].vessel != leg.vessel:
                return f"it uses call {call}, which vessel {leg.vessel} does not make. Move it."
        if leg.load is None:
            return None if is_on_board else f"it is not on board {leg.vessel}. Name the call that loads it."
        if made[leg.load].place >= made[leg.discharge].place:
            return f"call {leg.discharge} lands it before call {leg.load} has loaded it. Move it."
        return None

    def _charter_leg_fault(self, leg: CharterLeg, port: str) -> str | None:
        if self.case.charter is None:
            return "it is chartered, but the snapshot has no charter terms."
        if not leg.exists(self.case):
            return (
                f"it is chartered, but the snapshot has no distance from {leg.origin} to {leg.destination}."
            )
        if leg.origin != port:
            return f"a charter takes it from {leg.origin}, but it is at {port}. Join the legs up."
        return None

    def _haul_leg_fault(self, leg: HaulLeg, port: str) -> str | None:
        if not leg.exists(self.case):
            return f"it is hauled, but the snapshot has no haulage from {leg.origin} to {leg.destination}."
        if leg.origin != port:
            return f"it is hauled from {leg.origin}, but it is at {port}. Join the legs up."
        return None

    def _audit_cabotage(self, cargo: Cargo, legs: Itinerary) -> None:
        for leg in own_legs(legs):
            if zone := barred_zone(self.case, cargo, leg):
                self._breaks(
                    cargo,
                    f"vessel {leg.vessel} loads and lands it within the cabotage zone {zone}, without a "
                    "licence. Send it another way, or add the zone to the vessel's cabotage.",
                )

    def _audit_loading(self, cargo: Cargo, step: TimedLeg, tolerance_h: float) -> None:
        if step.leg.load is None:
            return
        call = self.case.calls[step.leg.load]
        if call.port != step.port:
            self._breaks(
                cargo, f"call {call.id} loads it at {call.port}, but it is at {step.port}. Join the legs up."
            )
        if step.available_h > step.leaves_h + tolerance_h:
            self._breaks(
                cargo,
                f"it is available at {self._at(step.available_h)}, but call {call.id} leaves at "
                f"{self._at(step.leaves_h)}. Hold the vessel, or move the cargo.",
            )

    def _audit_transfers(self, cargo: Cargo, legs: Itinerary) -> None:
        ashore = [] if cargo.on_board else [cargo.origin]
        ashore += [leg.end_port(self.case) for leg in legs]
        if len(set(ashore)) < len(ashore):
            self._breaks(cargo, f"it is ashore twice in one port ({', '.join(ashore)}). Cut out the loop.")
        for one, other in pairwise(legs):
            if other.load is not None and other.load == one.discharge:
                self._breaks(cargo, f"call {other.load} lands and reloads it. Make those two legs one.")

    def _audit_delivery(self, cargo: Cargo, timed: list[TimedLeg]) -> None:
        landed_h = delivered_h(cargo, timed)
        if landed_h < cargo.deliver_from_h - STATED_H:
            self._breaks(
                cargo,
                f"it is landed at {self._at(landed_h)}, before its deliver_from "
                f"({self._at(cargo.deliver_from_h)}). Berth call {timed[-1].leg.discharge} later.",
            )

    def _stow(self, cargo: Cargo, legs: Itinerary) -> None:
        self.verdict.stowage.add(legs, cargo.teu)
        self.verdict.charge(fixed_charges(self.case, cargo, legs))

    def _note_hires(self, cargo: Cargo, hired: list[TimedLeg]) -> None:
        case, verdict = self.case, self.verdict
        for step in hired:
            if fare := step.leg.fare(case):
                verdict.chartered_teu += cargo.teu * new_charters((step.leg,), cargo.booking)
                verdict.burns.append(
                    Burn(
                        kind="haul" if fare.term == "haulage" else "charter",
                        cargo=cargo.id,
                        from_port=step.port,
                        to_port=step.leg.end_port(case),
                        start_h=step.leaves_h,
                        end_h=step.lands_h,
                        distance_nmi=fare.nmi,
                        co2_t=cargo.teu * fare.co2_t,
                        teu=cargo.teu,
                    )
                )
