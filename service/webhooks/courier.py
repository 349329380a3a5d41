"""Sends the webhooks that are due. Every API process and worker runs one; a lease keeps them apart."""

import asyncio
import logging
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from service.context import Context
from service.problems import Unavailable
from service.store import webhooks
from service.store.database import Row
from service.webhooks.delivery import attempt, next_retry_s, trust

log = logging.getLogger(__name__)

_POLL_S = 0.2
_IN_FLIGHT = 200
_IN_FLIGHT_TO_ONE_RECEIVER = 8  # so that one that hangs can't take every place
_TIME_TO_RECORD_S = 5


class Courier:
    def __init__(self, context: Context) -> None:
        self._settings, self._db = context.settings, context.db
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._run()), name="courier", daemon=True)

    def start(self) -> None:
        if self._settings.webhook_secret:
            self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(3)

    async def _run(self) -> None:
        # A look-up that hangs keeps its thread.
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_IN_FLIGHT + 1))
        trust()
        sending: dict[asyncio.Task[None], str] = {}
        lease_s = self._settings.webhook_timeout_s + _TIME_TO_RECORD_S
        while not self._stopping.is_set():
            room, load = _IN_FLIGHT - len(sending), Counter(sending.values())
            due = []
            try:
                due = await asyncio.to_thread(
                    webhooks.claim_due, self._db, load, _IN_FLIGHT_TO_ONE_RECEIVER, room, lease_s
                )
            except Unavailable:
                await asyncio.sleep(1)
            except Exception:
                log.exception("Could not look for webhooks to send")
            for webhook in due:
                task = asyncio.create_task(self._send(webhook))
                sending[task] = webhook.receiver
                task.add_done_callback(sending.pop)
            await asyncio.sleep(0.02 if due else _POLL_S)
        if sending:
            await asyncio.wait(list(sending), timeout=2)

    async def _send(self, webhook: Row) -> None:
        ids = {"plan_id": webhook.plan_id, "webhook_id": webhook.id}
        try:
            made, pause_s = await attempt(self._settings, webhook.id, webhook.url, webhook.payload)
            retry_s = next_retry_s(self._settings.webhook_retry_s, webhook.failures, made, pause_s)
            await asyncio.to_thread(webhooks.settle, self._db, webhook, made, retry_s)
        except Unavailable:
            log.warning("A webhook's attempt was not recorded, so it will be made again", extra=ids)
        except Exception:
            log.exception("A webhook's attempt met a fault, and will be made again", extra=ids)
        else:
            if made.delivered:
                log.info("Webhook delivered", extra=ids)
            else:
                log.warning(
                    "Webhook not delivered", extra=ids | {"reason": made.error, "retry_in_s": retry_s}
                )
