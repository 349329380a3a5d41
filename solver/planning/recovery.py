"""From a snapshot and its events to a plan: the phases of a search, under one deadline."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from solver.audit.verdict import Verdict
from solver.collector import collector_paused
from solver.errors import refuse
from solver.model.checks import check_request
from solver.model.decisions import Decisions
from solver.model.events import Event
from solver.model.options import STRATEGIES, Options
from solver.model.plan import Alternative, Plan, StoppedBy, Totals
from solver.model.snapshot import Snapshot
from solver.planning.budget import TimeBudget
from solver.planning.outcome import Audited, conclude, first_audited
from solver.planning.start import Start
from solver.report.pinned import NO_NEWS, lapsed_pins
from solver.report.plans import rounded
from solver.report.warnings import LOST_CORE, unfinished_search
from solver.rules.case import Case
from solver.rules.pins import is_pinned, pin_faults
from solver.search.chromosome import Chromosome, by_standing
from solver.search.crew.errands import errand
from solver.search.crew.members import Member, work_as_crew
from solver.search.crew.parcels import Parcel, pack, unpack
from solver.search.evolution.hea import evolve
from solver.search.moves.lns import Lns
from solver.search.phases.alternatives import alternative_strategies, search_alternatives
from solver.search.phases.baselines import Beginning, totals
from solver.search.phases.comparisons import compare_orders
from solver.search.phases.earlier import Earlier
from solver.search.phases.kept import Kept
from solver.search.phases.polish import polish, without_idle_extra_calls, without_petty_cuts
from solver.search.phases.runners_up import RunnersUp
from solver.search.watch import Watch
from solver.search.workspace.extras import with_likely_extra_calls
from solver.search.workspace.given import with_decided_extra_calls
from solver.search.workspace.schedules import adopt
from solver.search.workspace.wait import wait_plan

Method = Callable[[Lns, Sequence[Chromosome], float, Callable[[], None], Member], StoppedBy]
Alternatives = dict[frozenset[str], Chromosome]  # by their strategies

# A plan that its comparisons improve on is polished and compared again, if there is time for it twice over.
_MOST_EXPLAINING_ROUNDS = 3
_TIME_MARGIN = 2
# The default min_saving, as a share of what an average voyage costs. More churns less, and gives up more.
_MIN_SAVING_SHARE = 0.001
_SECOND_LOOK_SHARE = 0.1  # of the search's effort, at most, for truer savings
# With fewer calls of hit vessels, a search has stalled before a second core could help.
_LEAST_CALLS_TO_SHARE = 8
_A_CENT = 0.01
_A_KILOGRAM_T = 0.001


class Recovery:
    @collector_paused()
    def __init__(
        self,
        snapshot: Snapshot,
        events: Sequence[Event],
        options: Options,
        watch: Watch,
        start: Start | None = None,
    ) -> None:
        check_request(snapshot, events, options)
        self.case = Case(snapshot, events, options)
        self.options = options
        self.watch = watch
        refuse(pin_faults(self.case))
        self.start = start or Start()
        self.verdict: Verdict | None = None  # on the plan, once there is one
        earlier = self.start.earlier or Decisions()
        with_extras = with_likely_extra_calls(with_decided_extra_calls(self.case, earlier))
        beginning = Beginning(with_extras, watch)
        self.baselines = beginning.baselines
        self.undisrupted_cost = beginning.undisrupted_cost
        self.space = beginning.space
        self.first = beginning.wait
        self._unpinned_space = beginning.space
        self._warnings: list[str] = []
        if self.start.given or not self.case.pins.is_empty:
            kept = Kept(with_extras, earlier, self.baselines.published, self.start.given)
            self._warnings += [lapsed_pins(kept.lapsed)] if kept.lapsed else []
            self.space = kept.workspace()
            self.first = wait_plan(self.space, self.space.pinned_rotations(), watch.check_in)
        self.cleanest: Totals | None = None
        self._cleanest_plan = self.first
        self._met = RunnersUp(self.space)
        self._budget: TimeBudget | None = None  # while the evolution runs, whose end it sets
        self._note(self.first)

    @property
    def is_one_core_enough(self) -> bool:
        hit_calls = sum(len(self.space.calls_of[vessel]) for vessel in self.space.hit_vessels)
        return hit_calls < _LEAST_CALLS_TO_SHARE

    @property
    def _cores(self) -> int:
        return self.options.threads or 1

    @property
    def _has_alternatives_aside(self) -> bool:
        """On another core. The cleanest plan may be one of them, so that pick must wait for them."""
        return self._cores > 1 and self.options.alternatives and self.options.pick != "lowest_co2"

    def _note(self, plan: Chromosome) -> None:
        """`plan` is the one in the workspace."""
        self.watch.note(plan)
        self._met.note(plan)
        if self._budget and plan is self.watch.incumbents[-1]:
            self._budget.reckon_with(plan)
            self.watch.end_phase_at(self._budget.searching_ends_s)
        if not plan.unstowed and (self.options.alternatives or self.options.pick == "lowest_co2"):
            met = Totals(total=plan.cost, co2_t=self.space.ledger()["co2_t"])
            if self.cleanest is None or (met.co2_t, met.total) < (self.cleanest.co2_t, self.cleanest.total):
                self.cleanest = met
                self._cleanest_plan = plan

    def _conclude(self, audited: Audited, stopped_by: StoppedBy) -> Plan:
        plan = conclude(self.space, audited, self.baselines, self.watch, self.options, stopped_by)
        plan.warnings += self._warnings
        if self.watch.has_lost_a_core:
            plan.warnings.append(LOST_CORE)
        self.verdict = audited.verdict
        return plan

    def wait(self) -> Plan:
        return self._conclude(first_audited(self.space, [self.first]), "method")

    def search(self, method: Method = evolve) -> Plan:
        space = self.space
        decisions = self.start.earlier
        if not (space.hit_vessels or space.state.store.affected or decisions):
            audited = first_audited(space, [self.first])
            plan = self._conclude(audited, "no_move")
            plan.alternatives = self._alternatives(None, audited)
            return plan
        earlier = Earlier(space, decisions, self._min_saving(), self.watch) if decisions else None
        if earlier:
            self._note(earlier.seed)
        lns = Lns(space, self.options.seed, self.undisrupted_cost, self.watch, self._note)
        budget = TimeBudget(
            space,
            self.watch,
            self._cores,
            has_alternatives=self.options.alternatives,
            are_aside=self._has_alternatives_aside,
            goes_back=bool(earlier),
        )
        budget.reckon_with(earlier.seed if earlier else self.first)
        if earlier and earlier.verdict and not self.start.has_news:
            # It stands to the second. The kernels would time its waterways afresh, for a few cents.
            standing = Audited(space.case, earlier.seed, earlier.schedule, earlier.verdict)
            return self._standing(lns, standing, budget)
        return self._searched(lns, method, earlier, budget)

    def _min_saving(self) -> float:
        if self.options.min_saving is not None:
            return self.options.min_saving
        return _MIN_SAVING_SHARE * self.undisrupted_cost / max(len(self.case.vessels), 1)

    def _standing(self, lns: Lns, audited: Audited, budget: TimeBudget) -> Plan:
        with self.watch.until(budget.comparing_ends_s):
            self._compare(lns, audited, spare_effort=math.inf)
        plan = self._conclude(audited, self.watch.cut_short or "no_move")
        plan.warnings.append(NO_NEWS)
        return plan

    def _searched(self, lns: Lns, method: Method, earlier: Earlier | None, budget: TimeBudget) -> Plan:
        watch = self.watch
        stopped_by = self._evolve(lns, method, earlier, budget)
        is_unfinished = watch.cut_short == "time_limit" and watch.generation == 0
        is_aside = self._has_alternatives_aside
        search = partial(self._search_alternatives, budget.alternatives_end_s)
        with errand(search, watch, is_aside=is_aside) as await_alternatives:
            with watch.until(budget.polishing_ends_s):
                best = polish(lns, watch.incumbents[-1])
            with watch.until(budget.comparing_ends_s):
                # An alternative seldom beats the plan, so the plan does not wait for those on another core.
                audited = self._picked(lns, best, earlier, budget) if is_aside else None
                others = self._taken_in(await_alternatives())
                best_other = min(others.values(), key=by_standing, default=best)
                if best_other.standing < best.standing.plus(-_A_CENT):
                    audited = self._picked(lns, best_other, earlier, budget)
                audited = audited or self._picked(lns, best, earlier, budget)
        plan = self._conclude(audited, watch.cut_short or stopped_by)
        plan.alternatives = self._alternatives(others, audited)
        if is_unfinished:
            plan.warnings.append(unfinished_search(self.options.time_limit_s))
        return plan

    def _evolve(self, lns: Lns, method: Method, earlier: Earlier | None, budget: TimeBudget) -> StoppedBy:
        """On every core. The best plan is then the watch's last incumbent."""
        watch = self.watch
        generations = math.inf if self.options.max_generations is None else self.options.max_generations
        with watch.until(budget.searching_ends_s):
            self._budget = budget
            seeds = [earlier.adapted(lns), self.first] if earlier else [self.first]

            def work(member: Member) -> StoppedBy:
                lns.go_own_way(member.rank)
                return method(lns, seeds, generations, watch.count_generation, member)

            stopped_by, plans = work_as_crew(self.space, watch, self._cores, work)
            for plan in plans:
                self.space.load(plan)
                lns.report()
            self._budget = None
        return stopped_by

    def _search_alternatives(self, until_s: float) -> dict[frozenset[str], Parcel]:
        if not self.options.alternatives:
            return {}
        found = search_alternatives(self.space, self.watch, self.options.seed, self.undisrupted_cost, until_s)
        return {strategies: pack(self.space, plan) for strategies, plan in found.items()}

    def _taken_in(self, parcels: dict[frozenset[str], Parcel]) -> Alternatives:
        others = {strategies: unpack(self.space, parcel) for strategies, parcel in parcels.items()}
        for other in others.values():
            self.space.load(other)
            self._note(other)
        return others

    def _picked(self, lns: Lns, best: Chromosome, earlier: Earlier | None, budget: TimeBudget) -> Audited:
        if self.options.pick == "lowest_co2":
            return self._compared(lns, [self._cleanest_plan, best, self.first])[0]
        return self._explained(lns, best, earlier, budget)

    def _explained(self, lns: Lns, best: Chromosome, earlier: Earlier | None, budget: TimeBudget) -> Audited:
        """Audit the plan, and compare it with a plan without each of its orders.

        Should one of those be cheaper, it takes over while there is time to go round again.
        """
        watch = self.watch
        least_gain = earlier.min_saving if earlier else 0.0
        for rounds_left in reversed(range(_MOST_EXPLAINING_ROUNDS)):
            started_s = watch.elapsed_s
            plainer = without_petty_cuts(lns, without_idle_extra_calls(lns, best))
            best = plainer if plainer.standing <= self.first.standing else best
            if earlier:
                best = earlier.prefer(lns, best)
            audited, cheaper = self._compared(lns, [best, *reversed(watch.incumbents), self.first])
            if cheaper is None or cheaper.cost > best.cost - least_gain or not rounds_left:
                break
            round_s = watch.elapsed_s - started_s
            if watch.elapsed_s + _TIME_MARGIN * round_s > budget.comparing_ends_s:
                watch.note_time_limit()
                break
            best = polish(lns, cheaper)
        return audited

    def _compared(self, lns: Lns, plans: Sequence[Chromosome]) -> tuple[Audited, Chromosome | None]:
        """The first plan that passes the audit, and any cheaper one that its comparisons meet."""
        audited = first_audited(self.space, plans)
        return audited, self._compare(lns, audited, _SECOND_LOOK_SHARE * self.space.effort)

    def _compare(self, lns: Lns, audited: Audited, spare_effort: float) -> Chromosome | None:
        """Fill in what its orders save. Returns any cheaper plan that was met."""
        case = self.space.case.making(audited.schedule)
        pinned = [order for order in audited.orders if is_pinned(case, order.call)]
        free = [order for order in audited.orders if order not in pinned]
        audited.comparisons.orders, cheaper = compare_orders(
            lns, audited.plan, free, self._met, spare_effort, self._cores
        )
        if pinned and not self.watch.is_up():  # what these save shows only where the pins do not hold
            space = self._unpinned_space
            unpinned = adopt(space, audited.schedule)
            free_lns = Lns(space, self.options.seed, self.undisrupted_cost, self.watch, lambda plan: None)
            audited.comparisons.orders |= compare_orders(
                free_lns, unpinned, pinned, RunnersUp(space), spare_effort, cores=1
            )[0]
        return cheaper

    def _alternatives(self, others: Alternatives | None, audited: Audited) -> list[Alternative]:
        """With no `others` at all, no strategy had anything to do."""
        if not self.options.alternatives:
            return []
        own = Totals(total=audited.verdict.total, co2_t=audited.verdict.co2_t)
        allowed = self.case.strategies
        undisrupted = self.baselines.undisrupted or own
        alternatives = []
        for name, strategies in alternative_strategies(self.case).items():
            met: Totals | None = own
            if others is not None and strategies != allowed:
                met = totals(self.space, others[strategies]) if strategies in others else None
            alternatives.append(_alternative(name, strategies, met, undisrupted))
        is_cleaner = self.cleanest is not None and self.cleanest.co2_t < own.co2_t - _A_KILOGRAM_T
        cleanest = self.cleanest if is_cleaner else own
        return [*alternatives, _alternative("lowest_co2", allowed, cleanest, undisrupted)]


def _alternative(
    name: str, strategies: frozenset[str], met: Totals | None, undisrupted: Totals
) -> Alternative:
    return Alternative.model_validate(
        {
            "name": name,
            "strategies": [strategy for strategy in STRATEGIES if strategy in strategies],
            "total": met and rounded(met.total),
            "co2_t": met and rounded(met.co2_t, 3),
            "recovery_cost": met and rounded(met.total - undisrupted.total),
        }
    )
