"""A mapping to fill in, for files that no layout takes."""

import difflib
import json
import re
from collections.abc import Sequence

from factormart.ingest import wide
from factormart.ingest.mapping import built_in
from factormart.ingest.mapping.entries import fed_column, gives
from factormart.ingest.mapping.targets import STANDARD
from factormart.ingest.schema import Kind, Table, fold
from factormart.ingest.sources.base import Source
from factormart.ingest.units import split_unit

_MOST_FILES = 10
_MOST_HEADERS = 60


def draft(sources: Sequence[Source]) -> str:
    """Files of one folder with one header share a source."""
    kinds: dict[object, list[Source]] = {}
    for source in sources:
        kinds.setdefault((source.folders, source.header), []).append(source)
    lines = [line for same in [*kinds.values()][:_MOST_FILES] for line in _source(same)]
    return "\n".join(["sources:", *lines]) if lines else ""


def _source(same: Sequence[Source]) -> list[str]:
    source = same[0]
    if source.place is None:
        lines = [f"  - database_table: {_text(source.names[0])}"]
    else:
        paths = [*dict.fromkeys(x.place[0] for x in same if x.place)]
        folder = paths[0].rpartition("/")[0]
        files = f"[{', '.join(map(_text, paths))}]" if len(paths) <= 5 else _text(f"{folder}/*".lstrip("/"))
        lines = [f"  - files: {_text(paths[0]) if len(paths) == 1 else files}"]
        lines += [f"    sheet: {_text(source.place[1])}"] * (
            source.label != source.place[0] and len(same) == 1
        )
    if any(True for _ in wide.reshaped(source)):
        advice = "      # Name the column that its cells are, as in close: value"
        return [*lines, "    shape: wide", "    table: prices", "    columns:", advice]
    guesses = {table: _guessed(table, source.header) for table in STANDARD.values()}
    table = max(
        guesses,
        key=lambda x: len(guesses[x]) - sum(c.required and c.name not in guesses[x] for c in x.columns) / 2,
    )
    headers = [name for name in source.header if name]
    listed = ", ".join(map(_text, headers[:_MOST_HEADERS])) + ", ..." * (len(headers) > _MOST_HEADERS)
    lines += [f"    # It has: {listed}", f"    table: {table.name}  # a guess", "    columns:"]
    for column in table.columns:
        header = guesses[table].get(column.name)
        lines.append(
            f"      {column.name}:" + (f" {_text(header)}" if header else "  # needed" * column.required)
        )
    if table.holds_prices:
        lines += ["    units:", "      volume:  # shares or lots", "    adjusted:  # true or false"]
    return lines


def _guessed(table: Table, header: Sequence[str]) -> dict[str, str]:
    """A header that some layout reads as the column, that ends in such a name, or that is nearly its name."""
    known: dict[str, list[str]] = {column.name: [] for column in table.columns}
    kinds = {Kind.STOCK_ID: "security_id"}
    for _, other in built_in.tables():
        for column in other.columns:
            name = kinds.get(column.kind, fed_column(column.name))
            if (other.name == table.name or column.kind in kinds) and gives(column.name) and name in known:
                known[name] += [spelling for spelling in column.spellings if spelling]
    endings = {
        name: [fold(name[at.start() :]) for at in re.finditer(r"^|(?<=[_ .])", split_unit(name)[0])]
        for name in header
    }
    guesses: dict[str, str] = {}
    for is_exact in (True, False):
        for wanted, spellings in known.items():
            for name in header:
                if is_exact:
                    fits = fold(split_unit(name)[0]) in spellings
                else:
                    is_near = difflib.get_close_matches(fold(name), [fold(wanted)], cutoff=0.75)
                    fits = bool(is_near) or not set(spellings).isdisjoint(endings[name])
                if fits and wanted not in guesses and name not in guesses.values():
                    guesses[wanted] = name
    return guesses


def _text(name: str) -> str:
    """As YAML reads it back."""
    return name if re.fullmatch(r"\w[\w./]*", name) else json.dumps(name, ensure_ascii=not name.isprintable())
