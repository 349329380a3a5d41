"""Loads the kernels, or compiles them the first time on a machine."""

import threading
from collections.abc import Callable

_lock = threading.Lock()
_warm = False


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """`on_compile` is called first if this will take long. No threads are started, so a fork may follow."""
    global _warm
    with _lock:
        if _warm:
            return
        from solver.search import jit
        from solver.search.kernels import holds, trading, waiting  # noqa: F401  (these import all the rest)

        if on_compile and not jit.is_cached():
            on_compile()
        for kernel, signature in jit.ENTRIES:
            kernel.compile(signature)
        for kernel, _ in jit.ENTRIES:
            kernel.disable_compile()  # convert a NumPy integer, say, and don't compile again for it
        _warm = True
