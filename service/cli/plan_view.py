"""A plan, as a duty planner reads it: what it comes to, the decisions, the vessels, then the figures."""

import re
from collections.abc import Sequence

from rich.console import Console

from service.cli.calls_view import CallsView, clock_time
from service.cli.costs_view import show_costs, summary
from service.cli.decisions_view import show_decisions
from service.cli.hedge_view import show_hedge
from service.cli.page import Page
from service.cli.terminal import count
from solver.model.events import Event
from solver.model.options import Options
from solver.model.plan import Plan, Search
from solver.model.snapshot import Snapshot
from solver.model.warnings import is_routine, unmarked
from solver.rules.network import Network

_UNDELIVERED = re.compile(r"[\d,.]+ TEU will not be delivered")  # how the plan's own warning begins
_STOPPED = {
    "stall": "it had stopped improving",
    "no_move": "there was nothing to change",
    "max_generations": "it reached max_generations",
    "time_limit": "it reached the time limit",
    "cancelled": "it was cancelled",
    "method": "the method was to wait",
}


def show_plan(
    out: Console, snapshot: Snapshot, events: Sequence[Event], plan: Plan, everything: bool = False
) -> None:
    page, network, as_of = Page(out, everything=everything), Network(snapshot, Options()), snapshot.as_of
    page.say(f"{snapshot.name}, as of {as_of:%Y-%m-%d %H:%M}. Times are UTC{as_of.isoformat()[-6:]}.", "bold")
    page.lines([_event(network, event) for event in events], "event")
    out.print()
    undelivered = _undelivered(plan)
    if undelivered:
        page.say(undelivered, "bold red")
    page.say(summary(plan), "bold")
    if plan.hedge:
        show_hedge(page, network, plan.hedge)
    show_decisions(page, plan)
    _section(page, "Pinned", plan.pinned, "pin")
    _section(page, "Changes from the earlier plan", [one.text for one in plan.differences], "change")
    CallsView(page, network, plan).show()
    show_costs(page, plan, is_under_waterway_event=any(event.subject.kind == "waterway" for event in events))
    warnings = [text for text in plan.warnings if text != undelivered and not is_routine(text)]
    _section(page, "Warnings", warnings, "warning")
    _section(page, "Routine notes", list(map(unmarked, plan.routine_warnings)), "note")
    out.print()
    page.say(_search(plan.search), "dim")


def _section(page: Page, heading: str, lines: Sequence[str], noun: str) -> None:
    if lines:
        page.heading(heading)
        page.lines(lines, noun)


def _event(network: Network, event: Event) -> str:
    kind, name = event.subject
    subject = f"Vessel {name}" if kind == "vessel" else network.label(event.subject)
    if event.period is None:
        return f"{subject} {event.effect}."
    start, end = clock_time(network, event.period.start), clock_time(network, event.period.end)
    return f"{subject} {event.effect} from {start} to {end}."


def _undelivered(plan: Plan) -> str | None:
    """The plan's own warning, where it has one."""
    teu = sum(cargo.teu for cargo in plan.cargo if cargo.delivered is None)
    if not teu:
        return None
    return next(filter(_UNDELIVERED.match, plan.warnings), f"{teu:,.0f} TEU will not be delivered.")


def _search(search: Search) -> str:
    why = _STOPPED.get(search.stopped_by, search.stopped_by)
    return (
        f"The search ran {count(search.generations, 'generation')} in {search.elapsed_s:.1f} s with seed "
        f"{search.seed} on {count(search.threads, 'core')}, and stopped because {why}."
    )
