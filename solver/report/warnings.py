"""What a user should know about a snapshot or a plan, short of an error."""

from collections.abc import Iterator

from solver.audit.case import Case
from solver.audit.verdict import Verdict
from solver.model.events import Event, PortClosure, PortEvent, VesselDelay
from solver.model.options import Options
from solver.model.snapshot import Snapshot
from solver.report import words


def schedule_warnings(snapshot: Snapshot) -> list[str]:
    """The ways in which the published schedule can't be kept, one line a kind."""
    case = Case(snapshot, [], Options())
    rushed = [
        f"{stop.id} ({f'needs {speed_kn:,.1f} kn' if speed_kn < 1e4 else 'no time to get there'})"
        for stop in case.stops.values()
        if case.too_far(stop) and (speed_kn := case.published_speed_kn(stop))
    ]
    kinds = {
        "The vessel can't reach these calls at their published times": rushed,
        "These vessels are overbooked": sorted(case.overbooked),
        "These bookings fail even with every vessel on time (a ready time, a connection or deliver_from)": [
            name for name, lot in case.lots.items() if lot.booking and case.booking_fails(lot)
        ],
    }
    return [
        f"{kind}: {words.some(names, 5)}. Every plan will mend that."
        for kind, names in kinds.items()
        if names
    ]


def plan_warnings(case: Case, verdict: Verdict, recovery_cost: float, troubled_anyway: bool) -> list[str]:
    idle = sorted(_name(case, event) for event in case.events if not _touches(case, verdict, event))
    warnings = [
        f"{name} touches no call or cargo, so it changes nothing. Check its details." for name in idle
    ]
    if recovery_cost <= -0.5:
        why = (
            "the snapshot is off schedule already, and that baseline only waits. Judge the plan by its total "
            "and by its saving against waiting."
            if troubled_anyway
            else "breaking the published schedule pays by itself. Check that the penalties for late and "
            "changed calls and cargo are high enough."
        )
        warnings.append(
            f"This plan costs {words.money(case, recovery_cost)} less than the undisrupted one: {why}"
        )
    return warnings


def _name(case: Case, event: Event) -> str:
    subject = (
        case.harbours[event.port].label if isinstance(event, PortEvent) else words.vessel(case, event.vessel)
    )
    return f"The {event.type} of {subject}" + (f" ({event.id})" if event.id else "")


def _touches(case: Case, verdict: Verdict, event: Event) -> bool:
    if not isinstance(event, PortEvent):
        return isinstance(event, VesselDelay) or event.vessel in case.hit
    start_h, end_h = case.clock.hours(event.start), case.clock.hours(event.end)
    if isinstance(event, PortClosure):
        end_h += case.ports[event.port].backlog_factor * (end_h - start_h)
    return any(
        start_h <= to_h and from_h <= end_h for from_h, to_h in _times_in_port(case, verdict, event.port)
    )


def _times_in_port(case: Case, verdict: Verdict, port: str) -> Iterator[tuple[float, float]]:
    for name in case.hit:
        for stop in (stop for stop in case.ships[name].stops if stop.port == port):
            yield stop.eta_h, stop.etd_h
    for burn in verdict.burns:
        if burn.kind == "call" and burn.to_port == port and burn.call:
            if verdict.made[burn.call].late_h > 0:
                yield burn.start_h, burn.end_h
        elif burn.kind == "charter" and port in (burn.from_port, burn.to_port):
            yield burn.start_h, burn.end_h
