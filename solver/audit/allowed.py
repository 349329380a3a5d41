"""Whether one voyage breaks no rule, whatever the other vessels and the cargo do."""

from collections.abc import Sequence

from solver.audit.passages import audit_routes
from solver.audit.rotations import audit_rotation
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_times
from solver.rules.case import Case
from solver.rules.schedule import Visit


def is_allowed(case: Case, vessel: str, visits: Sequence[Visit]) -> bool:
    """As to its rotation and routes. It needs no times."""
    verdict = Verdict()
    if audit_rotation(case, case.vessels[vessel], visits, verdict):
        audit_routes(case, visits, verdict)
    return not verdict.broken


def can_be_sailed(case: Case, visits: Sequence[Visit]) -> bool:
    """For a timed voyage that is allowed."""
    verdict = Verdict()
    audit_times(case, visits, verdict)
    return not verdict.broken
