"""What a planner reaches by rule of thumb, with no search.

A hit vessel takes the route that arrives first, drops only a call that would cost it over ten days (calling
at a neighbour instead), hurries, and takes the first free berth. Cargo that loses its ship takes the next
direct sailing, a truck or a charter, or is left: whichever costs least. No vessel holds for cargo, so
there is no plan where only a hold would do.
"""

import time
from collections.abc import Sequence

import solver
from benchmarks.thumb.cargo import itineraries_for
from benchmarks.thumb.rotations import rotation_of
from benchmarks.thumb.timing import voyages_of
from solver.audit.check import audit
from solver.errors import NoValidPlan
from solver.model.events import Event
from solver.model.options import Options
from solver.model.plan import Plan, Search
from solver.model.snapshot import Snapshot
from solver.report.plans import write_plan
from solver.rules.case import Case
from solver.rules.schedule import Schedule
from solver.search.findings import Baselines


def schedule_for(case: Case) -> Schedule:
    rotations = {name: rotation_of(case, vessel) for name, vessel in case.vessels.items()}
    voyages = voyages_of(case, rotations)
    return Schedule(voyages, itineraries_for(case.making(Schedule(voyages, {})), voyages))


def solve(snapshot: Snapshot, events: Sequence[Event]) -> Plan:
    """Audited and priced, but with no actions. Only its baselines are the product's."""
    started_s = time.perf_counter()
    case = Case(snapshot, events, Options())
    schedule = schedule_for(case)
    verdict = audit(case, schedule)
    if verdict.broken:
        fault = verdict.broken[0]
        raise NoValidPlan(f"The rule of thumb breaks a rule at {fault.kind} {fault.id}: {fault.detail}")
    elapsed_s = time.perf_counter() - started_s
    search = Search(
        method="thumb",
        seed=0,
        generations=0,
        elapsed_s=elapsed_s,
        first_plan_s=elapsed_s,
        stopped_by="method",
        trace=[],
    )
    totals = solver.recover(snapshot, events, Options(method="wait")).baselines
    calm = case.under([])
    baselines = Baselines(totals.undisrupted, totals.wait, schedule_for(calm), troubled_anyway=bool(calm.hit))
    return write_plan(case, schedule, verdict, baselines, [], search)
