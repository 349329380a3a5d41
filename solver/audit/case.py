"""A snapshot under its events: distances, speeds, berth bounds, and who is hit."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solver.audit.fleet import Lot, Ship, Stop, lot_of, sea_fuel_price_per_t, stops_of
from solver.audit.harbour import Harbour, Span
from solver.audit.schedule import ROUNDING_H, Clock, Hire, Itinerary, Sail
from solver.model.events import Event, PortClosure, PortSlowdown, VesselDelay, VesselSpeedLimit
from solver.model.options import Options, Pins, with_costs
from solver.model.snapshot import Snapshot

SPEED_TOLERANCE_KN = 1e-6
TEU_TOLERANCE = 1e-6


class Case:
    """Records are held in order of id, so that nothing depends on the order of the input."""

    def __init__(self, snapshot: Snapshot, events: Sequence[Event], options: Options) -> None:
        self.snapshot = snapshot = with_costs(snapshot, options)
        self.costs, self.charter, self.clock = snapshot.costs, snapshot.charter, Clock(snapshot.as_of)
        self.strategies: frozenset[str] = frozenset(options.strategies)
        self.pins = options.pins or Pins()
        self.ports = {port.id: port for port in sorted(snapshot.ports, key=lambda port: port.id)}
        self.lanes = {(lane.to, lane.from_): lane for lane in snapshot.distances}
        self.lanes |= {(lane.from_, lane.to): lane for lane in snapshot.distances}
        self.ships = {
            v.id: Ship(v, stops_of(v, self.ports, self.costs, self.clock), 0.0, v.max_speed_kn)
            for v in sorted(snapshot.vessels, key=lambda vessel: vessel.id)
        }
        self.stops = {stop.id: stop for ship in self.ships.values() for stop in ship.stops}
        self.lots = {
            cargo.id: lot_of(cargo, self.costs, self.clock)
            for cargo in sorted(snapshot.cargo, key=lambda cargo: cargo.id)
        }
        booked = Stowage()
        for lot in self.lots.values():
            booked.add(lot.booking, lot.teu)
        self.overbooked = {
            ship.id for ship in self.ships.values() if any(booked.overloads(ship, (s.id for s in ship.stops)))
        }
        self._apply(events)

    def under(self, events: Sequence[Event]) -> "Case":
        """The same snapshot and options under other events."""
        other = copy.copy(self)
        other._apply(events)
        return other

    def unpinned(self) -> "Case":
        other = copy.copy(self)
        other.pins = Pins()
        return other

    def _apply(self, events: Sequence[Event]) -> None:
        self.events = events
        self.harbours = {name: Harbour(port) for name, port in self.ports.items()}
        self.ships = {k: Ship(s.record, s.stops, 0.0, s.record.max_speed_kn) for k, s in self.ships.items()}
        delays_h: dict[str, list[float]] = defaultdict(list)
        for event in events:
            if isinstance(event, VesselDelay):
                delays_h[event.vessel].append(event.hours)
            elif isinstance(event, VesselSpeedLimit):
                ship = self.ships[event.vessel]
                ship.top_speed_kn = min(ship.top_speed_kn, event.max_speed_kn)
            else:
                harbour = self.harbours[event.port]
                start_h, end_h = self.clock.hours(event.start), self.clock.hours(event.end)
                if isinstance(event, PortClosure):
                    backlog_h = harbour.port.backlog_factor * (end_h - start_h)
                    harbour.rates.append(Span(start_h, end_h + backlog_h, 0.0))
                elif isinstance(event, PortSlowdown):
                    harbour.rates.append(Span(start_h, end_h, event.productivity))
                else:
                    harbour.queues.append(Span(start_h, end_h, event.wait_hours))
        for name, hours in delays_h.items():
            self.ships[name].delay_h = math.fsum(hours)
        self.hit = {
            name
            for name, ship in self.ships.items()
            if name in delays_h
            or name in self.overbooked
            or ship.record.off_schedule
            or any(self.overruns(stop) or self.too_far(stop) for stop in ship.stops)
        }

    def overruns(self, stop: Stop) -> bool:
        """Whether the call, reached at its published arrival, would end after its published departure."""
        berth_h = self.queue_ends_h(stop, stop.eta_h)
        return self.harbours[stop.port].work_ends_h(berth_h, stop.work_h) > stop.etd_h + ROUNDING_H

    def too_far(self, stop: Stop) -> bool:
        """Whether the published passage to this call needs more than the vessel's top speed."""
        return self.published_speed_kn(stop) > self.ships[stop.vessel].top_speed_kn + SPEED_TOLERANCE_KN

    def nmi(self, origin: str, destination: str) -> float | None:
        if origin == destination:
            return 0.0
        lane = self.lanes.get((origin, destination))
        return lane.nmi if lane else None

    def passage_nmi(self, before: Stop | None, stop: Stop) -> float | None:
        """From the call before, or from where the vessel is now. None where no distance is known."""
        if before:
            return self.nmi(before.port, stop.port)
        ship = self.ships[stop.vessel]
        at, ahead = ship.record.position, ship.stops[0].port
        if at is None:
            return self.nmi(ahead, stop.port)
        if stop.port == ahead:
            return at.to_go_nmi
        ways = [(at.to_go_nmi, self.nmi(ahead, stop.port))]
        if at.last_port is not None and at.sailed_nmi is not None:
            ways.append((at.sailed_nmi, self.nmi(at.last_port, stop.port)))
        return min((first + rest for first, rest in ways if rest is not None), default=None)

    def published_speed_kn(self, stop: Stop) -> float:
        if stop.alongside:
            return 0.0
        before = self.ships[stop.vessel].stops[stop.rank - 1] if stop.rank else None
        hours = stop.eta_h - (before.etd_h if before else 0.0)
        return math.inf if hours < 0 else (self.passage_nmi(before, stop) or 0.0) / max(hours, 1e-9)

    def unhurried_speed_kn(self, before: Stop | None, stop: Stop) -> float:
        """The top speed for a passage without the speed strategy."""
        ship = self.ships[stop.vessel]
        speed_kn = ship.record.economic_speed_kn
        if stop.rank == (before.rank + 1 if before else 0):
            needed_kn = self.published_speed_kn(stop)
            if needed_kn <= ship.record.max_speed_kn + SPEED_TOLERANCE_KN:
                speed_kn = max(speed_kn, needed_kn)
        return min(speed_kn, ship.top_speed_kn)

    def speed_range_kn(self, before: Stop | None, stop: Stop) -> tuple[float, float]:
        ship = self.ships[stop.vessel]
        top_kn = ship.top_speed_kn if "speed" in self.strategies else self.unhurried_speed_kn(before, stop)
        return min(ship.record.min_speed_kn or ship.record.economic_speed_kn, top_kn), top_kn

    def berth_bounds_h(self, rotation: Sequence[Stop]) -> list[float]:
        bounds_h, slot_h = [], math.inf
        for stop in reversed(rotation):
            slot_h = min(slot_h, stop.eta_h)
            bounds_h.append(max(slot_h, stop.eta_h - self.ports[stop.port].max_early_hours, 0.0))
        return bounds_h[::-1]

    def queue_ends_h(self, stop: Stop, joined_h: float) -> float:
        if stop.alongside:
            return joined_h
        at = self.ships[stop.vessel].record.position
        at_anchor = at is not None and stop.rank == 0 and at.to_go_nmi == 0 and joined_h <= ROUNDING_H
        credit_h = at.queued_hours if at and at_anchor else 0.0
        return max(joined_h, self.harbours[stop.port].queue_ends_h(joined_h - credit_h))

    def economic_cost_per_nmi(self, ship: Ship) -> float:
        fuel_t = ship.sea_fuel_t(1.0, 1 / ship.record.economic_speed_kn)
        return ship.record.cost_per_nmi + fuel_t * sea_fuel_price_per_t(self.costs)

    def rotation_worth(self, ship: Ship, rotation: Sequence[Stop]) -> float:
        """Its fees and miles, as the shortcut charge counts them."""
        nmi = sum(self.passage_nmi(a, b) or 0.0 for a, b in zip([None, *rotation], rotation, strict=False))
        return nmi * self.economic_cost_per_nmi(ship) + sum(stop.fee for stop in rotation)

    def charter_times_h(self, leg: Hire, available_h: float, booked: bool) -> tuple[float, float]:
        """When a charter leaves, and when it lands the cargo."""
        assert self.charter is not None
        leaves_h = self.harbours[leg.origin].opens_h(
            max(available_h, 0.0 if booked else self.charter.lead_hours)
        )
        there = self.harbours[leg.destination]
        arrives_h = leaves_h + self.lanes[leg].nmi / self.charter.speed_kn
        return leaves_h, there.opens_h(there.queue_ends_h(arrives_h))

    def booking_fails(self, lot: Lot) -> bool:
        """Whether the booking breaks even with every vessel on time."""
        available_h, landed_h = lot.ready_h, math.inf
        for leg in lot.booking:
            if isinstance(leg, Hire):
                port, landed_h = leg.destination, self.charter_times_h(leg, available_h, booked=True)[1]
            elif leg.load and available_h > self.stops[leg.load].etd_h + ROUNDING_H:
                return True
            else:
                port, landed_h = self.stops[leg.discharge].port, self.stops[leg.discharge].etd_h
            available_h = landed_h + self.ports[port].connection_hours
        return lot.deliver_from_h > landed_h + ROUNDING_H


class Stowage:
    """TEU loaded and discharged at each call, and on board each vessel at the start."""

    def __init__(self) -> None:
        self.at_start_teu: dict[str, float] = defaultdict(float)
        self.loaded_teu: dict[str, float] = defaultdict(float)
        self.discharged_teu: dict[str, float] = defaultdict(float)

    def add(self, legs: Itinerary, teu: float) -> None:
        for leg in legs:
            if isinstance(leg, Sail):
                if leg.load is None:
                    self.at_start_teu[leg.vessel] += teu
                else:
                    self.loaded_teu[leg.load] += teu
                self.discharged_teu[leg.discharge] += teu

    def aboard_teu(self, ship: Ship, calls: Iterable[str]) -> Iterator[tuple[str | None, float]]:
        """What is on board at the start (None), then on leaving each call."""
        teu = self.at_start_teu[ship.id]
        yield None, teu
        for call in calls:
            teu += self.loaded_teu[call] - self.discharged_teu[call]
            yield call, teu

    def overloads(self, ship: Ship, calls: Iterable[str]) -> Iterator[tuple[str | None, float]]:
        limit_teu = ship.record.capacity_teu + TEU_TOLERANCE
        return ((call, teu) for call, teu in self.aboard_teu(ship, calls) if teu > limit_teu)
