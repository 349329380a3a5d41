"""The cost of a whole disruption, carried from each plan to its update.

An update costs what the earlier plan did, less what that still had before it, plus the update's own total.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.audit.check import audit
from solver.audit.verdict import Verdict
from solver.collector import collector_paused
from solver.model.decisions import Decisions
from solver.model.events import Event
from solver.model.options import Options
from solver.model.plan import TERMS, Plan, Whole
from solver.model.snapshot import Snapshot
from solver.report.plans import rounded
from solver.rules.case import Case

_A_CENT = 0.01


class _Ahead(NamedTuple):
    """What a plan still has before it."""

    cost: Mapping[str, float]  # by term
    total: float
    co2_t: float


@dataclass(frozen=True)
class Rest:
    """The rest of an earlier plan at a later moment, and what it would be solved on with no news."""

    snapshot: Snapshot
    events: Sequence[Event]
    decisions: Decisions

    @collector_paused()
    def priced(self) -> Verdict:
        # This imports Numba, which a process that only poses problems is spared.
        from solver.search.workspace.given import decided_schedule

        case = Case(self.snapshot, self.events, Options())
        return audit(case, decided_schedule(case, self.decisions))


def whole_of(plan: Plan) -> Whole:
    """A plan that version 0.1 stored counts from its own moment."""
    own = Whole(total=plan.cost.total, co2_t=plan.emissions.co2_t, recovery_cost=plan.recovery_cost)
    return plan.whole or own


def carried(earlier: Plan, rest: Verdict | None, update: Plan) -> Whole:
    """`rest` prices what was left of the earlier plan at the update's moment. None: all of it."""
    ahead = _Ahead(earlier.cost.model_dump(), earlier.cost.total, earlier.emissions.co2_t)
    if rest:
        ahead = _Ahead(rest.cost, rest.total, rest.co2_t)
    whole = whole_of(earlier)
    if abs(whole.total - ahead.total) < _A_CENT:  # nothing is spent yet, so the update may have other prices
        return whole_of(update)
    more = rounded(update.cost.total - rounded(ahead.total))
    by_term = {
        term: rounded(whole.recovery_by_term[term] + getattr(update.cost, term) - rounded(ahead.cost[term]))
        for term in TERMS
        if term in whole.recovery_by_term
    }
    return Whole(
        total=rounded(whole.total + more),
        co2_t=rounded(whole.co2_t + update.emissions.co2_t - rounded(ahead.co2_t, 3), 3),
        recovery_cost=rounded(whole.recovery_cost + more),
        recovery_by_term=by_term,
    )
