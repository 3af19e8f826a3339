"""Every version of the statements: by period where the points allow, else stock by stock."""

from collections.abc import Sequence
from datetime import date

from factormart.fetch import costs
from factormart.fetch.download import Download, progress
from factormart.fetch.errors import FetchError, QuotaUsed, Refused
from factormart.fetch.periods import report_periods, ymd
from factormart.fetch.rows import Fields, Rows
from factormart.fetch.tushare.api import Tushare

# The latest report, next year's restated comparative, and the report as it was before a correction.
_LATEST, _OTHER_VERSIONS = "1", ("4", "5")
# The comparative of a year's report comes up to 16 months after the year.
_SETTLING_DAYS = 550
_RECHECKED_PERIODS = 1
_RECHECKED_STOCKS = 100
_DISCLOSURES = Fields("ts_code end_date actual_date", required="ts_code end_date actual_date")


def _statement(figures: str) -> Fields:
    return Fields("ts_code end_date ann_date f_ann_date report_type update_flag", figures, "ts_code end_date")


FIELDS = {
    "income": _statement("revenue total_revenue n_income_attr_p n_income diluted_eps basic_eps"),
    "balancesheet": _statement(
        "total_assets total_cur_assets total_liab total_cur_liab total_ncl st_borr lt_borr bond_payable "
        "non_cur_liab_due_1y total_hldr_eqy_exc_min_int total_hldr_eqy_inc_min_int minority_int "
        "oth_eqt_tools oth_eqt_tools_p_shr total_share"
    ),
    "cashflow": _statement(
        "n_cashflow_act c_pay_acq_const_fiolta depr_fa_coga_dpba amort_intang_assets lt_amort_deferred_exp "
        "c_pay_dist_dpcp_int_exp"
    ),
}
_COSTS = {"income": costs.INCOME, "balancesheet": costs.BALANCE_SHEET, "cashflow": costs.CASH_FLOW}


def get_statements(api: Tushare, download: Download) -> None:
    periods = report_periods(download.first, download.as_of)
    for table in FIELDS:
        by_period, by_stock = f"{table}/periods", f"{table}/stocks"
        with download.attempt(table, _COSTS[table]):
            try:
                _get_periods(api, download, table, periods)
                download.complete(by_period, replaces=by_stock)
            except (Refused, QuotaUsed):
                _get_stocks(api, download, table, periods[-2:])
                download.complete(by_stock, replaces=by_period)


def _versions(api: Tushare, interface: str, kinds: Sequence[str], **choice: str) -> Rows:
    fields = FIELDS[interface.removesuffix("_vip")]
    return [row for kind in kinds for row in api.rows(interface, fields, report_type=kind, **choice)]


def _get_periods(api: Tushare, download: Download, table: str, periods: Sequence[date]) -> None:
    pieces = {f"{table}/periods/{ymd(period)}": period for period in periods}
    due = [piece for piece, period in pieces.items() if download.is_due(piece, period, _SETTLING_DAYS)]
    due += download.longest_unasked((piece for piece in pieces if piece not in due), _RECHECKED_PERIODS)
    for piece in progress(f"{table} by period", due):
        rows = _versions(api, f"{table}_vip", (_LATEST, *_OTHER_VERSIONS), period=ymd(pieces[piece]))
        download.put(piece, FIELDS[table].table(rows))


def _get_stocks(api: Tushare, download: Download, table: str, newest: Sequence[date]) -> None:
    listings = download.folder.read("stock_basic/all")
    if not listings:
        raise Refused("Your Tushare points do not allow it.")
    # A code becomes a file's name.
    pieces = {
        f"{table}/stocks/{row['ts_code']}": row
        for row in listings
        if row["ts_code"].replace(".", "", 1).isalnum() and (row["delist_date"] or "9") >= ymd(download.first)
    }
    due = {piece for piece in pieces if download.is_due(piece)}
    held = [piece for piece in pieces if piece in due and download.folder.entry(piece)]
    if held and not download.refresh_from:
        due -= set(held)
        listed = [pieces[piece]["ts_code"] for piece in held if not pieces[piece]["delist_date"]]
        due |= {f"{table}/stocks/{stock}" for stock in _reporting(api, download, table, listed, newest)}
        due |= set(download.longest_unasked(held, _RECHECKED_STOCKS))
    for piece in progress(f"{table} by stock", sorted(due)):
        stock, before = pieces[piece]["ts_code"], download.folder.read(piece)
        rows = _versions(api, table, [_LATEST], ts_code=stock)
        # The other versions change only when a report is added or replaced.
        is_new = download.refresh_from or not before or any(row not in before for row in rows)
        rows = rows + _versions(api, table, _OTHER_VERSIONS, ts_code=stock) if is_new else before
        download.put(piece, FIELDS[table].table(rows))


def _reporting(
    api: Tushare, download: Download, table: str, stocks: Sequence[str], newest: Sequence[date]
) -> list[str]:
    """The stocks that may have published one of the newest periods, which `table` lacks."""

    def held(name: str, stock: str) -> set[str]:
        return {row["end_date"] for row in download.folder.read(f"{name}/stocks/{stock}")}

    periods = set(map(ymd, newest))
    if table != "income" and download.is_complete("income/stocks"):
        return [stock for stock in stocks if periods & held("income", stock) - held(table, stock)]
    try:
        plans = [
            row
            for period in sorted(periods)
            for row in api.rows("disclosure_date", _DISCLOSURES, end_date=period)
        ]
    except FetchError:
        plans = []
    unpublished = {(row["ts_code"], row["end_date"]) for row in plans if not row["actual_date"]}
    return [
        stock
        for stock in stocks
        if any((stock, period) not in unpublished for period in periods - held(table, stock))
    ]
