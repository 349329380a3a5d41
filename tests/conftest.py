import os
import sys

from solver.planning import machine


def pytest_sessionstart(session):
    """Once, before any worker or server starts."""
    if not hasattr(session.config, "workerinput"):
        from solver.search.warm import warm_up

        warm_up()  # so that they all find the kernels on disk
        os.environ.pop("MAKEWAY_MAX_THREADS", None)
        claim_every_core(session.config)


def claim_every_core(config):
    """So no search, in any process, finds a second one free. A test that wants more sets options.threads."""
    if sys.platform == "linux":
        for _ in os.sched_getaffinity(0):
            config.add_cleanup(machine.claim_core().close)
