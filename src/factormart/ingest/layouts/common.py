"""What the vendors' declarations share."""

import re
from collections.abc import Sequence

from factormart.ingest.schema import Column, Kind

_STOCK = re.compile(r"(6\d{5}|900\d{3})\.SH|(00|20|30)\d{4}\.SZ|(43|83|87|92)\d{4}\.BJ")
_INDEX = re.compile(r"000\d{3}\.SH|399\d{3}\.SZ|899\d{3}\.BJ|\w+\.(CSI|CNI|SI|WI|CI|MI)", re.IGNORECASE)


def has_stocks(ids: Sequence[str]) -> bool:
    """Vendors give stocks, indexes and funds under one header."""
    return any(map(_STOCK.fullmatch, ids))


def has_only_indexes(ids: Sequence[str]) -> bool:
    return any(map(_INDEX.fullmatch, ids)) and not has_stocks(ids)


def has_stocks_or_indexes(ids: Sequence[str]) -> bool:
    return has_stocks(ids) or has_only_indexes(ids)


def columns(names: str, kind: Kind = Kind.NUMBER) -> tuple[Column, ...]:
    """Optional columns of one kind, from their names with spaces between."""
    return tuple(Column(name, kind) for name in names.split())


def with_any(always: str, names: str) -> tuple[tuple[str, ...], ...]:
    """Signatures: every header in `always`, and one of `names`."""
    return tuple((*always.split(), name) for name in names.split())
