"""What every use of the search begins and ends with: the baselines, and an audited, explained Plan."""

import logging
from collections.abc import Iterable

import numpy as np

from solver.audit.case import Case
from solver.audit.check import audit
from solver.audit.schedule import Sail, Schedule
from solver.audit.verdict import Verdict
from solver.collector import collector_paused
from solver.errors import NoValidPlan
from solver.model.options import Options
from solver.model.plan import Plan, Search, StoppedBy, Totals
from solver.report import words
from solver.report.actions import explained
from solver.report.comparison import Comparisons
from solver.report.orders import vessel_orders
from solver.report.plans import Yardsticks, write_plan
from solver.search.chromosome import Chromosome
from solver.search.compare import compare_cargo
from solver.search.wait import wait_plan
from solver.search.watch import Watch
from solver.search.workspace import Workspace

log = logging.getLogger(__name__)

_MOST_TRACE = 200


class Baselines:
    """The undisrupted and the wait plan. Pins bind neither."""

    def __init__(self, case: Case, watch: Watch) -> None:
        _refuse_overloaded_start(case)
        free = case.unpinned()
        self.space = Workspace(free)
        self.wait = wait_plan(self.space, {}, watch.check_in)
        self._wait_totals = totals(self.space, self.wait)
        calm = Workspace(free.under([])) if case.events else self.space
        undisrupted = wait_plan(calm, {}, watch.check_in) if case.events else self.wait
        self._undisrupted_totals, self._published = totals(calm, undisrupted), calm.schedule(undisrupted)
        self.floor, self._troubled_anyway = undisrupted.cost, bool(calm.hit_ships)

    def yardsticks(self, own: Totals) -> Yardsticks:
        """Where waiting is no valid plan, the plan itself stands in."""
        found = self._undisrupted_totals, self._wait_totals
        warnings = [
            f"There is no {name} baseline, since some cargo can't be carried without changes to the "
            "rotations or speeds. It shows this plan's own figures."
            for name, baseline in zip(("undisrupted", "wait"), found, strict=True)
            if baseline is None
        ]
        return Yardsticks(found[0] or own, found[1] or own, self._published, self._troubled_anyway, warnings)


class Audited:
    """A plan that has passed the audit, with the orders in it, which await their comparisons."""

    def __init__(self, case: Case, plan: Chromosome, schedule: Schedule, verdict: Verdict) -> None:
        self.plan, self.schedule, self.verdict = plan, schedule, verdict
        self.orders = vessel_orders(case, schedule, verdict)
        self.comparisons = Comparisons(
            {(order.type, order.call): None for order in self.orders if order.call}
        )


def totals(space: Workspace, plan: Chromosome) -> Totals | None:
    if plan.unplaced:
        return None
    space.load(plan)
    return Totals(total=plan.cost, co2_t=space.ledger()["co2_t"])


def _refuse_overloaded_start(case: Case) -> None:
    for name in sorted(case.overbooked):
        teu = sum(lot.teu for lot in case.lots.values() if lot.aboard and lot.booking[0][0] == name)
        capacity = case.ships[name].record.capacity_teu
        if teu > capacity + 1e-6:
            raise NoValidPlan(
                f"Vessel {name} has {teu:,g} TEU on board, above its capacity of {capacity:,g}. "
                "No plan can mend that: correct the cargo on board or capacity_teu."
            )


@collector_paused()
def first_audited(space: Workspace, plans: Iterable[Chromosome]) -> Audited:
    """The first of the plans that passes the audit. That should be the first of all."""
    problem = "No plan was found."
    for i, plan in enumerate(plans):
        if plan.unplaced:
            problem = _stranded(space, plan) if i == 0 else problem
            continue
        if max(plan.order["depart_h"], default=0.0) > 20 * 366 * 24:
            ship = space.ship_ids[space.tables.calls["ship"][np.argmax(plan.order["depart_h"])]]
            problem = (
                f"Vessel {ship} would need more than 20 years for its calls. Check its speeds and distances."
            )
            continue
        schedule = space.schedule(plan)
        verdict = audit(space.case, schedule)
        if not verdict.broken:
            return Audited(space.case, plan, schedule, verdict)
        log.warning("A plan failed the audit and was dropped: %s", verdict.broken[0].detail)
        problem = f"No valid plan was found. {verdict.broken[0].detail}" if i == 0 else problem
    raise NoValidPlan(problem)


def _stranded(space: Workspace, plan: Chromosome) -> str:
    case = space.case
    lots = sorted((space.lots[n] for n in np.flatnonzero(plan.cargo < 0)), key=lambda lot: lot.id)
    lot, space_calls = lots[0], space.call_number
    own = [leg for leg in lot.booking if isinstance(leg, Sail)]
    omitted = [c for leg in own for c in leg[1:] if c and plan.order["place"][space_calls[c]] < 0]
    full = [leg.vessel for leg in own if leg.vessel in case.overbooked]
    if omitted:
        why = f"its call {omitted[0]} is omitted"
    elif full:
        why = f"vessel {full[0]} is overbooked"
    else:
        why = "its booked vessels can't connect or have no room for it"
    if lot.id in case.pins.keep_cargo:
        remedies = ["drop its pin"]
    else:
        remedies = [
            f"allow the {name} strategy" for name in ("reroute", "charter") if name not in case.strategies
        ]
        remedies.append(
            "add charter terms" if case.charter is None else "add the distances that a charter needs"
        )
        remedies += [] if lot.aboard else ["set costs.unserved_per_teu to leave it behind"]
    others = f" The same holds for cargo {words.some([other.id for other in lots[1:]])}." if lots[1:] else ""
    return (
        f"No plan was found that carries cargo {lot.id} ({words.teu(lot.teu)} from {lot.origin} to "
        f"{lot.destination}): {why}, and it has no other way.{others} "
        f"To get a plan, {', or '.join(remedies)}."
    )


@collector_paused()
def conclude(
    space: Workspace,
    audited: Audited,
    baselines: Baselines,
    watch: Watch,
    options: Options,
    stopped_by: StoppedBy,
) -> Plan:
    case, verdict = space.case, audited.verdict
    space.load(audited.plan)
    audited.comparisons.cargo = compare_cargo(space)
    actions = explained(case, verdict, audited.orders, audited.comparisons)
    trace = watch.trace[:-1][:: len(watch.trace) // _MOST_TRACE + 1] + watch.trace[-1:]
    search = Search(
        method=options.method,
        seed=options.seed,
        generations=watch.generation,
        elapsed_s=0.0,
        first_plan_s=trace[0].elapsed_s if trace else round(watch.elapsed_s, 3),
        stopped_by=stopped_by,
        trace=trace,
    )
    yardsticks = baselines.yardsticks(Totals(total=verdict.total, co2_t=verdict.co2_t))
    plan = write_plan(case, audited.schedule, verdict, yardsticks, actions, search)
    plan.search.elapsed_s = round(watch.elapsed_s, 3)
    return plan
