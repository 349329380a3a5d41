"""What each vessel must do, and what that costs."""

from collections import defaultdict
from collections.abc import Iterator

from solver.audit.case import Case
from solver.audit.fleet import Ship, Stop, sea_fuel_price_per_t
from solver.audit.schedule import ROUNDING_H, Hire, Sail, Schedule
from solver.audit.verdict import Made, Verdict
from solver.audit.voyages import pulled_ahead
from solver.model.plan import Action, ActionType
from solver.report import words
from solver.report.comparison import HOLD_MARGIN_H
from solver.report.reasons import Reasons, port_trouble, vessel_trouble

_NOTICEABLE_KN, _NOTICEABLE_H = 0.25, 1.0  # a speed-up is an order of its own from either on
_TIGHT_H = 6.0


def vessel_orders(case: Case, schedule: Schedule, verdict: Verdict) -> list[Action]:
    """By vessel, in the order in which they fall due."""
    awaited = _awaited_cargo(case, schedule, verdict)
    orders: list[Action] = []
    for name, ship in case.ships.items():
        rotation = [case.stops[visit.call] for visit in schedule.voyages[name]]
        if name in case.hit or any(verdict.made[stop.id].late_h > ROUNDING_H for stop in rotation):
            orders += _Orders(case, ship, verdict, awaited).all(rotation)
    return orders


def _awaited_cargo(case: Case, schedule: Schedule, verdict: Verdict) -> dict[str, list[str]]:
    """By late call, the cargo that it leaves as soon as it can for."""
    late = {call: made.visit.departure_h for call, made in verdict.made.items() if made.late_h > ROUNDING_H}
    awaited = defaultdict(list)

    def note(call: str | None, needed_h: float, cargo: str) -> None:
        if call in late and needed_h > max(late[call] - HOLD_MARGIN_H, case.stops[call].etd_h + ROUNDING_H):
            awaited[call].append(cargo)

    for name, lot in case.lots.items() if late else ():
        legs, available_h = schedule.itineraries.get(name, lot.booking), lot.ready_h
        for leg in legs:
            if isinstance(leg, Hire):
                port, landed_h = (
                    leg.destination,
                    case.charter_times_h(leg, available_h, leg in lot.booking)[1],
                )
            else:
                note(leg.load, available_h, name)
                port, landed_h = case.stops[leg.discharge].port, verdict.made[leg.discharge].visit.departure_h
            available_h = landed_h + case.ports[port].connection_hours
        if legs and isinstance(legs[-1], Sail):
            note(legs[-1].discharge, lot.deliver_from_h, name)
    return awaited


class _Orders:
    def __init__(self, case: Case, ship: Ship, verdict: Verdict, awaited: dict[str, list[str]]) -> None:
        self.case, self.ship, self.made, self.awaited = case, ship, verdict.made, awaited
        self.reasons = Reasons(case, verdict)

    def all(self, rotation: list[Stop]) -> Iterator[Action]:
        case, pulled = self.case, pulled_ahead(rotation)
        omitted = [stop for stop in self.ship.stops if stop.id not in self.made]
        late_h = max(self.made[stop.id].late_h for stop in rotation)
        trouble = vessel_trouble(case, self.ship.id) if late_h > ROUNDING_H else None
        if warned := trouble is not None:
            text = f"{trouble}: expect its calls to end up to {words.hours(late_h)} late."
            yield Action(type="wait", vessel=self.ship.id, text=text)
        for place, stop in enumerate(rotation):
            while omitted and omitted[0].rank < stop.rank:
                yield self.omit(omitted.pop(0))
            if stop in pulled:
                yield self.swap(stop, [s for s in rotation[place + 1 :] if s.rank < stop.rank])
            made = self.made[stop.id]
            usual_kn = case.unhurried_speed_kn(rotation[place - 1] if place else None, stop)
            gain_h = made.distance_nmi * (1 / usual_kn - 1 / made.speed_kn) if made.distance_nmi > 1 else 0.0
            if gain_h >= _NOTICEABLE_H or (gain_h > 0 and made.speed_kn >= usual_kn + _NOTICEABLE_KN):
                yield self.speed_up(stop, made, usual_kn)
            if stop.id in self.awaited:
                yield self.hold(stop, made, self.awaited[stop.id])
            elif made.late_h > ROUNDING_H:
                from_h = min(stop.eta_h, made.visit.arrival_h)
                if trouble := port_trouble(case, stop.port, from_h, made.visit.departure_h):
                    yield self.wait(stop, made, trouble)
                elif not warned and made.late_h >= _NOTICEABLE_H:
                    yield self.run_late(stop, made)
            warned = warned or made.late_h >= _NOTICEABLE_H

    def order(
        self, kind: ActionType, stop: Stop, text: str, cost: float, cargo: list[str] | None = None
    ) -> Action:
        return Action(
            type=kind,
            vessel=self.ship.id,
            call=stop.id,
            cargo=cargo[0] if cargo else None,
            cargoes=cargo or [],
            text=f"{self.ship.label}: {text}",
            cost=round(cost, 2),
        )

    def omit(self, stop: Stop) -> Action:
        case, fee = self.case, self.case.costs.omit_call
        trouble = port_trouble(case, stop.port, stop.eta_h, stop.etd_h)
        why = ", as pinned" if stop.id in case.pins.omit_calls else f", since {trouble}" if trouble else ""
        text = f"omit {words.call(case, stop)}{why}. The charge is {words.money(case, fee)}."
        return self.order("omit", stop, text, fee)

    def swap(self, stop: Stop, passed: list[Stop]) -> Action:
        case, fee = self.case, self.case.costs.swap_call
        text = (
            f"call at {words.call(case, stop)} before {words.some([words.call(case, s) for s in passed])}, "
            f"berthing {words.when(case, self.made[stop.id].visit.berth_h)}, "
            f"for a charge of {words.money(case, fee)}."
        )
        return self.order("swap", stop, text + self.race(stop), fee)

    def race(self, stop: Stop) -> str:
        """A word of warning where a call has little time to spare before a closure."""
        harbour, leaves_h = self.case.harbours[stop.port], self.made[stop.id].visit.departure_h
        starts_h = [
            s.start_h
            for s in harbour.rates
            if s.value == 0 and -ROUNDING_H <= s.start_h - leaves_h < _TIGHT_H
        ]
        return (
            f" It must be done there by {words.when(self.case, min(starts_h))}, when the port closes."
            if starts_h
            else ""
        )

    def run_late(self, stop: Stop, made: Made) -> Action:
        """For a first delay that no other order accounts for."""
        text = (
            f"{self.ship.label}: expect to leave {words.call(self.case, stop)} "
            f"{words.hours(made.late_h)} late, because {self.reasons.cause(stop)}."
        )
        return Action(type="wait", vessel=self.ship.id, text=text)

    def speed_up(self, stop: Stop, made: Made, usual_kn: float) -> Action:
        case, nmi = self.case, made.distance_nmi
        extra_t = self.ship.sea_fuel_t(nmi, nmi / made.speed_kn) - self.ship.sea_fuel_t(nmi, nmi / usual_kn)
        cost = extra_t * sea_fuel_price_per_t(case.costs)
        text = (
            f"sail to {words.call(case, stop)} at {made.speed_kn:.1f} kn instead of {usual_kn:.1f}, to gain "
            f"{words.hours(nmi / usual_kn - nmi / made.speed_kn)}. That burns {abs(extra_t):,.1f} t "
            f"{'more' if extra_t >= 0 else 'less'} fuel, worth {words.money(case, cost)} with its carbon."
        )
        return self.order("speed_up", stop, text + self.race(stop), cost)

    def idle_cost(self, stop: Stop, made: Made) -> tuple[float, float]:
        """Hours idle at a call, and their waiting, port fuel and carbon."""
        costs, visit = self.case.costs, made.visit
        idle_h = max(visit.departure_h - visit.arrival_h - stop.work_h, 0.0)
        fuel_price = costs.port_fuel_per_t + costs.port_co2_factor * costs.carbon_per_t
        return idle_h, idle_h * (
            stop.waiting_per_hour + self.ship.record.port_fuel_t_per_day / 24 * fuel_price
        )

    def stay(self, stop: Stop, made: Made) -> tuple[str, float]:
        case, (idle_h, cost) = self.case, self.idle_cost(stop, made)
        text = f"leave {words.when(case, made.visit.departure_h)}, {words.hours(made.late_h)} late."
        if idle_h > 1 / 60:
            text += f" Its {words.hours(idle_h)} idle there cost {words.money(case, cost)}."
        return text, cost

    def wait(self, stop: Stop, made: Made, trouble: str) -> Action:
        case, (stay, cost) = self.case, self.stay(stop, made)
        text = (
            f"wait for {words.call(case, stop)}, since {trouble}. "
            f"Berth {words.when(case, made.visit.berth_h)} and {stay}"
        )
        if stop.locked:
            text += " It is in that port already." if stop.alongside else " The call is locked."
        return self.order("wait", stop, text, cost)

    def hold(self, stop: Stop, made: Made, cargo: list[str]) -> Action:
        case, (stay, cost) = self.case, self.stay(stop, made)
        teu = words.teu(sum(case.lots[name].teu for name in cargo))
        text = f"hold at {words.call(case, stop)} for cargo {words.some(cargo)} ({teu}), and {stay}"
        return self.order("hold", stop, text, cost, cargo)
