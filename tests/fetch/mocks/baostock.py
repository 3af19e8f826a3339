"""baostock's server: framed text over TCP."""

import json
import socketserver
import zlib
from collections import defaultdict
from contextlib import suppress

from fetch.mocks import guard
from fetch.mocks.serving import Mock

LOGGED_OUT = ["10001001", "用户未登陆"]
BANNED = ["10001011", "黑名单用户"]
BAD_REQUEST = ["10004006", "请求参数个数不正确"]
_BY_DAY = "query_daily_history_k_AStock"
_DAY_FIELDS = "date,code,open,close,preclose,volume,amount,adjustflag,turn,tradestatus,pctChg,isST"


def framed(kind, parts):
    body = "\x01".join(parts)
    if kind in ("96", "99"):
        packed = zlib.compress(body.encode())
        return f"00.9.00\x01{kind}\x01{len(packed):010}".encode() + packed + b"\x011\n<![CDATA[]]>\n"
    message = f"00.9.00\x01{kind}\x01{len(body):010}{body}".encode()
    return message + f"\x01{zlib.crc32(message)}<![CDATA[]]>\n".encode()


class _Handler(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        is_logged_in = False
        with suppress(OSError):
            for line in self.rfile:
                message, _, checksum = line.rpartition(b"\x01")
                header, body = message[:21].decode(), message[21:].decode()
                assert (int(checksum), int(header[11:])) == (zlib.crc32(message), len(body))
                request, kind = body.split("\x01"), f"{int(header[8:10]) + 1:02}"
                is_logged_in |= request[0] == "login"
                assert is_logged_in
                if request[0] == "logout":
                    return
                reply, closes = self.server.mock.respond(
                    request, lambda parts, kind=kind: framed(kind if parts[0] == "0" else "04", parts)
                )
                self.wfile.write(reply)
                if closes:
                    return


class BaostockMock(Mock):
    """tables: lists of rows of text. Those dated after `today` are not shown yet."""

    handler = _Handler

    def __init__(self, tables):
        super().__init__()
        self.tables, self.today, self.page_rows = tables, "9", 2000
        self.change("bars", tables["bars"])

    def change(self, table, rows):
        self.tables = self.tables | {table: rows}
        self._bars = defaultdict(list)
        for row in self.tables["bars"]:
            self._bars[row["code"]].append(row)
            if not row["code"].startswith("sh.000"):
                self._bars[row["date"]].append(row)

    @property
    def address(self):
        return f"{guard.HOST}:{self.port}"

    def asked(self, method):
        return [call[1:] for call in self.calls if call[0] == method]

    def answer(self, request):
        method, user, *arguments = request
        self.calls.append([method, *arguments])
        start = ["0", "success", method, user]
        if method == "login":
            return [*start, "20251231180000000"]
        if method == _BY_DAY:
            rows = self._bars[arguments[0]] if arguments[0] <= self.today else []
            return [*start, _records(rows, _DAY_FIELDS), _DAY_FIELDS]
        page, size, *arguments = arguments
        size = min(int(size), self.page_rows)
        rows, fields = self._select(method, arguments)
        records = _records(rows[(int(page) - 1) * size : int(page) * size], fields)
        names = [] if method == "query_history_k_data_plus" else [fields.replace(",", ", ")]
        return [*start, page, str(size), records, *arguments, *names]

    def _select(self, method, arguments):
        if method == "query_history_k_data_plus":
            code, fields, first, last, frequency, adjustment = arguments
            assert (frequency, adjustment) == ("d", "3")
            return [row for row in self._bars[code] if first <= row["date"] <= min(last, self.today)], fields
        if method == "query_trade_dates":
            rows = [
                row for row in self.tables["calendar"] if arguments[0] <= row["calendar_date"] <= arguments[1]
            ]
            return rows, "calendar_date,is_trading_day"
        if method == "query_stock_basic":
            return self.tables["listings"], "code,code_name,ipoDate,outDate,type,status"
        table = {"query_stock_industry": "classes", "query_hs300_stocks": "members"}.get(method)
        rows = [
            row for row in self.tables.get(table, ()) if row["updateDate"] <= arguments[-1] < row["until"]
        ]
        return rows, "updateDate,code,code_name" + ",industry,industryClassification" * (table == "classes")


def _records(rows, fields):
    names = fields.split(",")
    return json.dumps(
        {"record": [[row.get(name) or "" for name in names] for row in rows]}, ensure_ascii=False
    )
