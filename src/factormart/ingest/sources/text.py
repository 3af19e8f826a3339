"""A text file as blocks of whole lines, whatever its packing, line ends and encoding.

GBK is never decoded as a whole. No byte of a GBK character is a comma, semicolon, tab, quote or line end, so
the bytes are split as they are and only distinct values are decoded.
"""

import codecs
import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from factormart.errors import UserError
from factormart.ingest import limits

File = Path | zipfile.Path

_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ASCII = bytes(range(128))
_SAMPLE_BYTES = 2048


def line_blocks(path: File, label: str, size: int) -> Iterator[tuple[int, bytes]]:
    """(first line's number, block). Every block but the last ends a line, and every line end is \\n."""
    line, rest = 1, b""
    for chunk in _narrow(_unpacked(path, label, size), label):
        block = rest + chunk
        if b"\r" in block:
            # A \r at the very end may be half of \r\n, so it waits for the next chunk.
            whole = block.removesuffix(b"\r")
            block = whole.replace(b"\r\n", b"\n").replace(b"\r", b"\n") + block[len(whole) :]
        _check_lines(block, label, line)
        end = _end_of_rows(block)
        block, rest = block[:end], block[end:]
        if block:
            yield line, block
            line += block.count(b"\n")
    if rest:
        yield line, rest.replace(b"\r", b"\n")


def detect_encoding(block: bytes) -> str | None:
    """None while there is only ASCII to go by."""
    if block.isascii():
        return None
    start = block.rfind(b"\n", 0, block.index(block.translate(None, _ASCII)[:1])) + 1
    sample = block[start : block.find(b"\n", start + _SAMPLE_BYTES) + 1 or None]
    text = sample.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    # A few Chinese words in GBK, such as 煤炭, are valid UTF-8 too, for letters that no export holds.
    has_odd_letters = re.search("[\u0250-\u036f]", text) and not re.search("[一-鿿]{2}", text)
    if text.count("\ufffd") * 10 < beyond_ascii and not has_odd_letters:
        return "utf-8"
    # A Chinese character is two high bytes. An accented letter is one among plain ones.
    lone = len(re.findall(rb"(?<![\x80-\xff])[\xa0-\xff](?![\x80-\xff])", sample))
    return "cp1252" if lone * 2 > len(sample.translate(None, _ASCII)) else "gb18030"


def _unpacked(path: File, label: str, size: int) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            is_packed = file.read(2) == b"\x1f\x8b"
            file.seek(0)
            stream = gzip.GzipFile(fileobj=file) if is_packed else file
            while chunk := stream.read(size):
                if is_packed:
                    limits.check_unpacked(label, file.tell(), stream.tell(), limits.GZIP_BYTES)
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise UserError(f"{label} is cut short or damaged: {error}. Copy or export it again.") from None


def _narrow(chunks: Iterator[bytes], label: str) -> Iterator[bytes]:
    """Without a byte-order mark, and UTF-16 as UTF-8."""
    first = next(chunks, b"")
    wide = next((encoding for mark, encoding in _WIDE_MARKS if first.startswith(mark)), None)
    even, odd = first[:400:2].count(0), first[1:400:2].count(0)
    if not wide and max(even, odd) > 4 * min(even, odd) + 4:
        wide = "utf-16-le" if odd > even else "utf-16-be"
    if not wide:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(wide)()
    try:
        yield decoder.decode(first).encode()
        yield from (decoder.decode(chunk).encode() for chunk in chunks)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        raise UserError(f"{label} is cut short or damaged: it is not whole {wide.upper()} text.") from None


def _check_lines(block: bytes, label: str, first_line: int) -> None:
    start = 0
    while len(block) - start > limits.LINE_BYTES:
        end = block.rfind(b"\n", start, start + limits.LINE_BYTES + 1)
        if end < 0:
            line = first_line + block.count(b"\n", 0, start)
            raise UserError(f"{label}, line {line}: longer than the limit of {limits.LINE_BYTES:,} bytes.")
        start = end + 1


def _end_of_rows(block: bytes) -> int:
    """Just past the last line end that is not inside quotes."""
    last = end = block.rfind(b"\n") + 1
    quotes = block.count(b'"', 0, end) if b'"' in block else 0
    while quotes % 2:
        start = block.rfind(b"\n", 0, end - 1) + 1
        quotes -= block.count(b'"', start, end)
        end = start
        if len(block) - end > limits.LINE_BYTES // 2:
            return last  # a stray quote, not an open one
    return end
