"""Keeps freed memory for the next batch.

Each batch needs about what the last one freed. Once its cache is full, DuckDB hands that back to the
system after every batch, and faulting it in again costs a fifth of a build. Linux only.
"""

import ctypes
import functools
import platform
from typing import Any

import _duckdb

# glibc's mallopt parameters
TRIM_THRESHOLD, TOP_PAD, MMAP_THRESHOLD = -1, -2, -3
# jemalloc's extent_hooks_t. It keeps and reuses the pages for which these hooks are NULL.
ExtentHooks = ctypes.c_void_p * 9
RELEASING_HOOKS = {"dalloc": 1, "decommit": 4, "purge_lazy": 5, "purge_forced": 6}


@functools.cache
def keep_freed_memory() -> None:
    if platform.system() != "Linux" or platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    for parameter, size in ((TRIM_THRESHOLD, 2**28), (TOP_PAD, 2**26), (MMAP_THRESHOLD, 2**25)):
        libc.mallopt(parameter, size)
    _keep_duckdb_pages(libc)


def _keep_duckdb_pages(libc: ctypes.CDLL) -> None:
    """No DuckDB setting does this, so it goes to the bundled jemalloc. Without one, builds are only slower."""
    mallctl = getattr(ctypes.CDLL(_duckdb.__file__), "duckdb_je_mallctl", None)
    if mallctl is None:
        return

    def read(name: bytes, value: Any) -> bool:
        size = ctypes.c_size_t(ctypes.sizeof(value))
        return not mallctl(name, ctypes.byref(value), ctypes.byref(size), None, ctypes.c_size_t(0))

    def write(name: bytes, value: Any) -> bool:
        return not mallctl(name, None, None, ctypes.byref(value), ctypes.c_size_t(ctypes.sizeof(value)))

    arenas, defaults = ctypes.c_uint(), ctypes.POINTER(ExtentHooks)()
    if not (read(b"opt.narenas", arenas) and read(b"arena.0.extent_hooks", defaults)):
        return
    # Not Python's memory, as DuckDB's threads outlive the interpreter.
    libc.malloc.restype = ctypes.POINTER(ExtentHooks)
    hooks = libc.malloc(ctypes.sizeof(ExtentHooks))
    hooks[0] = defaults.contents
    for position in RELEASING_HOOKS.values():
        hooks.contents[position] = None
    for arena in range(arenas.value):
        if write(b"arena.%d.extent_hooks" % arena, hooks):
            # Freed pages then join their neighbours at once, which keeps the heap compact.
            write(b"arena.%d.dirty_decay_ms" % arena, ctypes.c_ssize_t(0))
