"""A strategy, read from a dict or a YAML file. Every mistake in it is named in one message."""

import datetime
import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from factormart.api.store import as_date, choices
from factormart.errors import UserError

StrategySource = Mapping[str, Any] | str | os.PathLike[str]
Readers = Mapping[str, Callable[[Any], Any]]
# The pandas period whose last trading day is a rebalance day.
PERIODS = {"monthly": "M", "weekly": "W", "daily": "D"}


@dataclass(frozen=True)
class Limits:
    tracking_error: float | None = None
    active_weight: float | None = None
    active_industry: Mapping[str, float | None] = field(default_factory=dict)
    active_style: Mapping[str, float | None] = field(default_factory=dict)
    in_benchmark: float | None = None
    turnover: float | None = None
    long_only: bool = True
    invested: float = 1.0


@dataclass(frozen=True)
class Costs:
    buy: float = 0.0
    sell: float = 0.0


@dataclass(frozen=True)
class Strategy:
    """`label` says where it came from, for messages."""

    label: str = "The strategy"
    name: str = "strategy"
    signal: Mapping[str, float] = field(default_factory=dict)
    score_return: float = 0.005
    benchmark: str | None = None
    universe: str = "estimation"
    rebalance: str = "monthly"
    start: datetime.date | None = None
    end: datetime.date | None = None
    limits: Limits = Limits()
    costs: Costs = Costs()


class Mistakes:
    """Collects errors, each under the key that caused it."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    @contextmanager
    def under(self, key: str) -> Iterator[None]:
        try:
            yield
        except _Nested as nested:
            self.lines += [f"{key}.{line}" for line in nested.lines]
        except UserError as error:
            self.lines.append(f"{key}: {error}")

    def refuse(self, label: str) -> None:
        if self.lines:
            raise UserError("\n  ".join([f"{label} cannot be used.", *self.lines]))


class _Nested(Exception):
    def __init__(self, lines: list[str]) -> None:
        self.lines = lines


def read_strategy(source: StrategySource) -> Strategy:
    defaults = {}
    if not isinstance(source, Mapping | str | os.PathLike):
        raise UserError(f"A strategy is a dict or the path of a YAML file, not a {type(source).__name__}.")
    if not isinstance(source, Mapping):
        path = Path(source).expanduser()
        source, defaults = _load(path), {"label": str(path), "name": path.stem}
    mistakes = Mistakes()
    strategy = Strategy(**defaults | _fields(source, _STRATEGY, mistakes))
    if strategy.start and strategy.end and strategy.start > strategy.end:
        mistakes.lines.append(f"start: {strategy.start} is after the end, {strategy.end}.")
    if strategy.limits.in_benchmark is not None and not strategy.benchmark:
        mistakes.lines.append("limits.in_benchmark: needs a benchmark.")
    mistakes.refuse(strategy.label)
    return strategy


class _TextLoader(yaml.BaseLoader):
    """Leaves values as text, since YAML takes the code 000300 for the octal number 192."""

    def construct_scalar(self, node: Any) -> Any:
        return None if node.style is None and node.value.lower() in ("", "~", "null") else node.value

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        keys = [key.value for key, _ in node.value]
        for place, (key, _) in enumerate(node.value):
            if key.value in keys[:place]:
                raise yaml.MarkedYAMLError(problem=f"{key.value} is given twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def _load(path: Path) -> Mapping[str, Any]:
    if not path.is_file():
        raise UserError(f"There is no strategy file at {path}.")
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        text = path.read_text(encoding="gb18030", errors="replace")
    try:
        content = yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise UserError(f"{path}{line} is not valid YAML: {error.problem}.") from None
    except yaml.YAMLError:
        raise UserError(f"{path} is not a text file in YAML.") from None
    if not isinstance(content, dict):
        raise UserError(f"{path} holds no strategy. It needs lines such as `signal: {{book_to_price: 1}}`.")
    return content


def _fields(given: Mapping[str, Any], readers: Readers, mistakes: Mistakes) -> dict[str, Any]:
    fields = {}
    for key, value in given.items():
        with mistakes.under(str(key)):
            if key in _LIMITS and readers is _STRATEGY:
                raise UserError("belongs under limits.")
            if key not in readers:
                raise UserError(f"unknown key. {choices(key, readers)}")
            if value is not None:
                fields[key] = readers[key](value)
    return fields


def _section(given: Any, readers: Readers) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise UserError(f"{given!r} is not a set of keys, such as {{{next(iter(readers))}: ...}}.")
    mistakes = Mistakes()
    fields = _fields(given, readers, mistakes)
    if mistakes.lines:
        raise _Nested(mistakes.lines)
    return fields


def _number(value: Any) -> float:
    if isinstance(value, str) and value.endswith("%"):
        raise UserError(f"{value} is a percent. Write the fraction, {_number(value[:-1]) / 100:g}.")
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise UserError(f"{value!r} is not a number.")
    return number


def _size(value: Any, below: float, unit: str = "a fraction") -> float:
    number = _number(value)
    if number < 0:
        raise UserError(f"{number:g} is negative.")
    if number >= below:
        raise UserError(f"{number:g} is too large for {unit}. If it is a percent, write {number / 100:g}.")
    return number


def _by_name(given: Any, read: Callable[[Any], float]) -> dict[str, float | None]:
    """One number stands for all. A name with null has no limit."""
    if not isinstance(given, Mapping):
        return {"default": read(given)}
    return {
        str(key): value
        for key, value in (dict.fromkeys(given) | _section(given, dict.fromkeys(given, read))).items()
    }


def _signal(given: Any) -> dict[str, float]:
    if isinstance(given, str):
        return {given: 1.0}
    if not isinstance(given, Mapping):
        raise UserError("give each factor a weight, as in {book_to_price: 0.5, momentum: 0.5}.")
    weights = _section(
        {key: "" if value is None else value for key, value in given.items()}, dict.fromkeys(given, _number)
    )
    return {str(factor): weight for factor, weight in weights.items() if weight}


def _text(value: Any) -> str:
    if not isinstance(value, str | int) or not str(value).strip():
        raise UserError(f"{value!r} is not a name.")
    return str(value).strip()


def _one_of(value: Any, known: list[str]) -> str:
    if str(value).lower() not in known:
        raise UserError(f"{value!r} is none of {', '.join(known)}.")
    return str(value).lower()


_part = partial(_size, below=1)
_up_to_all = partial(_size, below=math.nextafter(1, 2))
_cost = partial(_size, below=0.025, unit="a cost")
_LIMITS: Readers = {
    "tracking_error": _part,
    "active_weight": _part,
    "active_industry": partial(_by_name, read=_part),
    "active_style": partial(_by_name, read=partial(_size, below=5, unit="standard deviations")),
    "in_benchmark": _up_to_all,
    "turnover": _up_to_all,
    "long_only": lambda value: _one_of(value, ["true", "false"]) == "true",
    "invested": _up_to_all,
}
_STRATEGY: Readers = {
    "name": _text,
    "signal": _signal,
    "score_return": partial(_size, below=0.2, unit="a return"),
    "benchmark": _text,
    "universe": _text,
    "rebalance": partial(_one_of, known=list(PERIODS)),
    "start": as_date,
    "end": as_date,
    "limits": lambda given: Limits(**_section(given, _LIMITS)),
    "costs": lambda given: Costs(**_section(given, {"buy": _cost, "sell": _cost})),
}
