"""Lays out text for a terminal, where a Chinese character is two columns wide."""

import re
from collections.abc import Sequence
from unicodedata import east_asian_width

WIDTH = 100
# Chinese breaks between any two characters, but not before its punctuation.
_WORD = re.compile(
    r"\s*(?:[（“]*[\u4e00-\u9fff]|[（“]*[^\s\u4e00-\u9fff，。；：、）”（“]+|\S)[，。；：、）”]*"
)


def width(text: str) -> int:
    return sum(1 + (east_asian_width(character) in "WF") for character in text)


def wrapped(text: str, indent: int = 0, hanging: int = 2) -> str:
    lines = [" " * indent]
    for word in _WORD.findall(text):
        if lines[-1].strip() and width(lines[-1] + word) > WIDTH:
            lines.append(" " * (indent + hanging))
        lines[-1] += word if lines[-1].strip() else word.lstrip()
    return "\n".join(lines)


def table(rows: Sequence[Sequence[str]], sides: str) -> str:
    """`sides` has < or > for each column."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, side: str, room: int) -> str:
        return format(cell, f"{side}{room - width(cell) + len(cell)}")

    return "\n".join(("  " + "  ".join(map(padded, row, sides, widths))).rstrip() for row in rows)
