"""Loads the kernels, or compiles them the first time on a machine."""

from collections.abc import Callable


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """`on_compile` is called first if this will take long. No threads are started, so a fork may follow."""
    from solver.search import jit
    from solver.search.kernels import ruin, waiting  # noqa: F401  (these import all the others)

    cold = [(kernel, signature) for kernel, signature in jit.ENTRIES if not kernel.signatures]
    if cold and on_compile and not jit.is_cached():
        on_compile()
    for kernel, signature in cold:
        kernel.compile(signature)
