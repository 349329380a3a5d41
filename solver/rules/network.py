"""The ports, the chart and the fleet, on a request's terms: all of a case but its cargo."""

from functools import cached_property
from operator import attrgetter

from solver.model.events import Subject
from solver.model.options import Options, Pins, with_costs
from solver.model.snapshot import Snapshot
from solver.rules.bars import barred_strategies
from solver.rules.berths import Span, berth_limit
from solver.rules.chart import Chart, Route
from solver.rules.clock import Clock
from solver.rules.fleet import Call, Vessel, published_calls
from solver.rules.ports import Port, Waterway

by_id = attrgetter("id")


class Network:
    """Records are held in order of id, so that nothing depends on the order of the input."""

    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        self.snapshot = with_costs(snapshot, options)
        self.costs = self.snapshot.costs
        self.charter = snapshot.charter
        self.strategies: frozenset[str] = frozenset(options.strategies)
        self.pins = options.pins or Pins()
        self.barred = barred_strategies(self.pins)
        self.clock = Clock(snapshot.as_of)
        self.ports = {port.id: Port(port) for port in sorted(snapshot.ports, key=by_id)}
        self.waterways = {way.id: Waterway(way) for way in sorted(snapshot.waterways, key=by_id)}
        self.roads = {(road.to, road.from_): road for road in snapshot.haulage}  # by port from and to
        self.roads |= {(road.from_, road.to): road for road in snapshot.haulage}
        self.vessels = {
            vessel.id: Vessel(vessel, published_calls(vessel, self.ports, self.costs, self.clock))
            for vessel in sorted(snapshot.vessels, key=by_id)
        }
        self.published_calls = {call.id: call for vessel in self.vessels.values() for call in vessel.calls}
        self.calls = self.published_calls  # Case.making adds a plan's extra calls
        self.published_departures_h = {call.id: call.etd_h for call in self.calls.values()}
        self.published_routes: dict[str, Route | None] = {}  # by call, so far: see passages.usual_route
        self.calls_at: dict[str, list[Call]] = {name: [] for name in self.ports}
        for call in self.calls.values():
            self.calls_at[call.port].append(call)
        self.berths = {  # by port, where there is a limit
            name: berth_limit(port.record.berths, self.published_windows(name))
            for name, port in self.ports.items()
            if port.record.berths is not None
        }

    @cached_property
    def chart(self) -> Chart:
        return Chart(self.snapshot.distances)

    @property
    def gates(self) -> set[str]:
        """The waterways with an event. One that is over counts, since speeds were ordered around it."""
        return {name for name, waterway in self.waterways.items() if waterway.has_events}

    def may_use(self, vessel: str, strategy: str) -> bool:
        """As far as the options and the pins go."""
        return strategy in self.strategies and strategy not in self.barred.get(vessel, ())

    def published_windows(self, port: str) -> list[Span]:
        """From as_of on."""
        return [(max(call.eta_h, 0.0), call.etd_h) for call in self.calls_at[port]]

    def clear_events(self) -> None:
        """The records are replaced and not changed, since a copy of the network may share them."""
        self.ports = {name: Port(port.record) for name, port in self.ports.items()}
        self.waterways = {name: Waterway(way.record) for name, way in self.waterways.items()}
        self.vessels = {name: Vessel(vessel.record, vessel.calls) for name, vessel in self.vessels.items()}

    def label(self, subject: Subject) -> str:
        match subject.kind:
            case "port":
                return self.ports[subject.id].label
            case "waterway":
                return self.waterways[subject.id].label
            case "vessel":
                return self.vessels[subject.id].label

    def call_label(self, call: str) -> str:
        return f"{self.ports[self.calls[call].port].label} ({call})"
