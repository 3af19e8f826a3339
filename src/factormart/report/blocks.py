"""What a section is made of. The template lays these out, and escapes all text in them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

MISSING = "–"
# Python's format for each kind of number.
PERCENT, SIGNED_PERCENT, NUMBER, SIGNED, FINE, COUNT = ".1%", "+z.2%", "z.2f", "+z.2f", "+z.3f", ",.0f"


def shown(value: Any, form: str) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return MISSING
    return format(value, form).replace("-", "−") if form else str(value)


def rounded(values: Iterable[float | None], digits: int = 5) -> list[float | None]:
    """Keeps the page small."""
    return [round(value, digits) if value is not None and math.isfinite(value) else None for value in values]


@dataclass
class Heading:
    """A table's column: text unless it has a `form`, `shaded` by sign and size, left off phones if `minor`."""

    title: str
    form: str = ""
    shaded: bool = False
    minor: bool = False

    @property
    def classes(self) -> str:
        return " ".join(["n"] * bool(self.form) + ["minor"] * self.minor)


@dataclass
class Table:
    kind: ClassVar = "table"
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    is_wide: bool = False
    # Its last row is a total, so it is shown whole and cannot be sorted.
    is_ledger: bool = False

    def shade(self, column: int, value: float | None) -> float:
        """From -1 to 1, against the largest value in the column."""
        if not self.headings[column].shaded or not value:
            return 0
        lines = self.rows[:-1] if self.is_ledger else self.rows
        return round(value / max(abs(value), *(abs(row[column] or 0) for row in lines), 0), 2)


@dataclass
class Chart:
    """`shape` names a function in charts.js, which takes `data`."""

    kind: ClassVar = "chart"
    title: str
    shape: str
    data: dict[str, Any]
    note: str = ""
    is_wide: bool = False


@dataclass
class Figures:
    """Headline numbers, each as a name, a value and a remark."""

    kind: ClassVar = "figures"
    figures: Sequence[tuple[str, str, str]]


@dataclass
class Notice:
    kind: ClassVar = "notice"
    text: str
    title: str = ""


@dataclass
class Choice:
    """A drop-down list that shows one set of blocks at a time."""

    kind: ClassVar = "choice"
    title: str
    options: Sequence[tuple[str, Sequence["Block"]]]


@dataclass
class StockSearch:
    kind: ClassVar = "search"
    data: dict[str, Any]


Block = Table | Chart | Figures | Notice | Choice | StockSearch


@dataclass
class Section:
    id: str
    title: str
    blocks: Sequence[Block] = field(default_factory=list)


def series(rows: Iterable[Sequence[Any]], digits: int = 5) -> dict[str, Any]:
    """Chart data from rows of (x, series name, y), which arrive in the order in which to list the series."""
    values: dict[str, dict[Any, float]] = {}
    for x, name, y in rows:
        values.setdefault(name, {})[x] = y
    xs = sorted({x for by_x in values.values() for x in by_x})
    return {
        "x": [str(x) for x in xs],
        "series": [{"name": name, "y": rounded(map(by_x.get, xs), digits)} for name, by_x in values.items()],
    }


def categories(labels: Sequence[str], values: Mapping[str, Iterable[float | None]]) -> dict[str, Any]:
    """Chart data with one value of each series for each label."""
    return {"x": list(labels), "series": [{"name": name, "y": rounded(y)} for name, y in values.items()]}
