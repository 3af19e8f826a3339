"""Reads a mapping, which docs/mapping.md describes. It holds names, numbers and patterns, and never code."""

import difflib
import math
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from factormart.errors import UserError
from factormart.ingest import units
from factormart.ingest.findings import shown
from factormart.ingest.mapping.entries import Condition, Entry, Origin, Recipe, make_entry
from factormart.ingest.mapping.targets import TARGETS

FILE_NAMES = ("factormart.yml", "factormart.yaml")
USERS_LAYOUT = "mapping"
Form = dict[str, Any]

_FILE_KEYS = ("sources", "ignore", "database", "precedence", "a_shares", "zipped", "fallback", "aliases")
_SELECTORS = ("files", "sheet", "database_table")
_SOURCE_KEYS = (
    *_SELECTORS,
    *("names", "headers", "without", "needs", "table", "shape", "columns", "units", "where"),
    *("adjusted", "volume_adjusted", "add_up", "warning"),
)
_COLUMN_KEYS = ("from", "plus", "minus", "value", "values", "blank", "when", "where", "absolute")
_SHAPES = ("long", "wide", "tickers")


class FormError(Exception):
    """A fault in a mapping. Each level that it passes adds where it is."""


@dataclass(frozen=True)
class Rule:
    """One of a mapping's sources that names its files. Without a table, it amends how they are recognized."""

    place: str
    form: Form
    entry: Entry | None
    is_adjusted: bool | None

    def covers(self, path: str, sheet: str | None = None) -> bool:
        sheets = () if sheet is None else _texts(self.form.get("sheet"))
        return is_among(path, _texts(self.form.get("files"))) and (
            not sheets or is_among(sheet or "", sheets)
        )

    def covers_table(self, name: str) -> bool:
        return is_among(name, _texts(self.form.get("database_table")))


@dataclass(frozen=True)
class Mapping:
    """entries: the sources that are recognized by name or header. rules: those that name their files."""

    origin: Origin = field(default_factory=lambda: Origin(USERS_LAYOUT))
    entries: tuple[Entry, ...] = ()
    rules: tuple[Rule, ...] = ()
    ignore: tuple[str, ...] = ()
    database: str | None = None
    is_zipped: bool = False

    @cached_property
    def headers(self) -> frozenset[str]:
        entries = [*self.entries, *(rule.entry for rule in self.rules if rule.entry)]
        return frozenset(name for entry in entries for column in entry.columns for name in column.spellings)


def is_among(path: str, patterns: Collection[str]) -> bool:
    """A pattern covers the files that it matches, and all that is in the folders that it matches."""
    path = path.casefold()
    plain = (
        re.sub(r"^(\./)+|/+$", "", x.replace("\\", "/")).casefold().replace("[", "[[]") for x in patterns
    )
    return any(fnmatchcase(path, pattern) or fnmatchcase(path, f"{pattern}/*") for pattern in plain)


class _Loader(getattr(yaml, "CBaseLoader", yaml.BaseLoader)):  # type: ignore[misc]
    """Every scalar stays text, so that 000001 and NO are not a number and false."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [key.value for key, _ in node.value]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise FormError(f"line {node.start_mark.line + 1}: {shown(repeated[0])} is given twice")
        return super().construct_mapping(node, deep)


def read_mapping(path: Path, layout: str = USERS_LAYOUT) -> Mapping:
    content = path.read_bytes()
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("gb18030", "replace")
    try:
        return _mapping(
            _keyed(yaml.load(text.replace("\u00a0", " "), _Loader), _FILE_KEYS), layout, path.name
        )
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        cause = getattr(error, "problem", "it cannot be read")
        raise UserError(
            f"{path.name}{place} is not YAML: {cause}. Indent with spaces, and quote a pattern with *."
        ) from None
    except FormError as error:
        raise UserError(f"{path.name}, {error}.") from None


def amended(form: Form, rule: Rule, origin: Origin) -> Entry:
    """The entry of `form`, with what `rule` says in place of what it says."""
    merged = form | rule.form
    for key in ("columns", "units", "where"):
        merged[key] = (form.get(key) or {}) | (rule.form.get(key) or {})
    try:
        return _entry(merged, origin, settled=_keyed(rule.form.get("units")))
    except FormError as error:
        raise UserError(f"{rule.place}, {error}.") from None


def _mapping(form: Form, layout: str, file_name: str) -> Mapping:
    origin = Origin(
        layout,
        precedence=int(_number(form.get("precedence") or "-1")),
        is_a_shares=bool(_flag(form, "a_shares")),
        is_fallback=bool(_flag(form, "fallback")),
    )
    sources = form.get("sources") or []
    if not isinstance(sources, list):
        raise FormError("sources: begin each one with a dash")
    entries, rules = [], []
    for number, source in enumerate(sources, 1):
        with _within(f"source {number}"):
            source = _keyed(source, _SOURCE_KEYS)
            names_files = "files" in source or "database_table" in source
            if not names_files and not ("table" in source and source.keys() & {"names", "headers", "needs"}):
                raise FormError("say what it is about, with files or database_table")
            settled = _keyed(source.get("units")) if layout == USERS_LAYOUT else {}
            entry = _entry(source, origin, settled) if "table" in source else None
            for key in _SELECTORS:
                _texts(source.get(key))
            for key in ("columns", "units", "where"):
                _keyed(source.get(key))
            is_adjusted = _flag(source, "adjusted")
        if names_files:
            rules.append(Rule(f"{file_name}, source {number}", source, entry, is_adjusted))
        elif entry:
            entries.append(entry)
    database = next(iter(_texts(form.get("database"))), None)
    ignore, is_zipped = _texts(form.get("ignore")), bool(_flag(form, "zipped"))
    return Mapping(origin, tuple(entries), tuple(rules), ignore, database, is_zipped=is_zipped)


def _entry(form: Form, origin: Origin, settled: Collection[str]) -> Entry:
    with _within("table"):
        target = TARGETS[_choice("".join(_texts(form["table"])).lower(), TARGETS)]
    with _within("shape"):
        shape = _choice(form.get("shape", "long"), _SHAPES)
    names = [column.name for column in target.columns]
    numbers = [column.name for column in target.columns if column.kind.sql_type == "DOUBLE"]
    recipes = {}
    with _within("columns"):
        for name, recipe in _keyed(form.get("columns"), names).items():
            with _within(name):
                recipes[name] = _recipe(recipe, name in numbers)
    with _within("units"):
        scales = {name: _unit(unit) for name, unit in _keyed(form.get("units"), numbers).items()}
    headers = form.get("headers", [])
    return make_entry(
        target,
        recipes,
        origin=origin,
        form=form,
        shape=shape,
        units=scales,
        settled=frozenset(settled),
        where=_conditions(form),
        aliases=_texts(form.get("names")),
        signatures=tuple(map(_texts, headers if isinstance(headers, list) else [headers])),
        without=_texts(form.get("without")),
        needs=tuple(_choice(name, names) for name in _texts(form.get("needs"))),
        is_adjusted=_flag(form, "adjusted"),
        is_volume_adjusted=bool(_flag(form, "volume_adjusted")),
        adds_up=bool(_flag(form, "add_up")),
        warning=_texts(form.get("warning")),
    )


def _recipe(form: Any, is_number: bool) -> Recipe:
    if not isinstance(form, dict):
        return Recipe(_texts(form))
    form = _keyed(form, _COLUMN_KEYS)
    if not is_number and (arithmetic := form.keys() & {"plus", "minus", "absolute"}):
        raise FormError(f"{arithmetic.pop()} is for numbers")
    with _within("values"):
        values = tuple(
            (_pattern(old), "".join(_texts(new))) for old, new in _keyed(form.get("values")).items()
        )
        for pattern, new in values:
            try:
                pattern.sub(new, "")
            except (re.error, IndexError) as error:
                raise FormError(f"{shown(new)} cannot replace it: {error}") from None
    return Recipe(
        _texts(form.get("from")),
        plus=_texts(form.get("plus")),
        minus=_texts(form.get("minus")),
        constant=next(iter(_texts(form.get("value"))), None),
        values=values,
        blank=_condition(form["blank"]) if "blank" in form else None,
        when=_condition(form["when"]) if "when" in form else None,
        where=_conditions(form),
        is_absolute=bool(_flag(form, "absolute")),
    )


def _conditions(form: Form) -> dict[str, Condition]:
    with _within("where"):
        where = form.get("where")
        # A blank is a value to test for, so these are not passed through `_keyed`.
        _keyed(where)
        return {name: _condition(test) for name, test in (where or {}).items()}


def _condition(form: Any, is_negated: bool = False) -> Condition:
    if not isinstance(form, dict):
        return Condition(_texts(form) or ("",), None, is_negated)
    if list(form) == ["pattern"]:
        return Condition((), _pattern(form["pattern"]), is_negated)
    if list(form) == ["not"] and not is_negated:
        return _condition(form["not"], True)
    raise FormError("a test is a value, a list of values, {pattern: ...} or {not: ...}")


def _pattern(form: Any) -> re.Pattern[str]:
    try:
        return re.compile("".join(_texts(form)), re.IGNORECASE)
    except re.error as error:
        raise FormError(f"{shown(form)} is no regular expression: {error}") from None


def _unit(form: Any) -> float:
    text = "".join(_texts(form))
    if text.lower() not in units.NAMED and not _number(text, "a number, nor lots, percent, 万 or the like"):
        raise FormError("a unit cannot be 0")
    return units.NAMED.get(text.lower()) or float(text)


def _number(form: Any, expected: str = "a number") -> float:
    try:
        if math.isfinite(number := float(form)):
            return number
    except (TypeError, ValueError):
        pass
    raise FormError(f"{shown(''.join(_texts(form)))} is not {expected}")


def _flag(form: Form, key: str) -> bool | None:
    if key not in form:
        return None
    with _within(key):
        return _choice("".join(_texts(form[key])).lower(), ("true", "false", "yes", "no")) in ("true", "yes")


def _texts(form: Any) -> tuple[str, ...]:
    texts = form if isinstance(form, list) else [form] if form else []
    if not all(isinstance(text, str) for text in texts):
        raise FormError("a name or a list of names is expected")
    return tuple(texts)


def _keyed(form: Any, allowed: Collection[str] | None = None) -> Form:
    """Without the keys that were left blank, as in a draft."""
    if form and not isinstance(form, dict):
        raise FormError("lines of the form name: value are expected")
    for key in form if form and allowed is not None else ():
        _choice(key, allowed or ())
    return {key: value for key, value in (form or {}).items() if value != ""}


def _choice(form: Any, choices: Collection[str]) -> str:
    text = "".join(_texts(form))
    if text not in choices:
        near = difflib.get_close_matches(text, list(choices), n=1)
        advice = f"Is it {near[0]}? " if near else ""
        raise FormError(f"{shown(text)} is unknown. {advice}The choices are {', '.join(choices)}")
    return text


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except FormError as error:
        raise FormError(f"{place}: {error}") from None
