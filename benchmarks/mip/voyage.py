"""One vessel's rotation and times. Every variable of a call or passage that is not made is 0."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, pairwise, permutations
from typing import Any

import numpy as np

from solver.audit.case import Case
from solver.audit.fleet import Ship, Stop, sea_fuel_price_per_t
from solver.audit.schedule import Visit
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_times

_TANGENTS = 10
_START = -1


class FixedVoyage:
    """A vessel that is not hit."""

    def __init__(self, case: Case, ship: Ship, visits: list[Visit]) -> None:
        verdict = Verdict()
        audit_times(case, ship, visits, verdict)
        self.costs: list[Any] = [verdict.total]
        self.departure_h: list[Any] = [stop.etd_h for stop in ship.stops]


class Voyage:
    def __init__(self, model: Any, case: Case, ship: Ship, horizon_h: float) -> None:
        self.model, self.case, self.ship, self.horizon_h = model, case, ship, horizon_h
        self.costs: list[Any] = []
        self.made = [model.addIntegral(lb=stop.locked, ub=1) for stop in ship.stops]
        self._order()
        self._passages()
        self.departure_h = [self._call(stop) for stop in ship.stops]
        for i, departure_h in enumerate(self.departure_h[:-1]):
            model.addConstr(departure_h == model.qsum(t for (a, _), t in self.leaves_h.items() if a == i))
        self._changes()

    def _order(self) -> None:
        """`before[i, j]` is 1 if both calls are made, i first. No call passes a locked one."""
        model, stops = self.model, self.ship.stops
        pairs = permutations(range(len(stops)), 2)
        self.before = {
            (i, j): model.addBinary()
            for i, j in pairs
            if i < j or not any(s.locked for s in stops[j : i + 1])
        }
        places = [model.addVariable(ub=len(stops) - 1) for _ in stops]
        for (i, j), before in self.before.items():
            model.addConstr(places[j] >= places[i] + 1 - len(stops) * (1 - before))
        for i, j in combinations(range(len(stops)), 2):
            both = self.before[i, j] + self.before.get((j, i), 0)
            model.addConstrs(
                both >= self.made[i] + self.made[j] - 1, both <= self.made[i], both <= self.made[j]
            )

    def _passages(self) -> None:
        model, case, ship, stops = self.model, self.case, self.ship, self.ship.stops
        self.sails, self.leaves_h, self.arrives_h, self.nmi = {}, {}, {}, {}
        for i, j in [*((_START, stop.rank) for stop in stops), *self.before]:
            origin = None if i == _START else stops[i]
            nmi = case.passage_nmi(origin, stops[j])
            if nmi is None or any(stop.locked for stop in stops[i + 1 : j]):
                continue
            sails = self.sails[i, j] = model.addBinary()
            if origin:
                leaves_h = model.addVariable()
                model.addConstrs(sails <= self.before[i, j], leaves_h <= self.horizon_h * sails)
            else:
                leaves_h = (stops[0].eta_h if stops[0].alongside else ship.delay_h) * sails
            self.leaves_h[i, j], self.nmi[i, j] = leaves_h, nmi
            self.arrives_h[i, j] = leaves_h + self._steam(sails, nmi, *case.speed_range_kn(origin, stops[j]))
        for i in range(_START, len(stops)):
            made = 1 if i == _START else self.made[i]
            if i < len(stops) - 1:
                model.addConstr(model.qsum(x for (a, _), x in self.sails.items() if a == i) == made)
            if i != _START:
                model.addConstr(model.qsum(x for (_, b), x in self.sails.items() if b == i) == made)

    def _steam(self, sails: Any, nmi: float, low_kn: float, top_kn: float) -> Any:
        """The hours at sea. Fuel is convex in them, so tangents bound it from below."""
        if not nmi:
            return 0.0
        model, vessel = self.model, self.ship.record
        hours, fuel_t = model.addVariable(), model.addVariable()
        model.addConstrs(hours >= nmi / top_kn * sails, hours <= nmi / low_kn * sails)
        for speed_kn in np.unique(np.linspace(low_kn, top_kn, _TANGENTS)).tolist():
            t_per_h = vessel.fuel_coefficient * speed_kn**3 / 24
            model.addConstr(fuel_t >= 3 * t_per_h * nmi / speed_kn * sails - 2 * t_per_h * hours)
        burnt_t = fuel_t + vessel.sea_fuel_t_per_day / 24 * hours
        self.costs.append(sea_fuel_price_per_t(self.case.costs) * burnt_t + vessel.cost_per_nmi * nmi * sails)
        return hours

    def _call(self, stop: Stop) -> Any:
        """Returns its departure."""
        model, costs, harbour, made = (
            self.model,
            self.case.costs,
            self.case.harbours[stop.port],
            self.made[stop.rank],
        )
        arrival_h = model.qsum(t for (_, b), t in self.arrives_h.items() if b == stop.rank)
        edges_h = [time_h for span in harbour.queues for time_h in (*span[:2], span.end_h - span.value)]
        joins_h, queued_h = self._pieces(made, lambda t: self.case.queue_ends_h(stop, t), edges_h)
        edges_h = [time_h for span in harbour.rates for time_h in span[:2]]
        edges_h += [_inverse(lambda t: harbour.work_ends_h(t, stop.work_h), time_h) for time_h in edges_h]
        berth_h, departure_h = self._pieces(
            made, lambda t: harbour.work_ends_h(t, stop.work_h) if harbour.opens_h(t) == t else None, edges_h
        )
        late_h = model.addVariable()
        model.addConstrs(joins_h >= arrival_h, joins_h >= self._bound_h(stop), berth_h >= queued_h)
        model.addConstr(late_h >= departure_h - stop.etd_h * made)
        in_port_h = departure_h - arrival_h
        adrift_h = self.ship.delay_h if stop.rank == 0 and not stop.alongside else 0.0
        port_price = costs.port_fuel_per_t + costs.port_co2_factor * costs.carbon_per_t
        self.costs += [
            stop.fee * made + stop.late_per_hour * late_h,
            stop.waiting_per_hour * (in_port_h - stop.work_h * made) + costs.waiting_per_hour * adrift_h,
            port_price * self.ship.record.port_fuel_t_per_day / 24 * (in_port_h + adrift_h),
        ]
        return departure_h

    def _bound_h(self, stop: Stop) -> Any:
        """A call may take the slot of one that it is pulled ahead of."""
        model, bound_h = self.model, (stop.eta_h + stop.alongside * self.ship.delay_h) * self.made[stop.rank]
        slots = {j: model.addVariable(ub=1) for j in range(stop.rank) if (stop.rank, j) in self.before}
        for j, taken in slots.items():
            model.addConstr(taken <= self.before[stop.rank, j])
            early_h = min(stop.eta_h - self.ship.stops[j].eta_h, self.case.ports[stop.port].max_early_hours)
            bound_h = bound_h - early_h * taken
        if slots:
            model.addConstr(model.qsum(slots.values()) <= 1)
        return bound_h

    def _pieces(
        self, made: Any, f: Callable[[float], float | None], edges_h: Iterable[float]
    ) -> tuple[Any, Any]:
        """A time, and f of it. Between the edges f is linear, or None where no time may lie."""
        model, times_h, values_h, choices = self.model, [], [], []
        for low_h, high_h in pairwise(sorted({0.0, self.horizon_h, *(max(e, 0.0) for e in edges_h)})):
            third_h = (high_h - low_h) / 3
            first, second = f(low_h + third_h), f(high_h - third_h)
            if third_h > 1e-4 and first is not None and second is not None:
                chosen, time_h, slope = (
                    model.addBinary(),
                    model.addVariable(),
                    round((second - first) / third_h, 6),
                )
                model.addConstrs(time_h >= low_h * chosen, time_h <= high_h * chosen)
                choices.append(chosen)
                times_h.append(time_h)
                values_h.append(round(first - slope * (low_h + third_h), 6) * chosen + slope * time_h)
        model.addConstr(model.qsum(choices) == made)
        return model.qsum(times_h), model.qsum(values_h)

    def _changes(self) -> None:
        model, case, stops = self.model, self.case, self.ship.stops
        pulled, saved = [model.addVariable(ub=1) for _ in stops], model.addVariable()
        model.addConstrs(pulled[i] >= before for (i, j), before in self.before.items() if i > j)
        worth = model.qsum(stop.fee * made for stop, made in zip(stops, self.made, strict=True))
        miles = model.qsum(self.nmi[arc] * sails for arc, sails in self.sails.items())
        worth += case.economic_cost_per_nmi(self.ship) * miles
        model.addConstr(saved >= case.rotation_worth(self.ship, stops) - worth)
        self.costs += [
            case.costs.omit_call * (len(stops) - model.qsum(self.made)),
            case.costs.swap_call * model.qsum(pulled) + case.costs.shortcut_share * saved,
        ]

    def decision(self, values: Sequence[float]) -> dict[str, Any]:
        onward = dict(arc for arc, sails in self.sails.items() if values[sails.index] > 0.5)
        calls, rank = [], _START
        while rank in onward:
            rank = onward[rank]
            calls.append({"id": self.ship.stops[rank].id})
        return {"id": self.ship.id, "calls": calls}


def _inverse(rising: Callable[[float], float], value: float) -> float:
    low, high = value - 1e4, value
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) <= value else (low, middle)
    return round(low, 6)
