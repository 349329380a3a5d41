"""Child processes that run one call at a time.

Searching and parsing hold Python's global lock, so they are kept out of any process that must answer.
Children are spawned, not forked: they inherit no connection, thread or lock.
"""

import atexit
import ctypes
import gc
import math
import multiprocessing
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from solver.errors import MakewayError
from solver.model.plan import Progress

C = TypeVar("C")
T = TypeVar("T")
P = ParamSpec("P")

_SPAWN = multiprocessing.get_context("spawn")
_NICENESS = 5  # so that a search gives way to the API on the same machine
_PR_SET_PDEATHSIG = 1  # of prctl(2)


class ChildDied(Exception):
    """It crashed, or was killed, before it answered."""


class Link:
    """Memory shared with a child: a reason to stop goes in, and progress comes out."""

    def __init__(self) -> None:
        self.stop = _SPAWN.RawValue(ctypes.c_int, 0)
        self.held_up = _SPAWN.RawValue(ctypes.c_bool, False)  # it is waiting for the database
        self.has_queued = _SPAWN.RawValue(ctypes.c_bool, False)  # jobs, which are yet to be published
        self._progress = _SPAWN.RawArray(ctypes.c_double, 3)
        self.reset()

    def reset(self) -> None:
        self.stop.value = 0
        self.held_up.value = False
        self._progress[:] = [0, 0, math.nan]

    def should_stop(self) -> bool:
        return bool(self.stop.value)

    def report(self, progress: Progress) -> None:
        best = math.nan if progress.best_total is None else progress.best_total
        self._progress[:] = [progress.generation, progress.elapsed_s, best]

    def progress(self) -> Progress:
        generation, elapsed_s, best = self._progress[:]
        total = best if math.isfinite(best) else None
        return Progress(generation=int(generation), elapsed_s=elapsed_s, best_total=total)


class Child(Generic[C]):
    """`setup` runs once in the child. What it returns is the first argument of every call."""

    def __init__(self, setup: Callable[[Link], C]) -> None:
        self.link = Link()
        self._pipe, theirs = _SPAWN.Pipe()
        self._process = _SPAWN.Process(target=_serve, args=(setup, self.link, theirs), daemon=True)
        self._process.start()
        self.pid = self._process.pid
        theirs.close()

    def alive(self) -> bool:
        return self._process.is_alive()

    def send(self, function: Callable[Concatenate[C, P], Any], *args: P.args, **kwargs: P.kwargs) -> None:
        self.link.reset()
        with suppress(OSError):  # `receive` reports the death
            self._pipe.send((function, args, kwargs))

    def answered(self, within_s: float) -> bool:
        """Whether `receive` would return or raise at once."""
        return bool(self._pipe.poll(within_s))

    def receive(self) -> Any:
        try:
            value, error = self._pipe.recv()
        except (EOFError, OSError):
            self.kill()
            raise ChildDied(f"exit code {self._process.exitcode}") from None
        if error is not None:
            raise error
        return value

    def call(self, function: Callable[Concatenate[C, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        self.send(function, *args, **kwargs)
        value: T = self.receive()
        return value

    def kill(self) -> None:
        self._process.kill()
        self._process.join(5)


class Children(Generic[C]):
    """Up to `size` children, started when first needed and again when they die."""

    def __init__(self, setup: Callable[[Link], C], size: int, start: int = 0) -> None:
        self._setup = setup
        self._all = [Child(setup) for _ in range(start)]
        self._idle: queue.LifoQueue[Child[C] | None] = queue.LifoQueue()
        self._lock = threading.Lock()
        self._closed = False
        for child in [*[None] * (size - start), *self._all]:
            self._idle.put(child)
        atexit.register(self.close)  # multiprocessing's own exit hook would wait for them for ever

    @contextmanager
    def borrow(self) -> Iterator[Child[C]]:
        child = self._idle.get()
        try:
            with self._lock:
                if self._closed:
                    raise ChildDied("shutting down")
                if child is None or not child.alive():
                    self._all = [other for other in self._all if other is not child]
                    child = Child(self._setup)
                    self._all.append(child)
            yield child
        finally:
            self._idle.put(child)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for child in self._all:
                child.kill()


def _serve(setup: Callable[[Link], object], link: Link, pipe: Connection) -> None:
    # These reach the whole process group. The parent decides what becomes of the work in hand.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    if sys.platform == "linux":
        prctl = ctypes.CDLL(None).prctl  # looked up now, since the loader's lock may not survive a fork
        os.register_at_fork(after_in_child=partial(_die_with_forker, prctl, os.getpid()))
    context = setup(link)
    gc.freeze()
    gc.set_threshold(50_000)  # loading a snapshot makes millions of objects and no cycles
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_answer(context, *pipe.recv()))


def _answer(
    context: object, function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> tuple[Any, Exception | None]:
    try:
        return function(context, *args, **kwargs), None
    except MakewayError as error:
        return None, error
    except Exception:
        return None, RuntimeError(traceback.format_exc())  # not every exception can be pickled


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _die_with_forker(prctl: Callable[..., int], forker_pid: int) -> None:
    """A search forks a process for each further core. One that hangs must not outlive a kill."""
    prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != forker_pid:  # it was killed just now
        os._exit(1)
