"""Reads what `factormart publish` wrote, with none of its code."""

import subprocess
import sys
from collections import Counter

import duckdb
import psycopg

from support.warehouse import environment

SMALL_TABLES = ("build_info", "data_issues", "exposures", "market_returns")
# Ends the process as a kill would, on the given call of a function.
DYING = """
import os, pkgutil, sys
from factormart.cli import main
owner, name, calls_left = pkgutil.resolve_name(sys.argv[1]), sys.argv[2], int(sys.argv[3])
original = getattr(owner, name)
def dying(*arguments):
    global calls_left
    calls_left -= 1
    return original(*arguments) if calls_left else os._exit(137)
setattr(owner, name, dying)
main(sys.argv[4:])
"""


def in_warehouse(database, tables=SMALL_TABLES):
    with duckdb.connect(str(database), read_only=True) as connection:
        return {name: Counter(connection.execute(f"from {name}").fetchall()) for name in tables}


def in_folder(folder, tables=SMALL_TABLES):
    query = "from read_parquet(?, hive_partitioning = false)"
    with duckdb.connect() as connection:
        return {
            name: Counter(connection.execute(query, [f"{folder}/{name}/**/*.parquet"]).fetchall())
            for name in tables
        }


def connect(server, schema, autocommit=True):
    url = server.url.replace("+psycopg", "")
    return psycopg.connect(url, options=f"-c search_path={schema}", autocommit=autocommit)


def in_postgres(connection, tables=SMALL_TABLES):
    return {name: Counter(connection.execute(f"select * from {name}")) for name in tables}


def publish_and_die(database, target, *arguments, at):
    """`at` is the owner of a function, its name, and the call on which to die."""
    command = [*at, "publish", "--db", database, "--to", target, *arguments]
    result = subprocess.run(
        [sys.executable, "-c", DYING, *map(str, command)], env=environment(), capture_output=True, check=False
    )
    assert result.returncode == 137, result.stderr
