"""A child may fork, as a search on several cores does."""

import os
import signal
import sys
import time
import warnings
from contextlib import suppress

import psutil
import pytest

from benchmarks.rig.processes import until
from service.children import Child, ChildDied


def no_context(link):
    return None


def fork_one_that_hangs(context):
    """It keeps every descriptor and reads none, which is the worst that one can do."""
    with warnings.catch_warnings(action="ignore"):  # of forking beside a thread
        pid = os.fork()
    if pid == 0:
        time.sleep(60)
        os._exit(0)
    return pid


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.skipif(sys.platform != "linux", reason="Only there does a search fork")
def test_what_a_child_has_forked_dies_with_it_and_does_not_hide_its_death():
    child = Child(no_context)
    try:
        forked = psutil.Process(child.call(fork_one_that_hangs))
        assert not has_ended(forked)
        os.kill(child.pid, signal.SIGKILL)
        until(lambda: has_ended(forked), within_s=20)
        with pytest.raises(ChildDied, match="exit code -9"):
            child.receive()
    finally:
        child.kill()
