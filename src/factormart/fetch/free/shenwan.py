"""Shenwan's level 1 industries, from the two workbooks that it publishes."""

import io
from functools import partial

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook

from factormart.fetch.calls import Caller
from factormart.fetch.errors import Unavailable, UnexpectedReply
from factormart.fetch.rows import Fields, Rows, named
from factormart.fetch.web import Site

ADDRESS = "https://www.swsresearch.com/swindex/pdf/SwClass2021"
_HISTORY = (
    "StockClassifyUse_stock.xls",
    Fields("股票代码 计入日期 行业代码 更新日期", required="股票代码 计入日期 行业代码"),
)
_NAMES = "SwClassCode_2021.xls", Fields("行业代码 一级行业名称", required="行业代码 一级行业名称")


class Shenwan:
    def __init__(self, address: str) -> None:
        self._site = Site(address)
        self._caller = Caller("Shenwan", per_minute=20)

    def close(self) -> None:
        self._site.close()

    def industries(self) -> pa.Table:
        """A row for each change. An industry that has been abolished goes by its code."""
        names = {_six_digits(row["行业代码"])[:2]: row["一级行业名称"] for row in self._rows(*_NAMES)}
        changes = {}
        for row in sorted(self._rows(*_HISTORY), key=lambda row: row["更新日期"] or ""):
            stock, day, code = (
                _six_digits(row["股票代码"]),
                row["计入日期"][:10],
                _six_digits(row["行业代码"])[:2],
            )
            changes[stock, day] = {
                "security_id": stock,
                "valid_from": day,
                "industry": names.get(code, f"申万{code}"),
            }
        return Fields("security_id valid_from industry").table([*changes.values()])

    def _rows(self, file: str, fields: Fields) -> Rows:
        content = self._caller.call(partial(self._site.content, "GET", file))
        request = f"Shenwan's {file}"
        try:
            sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
            header = [str(name).strip() for name in sheet[0]]
        except (CalamineError, IndexError):
            # It turns requests away with a web page.
            raise Unavailable(str(UnexpectedReply(request, "is not a workbook", content))) from None
        rows = fields.typed(named(header, sheet[1:], request), request)
        return [row for row in rows if all(row[name] for name in fields.required.split())]


def _six_digits(code: str) -> str:
    """A cell may hold the code as a number."""
    return code.strip().removesuffix(".0").zfill(6)
