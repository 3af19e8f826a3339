"""How a layout declares its tables. The reader knows nothing of a vendor beyond these declarations."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property, lru_cache
from typing import Any


class Kind(Enum):
    """What a column holds, which decides how its values are read."""

    TEXT = "text"
    STOCK_ID = "stock id"  # every spelling of an A-share code becomes 600000.SH
    INDEX_ID = "index id"  # as STOCK_ID, but no exchange is ever guessed
    DATE = "date"  # a stray date sets the row aside in a key or required column, and is NULL elsewhere
    START_DATE = "start date"  # of a span: 1900-01-01 and the like mean "always" and are kept
    END_DATE = "end date"  # of a span: 9999-12-31 and the like mean "open" and become NULL
    NUMBER = "number"
    FRACTION = "fraction"  # a NUMBER that may be written 12.5%, which is 0.125
    PERCENT = "percent"  # a NUMBER in percent that may carry the sign: 12.5% is 12.5
    INTEGER = "integer"

    @property
    def sql_type(self) -> str:
        if self in (Kind.DATE, Kind.START_DATE, Kind.END_DATE):
            return "DATE"
        if self in (Kind.NUMBER, Kind.FRACTION, Kind.PERCENT):
            return "DOUBLE"
        return "INTEGER" if self is Kind.INTEGER else "VARCHAR"


class Conflicts(Enum):
    """What two different rows with one key mean. Exact repeats are always dropped."""

    REFUSE = "refuse"
    MERGE = "merge"  # rows that only fill each other's gaps become one; the rest are refused
    KEEP = "keep"  # all are landed, blank keys too, and the connector chooses


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """A name without its letter case, spacing and punctuation: `Trade Date` and `trade_date` fold alike."""
    return re.sub(r"[^\w%]|_", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a raw table.

    aliases: other headers that mean it. Where a file has several, the name wins, then the earliest alias.
    required: the header must have it. A blank value is refused only if the column is in the key as well.
    from_file_name: a file without the column takes it from its own name: the A-share code in the name for an
        id, the whole name for text.
    choices: the only values allowed, each with its other spellings.
    width: a text code of this many digits, whose leading zeros are put back (`01010203`).
    blank_only_if: (column, value). A blank is refused on every other row.
    headers: if given, the only headers that mean it, in place of its name and aliases.
    constant: its value on every row.
    rewrite: changes its cells, given their encoding, before they are read.
    """

    name: str
    kind: Kind = Kind.NUMBER
    aliases: tuple[str, ...] = ()
    required: bool = False
    from_file_name: bool = False
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    width: int = 0
    blank_only_if: tuple[str, str] | None = None
    headers: tuple[str, ...] | None = None
    constant: str | None = None
    rewrite: Callable[[Any, str], Any] | None = None

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        return tuple(map(fold, (self.name, *self.aliases) if self.headers is None else self.headers))


@dataclass(frozen=True, eq=False)
class Table:
    """One raw table, `factormart_raw.<layout>.<name>`.

    A file belongs to it if it has the required columns and either its name says so (its own, its sheet's
    or a folder's, with or without a suffix such as `_2024`) or its header has one of the signatures. Among
    several tables that fit by header, the one that uses most columns wins, then the one with most signature
    headers. If they still tie, the file is reported and not read.

    aliases: other file names.
    one_of: groups of columns; the header needs at least one of each group.
    signatures: sets of headers, declared as columns or not, any one of which identifies the table.
        With none, the table is recognized by name only.
    accepts: tells apart tables with one header. It gets a sample of the file's ids (the first id column,
        canonical, with bare numbers taken as stocks) and says whether they are this table's. It is not asked
        when the file has this table's name.
    holds_prices: it gives stock prices. An input needs rows in at least one such table.
    as_prices: for the proofs, the column and unit for each column of `prices` that has another name or unit.
    factors: the table of its layout that has the adjustment factors, under the same key.
    """

    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    conflicts: Conflicts = Conflicts.REFUSE
    aliases: tuple[str, ...] = ()
    one_of: tuple[tuple[str, ...], ...] = ()
    signatures: tuple[tuple[str, ...], ...] = ()
    accepts: Callable[[Sequence[str]], bool] | None = None
    holds_prices: bool = False
    as_prices: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    factors: str | None = None

    def __post_init__(self) -> None:
        names = [column.name for column in self.columns]
        undeclared = set(self.key).union(*self.one_of) - set(names)
        if undeclared or len(set(names)) < len(names):
            raise ValueError(f"{self.name}: a column is declared twice, or not at all: {sorted(undeclared)}")

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        return tuple(fold(name) for name in (self.name, *self.aliases))

    def column(self, name: str) -> Column:
        return self._columns[name]

    @cached_property
    def _columns(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}
