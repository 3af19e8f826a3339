"""One source of a mapping: which of a file's columns it reads, and how they become a standard table's."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from factormart.ingest import numbers
from factormart.ingest.cells import BLANKS, as_text, map_distinct
from factormart.ingest.mapping.targets import STANDARD
from factormart.ingest.schema import Column, Kind, Table, fold
from factormart.ingest.units import PERCENT, split_unit

# What a reshaped table calls its keys.
WIDE_ID, WIDE_DATE = "Ticker", "Date"
# Read columns are named after the column that they feed. These marks tell the others from its alternatives.
_PLUS, _MINUS, TESTED = " +", "-", "?"


@dataclass(frozen=True)
class Origin:
    """What the sources of one mapping share. The lowest `precedence` wins where layouts overlap."""

    layout: str
    precedence: int = -1
    is_a_shares: bool = False
    is_fallback: bool = False


@dataclass(frozen=True)
class Condition:
    """Values are compared as text in any letter case, or as numbers. A blank cell is the empty text."""

    values: tuple[str, ...]
    pattern: re.Pattern[str] | None
    is_negated: bool

    def holds(self, text: str) -> bool:
        if self.pattern:
            return (self.pattern.fullmatch(text) is not None) != self.is_negated
        return (_comparable(text) in map(_comparable, self.values)) != self.is_negated

    def mask(self, cells: pa.Array, encoding: str) -> pa.Array:
        held = map_distinct(cells, lambda cell: self.holds(_filled(cell, encoding)), pa.bool_())
        return held.fill_null(self.holds(""))


def _filled(cell: object, encoding: str) -> str:
    text = as_text(cell, encoding)
    return "" if text.lower() in BLANKS and text != "NA" else text


def _comparable(text: str) -> str | float:
    return float(text) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", text) else text.casefold()


@dataclass(frozen=True)
class Recipe:
    """How one column is made."""

    headers: tuple[str, ...]
    plus: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()
    constant: str | None = None
    values: tuple[tuple[re.Pattern[str], str], ...] = ()
    blank: Condition | None = None
    when: Condition | None = None
    where: Mapping[str, Condition] = field(default_factory=dict)
    is_absolute: bool = False

    def rewrite(self, cell: object, encoding: str) -> str | None:
        text = as_text(cell, encoding)
        if self.blank and self.blank.holds(text):
            return None
        if self.when:
            return str(int(self.when.holds(text))) if _filled(text, encoding) else None
        rewritten = (found.expand(new) for old, new in self.values if (found := old.fullmatch(text)))
        return next(rewritten, text)


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry(Table):
    """A table whose columns are the file's. Its rows land as those of `target`.

    settled: the columns whose unit the user stated, which no proof changes.
    """

    target: Table
    origin: Origin
    form: dict[str, Any]
    recipes: Mapping[str, Recipe]
    shape: str
    units: Mapping[str, float]
    settled: frozenset[str]
    where: Mapping[str, Condition]
    without: tuple[str, ...]
    is_adjusted: bool | None
    is_volume_adjusted: bool
    adds_up: bool
    warning: tuple[str, ...]

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        return tuple(map(fold, self.aliases))

    def unit(self, name: str, header: str) -> float | None:
        """The user's word, else the header's, else the layout's."""
        stated = self.units.get(name)
        return stated if name in self.settled else split_unit(header)[1] or stated

    def standard_columns(
        self, typed: Mapping[str, pa.Array], headers: Mapping[str, str]
    ) -> dict[str, pa.Array]:
        """The target's columns, from the typed columns of the file and their headers."""
        parts: dict[str, list[pa.Array]] = {}
        for name, values in typed.items():
            if values.type == pa.float64():
                unit = self.unit(fed_column(name), headers.get(name, ""))
                if self.column(name).kind is Kind.PERCENT:
                    values = numbers.from_percent(values)
                elif unit not in (None, 1):
                    values = pc.multiply(values, unit)
            parts.setdefault(name.rstrip("0123456789").rstrip(), []).append(values)
        made = {}
        for name, recipe in self.recipes.items():
            terms = [pc.coalesce(*parts[name])] if name in parts else []
            if not (terms := terms + parts.get(name + _PLUS, [])):
                continue
            values = reduce(lambda a, b: pc.coalesce(pc.add(a, b), a, b), terms)
            for term in parts.get(_MINUS + name, []):
                values = pc.subtract(values, term.fill_null(0))
            for header, condition in recipe.where.items():
                tested = typed.get(TESTED + header, pa.nulls(len(values), pa.string()))
                values = pc.if_else(condition.mask(tested, "utf-8"), values, None)
            made[name] = pc.abs(values) if recipe.is_absolute else values
        return made


def fed_column(name: str) -> str:
    """The standard column that a read column is part of."""
    return name.lstrip(_MINUS).partition(" ")[0]


def gives(name: str) -> bool:
    """Whether a read column gives a value by itself."""
    return not name.startswith((_MINUS, TESTED))


def make_entry(target: Table, recipes: dict[str, Recipe], needs: Sequence[str], **options: Any) -> Entry:
    """A standard column that has no recipe is read under its own name, unless that header feeds another."""
    if options["shape"] != "long":
        recipes = (
            dict(zip(wide_keys(target), (Recipe((WIDE_ID,)), Recipe((WIDE_DATE,))), strict=False)) | recipes
        )
    taken = {fold(header) for recipe in recipes.values() for header in recipe.headers}
    for column in STANDARD[target.name].columns:
        names = tuple(name for name in (column.name, *column.aliases) if fold(name) not in taken)
        recipes.setdefault(column.name, Recipe(names))
    tested = [name for name in options["where"] if name not in recipes]
    tested += [name for recipe in recipes.values() for name in recipe.where]
    columns = [
        *(
            read
            for column in target.columns
            if column.name in recipes
            for read in _read_columns(target, column, recipes[column.name], options["units"].get(column.name))
        ),
        *(Column(TESTED + name, Kind.TEXT, headers=(name,)) for name in dict.fromkeys(tested)),
    ]
    # A close or a rate may be made from other columns, or come from another file.
    needed = needs or [c.name for c in columns if c.kind.sql_type == "DOUBLE" and gives(c.name)]
    has_numbers = any(c.required and c.kind.sql_type == "DOUBLE" for c in target.columns) or target.one_of
    return Entry(
        target.name,
        tuple(columns),
        key=target.key,
        one_of=(tuple(dict.fromkeys(map(fed_column, needed))),) if needs or has_numbers else (),
        holds_prices=target.holds_prices,
        target=target,
        recipes=recipes,
        **options,
    )


def wide_keys(target: Table) -> list[str]:
    """The columns that a wide table has down and across."""
    names = [name for name in ("security_id", "index_id") if name in target.key][:1]
    return names + [name for name in target.key if target.column(name).kind.sql_type == "DATE"][:1]


def _read_columns(target: Table, column: Column, recipe: Recipe, unit: float | None) -> Iterator[Column]:
    rewrite: Callable[[pa.Array, str], pa.Array] | None = None
    if recipe.values or recipe.blank or recipe.when:
        rewrite = partial(_rewritten, recipe)
    is_in_name = column.from_file_name or column.name in ("index_id", "signal")
    is_in_name |= column.name == "security_id" and target.name in ("financials", "dividends", "shares")
    is_in_name |= column.name == "trade_date" and target.holds_prices
    column = replace(column, rewrite=rewrite, from_file_name=is_in_name, constant=recipe.constant)
    if column.kind.sql_type != "DOUBLE":
        yield replace(column, headers=recipe.headers)
        return
    column = replace(column, required=False, kind=Kind.PERCENT if unit == PERCENT else column.kind)
    yield replace(column, headers=recipe.headers[:1])
    name = column.name
    for prefix, headers in (
        (name, recipe.headers[1:]),
        (name + _PLUS, recipe.plus),
        (_MINUS + name, recipe.minus),
    ):
        for number, header in enumerate(headers):
            yield replace(column, name=f"{prefix} {number}", headers=(header,), constant=None)


def _rewritten(recipe: Recipe, cells: pa.Array, encoding: str) -> pa.Array:
    return map_distinct(cells, lambda cell: recipe.rewrite(cell, encoding), pa.string())
