"""Dates in any ordinary spelling. One that could be read two ways is refused."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from factormart.ingest.cells import BLANKS, as_text, is_text, map_distinct, refuse_where
from factormart.ingest.findings import BadValue

# Outside these a date is a placeholder or a slip: 1900-01-01, 2099-12-31, 9999-12-31.
EARLIEST = date(1920, 1, 1)
LATEST = date(2098, 12, 31)

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = (
    r"(?:(?:,? +|t)(?P<time>(?:[上下]午 ?)?\d{1,2}:\d\d[\d:.]*(?: ?[ap]m)?) ?(?P<zone>z|utc|[+-][\d:]+)?)?"
)
_SPELLINGS = [
    re.compile(pattern + _TIME)
    for pattern in (
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:\.0+|[ t]?[0-2]\d[0-5]\d[0-5]\d)?",
        r"(?P<year>\d{4}) ?[-/.年] ?(?P<month>\d{1,2}) ?[-/.月] ?(?P<day>\d{1,2})日?",
        r"(?P<day>\d{1,2})[-/ ]?(?P<month>[a-z]{3,9})\.?[-/, ]*(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d{1,2}),? (?P<year>\d{4})",
    )
]
_YEAR_LAST = re.compile(r"(?P<first>\d{1,2})[-/.](?P<second>\d{1,2})[-/.](?P<year>\d{4})" + _TIME)
_NO_DATE = re.compile(r"0(\.0+)?|0000-?00-?00( 00:00:00)?")
# As spreadsheets count days, from 1954 to 2064. Outside that, five digits are likelier a slip.
_DAY_NUMBER = re.compile(r"[2-5]\d{4}([.,]\d+)?")
_DAY_ZERO = date(1899, 12, 30)
_IN_NAME = re.compile(r"(?<!\d)(?:19|20)\d\d(?:([-_.]?)\d\d\1\d\d(?!\d)|年\d\d?月\d\d?日)")
_FIX = "Write dates as 2024-01-31"
_CHINESE_MIDNIGHT = f"is midnight of the next day in China, so it could be either day. {_FIX}"


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Whether a file's 01/02/2024 has the day first, going by its dates with a number above 12."""
    for text in texts:
        if parts := _YEAR_LAST.fullmatch(text.lower()):
            first, second = int(parts["first"]), int(parts["second"])
            if max(first, second) > 12:
                return first > 12
    return None


@lru_cache(maxsize=65_536)
def parse_date(cell: object, encoding: str = "utf-8", day_first: bool | None = None) -> date | None:
    text = unicodedata.normalize("NFKC", as_text(cell, encoding)).lower()
    if text in BLANKS or _NO_DATE.fullmatch(text):
        return None
    if text == "99999999":
        return date.max
    if parts := _YEAR_LAST.fullmatch(text):
        if day_first is None and int(parts["first"]) != int(parts["second"]):
            raise DayOrMonthFirst(f"could have the day or the month first. {_FIX}")
        day, month = parts.group("first", "second") if day_first else parts.group("second", "first")
    elif parts := next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None):
        day, month = parts["day"], parts["month"]
    elif _DAY_NUMBER.fullmatch(text):
        return _DAY_ZERO + timedelta(int(text[:5]))
    else:
        raise BadValue(f"is not a date with a four-digit year. {_FIX}")
    if parts["zone"] and not parts["zone"].strip("zutc+-0:") and re.fullmatch(r"16[:.0]+", parts["time"]):
        raise BadValue(_CHINESE_MIDNIGHT)
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(month))
    try:
        return date(int(parts["year"]), int(month) if month.isdigit() else next(named, 0), int(day))
    except ValueError:
        order = " if it is read in the order of the file's other dates" if parts.re is _YEAR_LAST else ""
        raise BadValue(f"is not a day of the calendar{order}") from None


def is_date(cell: object, encoding: str = "utf-8", or_day_number: bool = True) -> bool:
    """Whether it is a date in either order of day and month."""
    for day_first in (True, False):
        with suppress(BadValue):
            day = parse_date(cell, encoding, day_first)
            return day is not None and (or_day_number or not _DAY_NUMBER.fullmatch(as_text(cell, encoding)))
    return False


class DayOrMonthFirst(BadValue):
    """A date such as 01/02/2024, met before the file's order is known."""


def read_dates(values: pa.Array, encoding: str, day_first: bool | None) -> pa.Array:
    if pa.types.is_timestamp(values.type) and values.type.tz:
        if values.type.tz.upper() in ("UTC", "ETC/UTC", "+00:00"):
            values = values.cast(pa.timestamp(values.type.unit))
            seconds = values.cast(pa.time32("s"), safe=False).cast(pa.int32())
            refuse_where(pc.equal(seconds, 16 * 3600), _CHINESE_MIDNIGHT)
        else:
            # Arrow finds no time zones on Windows.
            values = pa.array(values.to_pandas().dt.tz_localize(None))
    if pa.types.is_timestamp(values.type) or pa.types.is_date(values.type):
        return values.cast(pa.date32(), safe=False)
    if is_text(values):
        # A cast that fails is slow, so one value is tried first.
        with suppress(pa.ArrowInvalid):
            values[:1].cast(pa.string()).cast(pa.date32())
            return values.cast(pa.string()).cast(pa.date32())
    return map_distinct(values, lambda cell: parse_date(cell, encoding, day_first), pa.date32())


def date_in_name(name: str) -> tuple[date | None, str]:
    """The date in a file name such as `growth_20240131`, and the name without it. Of a period, its end."""
    for found in reversed([*_IN_NAME.finditer(name)]):
        with suppress(BadValue):
            return parse_date(found[0].replace("_", "-")), name.replace(found[0], "").strip("-_. ")
    return None, name
