"""How the kernels are compiled, cached and handed their arrays.

Kernels take one argument for all the arrays: a pointer to a table of their addresses. A tuple of
thirty arrays would be copied and reference-counted at every call, which costs more than most
kernels do and triples the time to compile. Kernels allocate nothing; Python owns every array.
"""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
import platformdirs
from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array

from solver.search.tables import LAYOUT, Tables

F = TypeVar("F", bound=Callable[..., Any])


class _TablesType(types.Type):
    def __init__(self) -> None:
        super().__init__("MakewayTables")


_TABLES = Tables._numba_type_ = _TablesType()
register_model(_TablesType)(models.OpaqueModel)


def _field_type(name: str) -> Any:
    dtype, dimensions = LAYOUT[name]
    element = numba.from_dtype(dtype)
    return types.Array(element, dimensions, "C") if dimensions else element


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _TablesType

    def generic_resolve(self, _: Any, name: str) -> Any:
        return _field_type(name) if name in LAYOUT else None


def _load_field(context: Any, builder: Any, _: Any, table: Any, name: str) -> Any:
    word, kind = ir.IntType(64), _field_type(name)
    words = builder.bitcast(table, word.as_pointer())
    row = [builder.load(builder.gep(words, [word(3 * list(LAYOUT).index(name) + i)])) for i in range(3)]
    for load in row:  # no array moves while a kernel runs, so these loads may leave any loop
        load.set_metadata("invariant.load", builder.module.add_metadata([]))
    if not isinstance(kind, types.Array):
        return builder.inttoptr(row[0], context.get_value_type(kind))
    array, size = context.make_array(kind)(context, builder), word(LAYOUT[name][0].itemsize)
    strides = [size] if kind.ndim == 1 else [builder.mul(row[2], size), size]
    data = builder.inttoptr(row[0], array.data.type)
    populate_array(array, data, row[1 : 1 + kind.ndim], strides, size, meminfo=None)
    return array._getvalue()


def _unbox(_: Any, tables: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(tables, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


infer_getattr(_Fields)
lower_getattr_generic(_TablesType)(_load_field)
unbox(_TablesType)(_unbox)

_NUMBA_TYPES = {
    Tables: _TABLES,
    np.uint64: types.uint64,
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
}
ENTRIES: list[tuple[Any, tuple[Any, ...]]] = []


@cache
def cache_folder() -> Path | None:
    """None where nothing can be written.

    Numba notices a change only in the file of the function it cached, not in what that calls, so the
    folder is named after all of this package's source.
    """
    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("kernels/*.py")))
    source += Path(__file__).read_bytes() + Path(__file__).with_name("tables.py").read_bytes()
    root = os.environ.get("MAKEWAY_CACHE_DIR") or platformdirs.user_cache_dir("makeway")
    folder = Path(root) / f"kernels-{hashlib.sha256(source).hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _compile_lazily(function: Callable[..., Any], **options: Any) -> tuple[Any, tuple[Any, ...]]:
    hints = get_type_hints(function)
    signature = tuple(_NUMBA_TYPES[hint] for name, hint in hints.items() if name != "return")
    dispatcher = numba.njit(_nrt=False, no_cfunc_wrapper=True, error_model="numpy", **options)(function)
    # Compile once, for the annotated types, and not again for each literal or width of integer.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda *_: template(signature, {})
    return dispatcher, signature


def kernel(function: F) -> F:
    """A compiled function that only other kernels may call."""
    return cast(F, _compile_lazily(function, no_cpython_wrapper=True)[0])


def entry(function: F) -> F:
    """A compiled function that Python may call too. It is cached on disk with all that it calls."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        ENTRIES.append(_compile_lazily(function, nogil=True, cache=folder is not None))
    finally:
        numba.config.CACHE_DIR = usual
    return cast(F, ENTRIES[-1][0])


def is_cached() -> bool:
    """Whether every entry can be loaded from disk."""
    return all(
        any(Path(compiled.stats.cache_path or "/nowhere").glob(f"*.{compiled.__name__}-*.nbi"))
        for compiled, _ in ENTRIES
    )
