"""A hedged plan and its follow-on plans as ordinary ones, from which other plans start."""

from solver.model.disruption import Disruption, Scenario
from solver.model.options import Options, Request
from solver.model.plan import Plan
from solver.report import words


def as_asked(request: Request, asked: Options) -> Request:
    """A trial's request with the limits of the whole hedge, since an overrule takes its options from it."""
    limits = {name: getattr(asked, name) for name in ("time_limit_s", "max_generations", "threads")}
    return request.model_copy(update={"options": request.options.model_copy(update=limits)})


def as_follow_on(plan: Plan, hedged: Plan) -> Plan:
    """A trial that the hedge's time limit stopped was not cancelled."""
    if plan.search.stopped_by != "cancelled" or hedged.search.stopped_by == "cancelled":
        return plan
    return plan.model_copy(update={"search": plan.search.model_copy(update={"stopped_by": "time_limit"})})


def still_in_doubt(disruption: Disruption, basis: Plan) -> Disruption:
    """For a re-plan with no news, at the moment of its basis: if that was hedged, so is this."""
    if basis.hedge is None:
        return disruption
    return disruption.model_copy(update={"events": basis.hedge.events, "known_at": basis.hedge.known_at})


def doubts_dropped(scenario: Scenario, basis: Plan) -> list[str]:
    """The warnings for an update of a hedged plan that says nothing of an uncertain event."""
    hedge = basis.hedge
    if hedge is None or len(hedge.outcomes) == 1:
        return []
    told_of = {news.id for news in scenario.events}
    silent_on = [event.id for event in hedge.events if event.id not in told_of]
    return [
        f"Event {name} is taken to end on {words.moment(hedge.planned_end)} for sure, since the earlier plan "
        "counted on that. Send it again by this id, with its true end or with possible_ends."
        for name in silent_on
    ]
