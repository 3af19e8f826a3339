"""Tushare's server, with its tiers, row caps and rate limits."""

from collections import defaultdict
from functools import cache

from fetch.mocks.serving import WebMock

TOKEN = "synthetic0token0of0the0tests"
_POINTS = {"daily": 120, "shibor": 120, "report_rc": 8000}
# The date on which a row appears, which a range of dates also selects by.
_DATED_BY = dict.fromkeys(["income", "balancesheet", "cashflow"], "f_ann_date") | {
    "trade_cal": "cal_date",
    "shibor": "date",
    "report_rc": "report_date",
    "dividend": "ex_date",
}
_DEFAULTS = {"list_status": "L", "is_new": "Y", "report_type": "1"}
_MORE = "，权限的具体详情访问：文档。"


def error(code, message):
    return {"request_id": "0", "code": code, "data": None, "msg": message}


DENIED = error(40203, f"抱歉，您没有接口访问权限{_MORE}")
DAY_USED = error(40203, f"抱歉，您每天最多访问该接口10次{_MORE}")


class TushareMock(WebMock):
    """tables: lists of rows by interface. Those dated after `today` are not shown yet."""

    def __init__(self, tables, clock):
        super().__init__()
        self.tables, self.clock = tables, clock
        self.today, self.points, self.cap, self.per_minute, self.deepest = "9", 10_000, 6000, 10**6, 100_000
        self.breaches = 0
        self._times = defaultdict(list)
        self._by = cache(self._index)

    def change(self, table, rows):
        self.tables = self.tables | {table: rows}
        self._by.cache_clear()

    def asked(self, interface):
        return [parameters for name, parameters in self.calls if name == interface]

    def answer(self, request):
        name, parameters = request["api_name"], dict(request["params"])
        table = name.removesuffix("_vip")
        assert request["path"] == f"/api/{name}"
        if request["token"] != TOKEN:
            return error(40101, f"您的token不对，请确认。{request['token']}")
        if self.points < (5000 if name != table else _POINTS.get(name, 2000)):
            return DENIED
        if name == table and _DATED_BY.get(name) == "f_ann_date" and "ts_code" not in parameters:
            return error(50101, "必填参数, ts_code")
        times = self._times[name]
        if len(times) >= self.per_minute and times[-self.per_minute] > self.clock.now - 60:
            self.breaches += 1
            return error(40203, f"抱歉，您每分钟最多访问该接口{self.per_minute}次{_MORE}")
        times.append(self.clock.now)
        offset, limit = parameters.pop("offset", 0), min(parameters.pop("limit", self.cap), self.cap)
        if offset > self.deepest:
            return error(50101, f"offset不能大于{self.deepest}")
        self.calls.append((name, request["params"]))
        rows, fields = self._select(table, parameters), request["fields"].split(",")
        items = [[row.get(field) for field in fields] for row in rows[offset : offset + limit]]
        data = {"fields": fields, "items": items, "has_more": offset + limit < len(rows), "count": -1}
        return {"request_id": "0", "code": 0, "data": data, "msg": ""}

    def _select(self, table, parameters):
        first, last = "", self.today
        if "start_date" in parameters:
            first, last = parameters.pop("start_date"), min(parameters.pop("end_date"), last)
        if "period" in parameters:
            parameters["end_date"] = parameters.pop("period")
        columns = next(iter(self.tables.get(table, ())), {})
        wanted = {name: value for name, value in _DEFAULTS.items() if name in columns} | parameters
        rows = self._by(table, tuple(wanted)).get(tuple(wanted.values()), [])
        day = _DATED_BY.get(table, "trade_date")
        return [row for row in rows if first <= (row.get(day) or first) <= last]

    def _index(self, table, columns):
        index = defaultdict(list)
        for row in self.tables.get(table, ()):
            index[tuple(row[column] for column in columns)].append(row)
        return index
