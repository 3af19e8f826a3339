"""What a source's names and header say about which table it is."""

import re
from functools import lru_cache

from factormart.ingest.mapping.built_in import Candidates
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.matching import folded_header
from factormart.ingest.schema import Table, fold
from factormart.ingest.sources.base import Source

# How surely a name says which table it is.
UNNAMED, FOLDER, PREFIX, OWN = range(4)


def named_tables(source: Source, candidates: Candidates) -> dict[Table, int]:
    """The tables that its names point to: `daily`, the longest start of `daily_x`, and `daily/x`."""
    words = re.findall(r"[^\W\d_]+|\d+", source.names[0])
    starts = ["".join(words[:count]) for count in range(len(words) - 1, 0, -1)]
    named: dict[Table, int] = {}
    for naming, names in ((OWN, source.names), (PREFIX, starts), (FOLDER, source.folders)):
        for name in map(fold, names):
            if tables := [table for _, table in candidates if name in table.spellings]:
                named = dict.fromkeys(tables, naming) | named
                break
    return named


@lru_cache(maxsize=4096)
def signature_size(table: Table, header: tuple[str, ...]) -> int:
    """How many headers identify the table. A mapping that lists neither names nor headers takes any."""
    folded = folded_header(header, isinstance(table, Entry) or table.name == "holdings")

    def has(name: str) -> bool:
        return fold(name) in folded or fold(name) + "%" in folded

    if isinstance(table, Entry) and any(map(has, table.without)):
        return 0
    if isinstance(table, Entry) and not table.signatures:
        return int(not table.aliases)
    return max((len(names) for names in table.signatures if all(map(has, names))), default=0)
