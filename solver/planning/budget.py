"""How the time limit is shared out. What must follow the search is set aside first."""

from typing import NamedTuple

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.watch import Watch
from solver.search.workspace.space import Workspace


class _Chore(NamedTuple):
    """The effort of some work on a whole plan. A cargo is listed if it is moved or late."""

    per_plan: float
    per_call: float
    per_cargo: float
    per_listed_cargo: float

    def effort(self, space: Workspace) -> float:
        """For the plan in the workspace."""
        for_calls = self.per_call * len(space.case.published_calls)
        for_cargo = self.per_cargo * len(space.numbers.cargoes)
        return self.per_plan + for_calls + for_cargo + self.per_listed_cargo * _listed_cargoes(space)


_AUDIT = _Chore(per_plan=6_000, per_call=50, per_cargo=4.6, per_listed_cargo=9)
# With what a phase may overrun by, and ending the forks.
_WRITING = _Chore(per_plan=12_000, per_call=26, per_cargo=0.5, per_listed_cargo=22)
# The effort of the hasty comparisons, for each call that is struck, late or out of turn.
_PER_DISRUPTED_CALL = 700.0
# A slow audit takes its time from the comparisons, so they get this share of its time on top.
_AUDIT_MARGIN = 0.3
# The machine's pace is taken to be this, until it has been seen to spend far more than so much effort.
_USUAL_S_PER_EFFORT = 3e-6
_USUAL_PACE_EFFORT = 5e4

# Of the time limit, unless that has passed. A plan that is a moment late beats one that costs twice as much.
_LEAST_SEARCH = 0.1
# Shares of the time that is left after setting up and winding up.
_POLISH = 0.035
_ALTERNATIVES = 0.045  # unless they have a core of their own
_LEAST_REASONS = 0.06
_MOST_REASONS = 0.3
_GOING_BACK = 0.1  # in a re-plan, to give up the changes that earn too little


class TimeBudget:
    """Each end is a time on the watch. They move with the best plan so far, and with the machine's pace."""

    def __init__(
        self,
        space: Workspace,
        watch: Watch,
        cores: int,
        *,
        has_alternatives: bool,
        are_aside: bool,
        goes_back: bool,
    ) -> None:
        self._space = space
        self._watch = watch
        self._cores = cores
        self._alternatives = _ALTERNATIVES if has_alternatives and not are_aside else 0.0
        self._are_aside = are_aside
        self._going_back = _GOING_BACK if goes_back else 0.0
        self._started_s = watch.elapsed_s
        self._first_effort = space.effort
        self._audit_s = 0.0
        self._writing_s = 0.0
        self._comparing_s = 0.0

    def reckon_with(self, plan: Chromosome) -> None:
        """`plan` is the one in the workspace."""
        space = self._space
        spent_s = self._watch.elapsed_s - self._started_s + _USUAL_S_PER_EFFORT * _USUAL_PACE_EFFORT
        s_per_effort = spent_s / (space.effort - self._first_effort + _USUAL_PACE_EFFORT)
        self._audit_s = s_per_effort * _AUDIT.effort(space)
        self._writing_s = s_per_effort * _WRITING.effort(space)
        hasty_s = s_per_effort * _PER_DISRUPTED_CALL * plan.disrupted.sum() / self._cores
        self._comparing_s = hasty_s + _AUDIT_MARGIN * self._audit_s

    @property
    def _left_s(self) -> float:
        return max(self._watch.deadline_s - self._started_s - self._audit_s - self._writing_s, 0.0)

    @property
    def searching_ends_s(self) -> float:
        least_s = self._started_s + _LEAST_SEARCH * self._watch.time_limit_s
        return max(self.polishing_ends_s - _POLISH * self._left_s, least_s)

    @property
    def polishing_ends_s(self) -> float:
        return self._auditing_begins_s - self._alternatives * self._left_s

    @property
    def alternatives_end_s(self) -> float:
        """On a core of their own, they go on during the audit."""
        return self._auditing_begins_s + (self._audit_s if self._are_aside else 0.0)

    @property
    def _auditing_begins_s(self) -> float:
        left_s = self._left_s
        reasons_s = min(max(self._comparing_s, _LEAST_REASONS * left_s), _MOST_REASONS * left_s)
        return self._started_s + left_s - reasons_s - self._going_back * left_s

    @property
    def comparing_ends_s(self) -> float:
        """The audit comes before that, and writing the plan out after it."""
        return self._watch.deadline_s - self._writing_s


def usual_winding_up_s(space: Workspace) -> float:
    """For the plan in the workspace, on a machine whose pace is not known."""
    return _USUAL_S_PER_EFFORT * (_AUDIT.effort(space) + _WRITING.effort(space))


def _listed_cargoes(space: Workspace) -> float:
    itineraries = space.state.store.itineraries.array[: len(space.state.store.itineraries)]
    is_listed = itineraries["per_teu"] > itineraries["fixed_per_teu"]
    is_listed[len(space.numbers.groups) :] = True
    return float(np.sum(itineraries["cargo_count"], where=is_listed))
