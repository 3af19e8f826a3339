"""Keeps freed memory for the next batch.

Each batch needs about what the last one freed. Handing that back to the system and faulting it in
again costs a sixth of a build on a virtual machine.
"""

import ctypes
import os
import platform

# glibc's mallopt parameters
TRIM_THRESHOLD, TOP_PAD, MMAP_THRESHOLD = -1, -2, -3


def keep_freed_memory() -> None:
    """Call it before DuckDB is imported, when its allocator reads the environment."""
    os.environ.setdefault("DUCKDB_JE_MALLOC_CONF", "dirty_decay_ms:10000")
    if platform.system() == "Linux" and platform.libc_ver()[0] == "glibc":
        for parameter, size in ((TRIM_THRESHOLD, 2**28), (TOP_PAD, 2**26), (MMAP_THRESHOLD, 2**25)):
            ctypes.CDLL(None).mallopt(parameter, size)
