"""Holds Python's cycle collector off work that makes millions of objects and no cycles."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Looking for cycles would double the time that such work takes."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


_NEVER = 2**30
_lock = threading.Lock()
_usual_thresholds: list[int] = []  # one for each block that is under way, in any thread


@contextmanager
def full_collections_put_off() -> Iterator[None]:
    """One walks a whole snapshot, which takes a good part of a short search. Young cycles are still freed."""
    with _lock:
        young, middle, old = gc.get_threshold()
        _usual_thresholds.append(_usual_thresholds[0] if _usual_thresholds else old)
        gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        with _lock:
            old = _usual_thresholds.pop()
            if not _usual_thresholds:
                gc.set_threshold(*gc.get_threshold()[:2], old)
