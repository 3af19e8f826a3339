"""Units, as a mapping names them and as a header states them: 成交额(万元)."""

import re
import unicodedata

PERCENT = 0.01
LOT = 100.0
_MULTIPLES = {"": 1.0, "千": 1e3, "万": 1e4, "百万": 1e6, "千万": 1e7, "亿": 1e8}
_BASES = {"": 1.0, "元": 1.0, "股": 1.0, "手": LOT}
NAMED = {"shares": 1.0, "lots": LOT, "percent": PERCENT, "thousands": 1e3, "millions": 1e6} | {
    multiple + base: many * one
    for multiple, many in _MULTIPLES.items()
    for base, one in _BASES.items()
    if multiple or base
}


def split_unit(header: str) -> tuple[str, float | None]:
    """The header without the unit in its brackets, and that unit."""
    found = re.fullmatch(r"(.+?)\s*\((\w+)\)", unicodedata.normalize("NFKC", header), re.DOTALL)
    unit = NAMED.get(found[2].lower()) if found else None
    return (found[1], unit) if found and unit and unit != PERCENT else (header, None)
