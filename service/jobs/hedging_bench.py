"""Queues a hedge's trials for any worker, and runs those that no other has taken."""

import hashlib
import math
import time
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from service.context import Context
from service.jobs.hedging_trials import StoredTrial, run_trial, stored
from service.jobs.outcomes import RETRY_S, Stop
from service.problems import Failed, Unavailable
from service.store import trials as stored_trials
from service.store import workers
from service.store.leases import Lease
from service.store.trials import Ending, Links, Task
from solver.errors import Cancelled
from solver.model.decisions import Decisions
from solver.model.disruption import Disruption, Scenario
from solver.planning.hedging.trials import Trial, Tried

T = TypeVar("T")

_TAKEN_OVER = "Another worker has taken the plan over."
_POLL_S = 0.03
_LAST_WORD_S = 3  # for a trial that is told to stop. Its worker may be dead, and its lease long.


class Workers:
    """The bench of the service."""

    def __init__(self, context: Context, lease: Lease) -> None:
        self._context, self._db, self._lease = context, context.db, lease
        self.width = workers.free_for(context.db, lease, context.settings.workers)

    def run(self, trials: Sequence[Trial], should_stop: Callable[[], bool]) -> list[Tried | Exception]:
        tasks = [_task(trial) for trial in trials]
        digests = [_digest(task) for task in tasks]
        by_digest = dict(zip(digests, tasks, strict=True))
        ids = self._patiently(partial(stored_trials.add, self._db, self._lease, by_digest))
        if not ids:
            raise Cancelled(_TAKEN_OVER)
        endings = self._endings(ids.values(), should_stop)
        return [self._answer(ids[digest], endings.get(ids[digest])) for digest in digests]

    def _endings(self, ids: Collection[str], should_stop: Callable[[], bool]) -> dict[str, Ending]:
        endings: dict[str, Ending] = {}
        give_up_s = math.inf

        def is_stopped() -> bool:
            """The others hear of it at once, even in the middle of a trial here."""
            nonlocal give_up_s
            if give_up_s == math.inf and should_stop():
                with suppress(Unavailable):  # then their own limits end them
                    stored_trials.stop(self._db, self._lease)
                give_up_s = time.monotonic() + _LAST_WORD_S
            return give_up_s < math.inf

        while True:
            endings |= self._patiently(partial(stored_trials.endings, self._db, set(ids) - endings.keys()))
            awaited = set(ids) - endings.keys()
            if not awaited or time.monotonic() > give_up_s:
                return endings
            if is_stopped() or not self._run_one(awaited, is_stopped):
                time.sleep(_POLL_S)

    def _run_one(self, ids: Collection[str], should_stop: Callable[[], bool]) -> bool:
        lease_s = self._context.settings.lease_s
        lease = self._patiently(partial(stored_trials.claim_next, self._db, self._lease, ids, lease_s))
        if lease is None:
            return False
        self._context.link.has_queued.value = len(ids) > 1
        store = self._patiently(partial(run_trial, self._context, lease, should_stop))
        self._patiently(store)
        return True

    def _patiently(self, call: Callable[[], T]) -> T:
        """What the hedge has found so far is worth keeping until the database is back."""
        link = self._context.link
        while link.stop.value != Stop.ABANDON:
            try:
                return call()
            except Unavailable:
                link.held_up.value = True
                time.sleep(RETRY_S)
        raise Cancelled(_TAKEN_OVER)

    def _answer(self, trial_id: str, ending: Ending | None) -> Tried | Exception:
        if ending and ending.tally:
            return StoredTrial(self._db, trial_id, ending.tally)
        if ending and ending.error:
            return Failed(ending.error)
        return Cancelled("The search was cancelled before it had a plan.")


def _task(trial: Trial) -> Task:
    follows = stored(trial.follows).id if trial.follows else None
    varies = stored(trial.varies).id if trial.varies else None
    fields = {name: getattr(trial.scenario, name) for name in Scenario.model_fields}
    fields["based_on"] = follows or trial.scenario.based_on
    return Task(Disruption(**fields), Links(follows, varies, Decisions(vessels=list(trial.openings))))


def _digest(task: Task) -> str:
    """Without the time limit and the cores, which may be others each time that the hedge is run."""
    disruption = task.disruption.model_dump_json(exclude={"options": {"time_limit_s", "threads"}})
    parts = (disruption, task.links.varies or "", task.links.openings.model_dump_json())
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
