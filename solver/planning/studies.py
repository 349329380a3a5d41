"""Expands a study into ordinary requests, and gathers their plans into its results."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import product
from statistics import fmean
from typing import Any, TypeVar, get_args

from solver.errors import Fault, InvalidInput, refuse
from solver.model import limits
from solver.model.base import Record
from solver.model.disruption import Disruption, News, Scenario
from solver.model.end_checks import refused_ends
from solver.model.events import Event, PortClosure, PortCongestion, WaterwayClosure, WaterwayCongestion
from solver.model.options import CostOverrides
from solver.model.parse import nearest, show
from solver.model.plan import ActionType, Plan
from solver.model.references import unknown
from solver.model.snapshot import Snapshot
from solver.model.studies import MAX_PLANS, Fragility, Study, StudyFigures, StudyPoint, StudyResults, StudyRow
from solver.planning.break_even import break_evens
from solver.planning.replanning import check_disruption

R = TypeVar("R", bound=Record)

_META_BYTES_COPIED = 10_000


def expand(
    snapshot: Snapshot, study: Study, inherited: Sequence[Event] | None = None, max_plans: int = MAX_PLANS
) -> list[tuple[StudyPoint, Disruption]]:
    """The study's requests, each checked, or InvalidInput. The arguments are those of check_disruption."""
    refuse(refused_ends(study, "A study"))
    check_disruption(snapshot, study, inherited)
    axes = _axes(snapshot, study)
    refuse(_sweep_faults(snapshot, study, axes, max_plans))
    closure = _closure_index(study) if axes.keys() & {"port", "closure_hours"} else None
    queue = _queue_index(study) if "wait_hours" in axes else None
    points = [StudyPoint(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())]
    shared = without_bulky_meta(study)
    requests = [(point, _vary(snapshot, shared, closure, queue, point)) for point in points]
    for _, disruption in requests:
        check_disruption(snapshot, disruption, inherited)
    return requests


def without_bulky_meta(request: R) -> R:
    """For one of a study's plans, which each store their request. The study itself keeps all."""
    bare: R = _without_meta(request)
    meta_bytes = len(request.model_dump_json()) - len(bare.model_dump_json())
    return bare if meta_bytes > _META_BYTES_COPIED else request


def _without_meta(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_meta(item) for item in value]
    if isinstance(value, Record):
        given = {name: _without_meta(getattr(value, name)) for name in value.model_fields_set - {"meta"}}
        return value.model_copy(update=given | {"meta": None})
    return value


def _whole_recovery_cost(plan: Plan) -> float | None:
    if plan.hedge:
        return round(plan.hedge.expected_total - plan.hedge.undisrupted_total, 2)
    return plan.whole.recovery_cost if plan.whole else None


def figures(plan: Plan) -> StudyFigures:
    taken = {action.type for action in plan.actions}
    calls = [call for voyage in plan.vessels for call in voyage.calls]
    waiting_s = sum(
        (transit.entry - transit.arrival).total_seconds() for call in calls for transit in call.via
    )
    return StudyFigures(
        total=plan.cost.total,
        recovery_cost=plan.recovery_cost,
        saving_vs_wait=plan.saving_vs_wait,
        co2_t=plan.emissions.co2_t,
        late_teu=plan.late_teu,
        vessels_hit=sum(voyage.hit for voyage in plan.vessels),
        calls_omitted=sum(len(voyage.omitted) for voyage in plan.vessels),
        action_types=[kind for kind in get_args(ActionType) if kind in taken],
        undelivered_teu=plan.undelivered_teu,
        vessels_diverted=sum(any(call.diverted for call in voyage.calls) for voyage in plan.vessels),
        waterway_wait_hours=round(waiting_s / 3600, 2),
        extra_calls=sum(call.extra for call in calls),
        tolls=plan.cost.tolls,
        haulage=plan.cost.haulage,
        whole_recovery_cost=_whole_recovery_cost(plan),
    )


def results(currency: str, rows: Sequence[StudyRow]) -> StudyResults:
    """Rows may be unfinished, so that a running study shows what it has."""
    by_port: dict[str, list[StudyRow]] = defaultdict(list)
    for row in rows:
        if row.point.port is not None:
            by_port[row.point.port].append(row)
    ranking = []
    for port, own in by_port.items():
        if all(row.figures or row.status == "failed" for row in own):
            means = {name: _mean(own, name) for name in ("recovery_cost", "late_teu", "vessels_hit")}
            ranking.append(Fragility.model_validate({"rank": 0, "port": port} | means))
    ranking.sort(key=lambda f: (-math.inf if f.recovery_cost is None else -f.recovery_cost, f.port))
    for rank, entry in enumerate(ranking, start=1):
        entry.rank = rank
    return StudyResults(currency=currency, rows=list(rows), fragility=ranking, findings=break_evens(rows))


def _mean(rows: Sequence[StudyRow], name: str) -> float | None:
    return fmean(getattr(row.figures, name) for row in rows) if all(row.figures for row in rows) else None


def _axes(snapshot: Snapshot, study: Study) -> dict[str, list[Any]]:
    sweep = study.sweep
    called = sorted({call.port for vessel in snapshot.vessels for call in vessel.calls})
    axes: dict[str, list[Any] | None] = {
        "port": called if sweep.ports == "all" else sweep.ports,
        "closure_hours": sweep.closure_hours,
        "wait_hours": sweep.wait_hours,
        "carbon_per_t": sweep.carbon_per_t,
        "strategies": sweep.strategies,
    }
    return {name: values for name, values in axes.items() if values}


def _sweep_faults(
    snapshot: Snapshot, study: Study, axes: dict[str, list[Any]], max_plans: int
) -> Iterator[Fault]:
    if not axes:
        yield Fault(
            "/sweep",
            "Sweep: nothing is swept. Give ports, closure_hours, wait_hours, carbon_per_t or strategies.",
        )
    count = math.prod(map(len, axes.values()))
    if count > max_plans:
        sizes = " x ".join(f"{len(values)} for {name}" for name, values in axes.items())
        yield Fault(
            "/sweep",
            f"Sweep: it makes {count:,} plans ({sizes}), over the limit of {max_plans:,}. Give fewer values, "
            "or split the study.",
        )
    ports = {port.id for port in snapshot.ports}
    for name, values in axes.items():
        field, seen = "ports" if name == "port" else name, set()
        for i, value in enumerate(values):
            key = frozenset(value) if name == "strategies" else value
            if key in seen:
                yield Fault(f"/sweep/{field}/{i}", f"Sweep: {field} has {show(value)} twice. Keep one.")
            elif name == "port" and value not in ports:
                yield unknown(f"/sweep/ports/{i}", "Sweep", "ports", value, "port", ports)
            seen.add(key)
    if not axes.keys() & {"port", "closure_hours"} and (study.sweep.event or study.sweep.from_next_call):
        field = "event" if study.sweep.event else "from_next_call"
        detail = f"Sweep: {field} is given, but no closure is varied. Add ports or closure_hours, or drop it."
        yield Fault(f"/sweep/{field}", detail)
    if study.sweep.queue and "wait_hours" not in axes:
        yield Fault(
            "/sweep/queue", "Sweep: queue is given, but no queue is varied. Add wait_hours, or drop it."
        )


def _closure_index(study: Study) -> int:
    """Which of the events is the closure to vary."""
    sweep = study.sweep
    if sweep.ports or sweep.from_next_call:
        return _index(study, (PortClosure,), "port_closure", "closure", "event")
    return _index(
        study, (PortClosure, WaterwayClosure), "port_closure or waterway_closure", "closure", "event"
    )


def _queue_index(study: Study) -> int:
    kinds = (PortCongestion, WaterwayCongestion)
    return _index(study, kinds, "port_congestion or waterway_congestion", "queue", "queue")


def _index(study: Study, kinds: tuple[type[News], ...], types: str, noun: str, field: str) -> int:
    """Of the one event of these kinds, or of the one that the sweep's `field` names."""
    names = {i: event.id for i, event in enumerate(study.events) if isinstance(event, kinds)}
    wanted = getattr(study.sweep, field)
    found = [i for i, name in names.items() if wanted in (None, name)]
    if len(found) == 1:
        return found[0]
    if not names:
        fault = Fault("/events", f"Sweep: it varies a {noun}, but events has no {types}. Add one.")
    elif wanted is None:
        detail = f"Sweep: events has {len(names)} {noun}s. Give the id of the one to vary as sweep.{field}."
        fault = Fault(f"/sweep/{field}", detail)
    else:
        hint = nearest(wanted, filter(None, names.values())) or f" Give the {noun} that id."
        detail = f"Sweep: {field} is {show(wanted)}, which is no {types} in events.{hint}"
        fault = Fault(f"/sweep/{field}", detail)
    raise InvalidInput([fault])


def _closure_at(snapshot: Snapshot, study: Study, index: int, point: StudyPoint) -> Event:
    event = study.events[index]
    assert isinstance(event, PortClosure | WaterwayClosure)
    if point.port is not None:
        event = event.model_copy(update={"port": point.port})
    start, length = event.start, event.end - event.start
    if point.closure_hours is not None:
        length = timedelta(seconds=round(point.closure_hours * 3600))
    if study.sweep.from_next_call:
        port = event.subject.id
        arrivals = (c.arrival for vessel in snapshot.vessels for c in vessel.calls if c.port == port)
        start = min((arrival for arrival in arrivals if arrival >= start), default=start)
    if (start + length).year > limits.LAST_YEAR:
        detail = f"Sweep: the closure would end after {limits.LAST_YEAR}. Check the year of its start."
        raise InvalidInput([Fault(f"/events/{index}/start", detail)])
    return event.model_copy(update={"start": start, "end": start + length})


def _vary(
    snapshot: Snapshot, study: Study, closure: int | None, queue: int | None, point: StudyPoint
) -> Disruption:
    events, options = list(study.events), study.options
    if closure is not None:
        events[closure] = _closure_at(snapshot, study, closure, point)
    if queue is not None:
        events[queue] = events[queue].model_copy(update={"wait_hours": point.wait_hours})
    # A study compares its own plans, so the time goes to each one's search unless it asks otherwise.
    update: dict[str, Any] = {} if "alternatives" in options.model_fields_set else {"alternatives": False}
    # They run side by side, and must have equal searches whatever else runs.
    update["threads"] = options.threads or 1
    if point.carbon_per_t is not None:
        costs = options.costs or CostOverrides()
        update["costs"] = costs.model_copy(update={"carbon_per_t": point.carbon_per_t})
    if point.strategies is not None:
        update["strategies"] = point.strategies
    shared = {name: getattr(study, name) for name in Scenario.model_fields}
    return Disruption(**shared | {"events": events, "options": options.model_copy(update=update)})
