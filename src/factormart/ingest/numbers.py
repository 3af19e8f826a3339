"""Numbers in any ordinary spelling. One that could be read two ways is refused."""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from factormart.ingest.cells import BLANKS, as_text, is_text, map_distinct, refuse_where
from factormart.ingest.schema import Kind

_EXPONENT = r"([eE][+-]?\d+)?"
# For each decimal mark, a whole number: thousands come in threes, or in India's twos before the last three.
_NUMBER = {
    mark: rf"^[+-]?((\d+|[1-9]\d{{0,2}}([{group} ']\d{{2,3}})*[{group} ']\d{{3}})([{mark}]\d*)?|[{mark}]\d+)"
    rf"{_EXPONENT}%?$"
    for mark, group in ((".", ","), (",", "."))
}


def plain_numbers(values: pa.Array) -> pa.Array | None:
    """The column as numbers if it holds nothing but numbers as a program writes them."""
    if pa.types.is_decimal(values.type):
        # Through text, as the direct cast can miss the nearest double.
        values = values.cast(pa.string())
    with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
        values[:1].cast(pa.float64(), safe=False)
        return values.cast(pa.float64(), safe=False)
    return None


def number_text(values: pa.Array, encoding: str) -> pa.Array:
    """The cells without padding and currency signs, (5) as -5, and blanks as NULL."""
    text = None
    if is_text(values):
        with suppress(pa.ArrowInvalid):
            text = values.cast(pa.string())
    if text is None or pc.string_is_ascii(text).false_count:
        text = map_distinct(
            values,
            lambda cell: unicodedata.normalize("NFKC", as_text(cell, encoding)).translate(_LOOK_ALIKES),
            pa.string(),
        )
    text = pc.utf8_trim(text, " \t\r\n'\"=")
    text = pc.if_else(pc.is_in(pc.utf8_lower(text), pa.array(BLANKS)), None, text)
    if pc.match_substring_regex(text, r"[($¥€£]| %").true_count:
        text = pc.replace_substring_regex(text, r"^([(+-]?)[$¥€£] ?| ?€$", r"\1")
        text = pc.replace_substring_regex(text, r"^\((.+)\)$", r"-\1")
        text = pc.replace_substring(text, " %", "%")
    return text


_LOOK_ALIKES = str.maketrans("−’", "-'")


def decimal_mark(columns: Sequence[pa.Array]) -> str | None:
    """The mark that most of a file's numbers can only be read with, such as 12.5 or 1.234,5."""
    points = commas = 0
    for text in columns:
        with_point, with_comma = (pc.match_substring_regex(text, _NUMBER[mark]) for mark in ".,")
        points += pc.and_not(with_point, with_comma).true_count
        commas += pc.and_not(with_comma, with_point).true_count
    if points or commas:
        return "," if commas > points else "."

    def has(pattern: str) -> bool:
        return any(pc.match_substring_regex(text, pattern).true_count for text in columns)

    # A file that writes 12000 does not group thousands, so its 1.234 is a decimal.
    return "." if has(r"\d{5}") and not has(",") else None


def read_numbers(text: pa.Array, mark: str | None, kind: Kind) -> pa.Array:
    """Read what `number_text` gave. `mark` is None if nothing in the file shows which it uses."""
    if mark is None:
        refuse_where(
            pc.match_substring_regex(text, r"^[+-]?\d+[.,]\d{3}%?$"),
            "could have decimals or thousands after its mark. Save the file with commas between columns, "
            "a decimal point and no thousands separators",
        )
    refuse_where(pc.match_substring_regex(text, r"(?i)^[+-]?(inf|infinity|∞)$"), "is infinite")
    refuse_where(
        pc.invert(pc.match_substring_regex(text, _NUMBER[mark or "."])),
        "is not a number" + (" with a decimal comma, as the file's others are" if mark == "," else ""),
    )
    in_percent = pc.ends_with(text, "%")
    if kind not in (Kind.FRACTION, Kind.PERCENT):
        refuse_where(in_percent, "is a percentage, which this column does not take")
    digits = pc.replace_substring_regex(text, r"[. '%]" if mark == "," else r"[, '%]", "")
    numbers = pc.replace_substring(digits, ",", ".").cast(pa.float64())
    return pc.if_else(in_percent, from_percent(numbers), numbers) if kind is Kind.FRACTION else numbers


def from_percent(numbers: pa.Array) -> pa.Array:
    """Rounded, so that 1.1% is the same double as 0.011."""
    return pa.array((numbers.to_numpy(zero_copy_only=False) / 100).round(15))


def finite(numbers: pa.Array, kind: Kind) -> pa.Array:
    """The column as it is landed: NaN is NULL, and infinity is refused."""
    if pc.is_finite(numbers).false_count:
        refuse_where(pc.is_inf(numbers), "is infinite")
        numbers = pc.if_else(pc.is_nan(numbers), None, numbers)
    if kind is not Kind.INTEGER:
        return numbers
    refuse_where(pc.not_equal(numbers, pc.floor(numbers)), "is not a whole number")
    refuse_where(pc.greater_equal(pc.abs(numbers), 2.0**31), "is too large")
    return numbers.cast(pa.int32())
