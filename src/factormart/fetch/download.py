"""One run of a download: which pieces are due, which tables came whole, and what the user must be told."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import TypeVar

import pyarrow as pa
from tqdm import tqdm

from factormart.errors import UserError
from factormart.fetch import periods
from factormart.fetch.calls import say
from factormart.fetch.errors import FetchError, Refused
from factormart.fetch.folder import Folder
from factormart.fetch.periods import Span, ymd

Item = TypeVar("Item")
Excused = tuple[type[FetchError], ...]

DEFAULT_FIRST_DAY = "2010-01-01"
# Vendors correct a day's figures soon after it.
SETTLING_DAYS = 5
# A newest day with a smaller share of the day before's rows is still being loaded.
_WHOLE_DAY = 0.8


class Download:
    """A folder's range of dates only grows, so that no run leaves a gap in it.

    as_of: the day that the data runs to. It starts as the last day asked for, and becomes the last with prices.
    """

    def __init__(
        self, folder: Folder, first: date | None, until: date | None, refresh_from: date | None
    ) -> None:
        self.folder = folder
        self.notes: list[str] = []
        self.has_failed = False
        self.refresh_from = refresh_from
        # A run that was stopped may have left pieces of a wider range.
        self._wanted: set[str] = set()
        self._complete: dict[str, str | None] = {}
        self._last_cause = ""

        state, closed = folder.state, periods.last_closed_day()
        until = min(until or closed, closed)
        self.first = first or date.fromisoformat(state.get("first", DEFAULT_FIRST_DAY))
        self.as_of = until
        if "held" in state:
            held = Span(*map(date.fromisoformat, state["held"]))
            self.first, self.as_of = min(self.first, held.first), max(until, held.last)
        if self.first > until:
            raise UserError(f"The first day to download, {self.first}, is after the last, {until}.")
        request = f"{self.first} {self.as_of} {refresh_from}"
        self.run = state.get("run", 0) + (state.get("unfinished") != request)
        folder.save_state(run=self.run, first=str(self.first), unfinished=request)

    def is_due(self, piece: str, last_day: date | None = None, settling_days: int = SETTLING_DAYS) -> bool:
        """Whether it is missing, or was got before its rows had settled. With no last day, they never do."""
        self._wanted.add(piece)
        entry = self.folder.entry(piece)
        if entry is None or entry.run == self.run:
            return entry is None
        if last_day is None or last_day >= (self.refresh_from or date.max):
            return True
        return (entry.as_of - last_day).days < settling_days

    def put(self, piece: str, rows: pa.Table) -> None:
        self.folder.put(piece, rows, self.run, self.as_of)

    def get_whole(self, piece: str, ask: Callable[[], pa.Table]) -> None:
        if self.is_due(piece):
            self.put(piece, ask())

    def get_days(
        self,
        table: str,
        days: Iterable[date],
        ask: Callable[[date], pa.Table],
        settling_days: int = SETTLING_DAYS,
    ) -> None:
        due = [day for day in days if self.is_due(f"{table}/{ymd(day)}", day, settling_days)]
        for day in progress(table, due):
            self.put(f"{table}/{ymd(day)}", ask(day))

    def get_spans(
        self,
        table: str,
        first: date,
        months: int,
        ask: Callable[[Span], pa.Table],
        settling_days: int = SETTLING_DAYS,
    ) -> None:
        """A piece for each month, quarter or year, named after its last day."""
        spans = {
            span.last: Span(span.first, min(span.last, self.as_of))
            for span in periods.spans(first, self.as_of, months)
        }
        self.get_days(table, spans, lambda last: ask(spans[last]), settling_days)

    def longest_unasked(self, pieces: Iterable[str], count: int) -> list[str]:
        """Asking for a few of these in every run finds old corrections in the end."""
        runs = {piece: entry.run for piece in pieces if (entry := self.folder.entry(piece))}
        return sorted((piece for piece in runs if runs[piece] != self.run), key=runs.__getitem__)[:count]

    def end_on_a_whole_day(self, tables: Collection[str], days: Sequence[date]) -> None:
        """Hold back the newest days until each of these tables has them in full."""
        counts = {table: [self.folder.count(f"{table}/{ymd(day)}") for day in days] for table in tables}
        end = len(days)
        while end and not all(_ends_whole(rows[:end]) for rows in counts.values()):
            end -= 1
        for table in tables:
            for day in days[end:]:
                self.folder.withdraw(f"{table}/{ymd(day)}")
        if not end:
            raise FetchError(f"The server has no prices from {self.first} to {self.as_of}.")
        if end < len(days):
            self.notes.append(f"The server has no whole day after {days[end - 1]} yet. Run this again later.")
        self.as_of = days[end - 1]

    def complete(self, table: str, replaces: str | None = None) -> None:
        self._complete[table] = replaces

    def is_complete(self, table: str) -> bool:
        return table in self._complete

    def skip(self, table: str, cost: str, error: FetchError, excused: Excused = (Refused,)) -> None:
        """`cost` says what a build lacks without the table. An error that is not excused fails the run."""
        self.has_failed |= not isinstance(error, excused)
        outcome = (
            "It stays as an earlier download left it." if self.folder.shows(table) else f"Without it, {cost}."
        )
        cause = "" if str(error) == self._last_cause and not isinstance(error, Refused) else f" {error}"
        self._last_cause = str(error)
        self.notes.append(f"{table} was skipped. {outcome}{cause}")

    @contextmanager
    def attempt(self, table: str, cost: str, excused: Excused = (Refused,)) -> Iterator[None]:
        try:
            yield
        except FetchError as error:
            self.skip(table, cost, error, excused)

    @contextmanager
    def table(self, table: str, cost: str, excused: Excused = (Refused,)) -> Iterator[None]:
        with self.attempt(table, cost, excused):
            yield
            self.complete(table)

    def finish(self, prices: str) -> None:
        """Prices come into view last, so that a day that has them has everything."""
        if self.is_complete(prices):
            self.folder.save_state(held=[str(self.first), str(self.as_of)])
        for table in sorted(self._complete, key=lambda table: table == prices):
            if replaced := self._complete[table]:
                self.folder.remove(replaced)
            self.folder.publish(self._wanted.intersection(self.folder.pieces(table)))
        self.folder.save_state(unfinished=None)


def progress(label: str, items: Sequence[Item]) -> Iterable[Item]:
    """A bar on a terminal, and a line in a log."""
    if not items:
        return items
    bar = tqdm(items, desc=label, unit="", disable=None)
    if bar.disable:
        say(f"{label}: {len(items):,} to get")
    return bar


def _ends_whole(counts: Sequence[int]) -> bool:
    before = next(filter(None, reversed(counts[:-1])), 1)
    return counts[-1] >= _WHOLE_DAY * before
