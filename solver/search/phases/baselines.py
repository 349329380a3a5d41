"""The undisrupted plan and the wait plan. Pins bind neither."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.audit.verdict import Verdict
from solver.audit.voyages import price_times
from solver.errors import NoValidPlan
from solver.model.plan import Totals
from solver.rules.cargo_charges import fixed_charges, lateness_charges
from solver.rules.case import Case
from solver.rules.itineraries import follow
from solver.rules.schedule import Schedule
from solver.rules.stowage import fits
from solver.search.chromosome import Chromosome
from solver.search.findings import Baselines
from solver.search.watch import Watch
from solver.search.workspace.schedules import schedule_from
from solver.search.workspace.space import Workspace
from solver.search.workspace.wait import wait_plan


class _Undisrupted(NamedTuple):
    cost: float
    baselines: Baselines  # but for waiting


class Beginning:
    """What every use of the search starts from: a workspace with the wait plan in it, and the baselines."""

    def __init__(self, case: Case, watch: Watch) -> None:
        """The case's extra calls are those that the search may choose from."""
        _refuse_overloaded_start(case)
        case = case.unpinned()
        self.space = Workspace(case)
        self.wait = wait_plan(self.space, {}, watch.check_in)
        self._wait_totals = totals(self.space, self.wait)
        undisrupted = case.notes.recall("undisrupted", lambda: self._undisrupted(watch), case.strategies)
        self.undisrupted_cost = undisrupted.cost  # of the cargo that it can carry
        self.baselines = replace(undisrupted.baselines, wait=self._wait_totals)

    def _undisrupted(self, watch: Watch) -> _Undisrupted:
        case = self.space.case
        calm = Workspace(case.under([]), like=self.space) if case.events else self.space
        plan = wait_plan(calm, {}, watch.check_in) if case.events else self.wait
        published = schedule_from(calm, plan)
        baselines = Baselines(
            undisrupted=totals(calm, plan) if case.events else self._wait_totals,
            wait=None,
            published=published,
            terms={} if plan.unstowed else _cost_by_term(calm, published),
            troubled_anyway=bool(calm.hit_vessels),
        )
        return _Undisrupted(plan.cost, baselines)


def _cost_by_term(space: Workspace, schedule: Schedule) -> dict[str, float]:
    """Of the plan in the workspace. Nobody sails it, so it is only priced: the kernels say what is late."""
    case = space.case
    verdict = Verdict()
    for visits in schedule.voyages.values():
        price_times(case, visits, verdict)
    departures_h = schedule.departures_h()
    stored = space.state.store.itineraries
    itineraries = stored.array[: len(stored)]
    is_late = (itineraries["per_teu"] > itineraries["fixed_per_teu"])[space.state.plan.itineraries.array]
    late = {space.numbers.cargoes[number].id for number in np.flatnonzero(is_late).tolist()}
    plain_teu: dict[str, float] = defaultdict(float)  # as booked and on time, by `Cargo.like`
    for name, cargo in case.cargoes.items():
        if name not in late and name not in schedule.itineraries:
            plain_teu[cargo.like] += cargo.teu
            continue
        legs = schedule.legs_of(cargo)
        verdict.charge(fixed_charges(case, cargo, legs))
        if name in late:
            verdict.charge(lateness_charges(case, cargo, follow(case, cargo, legs, departures_h)))
    for name, teu in plain_teu.items():
        cargo = case.cargoes[name]
        for term, amount in fixed_charges(case, cargo, cargo.booking):
            verdict.cost[term] += amount / cargo.teu * teu
    return verdict.cost


def totals(space: Workspace, plan: Chromosome) -> Totals | None:
    """None for a plan that leaves cargo unstowed."""
    if plan.unstowed:
        return None
    space.load(plan)
    return Totals(total=plan.cost, co2_t=space.ledger()["co2_t"])


def _refuse_overloaded_start(case: Case) -> None:
    for name in sorted(case.overbooked):
        vessel = case.vessels[name]
        teu = case.booked.at_start_teu[name]
        if not fits(vessel, teu):
            raise NoValidPlan(
                f"Vessel {name} has {teu:,g} TEU on board, above its capacity of "
                f"{vessel.record.capacity_teu:,g}. "
                "No plan can mend that: correct the cargo on board or capacity_teu."
            )
