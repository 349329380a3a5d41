"""From a disruption as it is reported to its plan: the one path for the service and the command line."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import chain

from solver.audit.verdict import Verdict
from solver.collector import collector_paused
from solver.errors import Fault, refuse
from solver.model import limits
from solver.model.checks import check_request
from solver.model.decisions import CargoDecision, Decisions, VesselDecision
from solver.model.disruption import Scenario, Withdrawal
from solver.model.end_checks import end_faults
from solver.model.events import Event, VesselDelay, as_announced
from solver.model.options import PIN_KINDS, Options, Pins, Request, with_costs
from solver.model.pin_checks import basis_faults
from solver.model.plan import Plan, Progress
from solver.model.snapshot import Snapshot
from solver.planning.hedged_plans import doubts_dropped
from solver.planning.posed import recover_posed
from solver.planning.sea import AtSea, checked_at_sea, settled_at_sea
from solver.planning.start import Start
from solver.planning.whole import Rest, carried
from solver.prepare.guesses import Guesses
from solver.prepare.roll import roll
from solver.prepare.roll_ends import with_ends_settled
from solver.prepare.roll_events import by_name, merge, news_faults, unspent
from solver.prepare.roll_limits import with_limits_carried
from solver.prepare.roll_pins import live_pins
from solver.prepare.roll_transits import with_hold_ups
from solver.prepare.sea_events import with_waterways_charted
from solver.report.differences import differences, turns_at_sea
from solver.rules.case import Case
from solver.rules.chart import Via
from solver.rules.pins import pin_faults
from solver.rules.schedule import decided_voyage, schedule_of


@dataclass(frozen=True)
class Basis:
    """The plan named by `based_on`, with the request that it was solved on."""

    request: Request
    plan: Plan


@dataclass(frozen=True)
class Problem:
    """What a plan is solved on. The snapshot is in normal form, with the options' costs applied."""

    snapshot: Snapshot
    request: Request
    earlier: Decisions | None = None
    warnings: list[str] = field(default_factory=list)
    courses: dict[str, tuple[str, Via]] = field(default_factory=dict)  # of rolled vessels: call and waterways
    basis: Basis | None = None
    rest: Rest | None = None  # of the basis, if time has passed since
    has_news: bool = True
    start: Start | None = None  # in place of `earlier`, for the search alone

    def solve(
        self,
        *,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        on_verdicts: Callable[[Verdict, Verdict | None], None] | None = None,
        spent_s: float = 0.0,
    ) -> Plan:
        """`on_verdicts` hears how the plan is priced, and how the rest of the earlier one was."""
        started_s = time.monotonic()
        rest = self.rest.priced() if self.rest else None
        plan = recover_posed(
            self.snapshot,
            self.request.events,
            self.request.options,
            on_progress=on_progress,
            should_stop=should_stop,
            on_verdict=(lambda verdict: on_verdicts(verdict, rest)) if on_verdicts else None,
            start=self.start or Start(self.earlier, self.has_news),
            spent_s=spent_s + time.monotonic() - started_s,
        )
        first = 1 if plan.undelivered_teu else 0  # that warning stays on top
        plan.warnings[first:first] = self.warnings
        if turning := turns_at_sea(self.snapshot, self.courses, plan):
            plan.warnings.append(
                f"The miles of vessels that turn at sea are estimated from the routes between ports: "
                f"{_some(turning)}. For surer figures, give their lat and lon in observed."
            )
        plan.sort_warnings()
        if self.earlier is not None:
            plan.differences = differences(self.snapshot, self.earlier, plan)
        if self.basis:
            plan.whole = carried(self.basis.plan, rest, plan)
        return plan


def check_disruption(
    snapshot: Snapshot, scenario: Scenario, inherited: Sequence[Event] | None = None
) -> None:
    """Raise InvalidInput for all that `pose` would refuse, without rolling or solving anything.

    With `based_on`, `snapshot` and `inherited` are the snapshot and events that that plan was solved on.
    """
    refuse(chain(_moment_faults(snapshot, scenario.reported_at), news_faults(scenario.events, inherited)))
    refuse(end_faults(scenario, _moment(snapshot, scenario)))
    if inherited is None:
        refuse(basis_faults(scenario.options.pins))
    snapshot = checked_at_sea(snapshot, scenario)
    now = snapshot.model_copy(update={"as_of": _moment(snapshot, scenario)})
    # A withdrawal's place is held by an event that is always valid, so that faults point at the right entry.
    stand_in = [VesselDelay(type="vessel_delay", vessel=v.id, hours=0) for v in snapshot.vessels[:1]]
    news = [e for item in scenario.events for e in (stand_in if isinstance(item, Withdrawal) else [item])]
    pins = scenario.options.pins
    if not inherited or pins is None:
        check_request(now, news, scenario.options)
    else:  # an inherited event may put a last call out of reach, so that a pin may omit it
        check_request(now, news, scenario.options.model_copy(update={"pins": None}))
        check_request(now, _amended(inherited, scenario), scenario.options)
    if pins and pins.omit_calls and now.as_of == snapshot.as_of:  # later on, only rolling tells who is hit
        case = Case(snapshot, _amended(inherited or [], scenario), scenario.options)
        refuse(pin_faults(case))


@collector_paused()
def pose(
    snapshot: Snapshot,
    scenario: Scenario,
    basis: Basis | None = None,
    *,
    should_stop: Callable[[], bool] | None = None,
) -> Problem:
    """Roll forward to `reported_at` and settle the events. With a basis, `snapshot` is that plan's.

    An uncertain end is taken as announced: see solver.planning.hedging for a plan that doubts it.
    A later `reported_at` with no basis needs the wait plan, so this may raise what `recover` raises.
    """
    check_disruption(snapshot, scenario, basis.request.events if basis else None)
    scenario = scenario.model_copy(update={"events": list(map(as_announced, scenario.events))})
    guesses = Guesses()
    if basis is None:  # the wait plan needs the waterways. An earlier plan was made without them.
        snapshot = with_waterways_charted(snapshot, scenario.events, guesses)
    rolled = _rolled(snapshot, scenario, basis, guesses, should_stop)
    at_sea = AtSea(rolled.snapshot, rolled.request.events, rolled.earlier)
    posed, events, earlier = settled_at_sea(
        at_sea, scenario, snapshot, basis.plan if basis else None, guesses
    )
    request = Request(events=with_hold_ups(posed, events), options=rolled.request.options)
    is_recharted = posed.waterways != rolled.snapshot.waterways  # then the ways are from the sea lanes
    courses = {} if is_recharted else rolled.courses
    return replace(
        rolled,
        snapshot=posed,
        request=request,
        earlier=earlier,
        warnings=[
            *(doubts_dropped(scenario, basis.plan) if basis else []),
            *rolled.warnings,
            *guesses.lines(),
        ],
        courses=courses,
        has_news=rolled.has_news or posed is not rolled.snapshot or bool(scenario.observed),
    )


def _rolled(
    snapshot: Snapshot,
    scenario: Scenario,
    basis: Basis | None,
    guesses: Guesses,
    should_stop: Callable[[], bool] | None,
) -> Problem:
    moment, options = _moment(snapshot, scenario), scenario.options
    if moment == snapshot.as_of:
        events = _amended(basis.request.events if basis else [], scenario)
        earlier = decisions_in(basis.plan) if basis else None
        has_news = basis is None or events != basis.request.events or _asks_anew(snapshot, options, basis)
        return replace(_problem(snapshot, events, options, earlier, basis), has_news=has_news)
    followed = basis or _wait_plan(snapshot, scenario, should_stop)
    case = Case(snapshot, followed.request.events, followed.request.options)
    schedule = schedule_of(followed.plan, case.clock)
    schedule.itineraries = {name: schedule.legs_of(cargo) for name, cargo in case.cargoes.items()}
    rolled = roll(case, schedule, moment)
    inherited = unspent(case, case.clock.hours(moment)) if basis else {}
    events = merge(inherited, scenario.events)
    carried_on = with_limits_carried(case, schedule, rolled.snapshot)
    old_events = list(inherited.values())
    now = with_ends_settled(carried_on, rolled.voyages, old_events, events, guesses)
    courses = {name: (visits[0].call, visits[0].via) for name, visits in rolled.voyages.items()}
    if basis is None:
        return replace(_problem(now, events, options, None, None), courses=courses)
    earlier = Decisions(vessels=[decided_voyage(case.clock, *voyage) for voyage in rolled.voyages.items()])
    quiet = now
    if events != old_events:
        quiet = with_ends_settled(carried_on, rolled.voyages, old_events, old_events, Guesses())
    return replace(
        _problem(now, events, options, earlier, basis),
        courses=courses,
        rest=Rest(quiet, with_hold_ups(quiet, _of_those_sailing(quiet, old_events)), earlier),
        has_news=events != old_events or _asks_anew(now, options, basis),
    )


def _asks_anew(snapshot: Snapshot, options: Options, basis: Basis) -> bool:
    """Whether the options call for a search, even where the events are as they were."""
    before = basis.request.options
    was_searched = before.method == "hea" and basis.plan.search.stopped_by != "cancelled"
    has_new_prices = with_costs(snapshot, options).costs != snapshot.costs
    has_more_strategies = not set(options.strategies) <= set(before.strategies)
    standing, _ = live_pins(snapshot, before.pins or Pins())
    pins = options.pins or Pins()
    has_fewer_pins = any(
        pin not in getattr(pins, kind) for kind in PIN_KINDS for pin in getattr(standing, kind)
    )
    has_other_aim = options.min_saving is not None or options.pick is not None
    return not was_searched or has_new_prices or has_more_strategies or has_fewer_pins or has_other_aim


def _moment(snapshot: Snapshot, scenario: Scenario) -> datetime:
    """In the snapshot's offset, so that one plan's times read like the next one's."""
    return (scenario.reported_at or snapshot.as_of).astimezone(snapshot.as_of.tzinfo)


def _moment_faults(snapshot: Snapshot, reported_at: datetime | None) -> Iterator[Fault]:
    if reported_at is None:
        return
    stated, as_of = f"The request: reported_at is {reported_at.isoformat()}", snapshot.as_of.isoformat()
    if reported_at < snapshot.as_of:
        yield Fault(
            "/reported_at",
            f"{stated}, before the moment that it starts from ({as_of}). The past never changes: give a "
            "later time, or start from an earlier snapshot or plan.",
        )
    elif reported_at - snapshot.as_of > timedelta(days=limits.HORIZON_DAYS):
        yield Fault(
            "/reported_at",
            f"{stated}, beyond the horizon's limit of {limits.HORIZON_DAYS} days from as_of ({as_of}). "
            "Check the year, or post a newer snapshot.",
        )


def _amended(inherited: Sequence[Event], scenario: Scenario) -> list[Event]:
    return merge(by_name(inherited), scenario.events)


def _wait_plan(snapshot: Snapshot, scenario: Scenario, should_stop: Callable[[], bool] | None) -> Basis:
    """What the fleet has done with no plan to follow. News of a vessel counts only from reported_at."""
    events = [news for news in scenario.events if not isinstance(news, Withdrawal) and news.period]
    options = scenario.options.model_copy(update={"method": "wait", "pins": None, "alternatives": False})
    plan = recover_posed(snapshot, events, options, should_stop=should_stop)
    return Basis(Request(events=events, options=options), plan)


def decisions_in(plan: Plan) -> Decisions:
    return Decisions(
        vessels=[VesselDecision.model_validate(voyage.model_dump()) for voyage in plan.vessels],
        cargo=[CargoDecision.model_validate(cargo.model_dump()) for cargo in plan.cargo if cargo.moved],
    )


def _problem(
    snapshot: Snapshot, events: list[Event], options: Options, earlier: Decisions | None, basis: Basis | None
) -> Problem:
    """Leaves out what time has overtaken, since a client can't know that before it asks."""
    warnings = [] if snapshot.vessels else ["No vessel has a call left to make. Check reported_at."]
    live_events = _of_those_sailing(snapshot, events)
    if done := sorted({event.subject.id for event in events if event not in live_events}):
        warnings.append(f"Events are dropped for vessels that have made their last call: {_some(done)}.")
    if options.pins is not None:
        pins, lapsed = live_pins(snapshot, options.pins)
        options = options.model_copy(update={"pins": pins})
        if lapsed:
            warnings.append(f"Pins are dropped for what is already done or under way: {_some(lapsed)}.")
    elif basis and basis.request.options.pins is not None:
        warnings.append("The earlier plan's pins are not inherited. To keep them, give options.pins again.")
    request = Request(events=live_events, options=options)
    return Problem(with_costs(snapshot, options), request, earlier, warnings, basis=basis)


def _of_those_sailing(snapshot: Snapshot, events: list[Event]) -> list[Event]:
    sailing = {vessel.id for vessel in snapshot.vessels}
    return [event for event in events if event.subject.kind != "vessel" or event.subject.id in sailing]


def _some(ids: list[str]) -> str:
    return ", ".join(ids[:5]) + (f" and {len(ids) - 5:,} more" if len(ids) > 5 else "")
