"""From a snapshot and its events to a plan: the phases of a search, under one deadline."""

import math
from collections.abc import Callable, Sequence

from solver.audit.case import Case
from solver.errors import Fault, refuse
from solver.model.checks import check_request
from solver.model.decisions import Decisions
from solver.model.events import Event
from solver.model.options import STRATEGIES, Options
from solver.model.plan import Alternative, Plan, StoppedBy, Totals
from solver.model.snapshot import Snapshot
from solver.report.actions import vessel_orders
from solver.report.comparison import Comparisons
from solver.report.plans import rounded
from solver.search.alternatives import LADDER, search_ladder
from solver.search.chromosome import Chromosome
from solver.search.compare import compare_voyages
from solver.search.earlier import Earlier
from solver.search.hea import evolve
from solver.search.lns import Lns
from solver.search.outcome import Baselines, conclude, first_audited, totals
from solver.search.polish import polish
from solver.search.rotations import Rotations
from solver.search.wait import wait_plan
from solver.search.watch import Watch
from solver.search.workspace import Workspace

Method = Callable[[Lns, Sequence[Chromosome], float, Callable[[], None]], StoppedBy]

# Where each phase must end, as a share of the time left once there is a first plan.
_SEARCH_ENDS, _ALTERNATIVES_END, _POLISH_ENDS = 0.89, 0.95, 0.98


class Recovery:
    def __init__(self, snapshot: Snapshot, events: Sequence[Event], options: Options, watch: Watch) -> None:
        check_request(snapshot, events, options)
        self.case, self.options, self.watch = Case(snapshot, events, options), options, watch
        self.baselines = Baselines(self.case, watch)
        self.space, self.first = self.baselines.space, self.baselines.wait
        pins = self.case.pins
        if pins.make_calls or pins.omit_calls or pins.keep_cargo:
            self.space = Workspace(self.case)
            self.first = wait_plan(self.space, self._pinned_rotations(), watch.check_in)
        self.cleanest: Totals | None = None
        self._note(self.first)

    def _pinned_rotations(self) -> dict[int, list[int]]:
        case, space, rotations = self.case, self.space, {}
        for i, call in enumerate(case.pins.omit_calls):
            name = case.stops[call].vessel
            ship = space.ship_number[name]
            choices = Rotations(space, ship)
            rotations[ship] = [c for c in choices.published if c not in choices.barred]
            why = None
            if name not in case.hit:
                why = "is not hit by these events, so it keeps its rotation. Drop the pin"
            elif not choices.allows(rotations[ship]):
                why = "has no distance for the passage that replaces it. Add that distance"
            if why:
                refuse(
                    [
                        Fault(
                            f"/options/pins/omit_calls/{i}",
                            f"Pins: call {call} is to be omitted, but vessel {name} {why}.",
                        )
                    ]
                )
        return rotations

    def _note(self, plan: Chromosome) -> None:
        """`plan` is the one in the workspace."""
        self.watch.note(plan)
        if not plan.unplaced and self.options.alternatives:
            met = Totals(total=plan.cost, co2_t=self.space.ledger()["co2_t"])
            if self.cleanest is None or (met.co2_t, met.total) < (self.cleanest.co2_t, self.cleanest.total):
                self.cleanest = met

    def wait(self) -> Plan:
        audited = first_audited(self.space, [self.first])
        orders = vessel_orders(self.case, *audited[1:])
        return conclude(
            self.space,
            audited,
            self.baselines,
            orders,
            Comparisons(),
            [],
            (self.options, self.watch, "method"),
        )

    def search(self, decisions: Decisions | None = None, method: Method = evolve) -> Plan:
        space, watch, options = self.space, self.watch, self.options
        # The audit and the writing of the plan take about as long as the setting up did.
        start_s, left_s = watch.elapsed_s, options.time_limit_s - 2.2 * watch.elapsed_s - 0.01
        earlier, seeds = decisions and Earlier(space, decisions, watch), [self.first]
        if earlier:
            seeds.insert(0, earlier.seed)
            self._note(earlier.seed)
        space.load(self.first)
        lns = Lns(space, options.seed, self.baselines.floor, watch.is_up, self._note)
        generations = math.inf if options.max_generations is None else options.max_generations
        with watch.until(start_s + left_s * (_SEARCH_ENDS if options.alternatives else _ALTERNATIVES_END)):
            stopped_by = method(lns, seeds, generations, self._count_generation)
        if stopped_by == "no_move":
            watch.cut_short = None
        rungs = {}
        if options.alternatives and stopped_by != "no_move":
            rungs = search_ladder(space, watch, options.seed, lns.floor, start_s + left_s * _ALTERNATIVES_END)
            for plan in rungs.values():
                space.load(plan)
                self._note(plan)
        with watch.until(start_s + left_s * _POLISH_ENDS):
            best = watch.incumbents[-1]
            if stopped_by != "no_move":
                best = polish(lns, best)
                self._note(best)
        with watch.until(start_s + left_s + 0.3 * start_s):
            for last_round in (False, False, True):
                best = earlier.prefer(lns, best) if earlier else best
                audited = first_audited(space, [best, *reversed(watch.incumbents), self.first])
                orders = vessel_orders(self.case, *audited[1:])
                comparisons = Comparisons({(order.type, order.call): None for order in orders if order.call})
                space.load(audited[0])
                if compare_voyages(lns, comparisons) or last_round or watch.elapsed_s > left_s - start_s:
                    break
                best = polish(lns, watch.incumbents[-1])
                self._note(best)
        own = Totals(total=audited[2].total, co2_t=audited[2].co2_t)
        alternatives = self._alternatives(rungs, own, stopped_by == "no_move") if options.alternatives else []
        search = options, watch, watch.cut_short or stopped_by
        return conclude(space, audited, self.baselines, orders, comparisons, alternatives, search)

    def _count_generation(self) -> None:
        self.watch.generation += 1

    def _alternatives(
        self, rungs: dict[frozenset[str], Chromosome], own: Totals, all_alike: bool
    ) -> list[Alternative]:
        allowed, found = self.case.strategies, {}
        for name, strategies in LADDER.items():
            rung = allowed & set(strategies)
            plan = rungs.get(rung)
            found[name] = rung, own if rung == allowed or all_alike else plan and totals(self.space, plan)
        cleanest = self.cleanest if self.cleanest and self.cleanest.co2_t < own.co2_t - 0.001 else own
        found["lowest_co2"] = allowed, cleanest
        floor = self.baselines.floor
        return [
            Alternative.model_validate(
                {
                    "name": name,
                    "strategies": [strategy for strategy in STRATEGIES if strategy in rung],
                    "total": met and rounded(met.total),
                    "co2_t": met and rounded(met.co2_t, 3),
                    "recovery_cost": met and rounded(met.total - floor),
                }
            )
            for name, (rung, met) in found.items()
        ]
