"""Names, text and paths as they are safely written in SQL."""

import re
from collections.abc import Iterable
from pathlib import Path


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def read_parquet(paths: Iterable[Path]) -> str:
    # DuckDB takes a path as a pattern, and a folder named a=b as a column.
    patterns = (literal(re.sub(r"([*?\[])", r"[\1]", path.as_posix())) for path in paths)
    return f"read_parquet([{', '.join(patterns)}], hive_partitioning = false)"
