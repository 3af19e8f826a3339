"""Eastmoney's data centre: a GET for each page of a report."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from factormart.fetch.calls import Caller
from factormart.fetch.errors import TooManyRows, Transient, UnexpectedReply, excerpt
from factormart.fetch.periods import Span, in_halves
from factormart.fetch.rows import Fields, Rows
from factormart.fetch.web import Site

ADDRESS = "https://datacenter-web.eastmoney.com/api/data/v1/get"
# It states no limit, and bans without warning.
CALLS_PER_MINUTE = 120
_PAGE_ROWS = 500
_MOST_PAGES = 100
_NO_ROWS, _BUSY = 9201, 9701
_SWEEPS = 3


@dataclass(frozen=True)
class Report:
    """key: columns that tell its rows apart, as pages overlap under any other order.

    has_all_fields: False where it lacks some, so that naming them would be an error.
    """

    name: str
    fields: Fields
    key: str
    condition: str = ""
    has_all_fields: bool = True


class Eastmoney:
    def __init__(self, address: str, calls_per_minute: int) -> None:
        self._site = Site(address)
        self._caller = Caller("Eastmoney", calls_per_minute, bursts=30)

    def close(self) -> None:
        self._site.close()

    def rows(self, report: Report, column: str, span: Span) -> Rows:
        """The rows whose date in `column` is in the span. Dates lose their time of day."""
        return in_halves(partial(self._rows, report, column), span)

    def _rows(self, report: Report, column: str, span: Span) -> Rows:
        between = f"({column}>='{span.first}')({column}<='{span.last}')"
        query = {
            "reportName": report.name,
            "columns": ",".join(report.fields.names) if report.has_all_fields else "ALL",
            "filter": report.condition
            + (f"({column}='{span.first}')" if span.first == span.last else between),
            "sortColumns": ",".join(report.key.split()),
            "sortTypes": ",".join("1" for _ in report.key.split()),
            "pageSize": _PAGE_ROWS,
        }
        request = f"Eastmoney's {report.name} {query['filter']}"
        rows = report.fields.typed(self._every_page(query, request), request)
        for row in rows:
            row.update({name: value[:10] for name, value in row.items() if value and name.endswith("_DATE")})
            if not str(span.first) <= (row[column] or "") <= str(span.last):
                raise UnexpectedReply(request, "has rows that were not asked for", row)
        return rows

    def _every_page(self, query: Mapping[str, Any], request: str) -> list[Any]:
        """A row that is added meanwhile shifts the later pages, so a changed count starts them again."""
        for _ in range(_SWEEPS):
            first = self._caller.call(partial(self._page, query, 1, request))
            if first["pages"] > _MOST_PAGES:
                raise TooManyRows(request, f"has over {_MOST_PAGES} pages", first["count"])
            later = range(2, first["pages"] + 1)
            pages = [first, *(self._caller.call(partial(self._page, query, n, request)) for n in later)]
            rows = [row for page in pages for row in page["data"]]
            if {page["count"] for page in pages} == {len(rows)}:
                return rows
        raise UnexpectedReply(request, f"has {len(rows):,} rows, but counts {first['count']:,}", rows[:1])

    def _page(self, query: Mapping[str, Any], number: int, request: str) -> Mapping[str, Any]:
        reply = self._site.json("GET", params={**query, "pageNumber": number})
        match reply:
            case {"result": {"pages": int(), "count": int(), "data": list()} as page}:
                return page
            case {"code": code} if code == _NO_ROWS:
                return {"pages": 0, "count": 0, "data": []}
            case {"code": code} if code == _BUSY:
                raise Transient(excerpt(reply.get("message")))
        raise UnexpectedReply(request, "is not a table", reply)
