"""Rows as the servers give them, typed and put in a fixed order."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from factormart.fetch.errors import UnexpectedReply

Row = dict[str, Any]
Rows = list[Row]


@dataclass(frozen=True)
class Fields:
    """Names, with spaces between them. A reply must have those in `required`, and may lack any other."""

    texts: str
    numbers: str = ""
    required: str = ""

    @property
    def names(self) -> list[str]:
        return f"{self.texts} {self.numbers}".split()

    def typed(self, rows: Iterable[Mapping[str, Any]], request: str) -> Rows:
        kinds = dict.fromkeys(self.texts.split(), str) | dict.fromkeys(self.numbers.split(), float)
        required = set(self.required.split())
        typed = []
        for row in rows:
            if not isinstance(row, Mapping) or not required <= row.keys():
                raise UnexpectedReply(request, f"lacks one of the fields {self.required}", row)
            try:
                typed.append(
                    {
                        name: None if row.get(name) in (None, "") else kind(row[name])
                        for name, kind in kinds.items()
                    }
                )
            except (TypeError, ValueError):
                raise UnexpectedReply(request, "has text in place of a number", row) from None
        return typed

    def table(self, rows: Rows) -> pa.Table:
        """The same rows always give the same file, so that a build sees that nothing is new."""
        types = dict.fromkeys(self.texts.split(), pa.string()) | dict.fromkeys(
            self.numbers.split(), pa.float64()
        )
        distinct = list({tuple(row.values()): row for row in rows}.values())
        return pa.Table.from_pylist(distinct, pa.schema(types)).sort_by(
            [(name, "ascending") for name in types]
        )


def named(names: object, records: object, request: str) -> list[Mapping[str, Any]]:
    """Rows from a list of field names and lists of values."""
    try:
        return [dict(zip(names, record, strict=True)) for record in records]  # type: ignore[call-overload,attr-defined]
    except (TypeError, ValueError):
        raise UnexpectedReply(request, "has rows that do not fit its fields", [names, records]) from None
