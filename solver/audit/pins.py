"""Pins that no plan could keep, because of who is hit or which distances are known."""

from collections.abc import Iterator

from solver.audit.case import Case
from solver.errors import Fault


def pin_faults(case: Case) -> Iterator[Fault]:
    for i, call in enumerate(case.pins.omit_calls):
        ship = case.ships[case.stops[call].vessel]
        made = [stop for stop in ship.stops if stop.id not in case.pins.omit_calls]
        if ship.id not in case.hit:
            why = "is not hit by these events, so it keeps its rotation. Drop the pin"
        elif any(case.passage_nmi(a, b) is None for a, b in zip([None, *made], made, strict=False)):
            why = "has no distance for the passage that would replace it. Add that distance"
        else:
            continue
        yield Fault(
            f"/options/pins/omit_calls/{i}",
            f"Pins: call {call} is to be omitted, but vessel {ship.id} {why}.",
        )
