"""The layouts that come with the package."""

from collections.abc import Sequence
from functools import cache

from factormart.ingest.layouts import LAYOUTS, MAPPING_FILES
from factormart.ingest.mapping.form import Mapping, read_mapping
from factormart.ingest.schema import Table, fold

Candidates = Sequence[tuple[str, Table]]


@cache
def mappings() -> tuple[Mapping, ...]:
    return tuple(read_mapping(path, name) for name, path in MAPPING_FILES.items())


@cache
def tables() -> Candidates:
    """Every table of every layout."""
    own = [(layout, table) for layout, declared in LAYOUTS.items() for table in declared]
    return (*own, *((mapping.origin.layout, entry) for mapping in mappings() for entry in mapping.entries))


@cache
def headers() -> frozenset[str]:
    return frozenset(name for _, table in tables() for column in table.columns for name in column.spellings)


def is_table_name(name: str, layout: str | None = None) -> bool:
    return any(fold(name) in table.spellings for own, table in tables() if layout in (None, own))
