"""Eastmoney's statements, under its own column names.

It keeps only a period's newest figures. Once a period is held, changed figures are added as a new version.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from factormart.fetch import costs
from factormart.fetch.download import Download, progress
from factormart.fetch.errors import Unavailable
from factormart.fetch.free.eastmoney import a_shares
from factormart.fetch.free.eastmoney_api import Eastmoney, Report
from factormart.fetch.periods import DAY, Span, report_periods, ymd
from factormart.fetch.rows import Fields, Rows

# A change may appear some days after the date that it bears.
_LATE_DAYS = 7


def _statement(figures: str) -> Fields:
    dates = "SECUCODE REPORT_DATE NOTICE_DATE UPDATE_DATE"
    return Fields(dates, figures, required=dates)


FIELDS = {
    "income": _statement("OPERATE_INCOME TOTAL_OPERATE_INCOME PARENT_NETPROFIT BASIC_EPS DILUTED_EPS"),
    "balance": _statement(
        "TOTAL_ASSETS TOTAL_CURRENT_ASSETS TOTAL_LIABILITIES TOTAL_CURRENT_LIAB TOTAL_NONCURRENT_LIAB SHORT_LOAN "
        "LONG_LOAN BOND_PAYABLE NONCURRENT_LIAB_1YEAR TOTAL_PARENT_EQUITY TOTAL_EQUITY OTHER_EQUITY_TOOL "
        "PREFERRED_SHARES SHARE_CAPITAL"
    ),
    "cashflow": _statement(
        "NETCASH_OPERATE CONSTRUCT_LONG_ASSET FA_IR_DEPR IA_AMORTIZE LPE_AMORTIZE ASSIGN_DIVIDEND_PORFIT"
    ),
}
# General firms, banks, insurers and brokers have forms of their own.
_FORMS = {"income": "G", "balance": "GBIS", "cashflow": "GBIS"}
_COSTS = {"income": costs.INCOME, "balance": costs.BALANCE_SHEET, "cashflow": costs.CASH_FLOW}


def get_statements(api: Eastmoney, download: Download) -> None:
    for statement in FIELDS:
        with download.table(f"eastmoney/f10_{statement}", _COSTS[statement], excused=(Unavailable,)):
            _get_statement(api, download, statement, report_periods(download.first, download.as_of))
    if download.folder.has("eastmoney"):
        download.notes.append(
            "Eastmoney keeps only the newest figures, so restatements made before this folder's first download "
            "leak into earlier dates."
        )


def _get_statement(api: Eastmoney, download: Download, statement: str, periods: Sequence[date]) -> None:
    folder, fields = download.folder, FIELDS[statement]
    pieces = {str(period): f"eastmoney/f10_{statement}/{ymd(period)}" for period in periods}

    def ask(column: str, span: Span) -> Rows:
        reports = (
            Report(
                f"RPT_F10_FINANCE_{form}{statement.upper()}", fields, "SECUCODE REPORT_DATE", "", form == "G"
            )
            for form in _FORMS[statement]
        )
        rows = (row for report in reports for row in a_shares(api.rows(report, column, span)))
        return [*{(row["SECUCODE"], row["REPORT_DATE"]): row for row in rows}.values()]

    def add(piece: str, rows: Rows) -> None:
        download.put(piece, fields.table(with_versions(folder.read(piece), rows, fields.numbers.split())))

    due = [period for period in periods if download.is_due(pieces[str(period)], period, settling_days=0)]
    for period in progress(f"{statement} by period", due):
        add(pieces[str(period)], ask("REPORT_DATE", Span(period, period)))

    entries = {day: entry for day, piece in pieces.items() if (entry := folder.entry(piece))}
    if earlier := {day: entry.as_of for day, entry in entries.items() if entry.run != download.run}:
        changes = defaultdict(list)
        # Reports that are published in the evening bear the next day's date.
        for row in ask(
            "UPDATE_DATE", Span(min(earlier.values()) - _LATE_DAYS * DAY, download.as_of + 14 * DAY)
        ):
            changes[row["REPORT_DATE"]].append(row)
        for day in earlier:
            if changes[day]:
                add(pieces[day], changes[day])
            else:
                download.put(pieces[day], fields.table([]))


def with_versions(held: Rows, fresh: Rows, figures: Sequence[str]) -> Rows:
    """One period's rows. New figures count from the day of their update, if that is later than the old ones'."""
    rows = [dict(row) for row in sorted(held, key=lambda row: row["NOTICE_DATE"] or "")]
    latest = {row["SECUCODE"]: row for row in rows}
    for row in fresh:
        old = latest.get(row["SECUCODE"])
        if old is None:
            rows.append(row)
        elif any(old[name] != row[name] for name in figures):
            if (row["UPDATE_DATE"] or "") > max(old["UPDATE_DATE"] or "", old["NOTICE_DATE"] or ""):
                rows.append(row | {"NOTICE_DATE": row["UPDATE_DATE"]})
            else:
                old.update({name: row[name] for name in figures})
    return rows
