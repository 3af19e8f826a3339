"""Limits far above any real export, so that a wrong or damaged file is refused before it fills the memory."""

from factormart.errors import UserError

MIB = 2**20
LINE_BYTES = MIB
COLUMNS = 20_000
SHEET_ROWS = 1_048_576
GZIP_BYTES = 64 * 1024 * MIB
WORKBOOK_BYTES = 2 * 1024 * MIB
# Market data shrinks about 4 to 30 times. Small files may shrink as they like.
PACKING_RATIO = 200
ANY_RATIO_BYTES = 32 * MIB


def check_columns(label: str, count: int) -> None:
    if count > COLUMNS:
        raise UserError(
            f"{label} has {count:,} columns, and the limit is {COLUMNS:,}. "
            "Split it, or give one row for each stock and date."
        )


def check_unpacked(label: str, packed: int, unpacked: int, limit: int) -> None:
    if unpacked > limit:
        raise UserError(f"{label} unpacks to more than the limit of {limit // MIB:,} MiB. Split it.")
    if unpacked > max(ANY_RATIO_BYTES, PACKING_RATIO * packed):
        raise UserError(
            f"{label} unpacks to more than the limit of {PACKING_RATIO} times its size, which market data "
            "never does. If it is the right file, give it as plain CSV."
        )
