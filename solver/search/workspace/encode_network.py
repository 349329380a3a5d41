"""Writes a case's terms and fleet into the state. Every figure comes from `rules`."""

import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from solver.rules.berthing import delay_per_hour, earliest_berth_h, idle_cost_per_hour, queued_before_h
from solver.rules.carbon import ends_priced_voyage, port_carbon_per_t, starting_carbon_per_t
from solver.rules.case import Case
from solver.rules.fleet import Call, Vessel, given_or, late_return_per_hour
from solver.rules.fuel import Fuel, port_fuel_price_per_t, sea_fuel_price_per_t
from solver.rules.passages import passages_of, published_passage
from solver.rules.rotations import economic_cost_per_nmi, worth
from solver.rules.slack import usual_fuel_t_per_nmi
from solver.rules.waterways import queued_at_start_h
from solver.rules.work import workload
from solver.search.state import fleet
from solver.search.state.constants import NONE
from solver.search.state.terms import STRATEGY_BITS
from solver.search.state.whole import State
from solver.search.workspace.encode_chart import RouteBook, encode_chart
from solver.search.workspace.numbering import Numbering

_LEAST_OVERRUN_PER_TEU = 1e-3  # above 0, so that an infinite weight bars it
_SHARE_OF_CALLS_DELAYED = 0.5  # by a delay somewhere on a voyage, on average


def encode_network(state: State, case: Case, numbers: Numbering, book: RouteBook) -> None:
    _encode_terms(state, case)
    encode_chart(state, case, numbers, book)
    state.fleet.vessels.allocate(len(case.vessels))
    state.fleet.stops.allocate(numbers.stop_count)
    state.fleet.tolls.allocate(len(case.vessels), len(case.waterways))
    _Fleet(state.fleet, case, numbers).encode()
    for call in case.calls.values():
        _encode_ways_in(state.fleet.stops[numbers.stop[call.id]], case, call, numbers, book)
    state.fleet.has_handling_rates = bool(state.fleet.stops.array["teu_per_h"].any())
    _encode_quays(state, case, numbers)


class _Fleet:
    """Most vessels are touched by no event or pin, and their records are kept from plan to plan."""

    def __init__(self, encoded: fleet.Fleet, case: Case, numbers: Numbering) -> None:
        self.encoded = encoded
        self.case = case
        self.numbers = numbers
        self.zones = {port.record.cabotage: number for number, port in enumerate(case.ports.values())}
        self.troubled_ports = {name for name, port in case.ports.items() if port.rates or port.queues}
        # By vessel, so far: its own record, and those of its published calls.
        self.untouched: dict[str, tuple[np.void, NDArray[np.void]]] = case.notes.recall(
            "untouched vessels", dict, case.strategies
        )

    def encode(self) -> None:
        case, encoded = self.case, self.encoded
        for number, vessel in enumerate(case.vessels.values()):
            stops = self.numbers.stops[number]
            self._encode_published(number, vessel)
            encoded.vessels[number].stops = stops.all
            encoded.vessels[number].first_gate = stops.gates.start
            encoded.tolls.array[number] = [way.toll(vessel.record) for way in case.waterways.values()]
            for extra in stops.extras:
                self._encode_stop(case.calls[self.numbers.call_ids[extra]])
            for gate in stops.gates:
                _encode_gate(encoded.stops[gate], case, number)

    def _encode_published(self, number: int, vessel: Vessel) -> None:
        vessels = self.encoded.vessels
        stops = self.numbers.stops[number].calls
        calls = self.encoded.stops.array[stops.start : stops.stop]
        is_untouched = self._is_untouched(vessel)
        if is_untouched and vessel.id in self.untouched:
            vessels.array[number], calls[:] = self.untouched[vessel.id]
            return
        _encode_vessel(vessels[number], self.case, vessel)
        for call in vessel.calls:
            self._encode_stop(call)
        if is_untouched:
            self.untouched[vessel.id] = vessels.array[number].copy(), calls.copy()

    def _is_untouched(self, vessel: Vessel) -> bool:
        if vessel.id in self.case.hit or vessel.id in self.case.barred or vessel.speed_limit_kn < math.inf:
            return False
        return self.troubled_ports.isdisjoint(call.port for call in vessel.calls)

    def _encode_stop(self, call: Call) -> None:
        case = self.case
        stop = self.encoded.stops[self.numbers.stop[call.id]]
        _encode_call(stop, case, call, self.numbers)
        _encode_work(stop, case, call, self.encoded.vessels[stop.vessel])
        zone = case.ports[call.port].record.cabotage
        if zone is not None and zone not in case.vessels[call.vessel].record.cabotage:
            stop.zone = self.zones[zone]


def _encode_terms(state: State, case: Case) -> None:
    state.clock.offset_s = case.clock.as_of.microsecond / 1e6
    costs = case.costs
    prices = state.prices
    prices.waiting_per_h = costs.waiting_per_hour
    prices.late_loading_per_teu_h = costs.late_loading_per_teu_hour
    prices.reroute_per_teu = costs.reroute_per_teu
    prices.reroute_per_cargo = costs.reroute_per_cargo
    prices.omit_call = costs.omit_call
    prices.swap_call = costs.swap_call
    prices.early_call = given_or(costs.early_call, math.inf)
    prices.extra_call = costs.extra_call or 0.0
    prices.shortcut_share = costs.shortcut_share
    prices.slack_share = costs.slack_share
    if case.charter:
        state.charter.speed_kn = case.charter.speed_kn
        state.charter.lead_h = case.charter.lead_hours
        state.charter.co2_t_per_teu_nmi = case.charter.co2_kg_per_teu_nmi / 1000
        state.charter.is_all_inclusive = case.charter.all_inclusive
        state.charter.available_teu = given_or(case.charter.available_teu, math.inf)


def _encode_vessel(encoded: fleet.Vessel, case: Case, vessel: Vessel) -> None:
    record = vessel.record
    first = vessel.calls[0]
    start_h = first.eta_h if first.in_port else vessel.delay_h
    encoded.published_calls = len(vessel.calls)
    encoded.is_hit = vessel.id in case.hit
    encoded.barred = sum(STRATEGY_BITS[name] for name in case.barred.get(vessel.id, ()))
    encoded.capacity_teu = record.capacity_teu
    encoded.start_h = case.clock.hours(case.clock.time_from(start_h))
    encoded.delay_h = vessel.delay_h
    encoded.draft_m = record.draft_m or 0.0
    encoded.queued_h = queued_at_start_h(vessel, is_first_passage=True)
    encoded.end_h = vessel.calls[-1].etd_h
    encoded.return_per_h = late_return_per_hour(record, case.costs)
    encoded.delay_per_h = _delay_per_h(case, vessel)
    encoded.start_carbon_per_t = starting_carbon_per_t(case, vessel)
    encoded.min_kn = vessel.min_speed_kn
    encoded.economic_kn = record.economic_speed_kn
    encoded.top_kn = vessel.top_speed_kn
    sea_t_per_h = record.sea_fuel_t_per_day / 24
    cube_t_per_h = record.fuel_coefficient / 24
    port_t_per_h = vessel.port_fuel_t(hours=1.0)
    encoded.sea_per_h = sea_t_per_h * sea_fuel_price_per_t(case.costs)
    encoded.cube_per_h = cube_t_per_h * sea_fuel_price_per_t(case.costs)
    encoded.port_per_h = port_t_per_h * port_fuel_price_per_t(case.costs)
    encoded.sea_co2_t_per_h = Fuel(sea_t=sea_t_per_h).co2_t(case.costs)
    encoded.cube_co2_t_per_h = Fuel(sea_t=cube_t_per_h).co2_t(case.costs)
    encoded.port_co2_t_per_h = Fuel(port_t=port_t_per_h).co2_t(case.costs)
    encoded.per_nmi = record.cost_per_nmi
    encoded.worth_per_nmi = economic_cost_per_nmi(case, vessel)
    if case.costs.slack_share:
        encoded.usual_fuel_per_nmi = usual_fuel_t_per_nmi(case, vessel) * sea_fuel_price_per_t(case.costs)
    encoded.published_worth = worth(case, vessel, passages_of(case, vessel.calls))


def _delay_per_h(case: Case, vessel: Vessel) -> float:
    late_calls = _SHARE_OF_CALLS_DELAYED * sum(call.late_per_hour for call in vessel.calls)
    most_teu = max(teu for _, teu in case.booked.aboard_teu(vessel, [call.id for call in vessel.calls]))
    late_cargo = most_teu * case.costs.late_delivery_per_teu_hour
    return late_return_per_hour(vessel.record, case.costs) + late_calls + late_cargo


def _encode_gate(stop: fleet.Stop, case: Case, vessel: int) -> None:
    stop.vessel = vessel
    stop.port = len(case.ports)  # some waterway, since none has berths
    stop.rank = NONE
    stop.eta_h = math.inf
    stop.etd_h = math.inf
    stop.overrun_per_teu = math.inf


def _encode_call(stop: fleet.Stop, case: Case, call: Call, numbers: Numbering) -> None:
    stop.vessel = numbers.vessel[call.vessel]
    stop.port = numbers.port[call.port]
    stop.rank = NONE if call.is_extra else call.rank
    stop.eta_h = call.eta_h
    stop.etd_h = call.etd_h
    stop.earliest_h = earliest_berth_h(case, call)
    stop.work_h = call.work_h
    stop.fee = call.fee
    stop.late_per_h = call.late_per_hour
    stop.carbon_per_t = port_carbon_per_t(case, call.port)
    stop.ends_priced_voyage = ends_priced_voyage(case, call)
    stop.waiting_per_h = call.waiting_per_hour
    stop.is_in_port = call.in_port
    stop.keeps_its_berth = _is_at_work(case, call)
    stop.queued_h = queued_before_h(case, call, joined_h=0.0)
    if not call.is_extra:
        stop.unhurried_kn = published_passage(case, call).unhurried_kn


def _encode_ways_in(stop: fleet.Stop, case: Case, call: Call, numbers: Numbering, book: RouteBook) -> None:
    stop.from_start = book.from_start[call.id]
    if not call.is_extra:
        via = published_passage(case, call).route.via
        number = numbers.stop[call.id]
        stop.published_route = book.number(number - 1 if call.rank else NONE, number, via)


def _is_at_work(case: Case, call: Call) -> bool:
    has_begun = call.in_port and call.eta_h == 0 and not case.vessels[call.vessel].delay_h
    return has_begun and case.ports[call.port].opens_h(0.0) == 0


def _encode_work(stop: fleet.Stop, case: Case, call: Call, vessel: fleet.Vessel) -> None:
    load = workload(case, case.booked, call)
    if load is None:
        stop.overrun_per_teu = math.inf
        return
    stop.teu_per_h = load.teu_per_hour
    stop.booked_teu = load.booked_teu
    stop.room_teu = load.room_teu
    stop.least_work_h = load.least_h
    catching_up_per_h = 2 * vessel.cube_per_h * vessel.economic_kn**3
    delay_per_h = idle_cost_per_hour(case, call) + delay_per_hour(case, call) + catching_up_per_h
    stop.overrun_per_teu = max(delay_per_h / load.teu_per_hour, _LEAST_OVERRUN_PER_TEU)


def _encode_quays(state: State, case: Case, numbers: Numbering) -> None:
    stops: list[int] = []
    stops_at: dict[str, list[int]] = defaultdict(list)
    for call in case.calls.values():
        stops_at[call.port].append(numbers.stop[call.id])
    for port, name in zip(state.chart.ports, case.ports, strict=False):
        port.berths = case.berths.get(name, NONE)
        own = stops_at[name] if name in case.berths else []
        port.stops = range(len(stops), len(stops) + len(own))
        stops += own
    state.quays.by_berth.fill_with(stops)
    state.quays.by_departure.fill_with(stops)
    state.quays.is_stale.fill_with([True] * len(state.chart.ports))
