"""Checks and prices each cargo's itinerary, given the vessels' times."""

from dataclasses import dataclass, replace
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
from solver.rules.fuel import Charges, total
from solver.rules.itineraries import TimedLeg, delivered_h, ends_short, follow, holds
from solver.rules.legs import CharterLeg, HaulLeg, Itinerary, VesselLeg, new_charters, own_legs
from solver.rules.schedule import Schedule
from solver.rules.tolerances import ROUNDING_H, STATED_H


@dataclass(slots=True)
class _Likes:
    """Like cargoes on a booking in which the first of them met no fault and no hold."""

    first: Cargo
    charges: Charges  # of the first. On a booking, each is in proportion to the size.
    per_teu: float
    hired: list[TimedLeg]
    journey: Journey | None
    others_teu: float = 0.0


class CargoAudit:
    def __init__(self, case: Case, verdict: Verdict, unsound: set[str]) -> None:
        """`unsound` names the vessels whose rotations could not be timed; their cargo is passed over."""
        self.case = case
        self.verdict = verdict
        self.unsound = unsound
        self.pinned = set(case.pins.keep_cargo)
        self.departures_h = verdict.departures_h()
        self.late_vessels = {made.passage.vessel.id for made in verdict.made.values() if made.is_late}
        self._likes: dict[str, _Likes] = {}  # by `Cargo.like`
        self._sound_rides: set[VesselLeg] = set()  # legs from one call that is made to a later one

    def audit(self, schedule: Schedule) -> None:
        """A booking that is sound for one cargo is so for a like one, which is only priced."""
        kept = self.case.kept.itineraries
        for name, cargo in self.case.cargoes.items():
            legs = schedule.legs_of(cargo)
            likes = self._likes.get(cargo.like)
            if likes and legs == cargo.booking and name not in kept:
                self._join(cargo, likes)
            else:
                self._audit_cargo(cargo, legs)
        for likes in self._likes.values():
            if likes.others_teu:
                self.verdict.stowage.add(likes.first.booking, likes.others_teu)
                for term, amount in likes.charges:
                    self.verdict.cost[term] += amount / likes.first.teu * likes.others_teu

    def _join(self, cargo: Cargo, likes: _Likes) -> None:
        """Their load and their charges are entered together, at the end."""
        likes.others_teu += cargo.teu
        if likes.per_teu:
            self.verdict.cargo_costs[cargo.id] = likes.per_teu * cargo.teu
        if likes.hired:
            self._note_hires(cargo, likes.hired)
        if journey := likes.journey:
            if cargo.origin != likes.first.origin:  # like cargoes on board may come from different ports
                first, *rest = journey.timed
                journey = journey._replace(timed=[replace(first, port=cargo.origin), *rest])
            self.verdict.journeys[cargo.id] = journey

    def _audit_cargo(self, cargo: Cargo, legs: Itinerary) -> None:
        verdict = self.verdict
        if self.unsound and any(leg.vessel in self.unsound for leg in legs):
            return
        if legs != self.case.kept.itineraries.get(cargo.id, legs):
            self._breaks(cargo, "it is pinned to its earlier legs, but takes others.")
        moved = legs != cargo.booking
        if moved:
            self._audit_move(cargo, legs)
        if not legs:
            self._leave_behind(cargo, moved=moved)
            return
        findings = len(verdict.broken) + len(verdict.holds)
        timed = self._audit_legs(cargo, legs, moved=moved)
        if timed is None:
            return
        verdict.stowage.add(legs, cargo.teu)
        hired = [step for step in timed if step.leg.vessel is None]
        self._note_hires(cargo, hired)
        charges = fixed_charges(self.case, cargo, legs) + self._deliver(cargo, legs, timed, moved=moved)
        amount = self._charge(cargo, charges)
        is_sound = len(verdict.broken) + len(verdict.holds) == findings
        if is_sound and not moved and cargo.like not in self._likes:
            journey = verdict.journeys.get(cargo.id)
            self._likes[cargo.like] = _Likes(cargo, charges, amount / cargo.teu, hired, journey)

    def _audit_legs(self, cargo: Cargo, legs: Itinerary, *, moved: bool) -> list[TimedLeg] | None:
        """None if they do not make a journey."""
        timed = self._follow(cargo, legs)
        if timed is None:
            return None
        if moved:
            self._audit_transfers(cargo, legs)
            self._audit_cabotage(cargo, legs)
        return timed

    def _deliver(self, cargo: Cargo, legs: Itinerary, timed: list[TimedLeg], *, moved: bool) -> Charges:
        """Check and note how the journey ends. Returns the charges for lateness."""
        case, verdict = self.case, self.verdict
        if ends_short(case, cargo, legs):
            verdict.journeys[cargo.id] = Journey(legs, moved, timed, delivered_h=None, late_h=0.0)
            return []
        self._audit_delivery(cargo, timed)
        late_h = late_delivery_h(cargo, timed)
        if moved or late_h > STATED_H:
            verdict.journeys[cargo.id] = Journey(legs, moved, timed, delivered_h(cargo, timed), late_h)
        is_late = late_h > 0 or late_loading_h(cargo, timed) > 0
        if is_late and not lessor_pays_lateness(case, cargo, legs, verdict.made):
            return lateness_charges(case, cargo, timed)
        return []

    def _charge(self, cargo: Cargo, charges: Charges) -> float:
        """Returns their sum."""
        amount = total(charges)
        if amount:
            self.verdict.charge(charges)
            self.verdict.cargo_costs[cargo.id] = amount
        return amount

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
        self._charge(cargo, fixed_charges(self.case, cargo, ()))
        self.verdict.journeys[cargo.id] = Journey((), moved, timed=[], delivered_h=None, late_h=0.0)

    def _follow(self, cargo: Cargo, legs: Itinerary) -> list[TimedLeg] | None:
        """None if the legs do not make a journey."""
        sound, fault = self._sound_legs(cargo, legs)
        timed = follow(self.case, cargo, sound, self.departures_h)
        for number, step in enumerate(timed):
            self._audit_loading(cargo, step, ROUNDING_H if number else STATED_H)
        for demand in holds(self.case, cargo, timed):
            self.verdict.holds.append((cargo.id, demand))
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
            if isinstance(leg, VesselLeg):
                fault = self._vessel_leg_fault(leg, is_on_board=number == 0 and bool(cargo.on_board))
            elif isinstance(leg, CharterLeg):
                fault = self._charter_leg_fault(leg, port)
            else:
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
        if leg in self._sound_rides:
            return None
        made = self.verdict.made
        for call in leg.calls:
            if call not in made or self.case.calls[call].vessel != leg.vessel:
                return f"it uses call {call}, which vessel {leg.vessel} does not make. Move it."
        if leg.load is None:
            return None if is_on_board else f"it is not on board {leg.vessel}. Name the call that loads it."
        if made[leg.load].place >= made[leg.discharge].place:
            return f"call {leg.discharge} lands it before call {leg.load} has loaded it. Move it."
        self._sound_rides.add(leg)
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
