"""A Celery worker.

Its pool is of threads, each watching one of the runner's child processes. Unlike a prefork pool's, those
inherit nothing, may take a minute to compile, and can be killed in the middle of a kernel.
"""

import logging
import os
import socket
import threading
from typing import Any

from celery import signals

from service.context import Context
from service.jobs.broker import TASK, CeleryDispatcher, celery_app
from service.jobs.runner import Runner
from service.jobs.sweeper import Sweeper
from service.settings import Settings, SetupError
from service.store.database import new_id
from service.store.schema import open_database
from service.webhooks.courier import Courier

log = logging.getLogger(__name__)

_EXIT_WITHIN_S = 8


def work(settings: Settings) -> int:
    if settings.broker_url is None:
        raise SetupError(
            "A worker needs MAKEWAY_BROKER_URL and MAKEWAY_DATABASE_URL. Without them, `makeway serve` runs "
            "the plans itself."
        )
    context = Context(settings, open_database(settings))
    sweeper, courier = Sweeper(context, worker_id=new_id("worker")), Courier(context)
    runner = Runner(context, sweeper.wake)
    app = celery_app(settings.broker_url)

    def run_plan(plan_id: str) -> None:
        runner.run_plan(plan_id)

    def on_ready(sender: Any, **_: Any) -> None:
        # A thread that finishes does not wake Celery's loop, which would fetch the next plan a second late.
        sender.timer.call_repeatedly(0.05, lambda: None)
        log.info("Worker ready", extra={"workers": settings.workers, "max_threads": settings.max_threads})

    def on_shutdown(**_: Any) -> None:
        runner.stopping.set()
        last_resort = threading.Timer(_EXIT_WITHIN_S, os._exit, [0])  # closing may wait on a frozen server
        last_resort.daemon = True
        last_resort.start()

    app.task(name=TASK)(run_plan)
    signals.setup_logging.connect(
        lambda **_: None, weak=False
    )  # a receiver keeps Celery from setting its own
    signals.worker_ready.connect(on_ready)
    signals.worker_shutting_down.connect(on_shutdown)
    sweeper.start(CeleryDispatcher(settings.broker_url))
    courier.start()
    worker = app.Worker(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        pool_cls="threads",
        concurrency=settings.workers,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    try:
        worker.start()
    finally:
        runner.stopping.set()
        sweeper.stop()
        courier.stop()
        runner.close()
    return int(worker.exitcode or 0)
