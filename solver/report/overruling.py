"""The pins with which a planner holds a re-plan to a decision, or rules it out."""

from collections.abc import Sequence

from solver.model import limits
from solver.model.options import PIN_KINDS, Bar, Pins, VesselStrategy
from solver.model.plan import Action, Decision
from solver.rules.case import Case
from solver.rules.pins import why_not_omitted

# The strategy without which a vessel gets no such order.
_STRATEGIES: dict[str, VesselStrategy] = {
    "speed_up": "speed",
    "swap": "swap",
    "early": "early",
    "cut": "cut",
    "divert": "divert",
    "extra_call": "extra_call",
}


def choices_of(decision: Decision, actions: Sequence[Action]) -> list[Action]:
    """The actions that are the choice itself, and do not merely follow from it."""
    return [actions[index] for index in decision.choices or decision.actions[:1]]


def with_pins(case: Case, actions: Sequence[Action], decision: Decision) -> Decision:
    choices = choices_of(decision, actions)
    keep = [_keep(choice) for choice in choices]
    dont = [pins for choice in choices if (pins := _dont(case, choice))]
    return decision.model_copy(update={"keep": _within_limits(keep), "dont": _within_limits(dont)})


def joined(several: Sequence[Pins]) -> Pins:
    """Each pin once."""
    lists = {kind: [pin for pins in several for pin in getattr(pins, kind)] for kind in PIN_KINDS}
    bars = {(bar.vessel, bar.strategy): bar for bar in lists.pop("bars")}
    once = {kind: list(dict.fromkeys(names)) for kind, names in lists.items()}
    return Pins().model_copy(update={**once, "bars": list(bars.values())})


def _within_limits(several: Sequence[Pins]) -> Pins | None:
    pins = joined(several)
    is_too_long = any(len(getattr(pins, kind)) > limits.PINS for kind in PIN_KINDS)
    return None if pins.is_empty or is_too_long else pins


def _keep(choice: Action) -> Pins:
    if choice.call is None or choice.vessel is None:
        return Pins().model_copy(update={"keep_moves": choice.cargoes})
    if choice.type == "omit":
        return Pins(omit_calls=[choice.call])
    held_for = choice.cargoes if choice.type == "hold" else []
    return Pins(keep_orders=[choice.vessel]).model_copy(update={"keep_moves": held_for})


def _dont(case: Case, choice: Action) -> Pins | None:
    if choice.call is None or choice.vessel is None:
        booked = [name for name in choice.cargoes if case.cargoes[name].booking]
        return Pins().model_copy(update={"keep_cargo": booked})
    if choice.type == "omit":
        return Pins(make_calls=[choice.call])
    if choice.type in _STRATEGIES:
        return Pins(bars=[Bar(vessel=choice.vessel, strategy=_STRATEGIES[choice.type])])
    if choice.vessel not in case.hit:
        return Pins(on_time=[choice.vessel])
    if choice.type == "wait" and choice.waterway is None and _may_omit(case, choice.call):
        return Pins(omit_calls=[choice.call])
    return None


def _may_omit(case: Case, name: str) -> bool:
    call = case.calls[name]
    if call.is_extra or not case.may_use(call.vessel, "omit"):
        return False
    return why_not_omitted(case, name, {name, *case.pins.omit_calls}) is None
