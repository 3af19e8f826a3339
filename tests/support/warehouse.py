"""Builds warehouses as a user would, and reads them."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

from factormart.paths import work_directory
from support.forked import run_forked

REPOSITORY = Path(__file__).resolve().parents[2]
SHARED_DATA = REPOSITORY.parent / "shared" / "data"


def shared(name):
    """A folder of the real market data, which is not part of the project."""
    path = SHARED_DATA / name
    if not path.exists():
        message = f"the real market data is not at {path}"
        if os.environ.get("CI") and os.environ.get("FACTORMART_REAL_DATA") != "optional":
            pytest.fail(message)
        pytest.skip(message)
    return path


def environment(**variables):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FACTORMART_")}
    source = {
        "PYTHONPATH": str(REPOSITORY / "src"),
        "PYTHONIOENCODING": "utf-8",
        "DO_NOT_TRACK": "1",
        "FACTORMART_LANG": "en",
    }
    return inherited | source | {name: str(value) for name, value in variables.items()}


def run(module, *arguments, cwd=None, **variables):
    return subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=cwd,
        env=environment(**variables),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def factormart(*arguments, cwd=None, **variables):
    if sys.platform == "linux" and arguments[:1] in [("build",), ("check",)] and not variables:
        return run_forked(list(map(str, arguments)), cwd, environment())
    return run("factormart", *arguments, cwd=cwd, **variables)


def build(data, database, *arguments, **settings):
    """`factormart build`, which must succeed. Returns what it printed."""
    assignments = [f"--set={name}={value}" for name, value in settings.items()]
    result = factormart("build", "--data", data, "--db", database, *assignments, *arguments)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def dbt(*arguments, database, data=None, project=REPOSITORY):
    """Plain dbt in the project's folder, with its own files kept beside the database."""
    variables = {
        "FACTORMART_DB": database,
        "DBT_TARGET_PATH": Path(database).parent / "target",
        "DBT_LOG_PATH": Path(database).parent / "logs",
    }
    if data:
        variables["FACTORMART_DATA"] = data
    if sys.platform == "linux":
        return run_forked(list(map(str, arguments)), project, environment(**variables), program="dbt")
    return run("dbt.cli.main", *arguments, cwd=project, **variables)


def steps_of(database):
    """The last build's log: each step's time and outcome, and why dbt or a working copy was needed."""
    return (work_directory(Path(database)) / "logs" / "steps.log").read_text(encoding="utf-8")


def reading(database):
    """Opening a warehouse takes 60 ms, unless another connection to it is open."""
    return duckdb.connect(str(database), read_only=True)


_kept_open = cache(reading)


def query(database, sql, *parameters):
    # What `once` made never changes.
    if Path(f"{database}.done").exists():
        _kept_open(database)
    with reading(database) as connection:
        return connection.execute(sql, list(parameters)).df()


def assert_matches_expected(actual, expected, keys, nulls_count=True):
    """The shared data's tolerance: 1e-5 of the value plus the column's median absolute value."""
    both = expected.merge(
        actual, on=keys, how="outer" if nulls_count else "left", suffixes=("", "_actual"), indicator=True
    )
    assert len(expected) > 0
    assert (both["_merge"] == "both").all(), both.loc[both["_merge"] != "both", [*keys, "_merge"]]
    for column in expected.columns.difference(keys):
        want, got = both[column], both[f"{column}_actual"]
        if want.dtype.kind == "f":
            agrees = (got - want).abs() <= 1e-5 * (want.abs() + want.abs().median())
            agrees |= want.isna() & (got.isna() | (not nulls_count))
        else:
            agrees = want == got
        assert agrees.all(), f"{column}:\n{both.loc[~agrees, [*keys, column, f'{column}_actual']]}"


def assert_same_rows(database, other, table, where="true", tolerance=1e-9):
    """Equal but for rounding, as sums are taken in different orders. Returns the number of rows."""
    frames = [query(path, f"select * from {table} where {where}") for path in (database, other)]
    keys = [name for name, kind in frames[0].dtypes.items() if kind != np.float64]
    left, right = (frame.sort_values(keys, ignore_index=True) for frame in frames)
    numbers, limits = left.columns.difference(keys), {"rtol": tolerance, "atol": tolerance / 100}
    # pandas compares cell by cell, so it is asked only to say what differs.
    if not (
        left.dtypes.equals(right.dtypes)
        and left[keys].equals(right[keys])
        and np.allclose(left[numbers], right[numbers], equal_nan=True, **limits)
    ):
        pd.testing.assert_frame_equal(left, right, obj=table, **limits)
    return len(left)
