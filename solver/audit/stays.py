"""Checks the times of a stay: at a berth, or in a waterway."""

from typing import NamedTuple

from solver.rules.case import Case
from solver.rules.ports import Port, Waterway
from solver.rules.tolerances import ROUNDING_H

# A slowdown magnifies the rounding of a berth time. Beyond this, the difference is a closure's doing.
_MOST_MAGNIFIED_H = 0.1


class Stay(NamedTuple):
    ready_h: float  # when the vessel has arrived, queued and reached its bound
    bound_h: float
    start_h: float
    end_h: float
    work_h: float


class _Wording(NamedTuple):
    too_soon: str
    closed: str
    wrong_end: str


_AT_BERTH = _Wording(
    "it berths at {start}, before it has arrived, queued and reached its window. Berth at {opens} or later.",
    "it berths while {place} is closed. Berth at {opens} or later.",
    "it departs at {end}, but its work ends at {due}. Depart then, or berth at another time.",
)
_IN_WATERWAY = _Wording(
    "it enters {place} at {start}, before it has arrived and queued. Enter at {opens} or later.",
    "it enters {place} while that is closed. Enter at {opens} or later.",
    "it exits {place} at {end}, but its transit ends at {due}. Exit then, or enter at another time.",
)


def stay_fault(case: Case, place: Port | Waterway, stay: Stay) -> str | None:
    wording = _AT_BERTH if isinstance(place, Port) else _IN_WATERWAY
    start_h = max(stay.start_h, stay.ready_h)
    opens_h = place.opens_h(start_h)
    if stay.start_h < stay.ready_h - ROUNDING_H:
        fault = wording.too_soon
    elif opens_h > start_h + ROUNDING_H:
        fault = wording.closed
    elif not _ends_as_stated(place, stay, start_h):
        fault = wording.wrong_end
    else:
        return None
    return fault.format(
        place=place.label,
        start=at(case, stay.start_h),
        opens=at(case, opens_h),
        end=at(case, stay.end_h),
        due=at(case, place.work_ends_h(start_h, stay.work_h)),
    )


def _ends_as_stated(place: Port | Waterway, stay: Stay, start_h: float) -> bool:
    """The true start lies within rounding of the stated one."""
    if abs(stay.end_h - place.work_ends_h(start_h, stay.work_h)) <= ROUNDING_H:
        return True
    soonest_h = place.work_ends_h(max(start_h - ROUNDING_H, stay.bound_h), stay.work_h)
    latest_h = place.work_ends_h(start_h + ROUNDING_H, stay.work_h)
    is_between = soonest_h <= stay.end_h <= latest_h < soonest_h + _MOST_MAGNIFIED_H
    return is_between or min(abs(stay.end_h - soonest_h), abs(stay.end_h - latest_h)) <= ROUNDING_H


def at(case: Case, hours: float) -> str:
    return case.clock.time(hours).isoformat()
