"""Decisions that someone else took, put into the tables."""

import math
from collections.abc import Sequence

from solver.audit.case import Case
from solver.audit.schedule import Hire, Itinerary, Visit
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_rotation
from solver.model.decisions import CallDecision, Decisions, VesselDecision
from solver.search.workspace import Rotation, Workspace

_GIVEN = ("given_arrive_h", "given_berth_h", "given_depart_h")


def decided_rotations(space: Workspace, decisions: Decisions) -> dict[int, Rotation]:
    """The rotations that break no rule, by ship."""
    rotations = {}
    for vessel in decisions.vessels:
        calls, verdict = [call.id for call in vessel.calls], Verdict()
        audit_rotation(space.case, space.case.ships[vessel.id], calls, verdict)
        if not verdict.broken:
            rotations[space.ship_number[vessel.id]] = tuple(space.call_number[call] for call in calls)
    return rotations


def given_hours(case: Case, call: CallDecision) -> list[float]:
    """Arrival, berth and departure; NaN where left out."""
    return [
        case.clock.hours(time) if time else math.nan for time in (call.arrival, call.berth, call.departure)
    ]


def with_given_times(case: Case, vessel: VesselDecision) -> list[Visit] | None:
    """None unless every time is given."""
    visits = [Visit(call.id, *given_hours(case, call)) for call in vessel.calls]
    return None if any(math.isnan(hours) for visit in visits for hours in visit[1:]) else visits


def give_times(space: Workspace, vessels: Sequence[VesselDecision]) -> None:
    """Hold the search to these times."""
    calls, ships = space.tables.calls, space.tables.ships
    for vessel in vessels:
        ships[space.ship_number[vessel.id]]["fixed"] = with_given_times(space.case, vessel) is not None
        for call in vessel.calls:
            for name, hours in zip(_GIVEN, given_hours(space.case, call), strict=True):
                calls[space.call_number[call.id]][name] = hours


def can_be_priced(case: Case, cargo: str, legs: Itinerary) -> bool:
    """Whether the kernels can take these legs. The audit has the last word on them either way."""
    lot = case.lots[cargo]
    if not legs:
        return case.costs.unserved_per_teu is not None
    return all(
        case.charter is not None and leg in case.lanes
        if isinstance(leg, Hire)
        else all(case.stops[call].vessel == leg.vessel for call in leg[1:] if call)
        and (leg.load is not None or (i == 0 and lot.aboard))
        for i, leg in enumerate(legs)
    )
