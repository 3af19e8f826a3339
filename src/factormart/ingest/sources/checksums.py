"""Has a database server sum a checksum of each day's rows, so that only what changed need be sent."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from factormart.ingest.cache import digest_of

# A smaller table is read again in about a second.
SLICED_FROM_ROWS = 200_000
# A column with more values than this holds times, not days.
MOST_DAYS = 50_000
# Each slice is a query, and without an index a pass over the table.
_MOST_SLICES = 80
SQLITE_DIGEST = "factormart_digest"


@dataclass(frozen=True)
class Slice:
    """The rows whose day is between `bounds`, by the server's order. (None, None): those with no day."""

    period: str
    bounds: tuple[Any, Any] | None
    rows: int
    digest: str


def aggregate(dialect: str, columns: Sequence[str]) -> str | None:
    """SQL whose value changes with any value in these columns, whatever the order of the rows.

    A row's hash is hashed again where it is linear, or two stocks could swap their closes unseen.
    """
    match dialect:
        case "postgresql":
            # A zero hashes to the seed, and NULL to 0.
            return f"sum(hashint8(hash_record_extended(row({', '.join(columns)}), 7)))"
        case "mysql" | "mariadb":
            values = ", ".join(f"ifnull(cast({column} as binary), x'00')" for column in columns)
            return f"sum(crc32(crc32(concat_ws(x'1f', {values}))))"
        case "sqlite":
            row = " || ',' || ".join(f"quote({column})" for column in columns)
            return f"{SQLITE_DIGEST}(cast(group_concat({row}) as blob))"
        case "oracle":
            return f"sum(ora_hash({' || chr(31) || '.join(columns)}))"
        case "mssql":
            row = " + 0x1f + ".join(f"isnull(cast({column} as varbinary(400)), 0x)" for column in columns)
            return f"sum(cast(cast(hashbytes('MD5', {row}) as int) as bigint))"
    return None


def slices(days: Sequence[Sequence[Any]]) -> list[Slice]:
    """From each day's value, row count and checksum: a slice a year, and one a month for the newest year."""

    def made(period: str, run: Sequence[Sequence[Any]]) -> Slice:
        bounds = (run[0][0], run[-1][0]) if period else None
        return Slice(period, bounds, sum(day[1] for day in run), digest_of([[*map(str, day)] for day in run]))

    whole = made("", days)
    if whole.rows < SLICED_FROM_ROWS:
        return [whole]
    years = {_month(day[0])[:4] for day in days}
    newest = max((year for year in years if year <= str(date.today().year)), default="")

    def period(day: Sequence[Any]) -> str:
        month = _month(day[0])
        return month if month[:4] >= newest or not month[0].isdigit() else month[:4]

    runs = [made(name, [*run]) for name, run in groupby(days, period)]
    # Text such as 1/31/2024 does not sort by date.
    is_in_order = len({run.period for run in runs}) == len(runs) <= _MOST_SLICES
    return runs if is_in_order and len(runs) > 1 else [whole]


def _month(value: object) -> str:
    if value is None:
        return "no date"
    found = re.match(r"((?:19|20)\d\d)\D?(0[1-9]|1[0-2])", str(value))
    return f"{found[1]}-{found[2]}" if found else "other dates"
