"""Warehouses that many tests read. Each is built once for the whole run, also under pytest-xdist."""

import gc
import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

from factormart.demo import write_market
from support.warehouse import build, shared

os.environ["FACTORMART_LANG"] = "en"
# Two workers share two cores, so neither idle BLAS threads nor frequent collections can be afforded.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
gc.set_threshold(100_000)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Each of the two workers starts on half of the list. A long test left for last would idle the other."""
    long = [item for item in items if item.get_closest_marker("long")]
    rest = [item for item in items if item not in long]
    middle = max(len(items) // 2 - len(long[::2]), 0)
    items[:] = long[::2] + rest[:middle] + long[1::2] + rest[middle:]


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """`once(name, make)` calls `make(path)` unless some worker already has, and returns the path."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if os.environ.get("PYTEST_XDIST_WORKER") else root

    def made_once(name, make):
        path, done = root / name, root / f"{name}.done"
        with FileLock(root / f"{name}.lock"):
            if not done.exists():
                make(path)
                done.touch()
        return path

    return made_once


@pytest.fixture(scope="session")
def demo_data(once):
    """The default synthetic market."""
    return once("demo-data", write_market)


@pytest.fixture(scope="session")
def demo_db(once, demo_data):
    """Every mart on the default synthetic market. Read it, or change a copy. CI has built it with `make`."""
    if built := os.environ.get("TEST_DEMO_DB"):
        return once("demo.duckdb", lambda path: shutil.copy(built, path))
    return once("demo.duckdb", lambda path: build(demo_data, path))


@pytest.fixture(scope="session")
def a_shares_db(once):
    """Every mart on the real A-shares as given, like the expected values. Read it, or change a copy."""
    data = shared("a_shares")
    return once("a_shares.duckdb", lambda path: build(data, path, input_repairs=False))


@pytest.fixture(scope="session")
def small_data(once):
    """A synthetic market that builds quickly, and is still long enough for every CNE5 window."""
    return once("small-data", lambda path: write_market(path, stocks=60, days=640, seed=1))


@pytest.fixture(scope="session")
def small_db(once, small_data):
    return once("small.duckdb", lambda path: build(small_data, path))
