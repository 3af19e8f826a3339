"""Tushare Pro's tables. models/staging/tushare maps them, and docs/sources/tushare.md describes them."""

from factormart.ingest.layouts.common import columns, has_only_indexes, has_stocks, with_any
from factormart.ingest.schema import Column, Conflicts, Kind, Table

STOCK = Column("ts_code", Kind.STOCK_ID, required=True)
# A file for each stock may leave the code to its name.
NAMED_STOCK = Column("ts_code", Kind.STOCK_ID, required=True, from_file_name=True)
TRADE_DATE = Column("trade_date", Kind.DATE, required=True)
CLOSE = Column("close", required=True)
DAILY_KEY = ("ts_code", "trade_date")
SHARE_COUNTS = "total_share float_share total_mv circ_mv"


def _statement(name: str, figures: str) -> Table:
    return Table(
        name,
        (
            NAMED_STOCK,
            Column("end_date", Kind.DATE, required=True),
            *columns("ann_date f_ann_date", Kind.DATE),
            *columns("report_type update_flag", Kind.INTEGER),
            *columns(figures),
        ),
        conflicts=Conflicts.KEEP,
        aliases=(f"{name}_vip",),
        signatures=with_any("end_date", figures),
    )


TABLES = (
    Table(
        "daily",
        (
            NAMED_STOCK,
            TRADE_DATE,
            CLOSE,
            *columns(f"pre_close change vol amount adj_factor {SHARE_COUNTS}"),
            Column("pct_chg", Kind.PERCENT, ("pct_change",)),
        ),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=with_any("", "ts_code pre_close pct_chg vol"),
        accepts=has_stocks,
        holds_prices=True,
        as_prices={
            "security_id": ("ts_code", 1),
            "prev_close": ("pre_close", 1),
            "total_return": ("pct_chg", 0.01),
            "volume": ("vol", 100),
            "amount": ("amount", 1000),
        },
        factors="adj_factor",
    ),
    Table(
        "daily_basic",
        (NAMED_STOCK, TRADE_DATE, *columns(f"close {SHARE_COUNTS}")),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=with_any("trade_date", SHARE_COUNTS),
        accepts=has_stocks,
    ),
    Table(
        "adj_factor",
        (NAMED_STOCK, TRADE_DATE, Column("adj_factor", required=True)),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=(("ts_code", "adj_factor"),),
        accepts=has_stocks,
    ),
    Table(
        "stock_basic",
        (
            STOCK,
            *columns("name industry", Kind.TEXT),
            Column("list_date", Kind.START_DATE),
            Column("delist_date", Kind.END_DATE),
        ),
        conflicts=Conflicts.KEEP,
        signatures=with_any("ts_code", "list_date delist_date symbol industry"),
        accepts=has_stocks,
    ),
    Table(
        "namechange",
        (
            STOCK,
            Column("name", Kind.TEXT, required=True),
            Column("start_date", Kind.START_DATE, required=True),
            Column("end_date", Kind.END_DATE),
        ),
        conflicts=Conflicts.KEEP,
        signatures=(("ts_code", "name", "start_date"),),
    ),
    Table(
        "trade_cal",
        (
            Column("cal_date", Kind.DATE, required=True),
            Column("exchange", Kind.TEXT),
            Column("is_open", Kind.INTEGER),
        ),
        conflicts=Conflicts.KEEP,
        signatures=(("cal_date",),),
    ),
    Table(
        "suspend_d",
        (STOCK, TRADE_DATE, *columns("suspend_type suspend_timing", Kind.TEXT)),
        conflicts=Conflicts.KEEP,
        signatures=(("suspend_type",),),
    ),
    _statement("income", "revenue total_revenue n_income_attr_p n_income diluted_eps basic_eps"),
    _statement(
        "balancesheet",
        "total_assets total_cur_assets total_liab total_cur_liab total_ncl st_borr lt_borr bond_payable "
        "non_cur_liab_due_1y total_hldr_eqy_exc_min_int total_hldr_eqy_inc_min_int minority_int "
        "oth_eqt_tools oth_eqt_tools_p_shr total_share",
    ),
    _statement(
        "cashflow",
        "n_cashflow_act c_pay_acq_const_fiolta depr_fa_coga_dpba amort_intang_assets lt_amort_deferred_exp "
        "c_pay_dist_dpcp_int_exp",
    ),
    Table(
        "dividend",
        (
            NAMED_STOCK,
            Column("ex_date", Kind.DATE, required=True),
            *columns("end_date ann_date imp_ann_date", Kind.DATE),
            Column("div_proc", Kind.TEXT),
            *columns("cash_div_tax cash_div stk_div"),
        ),
        conflicts=Conflicts.KEEP,
        signatures=with_any("", "cash_div_tax cash_div stk_div"),
    ),
    Table(
        "index_daily",
        (Column("ts_code", Kind.INDEX_ID, required=True, from_file_name=True), TRADE_DATE, CLOSE),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=(("ts_code",),),
        accepts=has_only_indexes,
    ),
    Table(
        "index_weight",
        (
            Column("index_code", Kind.INDEX_ID, required=True, from_file_name=True),
            Column("con_code", Kind.STOCK_ID, required=True),
            TRADE_DATE,
            Column("weight", Kind.PERCENT),
        ),
        key=("index_code", "con_code", "trade_date"),
        conflicts=Conflicts.MERGE,
        signatures=(("con_code",),),
    ),
    Table(
        "index_member_all",
        (
            STOCK,
            *columns("l1_name l1_code", Kind.TEXT),
            Column("in_date", Kind.START_DATE),
            Column("out_date", Kind.END_DATE),
        ),
        conflicts=Conflicts.KEEP,
        one_of=(("l1_name", "l1_code"),),
        signatures=with_any("", "l1_name l1_code"),
    ),
    Table(
        "shibor",
        (Column("date", Kind.DATE, required=True), *columns("on 1w 2w 1m 3m 6m 9m 1y", Kind.PERCENT)),
        key=("date",),
        conflicts=Conflicts.MERGE,
        one_of=(("3m", "6m", "1m", "9m", "1y", "2w", "1w", "on"),),
        signatures=with_any("date", "on 1w 3m"),
    ),
    Table(
        "report_rc",
        (
            STOCK,
            Column("report_date", Kind.DATE, required=True),
            Column("quarter", Kind.TEXT, required=True),
            Column("org_name", Kind.TEXT),
            *columns("np eps"),
        ),
        conflicts=Conflicts.KEEP,
        signatures=(("report_date", "quarter"),),
    ),
)
