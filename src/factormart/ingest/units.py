"""Units, as a mapping names them and as a header states them: 成交额(万元)."""

import re
import unicodedata
from collections.abc import Iterable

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

_CHINESE = "|".join(name for name in NAMED if not name.isascii())
_IN_HEADER = re.compile(rf"(.+?)\s*(?:[(\[【](?:单位: ?)?(\w+)[)\]】]|[/_]({_CHINESE}))", re.DOTALL)
_IN_TITLE = re.compile(rf"单位\W+(?:人民币)?({_CHINESE})(?!\w)")


def unit_in_title(titles: Iterable[Iterable[str]]) -> str | None:
    """The unit that the rows above a header state, as in 单位：万元, unless it is single ones."""
    found = _IN_TITLE.search(" ".join(cell for row in titles for cell in row))
    return found[1] if found and NAMED[found[1]] != 1 else None


def split_unit(header: str) -> tuple[str, float | None]:
    """The header without the unit at its end, and that unit: 总市值(亿元), 总市值[亿元], 总市值_亿元."""
    found = _IN_HEADER.fullmatch(unicodedata.normalize("NFKC", header))
    unit = NAMED.get((found[2] or found[3]).lower()) if found else None
    return (found[1], unit) if found and unit and unit != PERCENT else (header, None)
