"""Share counts, dividends and Shibor from Eastmoney, in the standard layout."""

import re
from datetime import date
from functools import partial

import pyarrow as pa

from factormart.fetch import costs
from factormart.fetch.download import Download
from factormart.fetch.errors import Unavailable
from factormart.fetch.free.eastmoney_api import Eastmoney, Report
from factormart.fetch.periods import DAY, QUARTER, YEAR, Span, first_statement_day
from factormart.fetch.rows import Fields, Rows

# The reports also hold B shares, and companies that baostock has no prices of.
_A_SHARE = re.compile(r"6\d{5}\.SH|[03]\d{5}\.SZ")
_EXCHANGES_OPENED = date(1990, 10, 1)
# A count at a quarter's end comes with its report.
_SHARES_SETTLING_DAYS = 125

_SHARES = Report(
    "RPT_F10_EH_EQUITY",
    Fields("SECUCODE END_DATE", "TOTAL_SHARES LISTED_A_SHARES", "SECUCODE END_DATE TOTAL_SHARES"),
    key="SECUCODE END_DATE",
)
_DIVIDENDS = Report(
    "RPT_SHAREBONUS_DET",
    Fields(
        "SECUCODE EX_DIVIDEND_DATE REPORT_DATE",
        "PRETAX_BONUS_RMB BONUS_IT_RATIO",
        "SECUCODE EX_DIVIDEND_DATE PRETAX_BONUS_RMB BONUS_IT_RATIO",
    ),
    key="SECUCODE EX_DIVIDEND_DATE REPORT_DATE",
)
_SHIBOR = Report(
    "RPT_IMP_INTRESTRATEN",
    Fields("REPORT_DATE", "IR_RATE", "REPORT_DATE IR_RATE"),
    key="REPORT_DATE",
    condition='(MARKET_CODE="001")(CURRENCY_CODE="CNY")(INDICATOR_ID="203")',
)


def a_shares(rows: Rows) -> Rows:
    return [row for row in rows if _A_SHARE.fullmatch(row["SECUCODE"] or "")]


def get_events(api: Eastmoney, download: Download) -> None:
    table = partial(download.table, excused=(Unavailable,))
    with table("shares", costs.SHARES):
        download.get_spans("shares", _EXCHANGES_OPENED, QUARTER, partial(_shares, api), _SHARES_SETTLING_DAYS)
    with table("dividends", costs.DIVIDENDS):
        download.get_spans("dividends", first_statement_day(download.first), YEAR, partial(_dividends, api))
    with table("risk_free", costs.RATES):
        download.get_spans("risk_free", download.first - 31 * DAY, YEAR, partial(_rates, api))


def _shares(api: Eastmoney, span: Span) -> pa.Table:
    # Of two changes on one day the larger count is taken, as most changes add shares.
    given = [row for row in a_shares(api.rows(_SHARES, "END_DATE", span)) if row["TOTAL_SHARES"]]
    given.sort(key=lambda row: (row["TOTAL_SHARES"], row["LISTED_A_SHARES"] or 0))
    rows = {
        (row["SECUCODE"], row["END_DATE"]): {
            "security_id": row["SECUCODE"],
            "effective_on": row["END_DATE"],
            "total_shares": row["TOTAL_SHARES"],
            # It is 0 before the listing.
            "float_shares": row["LISTED_A_SHARES"] or None,
        }
        for row in given
    }
    return Fields("security_id effective_on", "total_shares float_shares").table([*rows.values()])


def _dividends(api: Eastmoney, span: Span) -> pa.Table:
    """Figures are for ten shares. Two periods' plans may be paid on one day."""
    days: dict[tuple[str, str], dict[str, dict]] = {}
    for row in a_shares(api.rows(_DIVIDENDS, "EX_DIVIDEND_DATE", span)):
        days.setdefault((row["SECUCODE"], row["EX_DIVIDEND_DATE"]), {})[row["REPORT_DATE"]] = row
    rows = [
        {
            "security_id": stock,
            "ex_date": day,
            "cash_per_share": sum(plan["PRETAX_BONUS_RMB"] or 0 for plan in plans.values()) / 10,
            "split_ratio": 1 + sum(plan["BONUS_IT_RATIO"] or 0 for plan in plans.values()) / 10,
        }
        for (stock, day), plans in days.items()
    ]
    return Fields("security_id ex_date", "cash_per_share split_ratio").table(rows)


def _rates(api: Eastmoney, span: Span) -> pa.Table:
    rows = [
        {"effective_on": row["REPORT_DATE"], "annual_rate": row["IR_RATE"] / 100}
        for row in api.rows(_SHIBOR, "REPORT_DATE", span)
        if row["IR_RATE"] is not None
    ]
    return Fields("effective_on", "annual_rate").table(rows)
