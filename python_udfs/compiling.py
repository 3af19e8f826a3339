"""Compiles the few loops that visit every stock-day, with numba.

As NumPy array operations the UDFs took about 37 CPU seconds of `make bench`, against 20 compiled, which is a tenth
of the build: each needs many passes through memory, and DuckDB's threads queue for the interpreter between them.
"""

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """On its first call, as importing numba takes a second. It may not call another of our functions."""

    @functools.cache
    def compile_once() -> Any:
        # Not beside the source, as an installed package is never written to.
        os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("factormart") / "kernels"))
        import numba

        # Sums may be taken in any order, which lets them use vector instructions.
        return numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc"})(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return compile_once()(*map(_one_layout, arguments))

    return cast(Function, call)


def _one_layout(argument: Any) -> Any:
    """numba compiles again for each memory layout, and for read-only arrays."""
    if not isinstance(argument, np.ndarray):
        return argument
    view = np.ascontiguousarray(argument, np.intp if argument.dtype.kind == "i" else None).view()
    view.flags.writeable = False
    return view
