"""Holds `?wait=` requests. One query serves them all, and none holds a thread or a connection."""

import asyncio
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress

from pydantic import Field

from service.problems import Unavailable
from service.store.paging import Query

_POLL_S = 0.1
_LONGEST_S = 60


class Wait(Query):
    wait: float = Field(
        default=0, ge=0, description=f"Seconds to wait for the end; {_LONGEST_S} at most are used"
    )


class Waiting:
    def __init__(self, unfinished: Callable[[Collection[str]], Awaitable[set[str]]]) -> None:
        self._unfinished = unfinished
        self._waiters: dict[asyncio.Event, str] = {}
        self._poller: asyncio.Task[None] | None = None
        self.closing = False

    async def until_ended(self, name: str, seconds: float) -> None:
        """`name` is the id of a plan or a study."""
        ended = asyncio.Event()
        self._waiters[ended] = name
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), min(seconds, _LONGEST_S))
        finally:
            del self._waiters[ended]

    async def _poll(self) -> None:
        while self._waiters:
            waiters = dict(self._waiters)
            with suppress(Unavailable):
                unfinished = set() if self.closing else await self._unfinished(set(waiters.values()))
                for ended, name in waiters.items():
                    if name not in unfinished:
                        ended.set()
            await asyncio.sleep(_POLL_S)
