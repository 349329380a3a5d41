"""The options for a plan that is asked for beside another: with a decision settled, or an alternative."""

from typing import Literal

from solver.errors import Fault, InvalidInput
from solver.model.options import Options, Pins
from solver.model.parse import show
from solver.model.plan import Decision, Plan
from solver.report.overruling import choices_of, joined

Verdict = Literal["keep", "dont"]


def overruled(options: Options, plan: Plan, decision_id: str, verdict: Verdict) -> Options:
    """The plan's own options with the decision pinned, for a re-plan that is based on the plan."""
    decision = next((each for each in plan.decisions if each.id == decision_id), None)
    if decision is None:
        detail = f"The plan has no decision {show(decision_id)}. Take an id from its result's decisions."
        raise InvalidInput([Fault("/decision", detail)])
    pins = decision.keep if verdict == "keep" else decision.dont
    if pins is None:
        detail = (
            f"Decision {decision.id} can't be pinned as {show(verdict)}, since the events leave no choice."
        )
        raise InvalidInput([Fault("/verdict", f"{detail} Overrule another decision, or change the events.")])
    standing = options.pins or Pins()
    if verdict == "dont":
        standing = _without(standing, _contrary_to(plan, decision))
    return options.model_copy(update={"pins": joined([standing, pins]), "method": "hea", "pick": None})


def for_alternative(options: Options, plan: Plan, name: str) -> Options:
    """The options under which the plan's own request gives one of its alternatives."""
    alternative = next((each for each in plan.alternatives if each.name == name), None)
    if alternative is None:
        detail = f"The plan has no alternative {show(name)}. Take a name from its result's alternatives."
        raise InvalidInput([Fault("/name", detail)])
    if name == "lowest_co2":  # it was met on the way, so the same search must be run again
        threads = options.threads or plan.search.threads
        return options.model_copy(update={"pick": "lowest_co2", "threads": threads})
    pins = options.pins
    if pins and "omit" not in alternative.strategies:
        pins = pins.model_copy(update={"omit_calls": []})
    changes = {"strategies": alternative.strategies, "pins": pins, "pick": None, "alternatives": False}
    return options.model_copy(update=changes)


def _contrary_to(plan: Plan, decision: Decision) -> dict[str, set[str]]:
    """The pins that would hold the decision in place, by kind. The later word counts."""
    actions = [plan.actions[index] for index in decision.actions]
    choices = choices_of(decision, plan.actions)
    dont = decision.dont or Pins()
    return {
        "omit_calls": set(dont.make_calls),
        "make_calls": set(dont.omit_calls),
        "keep_orders": {choice.vessel for choice in choices if choice.vessel and choice.call},
        "keep_moves": {name for action in actions for name in action.cargoes},
    }


def _without(pins: Pins, dropped: dict[str, set[str]]) -> Pins:
    kept = {kind: [name for name in getattr(pins, kind) if name not in dropped[kind]] for kind in dropped}
    return pins.model_copy(update=kept)
