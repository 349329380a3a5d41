"""A plan as actions: the vessels' orders and the cargo moves, each with what it avoids."""

from solver.audit.verdict import Journey, Verdict
from solver.model.plan import Action, ActionType
from solver.report import words
from solver.report.cabotage import cabotage_note
from solver.report.clauses import since
from solver.report.ordering import to_compare
from solver.report.reasons import Reasons
from solver.report.speeds import is_hurried
from solver.rules.cargo import Cargo
from solver.rules.case import Case
from solver.rules.itineraries import ends_short
from solver.rules.legs import Itinerary, own_legs
from solver.search.findings import CargoMove, Comparison, Comparisons

_OTHERWISE = {
    "omit": "Calling there",
    "swap": "Keeping its turn",
    "speed_up": "Not speeding up here",
    "wait": "Omitting the call",
    "hold": "Leaving without that cargo",
    "early": "Keeping to its window",
    "cut": "Finishing the work",
    "longer_stay": "Leaving that cargo to other calls",
    "divert": "Keeping to the usual route",
    "extra_call": "Doing without this call",
}
_INSTEAD = {
    "charter": "The best way with no new charter",
    "reroute": "The best way that uses no other vessel of the fleet",
    "haul": "The best way with no new haulage",
    "leave": "Carrying it",
}
_FARES = {"charter": "hire", "haul": "haulage"}
_MOSTLY = {
    "steaming": "fuel and miles",
    "waiting": "waiting",
    "port_fees": "port fees",
    "late_calls": "late calls",
    "call_changes": "charges for changed calls",
    "late_cargo": "late cargo",
    "handling": "moving cargo to other ships",
    "charter": "charter hire",
    "tolls": "tolls",
    "haulage": "haulage",
    "unserved": "cargo that is not delivered",
}


def explained(
    case: Case,
    verdict: Verdict,
    orders: list[Action],
    comparisons: Comparisons,
    reasons: Reasons | None = None,
) -> list[Action]:
    """The vessels' orders with their comparisons, then the cargo moves, the largest first.

    `case` makes the plan's extra calls. `reasons` may save work.
    """
    actions = []
    for order in orders:
        compared = to_compare(order)
        other = comparisons.orders.get(compared) if compared else None
        if other and other.extra_cost >= 0 and _is_taken_back(verdict, order):
            text = f"{order.text} {_otherwise(case, order)} {_would_cost(case, order, other)}"
            order = order.model_copy(update={"text": text, "saving": round(other.extra_cost, 2)})
        actions.append(order)
    reasons = reasons or Reasons(case, verdict)
    moves = sorted(comparisons.cargo, key=lambda move: (-move.teu, move.cargo))
    return actions + [_cargo_action(case, verdict, reasons, move) for move in moves]


def _is_taken_back(verdict: Verdict, order: Action) -> bool:
    """A speed-up is compared with the usual speed, which says nothing of one that stays below it."""
    return order.type != "speed_up" or (order.call is not None and is_hurried(verdict.made[order.call]))


def _otherwise(case: Case, order: Action) -> str:
    if order.type == "divert" and order.waterway:
        return f"Waiting for {case.waterways[order.waterway].label}"
    if order.type == "hold" and order.cause and order.cause.kind == "delivery_window":
        return "Sending that cargo another way"
    return _OTHERWISE[order.type]


def _dearer(case: Case, amount: float) -> str:
    return f"would cost {words.money(case, amount)} more" if round(amount) else "would cost the same"


def _would_cost(case: Case, order: Action, other: Comparison) -> str:
    if not round(other.extra_cost):
        return f"{_dearer(case, 0)}."
    kind = max(_MOSTLY, key=other.extra.__getitem__)
    mostly, more_teu, more_teu_h = _MOSTLY[kind], other.extra["late_teu"], other.extra["late_teu_h"]
    if kind == "late_cargo" and more_teu_h >= 1:
        mostly += f" ({more_teu_h:,.0f} TEU-hours more"
        mostly += f", and {words.teu(more_teu)} more late)" if more_teu > 0.005 else ")"
    if kind == "steaming" and order.type in ("speed_up", "early", "cut"):
        mostly = "fuel to make up the time elsewhere"
    return f"{_dearer(case, other.extra_cost)}, mostly in {mostly}."


def _kind_of_move(case: Case, cargo: Cargo, legs: Itinerary) -> ActionType:
    if not legs or ends_short(case, cargo, legs):
        return "leave"
    strategies = {leg.strategy for leg in legs if not leg.counts_as_booked(cargo.booking)}
    if "charter" in strategies:
        return "charter"
    return "haul" if "haul" in strategies else "reroute"


def _move_in_words(case: Case, kind: ActionType, move: CargoMove, journey: Journey, why: str) -> str:
    cargo, legs = case.cargoes[move.cargo[0]], journey.legs
    what = f"cargo {words.some(move.cargo)} ({words.teu(move.teu)})"
    price = ""
    if round(move.cost):
        price = f"{'costs' if move.cost > 0 else 'saves'} {words.money(case, move.cost)}"
    if not legs:
        text = f"Leave {what} at {case.ports[cargo.origin].label}{why}."
        return f"{text} That {price}." if price else text
    if kind == "leave":
        port, destination = case.ports[legs[-1].end_port(case)], case.ports[cargo.destination]
        text = f"Land {what} at {port.label}, short of {destination.label}{why}."
        text += f" It goes {words.route(case, legs)}"
        return f"{text}, and leaving it there {price}." if price else f"{text}."
    text = f"Send {what} {words.route(case, legs)}{why}. It lands {words.lateness(journey.late_h)}"
    strategies = {leg.strategy for leg in legs + cargo.booking}
    charges = [name for strategy, name in _FARES.items() if strategy in strategies] + ["handling"]
    return f"{text}, and the move {price} in {words.some(charges)}." if price else f"{text}."


def _cargo_action(case: Case, verdict: Verdict, reasons: Reasons, move: CargoMove) -> Action:
    cargo = case.cargoes[move.cargo[0]]
    journey = verdict.journeys[cargo.id]
    kind = _kind_of_move(case, cargo, journey.legs)
    cause = reasons.for_move(cargo, move.teu)
    text = _move_in_words(case, kind, move, journey, since(case, cause))
    if barred := cabotage_note(reasons.causes, cargo, journey):
        text += f" {barred}"
    saving = move.extra_cost if move.extra_cost is not None and move.extra_cost >= 0 else None
    is_said = move.other == cargo.booking and round(saving or 0.0) == -round(move.cost) != 0
    if saving is not None and not is_said:
        instead = _INSTEAD[kind] if move.other else "Leaving it behind"
        if move.other and ends_short(case, cargo, move.other):
            instead = "Leaving it short"
        if move.other == cargo.booking:
            instead = "Keeping its booking"
        text += f" {instead} {_dearer(case, saving)}."
    elif move.other is None and kind == "charter" and not barred:
        text += " No own vessel can take it."
    given_up = [leg for leg in own_legs(cargo.booking) if leg not in journey.legs]
    return Action(
        type=kind,
        vessel=given_up[0].vessel if given_up else None,
        cargo=cargo.id,
        cargoes=move.cargo,
        text=text,
        cause=cause,
        cost=round(move.cost, 2),
        saving=None if saving is None else round(saving, 2),
    )
