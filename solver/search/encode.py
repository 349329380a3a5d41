"""A case, as tables. Everything is numbered in order of id."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from solver.audit.case import Case
from solver.audit.fleet import Lot, sea_fuel_price_per_t
from solver.audit.schedule import Hire, Itinerary, Sail
from solver.search.kernels.paths import store_draft
from solver.search.kernels.state import describe_bookings
from solver.search.tables import MAX_LEGS, POOL, SECOND_H, SLOTS, Tables

# Above this many ports, shortest ways take longer to find than they save.
_MOST_PORTS_FOR_BOUNDS = 300


class Encoding:
    """The tables, and the ids behind their numbers. No lot is placed and no ship is timed yet."""

    def __init__(self, case: Case, kept: Mapping[str, Itinerary]) -> None:
        """`kept` gives the only itinerary that some cargo may take."""
        self.case, self.tables = case, Tables()
        self.port_ids, self.ship_ids, self.call_ids = list(case.ports), list(case.ships), list(case.stops)
        self.port_number, self.ship_number, self.call_number = (
            {name: i for i, name in enumerate(ids)} for ids in (self.port_ids, self.ship_ids, self.call_ids)
        )
        groups: dict[object, list[Lot]] = defaultdict(list)
        for lot in case.lots.values():
            times_h = lot.ready_h, lot.load_by_h, lot.deliver_from_h, lot.due_h
            key = lot.booking, lot.origin, lot.destination, times_h, lot.late_per_teu_hour, kept.get(lot.id)
            groups[key].append(lot)
        members = [sorted(lots, key=lambda lot: -lot.teu) for lots in groups.values()]
        self.lots = [lot for lots in members for lot in lots]
        self._prices()
        self._ports()
        self._lanes()
        self._ships()
        self._calls()
        self._cargo(members)
        self._bookings([lots[0] for lots in members], len(kept))
        self._scratch()
        describe_bookings(self.tables)
        for g, lots in enumerate(members):
            if lots[0].id in kept:
                self.tables.groups["kept"][g] = self.store(g, kept[lots[0].id])

    def store(self, group: int, legs: Itinerary) -> int:
        """The number of the path with these legs."""
        _fill(self.tables.draft[: len(legs)], "ship start end", [self._numbers(leg) for leg in legs])
        return store_draft(self.tables, group, len(legs))

    def itinerary(self, path: int) -> Itinerary:
        record, calls, ports = self.tables.paths[path], self.call_ids, self.port_ids
        legs = self.tables.legs[record["leg0"] : record["leg1"]]
        return tuple(
            Hire(ports[start], ports[end])
            if ship < 0
            else Sail(self.ship_ids[ship], calls[start] if start >= 0 else None, calls[end])
            for ship, start, end in zip(legs["ship"], legs["start"], legs["end"], strict=True)
        )

    def _numbers(self, leg: Sail | Hire) -> tuple[int, int, int]:
        if isinstance(leg, Hire):
            return -1, self.port_number[leg.origin], self.port_number[leg.destination]
        load = -1 if leg.load is None else self.call_number[leg.load]
        return self.ship_number[leg.vessel], load, self.call_number[leg.discharge]

    def _prices(self) -> None:
        case, run = self.case, self.tables.run
        costs, charter = case.costs, case.charter
        run["waiting_per_h"], run["late_loading"] = costs.waiting_per_hour, costs.late_loading_per_teu_hour
        run["omit_fee"], run["swap_fee"] = costs.omit_call, costs.swap_call
        run["reroute_fee"], run["shortcut_share"] = costs.reroute_per_teu, costs.shortcut_share
        run["unserved_fee"] = math.inf if costs.unserved_per_teu is None else costs.unserved_per_teu
        if charter:
            run["hire_kn"], run["hire_lead_h"] = charter.speed_kn, charter.lead_hours
            run["hire_co2_t"], run["all_inclusive"] = charter.co2_kg_per_teu_nmi / 1000, charter.all_inclusive
        # With a margin, as passages are rounded down to seconds.
        run["fastest_kn"] = 1.01 * max([run["hire_kn"], 1.0, *(s.top_speed_kn for s in case.ships.values())])
        run["offset_s"], run["epoch"] = case.clock.as_of.microsecond / 1e6, 1

    def _ports(self) -> None:
        spans: list[tuple[float, float, float]] = []
        rows = []
        for harbour in self.case.harbours.values():
            rate0 = len(spans)
            if harbour.rates:
                edges = sorted({edge for span in harbour.rates for edge in span[:2]})
                spans += [(a, b, harbour.rate_at(a)) for a, b in pairwise([-math.inf, *edges, math.inf])]
            rate1 = len(spans)
            spans += sorted(harbour.queues)
            port = harbour.port
            rows.append((port.transship_per_teu, port.connection_hours, rate0, rate1, rate1, len(spans)))
        _fill(
            self.tables.allocate("ports", len(rows)), "transship connection_h rate0 rate1 queue0 queue1", rows
        )
        _fill(self.tables.allocate("spans", len(spans)), "start_h end_h value", spans)

    def _lanes(self) -> None:
        case, count = self.case, len(self.port_ids)
        nmi, hire, least = (self.tables.allocate(name, count, count) for name in ("nmi", "hire", "least_nmi"))
        nmi[:] = hire[:] = math.inf
        np.fill_diagonal(nmi, 0.0)
        charter = case.charter
        for (origin, to), lane in case.lanes.items():
            pair = self.port_number[origin], self.port_number[to]
            nmi[pair] = lane.nmi
            if charter:
                rate = charter.per_teu_nmi if lane.charter_per_teu_nmi is None else lane.charter_per_teu_nmi
                if not charter.all_inclusive:
                    rate += charter.co2_kg_per_teu_nmi / 1000 * case.costs.carbon_per_t
                hire[pair] = charter.per_teu + rate * lane.nmi
        if count <= _MOST_PORTS_FOR_BOUNDS:
            least[:] = nmi.T
            for via in range(count):
                np.minimum(least, least[:, via, None] + least[via], out=least)
            np.minimum(least, 1e9, out=least)  # finite, so that a rate of 0 times it is 0

    def _ships(self) -> None:
        case, costs, rows = self.case, self.case.costs, []
        sea_price = sea_fuel_price_per_t(costs)
        port_price = costs.port_fuel_per_t + costs.port_co2_factor * costs.carbon_per_t
        for ship in case.ships.values():
            vessel, first = ship.record, ship.stops[0]
            sea_t, cube_t = vessel.sea_fuel_t_per_day / 24, vessel.fuel_coefficient / 24
            port_t = vessel.port_fuel_t_per_day / 24
            start_h = first.eta_h if first.alongside else ship.delay_h
            start_h = case.clock.hours(case.clock.time(start_h + 0.4999 * SECOND_H))  # up to a second
            rows.append(
                (
                    *(vessel.capacity_teu, start_h, ship.delay_h),
                    *(
                        vessel.min_speed_kn or vessel.economic_speed_kn,
                        vessel.economic_speed_kn,
                        ship.top_speed_kn,
                    ),
                    *(sea_t * sea_price, cube_t * sea_price, port_t * port_price),
                    *(
                        sea_t * costs.sea_co2_factor,
                        cube_t * costs.sea_co2_factor,
                        port_t * costs.port_co2_factor,
                    ),
                    *(
                        vessel.cost_per_nmi,
                        case.economic_cost_per_nmi(ship),
                        case.rotation_worth(ship, ship.stops),
                    ),
                    *(self.call_number[first.id], len(ship.stops), len(ship.stops), -1, ship.id in case.hit),
                )
            )
        _fill(
            self.tables.allocate("ships", len(rows)),
            "capacity_teu start_h delay_h low_kn economic_kn top_kn sea_per_h cube_per_h port_per_h "
            "sea_co2_t cube_co2_t port_co2_t per_nmi worth_per_nmi published_worth first size made leg hit",
            rows,
        )

    def _calls(self) -> None:
        case, rows = self.case, []
        for v, ship in enumerate(case.ships.values()):
            at = ship.record.position
            for before, stop in zip([None, *ship.stops], ship.stops, strict=False):
                from_start_nmi = case.passage_nmi(None, stop)
                rows.append(
                    (
                        *(stop.eta_h, stop.etd_h, stop.work_h, case.ports[stop.port].max_early_hours),
                        *(stop.fee, stop.late_per_hour, stop.waiting_per_hour),
                        math.inf if from_start_nmi is None else from_start_nmi,
                        case.unhurried_speed_kn(before, stop),
                        at.queued_hours if at and at.to_go_nmi == 0 and before is None else 0.0,
                        *(v, self.port_number[stop.port], stop.rank, stop.rank, stop.alongside),
                    )
                )
        calls = self.tables.allocate("calls", len(rows))
        _fill(
            calls,
            "eta_h etd_h work_h early_h fee late_per_h waiting_per_h from_start_nmi unhurried_kn queued_h "
            "ship port place rank alongside",
            rows,
        )
        for name in ("target_h", "given_arrive_h", "given_berth_h", "given_depart_h"):
            calls[name] = math.nan
        calls["arrive_h"] = -1.0  # no true time, so that the first timing counts as a change
        self.tables.allocate("rotation", len(rows))[:] = np.arange(len(rows))
        self.tables.allocate("timeline", len(rows))[:] = np.argsort(calls["etd_h"], kind="stable")

    def _cargo(self, members: list[list[Lot]]) -> None:
        case, rows, lot0 = self.case, [], 0
        for g, lots in enumerate(members):
            lot = lots[0]
            hit = any(isinstance(leg, Sail) and leg.vessel in case.hit for leg in lot.booking)
            rows.append(
                (
                    *(lot.ready_h, lot.load_by_h, lot.deliver_from_h, lot.due_h, lot.late_per_teu_hour),
                    *(self.port_number[lot.origin], self.port_number[lot.destination]),
                    self.ship_number[lot.booking[0][0]] if lot.aboard else -1,
                    *(lot0, lot0 + len(lots), 1, g, -1, hit or not lot.booking or case.booking_fails(lot)),
                )
            )
            lot0 += len(lots)
        _fill(
            self.tables.allocate("groups", len(rows)),
            "ready_h load_by_h deliver_from_h due_h late_rate origin destination aboard "
            "lot0 lot1 pooled newest kept free",
            rows,
        )
        _fill(
            self.tables.allocate("lots", len(self.lots)),
            "teu group path",
            [(lot.teu, g, -1) for g, lots in enumerate(members) for lot in lots],
        )
        self.tables.run["unplaced"] = len(self.lots)
        groups = self.tables.groups
        groups["listed"], free = groups["free"], np.flatnonzero(groups["free"])
        self.tables.allocate("listed", len(groups))[: len(free)] = free
        self.tables.run["n_listed"] = len(free)
        ranks = [(not lot.aboard, -lot.teu, lot.id) for lot in self.lots]
        self.tables.allocate("priority", len(ranks))[:] = sorted(range(len(ranks)), key=ranks.__getitem__)

    def _bookings(self, examples: list[Lot], spare: int) -> None:
        s, count = self.tables, len(examples)
        legs = [self._numbers(leg) for lot in examples for leg in lot.booking]
        ends = np.cumsum([0, *(len(lot.booking) for lot in examples)])
        paths = s.allocate("paths", count + spare)[:count]
        paths["group"], paths["leg0"], paths["leg1"], paths["older"] = (
            np.arange(count),
            ends[:-1],
            ends[1:],
            -1,
        )
        _fill(s.allocate("legs", len(legs) + spare * MAX_LEGS)[: len(legs)], "ship start end", legs)
        s.run["n_paths"], s.run["n_legs"] = count, len(legs)
        s.allocate("pool", count, POOL)[:, 0] = np.arange(count)
        ships = s.legs["ship"][: len(legs)]
        order = np.argsort(ships, kind="stable")
        s.allocate("booked", len(legs))[:] = np.repeat(np.arange(count), np.diff(ends))[order]
        for name, side in (("booked0", 0), ("booked1", 1)):
            s.ships[name] = np.searchsorted(ships[order], np.arange(len(s.ships)) + side)

    def _scratch(self) -> None:
        s = self.tables
        lots, longest = len(s.lots), int(s.ships["size"].max(initial=1))
        terms = 4 * min(lots, 25_000) + 4 * longest
        sizes = {
            **dict.fromkeys(("waiting", "placed", "new_paths"), lots),
            **dict.fromkeys(("log", "call_log"), 200_000 + 4 * lots),
            "focus": 3 * lots,
            "touched": len(s.ships),
            "new_times": len(s.calls),
            "draft": MAX_LEGS,
            "labels": 1_000 + 20 * len(s.ports),
            "stages": longest,
            "terms": terms,
            "kinks": terms + longest,
            "ledger": 16,
        }
        for name, size in sizes.items():
            s.allocate(name, size)
        s.allocate("slots", longest, SLOTS)


def _fill(table: Any, fields: str, rows: list[Any]) -> None:
    if rows:
        for name, column in zip(fields.split(), zip(*rows, strict=True), strict=True):
            table[name] = column
