"""Dates, and the ranges of them that a download is cut into."""

from collections.abc import Callable
from datetime import date, datetime, timedelta, timezone
from typing import NamedTuple

from factormart.fetch.errors import TooManyRows
from factormart.fetch.rows import Rows

DAY = timedelta(days=1)
MONTH, QUARTER, YEAR = 1, 3, 12
_BEIJING = timezone(timedelta(hours=8))
# Every source has a day's figures by then.
_READY_HOUR = 18
# Growth takes five yearly reports, and the newest of them may be over a year old.
_STATEMENT_YEARS = 6


class Span(NamedTuple):
    first: date
    last: date


def last_closed_day() -> date:
    return (datetime.now(_BEIJING) - timedelta(hours=_READY_HOUR)).date()


def first_statement_day(first_price_day: date) -> date:
    """Where statements must start, and with them the splits that put their EPS on one basis."""
    return date(first_price_day.year - _STATEMENT_YEARS, 1, 1)


def ymd(day: date) -> str:
    return f"{day:%Y%m%d}"


def spans(first: date, last: date, months: int) -> list[Span]:
    """The whole calendar months, quarters or years that cover these days."""

    def start(number: int) -> date:
        year, month = divmod(number * months, 12)
        return date(year, month + 1, 1)

    begin, end = ((day.year * 12 + day.month - 1) // months for day in (first, last))
    return [Span(start(number), start(number + 1) - DAY) for number in range(begin, end + 1)]


def report_periods(first_price_day: date, as_of: date) -> list[date]:
    quarters = spans(first_statement_day(first_price_day), as_of, QUARTER)
    return [quarter.last for quarter in quarters if quarter.last < as_of]


def in_halves(ask: Callable[[Span], Rows], span: Span) -> Rows:
    """Ask for a span, and for each half of it if it has more rows than the server will page through."""
    try:
        return ask(span)
    except TooManyRows:
        if span.first == span.last:
            raise
    middle = span.first + (span.last - span.first) // 2
    return in_halves(ask, Span(span.first, middle)) + in_halves(ask, Span(middle + DAY, span.last))
