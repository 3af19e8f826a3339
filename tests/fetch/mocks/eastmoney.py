"""Eastmoney's data centre, and Shenwan's two workbooks."""

import io
import math
import operator
import re

import openpyxl

from fetch.mocks.serving import WebMock

_TESTS = {"=": operator.eq, ">=": operator.ge, "<=": operator.le}


def error(code, message):
    return {"version": None, "result": None, "success": False, "message": message, "code": code}


BUSY = error(9701, "服务器繁忙")


class EastmoneyMock(WebMock):
    """tables: lists of rows by report. Of a statement's versions it shows the newest that `is_shown`."""

    def __init__(self, tables):
        super().__init__()
        self.tables, self.page_rows = tables, 500
        self.is_shown = lambda row: True

    def answer(self, request):
        name, number = request["reportName"], int(request["pageNumber"])
        rows = self.tables.get(name, [])
        if "FINANCE" in name:
            shown = sorted(filter(self.is_shown, rows), key=operator.itemgetter("UPDATE_DATE"))
            rows = list({(row["SECUCODE"], row["REPORT_DATE"]): row for row in shown}.values())
        columns = request["columns"].split(",")
        if re.search("FINANCE_[BIS]", name) and columns != ["ALL"]:
            return error(9501, "返回字段不存在")
        if number > 100:
            return BUSY
        self.calls.append((name, request["filter"], number))
        for column, test, value in re.findall(r"""\((\w+)([<>]?=)["']([^"']*)["']\)""", request["filter"]):
            rows = [row for row in rows if row[column] and _TESTS[test](row[column][:10], value)]
        if not rows:
            return error(9201, "返回数据为空")
        rows.sort(key=operator.itemgetter(*request["sortColumns"].split(",")))
        size = min(int(request["pageSize"]), self.page_rows)
        page = rows[(number - 1) * size : number * size]
        data = (
            page if columns == ["ALL"] else [{column: row.get(column) for column in columns} for row in page]
        )
        result = {"pages": math.ceil(len(rows) / size), "data": data, "count": len(rows)}
        return {"version": "0", "result": result, "success": True, "message": "ok", "code": 0}


class ShenwanMock(WebMock):
    """Its workbooks are .xlsx inside, as no installed library writes the binary form."""

    def __init__(self, tables):
        super().__init__()
        self.tables = tables

    def answer(self, request):
        if not request["agent"].startswith("Mozilla/"):
            return 508, {}, b""
        self.calls.append(request["path"])
        rows, workbook, content = (
            self.tables[request["path"].removeprefix("/api/")],
            openpyxl.Workbook(),
            io.BytesIO(),
        )
        for values in [rows[0].keys(), *(row.values() for row in rows)]:
            workbook.active.append(list(values))
        workbook.save(content)
        return content.getvalue()
