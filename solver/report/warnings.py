"""What a user should know about a snapshot or a plan, short of an error."""

from collections.abc import Collection, Iterable, Iterator

from solver.audit.verdict import Verdict
from solver.model.events import Event, PortEvent, VesselEvent, WaterwayEvent
from solver.model.options import Options
from solver.model.snapshot import Snapshot
from solver.report import words
from solver.report.limits import limit_warnings
from solver.report.substitutes import long_waits
from solver.report.unreachable import unreachable_calls
from solver.rules.case import Case
from solver.rules.events import span_h
from solver.rules.itineraries import booking_fails, ends_short
from solver.rules.passages import published_passage
from solver.rules.waterways import Transit, sail
from solver.search.findings import Baselines

_LEAST_GAIN = 0.5  # less would read as a saving of 0
_TOUCHES_NOTHING = "touches no"
_UNFINISHED = (
    "ended the search in its first stage, so a much cheaper plan may exist. Raise options.time_limit_s."
)


def schedule_warnings(
    snapshot: Snapshot, estimated: Collection[tuple[str, str]] = (), *, has_guessed_zones: bool = False
) -> list[str]:
    """The ways in which the published schedule can't be kept, one line a kind.

    `estimated` and `has_guessed_zones` say what we guessed ourselves, which is doubted first.
    """
    case = Case(snapshot, [], Options())
    short = {name for name, cargo in case.cargoes.items() if ends_short(case, cargo, cargo.booking)}
    kinds = {
        "These vessels are overbooked": sorted(case.overbooked),
        "These bookings fail even with every vessel on time (a ready time, a connection or deliver_from)": [
            name for name, cargo in case.cargoes.items() if name not in short and booking_fails(case, cargo)
        ],
    }
    warnings = list(unreachable_calls(case, estimated, has_guessed_zones=has_guessed_zones))
    warnings += [
        f"{kind}: {words.some(names, 5)}. Check them. As it stands, plans will move or leave some cargo."
        for kind, names in kinds.items()
        if names
    ]
    if short:
        warnings.append(
            f"These bookings end short of their destination: {words.some(sorted(short), 5)}. "
            "A plan takes them further wherever that is cheaper than leaving them."
        )
    return warnings


def plan_warnings(case: Case, verdict: Verdict, baselines: Baselines, recovery_cost: float) -> list[str]:
    warnings = _undelivered(case, verdict)
    warnings += [
        f"There is no {name} baseline, since some cargo can't be carried without changes to the "
        "rotations or speeds. It shows this plan's own figures."
        for name, totals in (("undisrupted", baselines.undisrupted), ("wait", baselines.wait))
        if totals is None
    ]
    warnings += sorted(filter(None, (_idle_event(case, verdict, event) for event in case.events)))
    if recovery_cost <= -_LEAST_GAIN:
        why = (
            "the snapshot is off schedule already, and that baseline only waits. Judge the plan by its total "
            "and by its saving against waiting."
            if baselines.troubled_anyway
            else "breaking the published schedule pays by itself. Check that the penalties for late and "
            "changed calls and cargo are high enough."
        )
        warnings.append(
            f"This plan costs {words.money(case, recovery_cost)} less than the undisrupted one: {why}"
        )
    return warnings + long_waits(case, verdict) + limit_warnings(case, verdict)


def _undelivered(case: Case, verdict: Verdict) -> list[str]:
    left = {name: journey for name, journey in verdict.journeys.items() if journey.delivered_h is None}
    if not left:
        return []
    behind_teu = sum(case.cargoes[name].teu for name, journey in left.items() if not journey.legs)
    short_teu = sum(case.cargoes[name].teu for name, journey in left.items() if journey.legs)
    fates = {"left at the origin": behind_teu, "landed short of the destination": short_teu}
    parts = " and ".join(f"{words.teu(teu)} {fate}" for fate, teu in fates.items() if teu)
    largest_first = sorted(left, key=lambda name: -case.cargoes[name].teu)
    return [
        f"{words.teu(behind_teu + short_teu)} will not be delivered: {parts}. No way was found inside the "
        f"horizon that costs less than leaving it. This is cargo {words.some(largest_first)}."
    ]


LOST_CORE = (
    "The search lost one of its cores, because a process could not be started or ended early. "
    "The plan is valid, but another run may find a different one."
)


def unfinished_search(time_limit_s: float) -> str:
    return f"The limit of {time_limit_s:g} s {_UNFINISHED}"


def for_a_hedge(warnings: Iterable[str], time_limit_s: float, *, any_end_hits: bool) -> list[str]:
    """A trial's warnings, as they hold for the whole hedge, which has another time limit and more ends."""
    kept = [warning for warning in warnings if not (any_end_hits and _TOUCHES_NOTHING in warning)]
    return [unfinished_search(time_limit_s) if one.endswith(_UNFINISHED) else one for one in kept]


def _name(case: Case, event: Event) -> str:
    return f"The {event.type} of {case.label(event.subject)}" + (f" ({event.id})" if event.id else "")


def _idle_event(case: Case, verdict: Verdict, event: Event) -> str | None:
    """The warning, for an event that touches nothing."""
    match event:
        case PortEvent():
            touches = _overlaps(span_h(event, case), _times_in_port(case, verdict, event.port))
        case VesselEvent():
            touches = event.vessel in case.hit
        case WaterwayEvent():
            why = _why_untouched(case, verdict, event)
            return why and f"{_name(case, event)} {_TOUCHES_NOTHING} passage: {why}."
    text = f"{_name(case, event)} {_TOUCHES_NOTHING} call or cargo, so it changes nothing. Check its details."
    return None if touches else text


def _overlaps(times_h: tuple[float, float], others_h: Iterable[tuple[float, float]]) -> bool:
    start_h, end_h = times_h
    return any(start_h <= to_h and from_h <= end_h for from_h, to_h in others_h)


def _why_untouched(case: Case, verdict: Verdict, event: WaterwayEvent) -> str | None:
    start_h, end_h = span_h(event, case)
    times_h = list(_times_in_waterway(case, verdict, event.waterway))
    if _overlaps((start_h, end_h), times_h) or (
        end_h > 0 and _is_on_a_charter(case, verdict, event.waterway)
    ):
        return None
    if times_h:
        first_h, last_h = min(times_h)[0], max(to_h for _, to_h in times_h)
        return (
            f"vessels pass there from {words.when(case, first_h)} to {words.when(case, last_h)}, but none "
            "while it lasts. Check its start and end"
        )
    return "no vessel's route passes there. Check the waterway, and the via of the calls and distances"


def _times_in_waterway(case: Case, verdict: Verdict, waterway: str) -> Iterator[tuple[float, float]]:
    """As published, as planned, and as they would be without the plan's diversions and changes of speed."""
    transits: list[Transit] = []
    for call in case.published_calls.values():
        passage = published_passage(case, call)
        if waterway in passage.route.via:
            speed_kn = max(passage.published_speed_kn, passage.slowest_kn)
            transits += sail(case, passage.route, passage.published_start_h, speed_kn, passage.queued_h)[0]
    for made in verdict.made.values():
        passage = made.passage
        transits += made.visit.transits
        if passage.usual and waterway in passage.usual.via:
            start_h = made.stretches[0].start_h
            transits += sail(case, passage.usual, start_h, passage.unhurried_kn, passage.queued_h)[0]
    return ((one.arrival_h, one.exit_h) for one in transits if one.waterway == waterway)


def _is_on_a_charter(case: Case, verdict: Verdict, waterway: str) -> bool:
    """A charter keeps away from a waterway under any event, whenever it sails."""
    pairs = {(burn.from_port, burn.to_port) for burn in verdict.burns if burn.kind == "charter"}
    return any(waterway in case.chart.routes(origin, to)[0].via for origin, to in pairs if origin)


def _times_in_port(case: Case, verdict: Verdict, port: str) -> Iterator[tuple[float, float]]:
    for name in case.hit:
        for call in case.vessels[name].calls:
            if call.port == port:
                yield call.eta_h, call.etd_h
    for burn in verdict.burns:
        if burn.kind == "call" and burn.to_port == port and burn.call:
            if verdict.made[burn.call].late_h > 0 or case.calls[burn.call].is_extra:
                yield burn.start_h, burn.end_h
        elif burn.kind == "charter" and port in (burn.from_port, burn.to_port):
            yield burn.start_h, burn.end_h
