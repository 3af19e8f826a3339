"""baostock's protocol: framed text over one TCP connection.

Its own package has no timeout, and takes a lost page for the end of the rows.
"""

import json
import socket
import zlib
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import count

from factormart.errors import UserError
from factormart.fetch import calls
from factormart.fetch.errors import Transient, Unavailable, UnexpectedReply, excerpt
from factormart.fetch.rows import Fields, Rows, named

ADDRESS = "public-api.baostock.com:10030"
CLIENT_VERSION = "00.9.40"
CALLS_PER_MINUTE = 600

_SEPARATOR = "\x01"
_HEADER_BYTES = 21
_END = b"<![CDATA[]]>\n"
_LONGEST_REPLY = 2**27
_PAGE_ROWS = 2000
_USER = "anonymous"
_COMPRESSED = (b"96", b"99")
_TYPES = {
    "login": "00",
    "logout": "02",
    "query_trade_dates": "33",
    "query_stock_basic": "45",
    "query_stock_industry": "59",
    "query_hs300_stocks": "61",
    "query_sz50_stocks": "63",
    "query_zz500_stocks": "65",
    "query_history_k_data_plus": "95",
    "query_daily_history_k_AStock": "98",
}
_LOGGED_OUT, _TOO_OLD, _TOO_MANY_LOGINS, _BANNED = "10001001", "10001004", "10001005", "10001011"


def frame(version: str, method: str, *arguments: object) -> bytes:
    """A request. Its length counts characters, not bytes."""
    body = _SEPARATOR.join(map(str, (method, _USER, *arguments)))
    message = _SEPARATOR.join((version, _TYPES[method], f"{len(body):010}{body}")).encode()
    return b"%s\x01%d\n" % (message, zlib.crc32(message))


def parts_of(reply: bytes) -> list[str]:
    """The parts of a reply's body. zlib checks a compressed one, and the frame's CRC any other."""
    if reply[8:10] in _COMPRESSED:
        try:
            return zlib.decompress(reply[_HEADER_BYTES:]).decode().split(_SEPARATOR)
        except (zlib.error, ValueError):
            pass
    else:
        message, _, checksum = reply.removesuffix(_END).rpartition(b"\x01")
        if checksum.strip() == b"%d" % zlib.crc32(message):
            return message[_HEADER_BYTES:].decode(errors="replace").split(_SEPARATOR)
    raise Transient(f"the reply is damaged: {excerpt(reply)}")


def page_of(parts: list[str], request: str) -> tuple[list, bool]:
    """A reply's rows, and whether another page may follow."""
    try:
        is_paged = parts[2] != "query_daily_history_k_AStock"
        text = parts[6 if is_paged else 4]
        records = json.loads(text)["record"] if text.strip() else []
        names = parts[8 if parts[2] == "query_history_k_data_plus" else -1 if is_paged else 5]
        is_full = is_paged and len(records) >= min(int(parts[5]), _PAGE_ROWS)
    except (LookupError, TypeError, ValueError):
        raise UnexpectedReply(request, "is not a table", "|".join(parts)) from None
    return named([name.strip() for name in names.split(",")], records, request), is_full


class Baostock:
    def __init__(self, address: str, version: str, calls_per_minute: int) -> None:
        host, _, port = address.rpartition(":")
        if not host or not port.isdecimal() or int(port) >= 2**16:
            raise UserError(f"baostock's address must be written as HOST:PORT, not {address!r}.")
        self._address = (host.strip("[]"), int(port))
        self._version = version
        self._caller = calls.Caller("baostock", calls_per_minute, bursts=12)
        self._socket: socket.socket | None = None

    def close(self) -> None:
        if self._socket:
            with suppress(OSError):
                self._socket.sendall(frame(self._version, "logout", f"{datetime.now():%Y%m%d%H%M%S}"))
        self._disconnect()

    def rows(self, method: str, fields: Fields, *arguments: object) -> Rows:
        request = f"baostock's {method} {' '.join(map(str, arguments))}"
        rows: Rows = []
        for number in count(1):
            paging = () if method == "query_daily_history_k_AStock" else (number, _PAGE_ROWS)
            parts = self._caller.call(partial(self._ask, request, method, *paging, *arguments))
            records, is_full = page_of(parts, request)
            page = fields.typed(records, request)
            if page and page == rows[: len(page)]:
                raise UnexpectedReply(request, "repeats its first page", page[0])
            rows += page
            if not is_full or not page:
                break
        return rows

    def _ask(self, request: str, method: str, *arguments: object) -> list[str]:
        """Frequent logins get an address barred, so the connection is kept until it fails."""
        try:
            if self._socket is None:
                self._socket = socket.create_connection(self._address, calls.TIMEOUT_SECONDS)
                try:
                    self._exchange(self._socket, "baostock's login", "login", "123456", "0")
                except UnexpectedReply as error:
                    raise Unavailable(str(error)) from None
            return self._exchange(self._socket, request, method, *arguments)
        except OSError as error:
            self._disconnect()
            raise Transient(str(error)) from None
        except (Transient, Unavailable):
            self._disconnect()
            raise

    def _exchange(
        self, connection: socket.socket, request: str, method: str, *arguments: object
    ) -> list[str]:
        connection.sendall(frame(self._version, method, *arguments))
        reply = bytearray()
        while not reply.endswith(_END):
            received = connection.recv(2**16)
            if not received or len(reply) > _LONGEST_REPLY:
                raise Transient("the connection ended in the middle of a reply")
            reply += received
        parts = parts_of(bytes(reply))
        code = parts[0]
        if code == "0":
            return parts
        said = excerpt(" ".join(parts[:2]))
        if code in (_LOGGED_OUT, _TOO_MANY_LOGINS):
            raise Transient(said, calls.MINUTE if code == _TOO_MANY_LOGINS else None)
        if code == _BANNED:
            raise Unavailable(f"baostock has barred this address for some hours. It says: {said}")
        if code == _TOO_OLD:
            raise Unavailable(
                f"baostock wants a newer client. Give its version with --baostock-version. It says: {said}"
            )
        raise UnexpectedReply(request, "is an error", said)

    def _disconnect(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None
