"""How numba compiles the kernels, and where it keeps them. Importing it takes a second."""

import hashlib
import os
from pathlib import Path
from typing import Any

import numba
from numba import types
from platformdirs import user_cache_path

# Not beside this file, as an installed package is never written to. Named after all the compiled
# sources, as numba would not notice that a function from another file has changed.
SOURCES = b"".join(
    Path(__file__).with_name(f"{name}.py").read_bytes()
    for name in ("kernels", "style_steps", "cross_section", "time_series", "compiling")
)
CACHE = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("factormart") / "kernels")
numba.config.CACHE_DIR = str(CACHE / hashlib.sha256(SOURCES).hexdigest()[:12])  # type: ignore[attr-defined]

FLOATS = types.Array(types.float64, 1, "C", readonly=True)
MATRIX = types.Array(types.float64, 2, "C", readonly=True)
MASK = types.Array(types.boolean, 1, "C", readonly=True)
CODES = types.Array(types.int64, 1, "C", readonly=True)
SCRATCH = types.float64[::1]
NUMBER, COUNT = types.float64, types.int64


def kernel(*parameters: types.Type) -> Any:
    # Sums may be taken in any order, which lets them use vector instructions.
    return numba.njit(parameters, cache=True, nogil=True, error_model="numpy", fastmath={"reassoc"})
