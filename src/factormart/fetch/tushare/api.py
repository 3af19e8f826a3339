"""Tushare's protocol: one POST for each page of an interface."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from factormart.errors import UserError
from factormart.fetch.calls import MINUTE, Caller
from factormart.fetch.errors import QuotaUsed, Refused, TooManyRows, Transient, UnexpectedReply, excerpt
from factormart.fetch.rows import Fields, Rows, named
from factormart.fetch.web import Site

ADDRESS = "https://api.waditu.com/dataapi"
# What the highest tiers allow. A lower limit is learned from the first refusal, which costs only the wait.
CALLS_PER_MINUTE = 400
_PAGE_ROWS = 6000
_SMALLER_PAGES = {"dividend": 2000, "index_member_all": 2000, "shibor": 2000, "report_rc": 3000}
_DENIED = (40203, 2002)


class Tushare:
    def __init__(self, address: str, token: str, calls_per_minute: int) -> None:
        self._site = Site(address, secret=token)
        self._token = token
        self._calls_per_minute = calls_per_minute
        self._callers: dict[str, Caller] = {}

    def close(self) -> None:
        self._site.close()

    def rows(self, interface: str, fields: Fields, **parameters: str) -> Rows:
        # Each interface has a limit of its own.
        caller = self._callers.setdefault(interface, Caller(f"Tushare's {interface}", self._calls_per_minute))
        request = f"Tushare's {interface} {parameters}"
        limit = _SMALLER_PAGES.get(interface, _PAGE_ROWS)
        rows: Rows = []
        first_page = None
        while True:
            body = {
                "api_name": interface,
                "params": {**parameters, "limit": limit, "offset": len(rows)},
                "fields": ",".join(fields.names),
            }
            data = caller.call(partial(self._data, body, caller, request))
            page = fields.typed(named(data["fields"], data["items"], request), request)
            has_more = data.get("has_more") or len(page) >= limit
            # Tushare repeats rows, so only a page of different ones proves that the offset was ignored.
            is_repeat = page == first_page and any(row != page[0] for row in page)
            if has_more and (is_repeat or not page):
                raise UnexpectedReply(request, "promises more rows, but does not give them", data)
            first_page = first_page or page
            rows += page
            if not has_more:
                break
        if stray := [
            row for row in rows for name in parameters.keys() & row if _differs(row, name, parameters)
        ]:
            raise UnexpectedReply(request, "has rows that were not asked for", stray[0])
        return rows

    def _data(self, body: dict[str, Any], caller: Caller, request: str) -> Mapping[str, Any]:
        reply = self._site.json("POST", body["api_name"], json=body | {"token": self._token})
        if not isinstance(reply, dict) or "code" not in reply:
            raise UnexpectedReply(request, "has no code", reply)
        if reply["code"] == 0:
            data = reply.get("data")
            if not isinstance(data, dict) or not {"fields", "items"} <= data.keys():
                raise UnexpectedReply(request, "has no table", reply)
            return data
        message = excerpt(reply.get("msg") or reply.get("message") or "")
        # Rate limits and refusals share a code, and both speak of 权限.
        if re.search(r"[每/](小时|天|日)", message):
            raise QuotaUsed(f"Tushare allows no more calls for now. Run this again later. It says: {message}")
        if "分钟" in message:
            stated = re.search(r"(\d+)\s*次", message)
            caller.per_minute = (
                min(caller.per_minute, max(int(stated[1]), 1)) if stated else caller.per_minute
            )
            raise Transient("its limit of calls a minute is reached", MINUTE)
        if "token" in message.lower():
            raise UserError(f"Tushare does not accept the token in TUSHARE_TOKEN. It says: {message}")
        if reply["code"] in _DENIED:
            raise Refused("Your Tushare points do not allow it.")
        if "offset" in message:
            raise TooManyRows(request, "says that it has too many rows", reply)
        if re.search("繁忙|内部错误|超时|稍后", message):
            raise Transient(message)
        raise UnexpectedReply(request, "is an error", reply)


def _differs(row: Mapping[str, Any], name: str, parameters: Mapping[str, str]) -> bool:
    """A server that ignored one of these would put a day's or a stock's rows under another's name."""
    return name in ("trade_date", "ex_date", "ts_code") and row[name] != parameters[name]
