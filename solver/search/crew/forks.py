"""A copy of this process that does one job on another core, and talks back over a pipe.

Threads would not do: much of a move is Python, which runs on one core at a time.
"""

import gc
import logging
import os
import signal
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, NoReturn

from solver.search.watch import Watch

log = logging.getLogger(__name__)

_POLL_S = 0.02  # a cancel is noticed this soon while a message is awaited
_GRACE_S = 0.5  # a fork that has not answered this long after its deadline is given up
_STANDARD_STREAMS = 3


class Gone(Exception):
    """The other end will say no more."""


class _Message(NamedTuple):
    content: Any
    was_cut_short: bool  # the fork has met its deadline


class _Failure(NamedTuple):
    trace: str


class Line:
    """A fork's own end of the pipe."""

    def __init__(self, connection: Connection, watch: Watch) -> None:
        self._connection = connection
        self._watch = watch

    def send(self, content: object) -> None:
        self._connection.send(_Message(content, self._watch.cut_short is not None))

    def receive(self) -> Any:
        return self._connection.recv()


class Fork:
    """It has the same workspace and clock, but hears of no cancel and reports no progress."""

    def __init__(self, job: Callable[[Line], None], watch: Watch) -> None:
        """Should the system refuse a process, this one is gone from the start."""
        self._watch = watch
        self._pid: int | None = None
        parent = os.getpid()
        try:
            with ExitStack() as on_failure:
                self._connection, far_end = Pipe()
                on_failure.enter_context(self._connection)
                with far_end:
                    self._pid = _fork()
                    if self._pid == 0:
                        watch.detach(should_stop=lambda: os.getppid() != parent)
                        _live(job, far_end, watch)
                on_failure.pop_all()
        except OSError as error:
            watch.has_lost_a_core = True
            log.warning("A search goes on with one core fewer: %s", error)

    def send(self, message: object) -> None:
        """If it is gone, that shows when it is next listened to."""
        if self._pid is not None:
            with suppress(OSError), _no_sigpipe():
                self._connection.send(message)

    def receive(self) -> Any:
        """Raises Gone if it has failed, is long past its deadline, or is no longer wanted."""
        message = self._next_message() if self._pid is not None and self._has_spoken() else None
        if message is None:
            self.end()
            raise Gone
        if message.was_cut_short:
            self._watch.note_time_limit()
        return message.content

    def _next_message(self) -> _Message | None:
        try:
            message: _Message | _Failure = self._connection.recv()
        except (EOFError, OSError):
            message = _Failure("Its process has ended.")
        if isinstance(message, _Message):
            return message
        log.error("A search goes on with one core fewer.\n%s", message.trace)
        self._watch.has_lost_a_core = True
        return None

    def _has_spoken(self) -> bool:
        """It waits, but not after a cancel, nor long after the deadline."""
        watch = self._watch
        give_up_s = max(watch.until_s, watch.elapsed_s) + _GRACE_S
        while not self._connection.poll(_POLL_S):
            if watch.is_cancelled():
                return False
            if watch.elapsed_s > give_up_s:
                watch.note_time_limit()
                return False
        return True

    def end(self) -> None:
        if self._pid is not None:
            self._connection.close()
            # A program that ignores SIGCHLD has its children reaped for it.
            with suppress(ProcessLookupError, ChildProcessError):
                if os.waitpid(self._pid, os.WNOHANG) == (0, 0):
                    os.kill(self._pid, signal.SIGKILL)
                    os.waitpid(self._pid, 0)
            self._pid = None


@contextmanager
def _no_sigpipe() -> Iterator[None]:
    """Python ignores that signal, but a program that uses this as a library may be killed by it."""
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE})
    try:
        yield
    finally:
        signal.sigtimedwait({signal.SIGPIPE}, 0)
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _fork() -> int:
    """Python warns of a fork beside other threads, whose locks stay taken. A search takes none."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=r".*use of fork\(\)", category=DeprecationWarning)
        return os.fork()


def _live(job: Callable[[Line], None], connection: Connection, watch: Watch) -> NoReturn:
    """Nothing of the parent's may run here: no handler, no finaliser, and no write to its sockets."""
    try:
        gc.freeze()
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        os.closerange(_STANDARD_STREAMS, connection.fileno())
        os.closerange(max(connection.fileno() + 1, _STANDARD_STREAMS), os.sysconf("SC_OPEN_MAX"))
        job(Line(connection, watch))
    except Exception:
        connection.send(_Failure(traceback.format_exc()))
    finally:
        os._exit(0)
