"""Wind's filesync tables. models/staging/wind maps them, and docs/sources/wind.md describes them."""

from factormart.ingest.layouts.common import columns, has_only_indexes, has_stocks, with_any
from factormart.ingest.schema import Column, Conflicts, Kind, Table

STOCK = Column("s_info_windcode", Kind.STOCK_ID, ("wind_code",), required=True)
INDEX = Column("s_info_windcode", Kind.INDEX_ID, required=True)
MEMBER = Column("s_con_windcode", Kind.STOCK_ID, required=True)
TRADE_DT = Column("trade_dt", Kind.DATE, required=True)
CLOSE = Column("s_dq_close", required=True)
ENTRY_DT = Column("entry_dt", Kind.START_DATE, required=True)
REMOVE_DT = Column("remove_dt", Kind.END_DATE)
DAILY_KEY = ("s_info_windcode", "trade_dt")


def _statement(name: str, figures: str, shared_figures: str = "") -> Table:
    """`shared_figures` are in other tables too, so they do not identify this one."""
    return Table(
        name,
        (
            STOCK,
            Column("report_period", Kind.DATE, required=True),
            *columns("ann_dt actual_ann_dt", Kind.DATE),
            Column("statement_type", Kind.INTEGER),
            *columns(f"{figures} {shared_figures}"),
        ),
        conflicts=Conflicts.KEEP,
        signatures=with_any("report_period", figures),
    )


def _index_prices(name: str, by_header: bool = False) -> Table:
    return Table(
        name,
        (INDEX, TRADE_DT, CLOSE),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=(("s_dq_close",),) if by_header else (),
        accepts=has_only_indexes if by_header else None,
    )


def _index_weights(name: str, *signatures: tuple[str, ...]) -> Table:
    return Table(
        name,
        (
            Column("s_info_windcode", Kind.INDEX_ID),
            MEMBER,
            TRADE_DT,
            Column("i_weight", Kind.PERCENT, ("weight",)),
        ),
        key=("s_info_windcode", "s_con_windcode", "trade_dt"),
        conflicts=Conflicts.MERGE,
        signatures=signatures,
    )


TABLES = (
    Table(
        "AShareEODPrices",
        (
            STOCK,
            TRADE_DT,
            CLOSE,
            *columns("s_dq_preclose s_dq_adjfactor s_dq_adjclose s_dq_volume s_dq_amount s_val_mv s_dq_mv"),
            Column("s_dq_pctchange", Kind.PERCENT),
            Column("s_dq_tradestatus", Kind.TEXT),
            Column("s_dq_tradestatuscode", Kind.INTEGER),
        ),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=(("s_dq_close",),),
        accepts=has_stocks,
        holds_prices=True,
        as_prices={
            "security_id": ("s_info_windcode", 1),
            "trade_date": ("trade_dt", 1),
            "close": ("s_dq_close", 1),
            "prev_close": ("s_dq_preclose", 1),
            "total_return": ("s_dq_pctchange", 0.01),
            "adj_factor": ("s_dq_adjfactor", 1),
            "volume": ("s_dq_volume", 100),
            "amount": ("s_dq_amount", 1000),
        },
    ),
    Table(
        "AShareEODDerivativeIndicator",
        (
            STOCK,
            TRADE_DT,
            *columns("tot_shr_today float_a_shr_today s_val_mv s_dq_mv s_dq_close_today"),
            Column("net_cash_flows_oper_act_ttm"),
        ),
        key=DAILY_KEY,
        conflicts=Conflicts.MERGE,
        signatures=with_any("", "tot_shr_today float_a_shr_today s_val_mv s_dq_mv"),
    ),
    Table(
        "AShareCapitalization",
        (
            STOCK,
            *columns("change_dt change_dt1", Kind.START_DATE),
            Column("ann_dt", Kind.DATE),
            Column("is_valid", Kind.INTEGER),
            *columns("tot_shr float_a_shr float_shr"),
        ),
        conflicts=Conflicts.KEEP,
        one_of=(("change_dt1", "change_dt"),),
        signatures=with_any("", "tot_shr float_a_shr"),
    ),
    Table(
        "AShareDescription",
        (
            STOCK,
            Column("s_info_name", Kind.TEXT),
            Column("s_info_listdate", Kind.START_DATE),
            Column("s_info_delistdate", Kind.END_DATE),
        ),
        conflicts=Conflicts.KEEP,
        signatures=with_any("", "s_info_listdate s_info_delistdate"),
        accepts=has_stocks,
    ),
    Table(
        "AShareST",
        (STOCK, ENTRY_DT, REMOVE_DT, Column("s_type_st", Kind.TEXT)),
        conflicts=Conflicts.KEEP,
        signatures=(("s_type_st",),),
    ),
    Table(
        "AShareIndustriesClassCITICS",
        (STOCK, Column("citics_ind_code", Kind.TEXT, required=True), ENTRY_DT, REMOVE_DT),
        conflicts=Conflicts.KEEP,
        signatures=(("citics_ind_code",),),
    ),
    Table(
        "AShareIndustriesCode",
        (
            Column("industriescode", Kind.TEXT, required=True),
            Column("industriesname", Kind.TEXT, required=True),
            *columns("levelnum used", Kind.INTEGER),
        ),
        conflicts=Conflicts.KEEP,
        signatures=(("industriescode",),),
    ),
    Table(
        "AShareCalendar",
        (Column("trade_days", Kind.DATE, required=True), Column("s_info_exchmarket", Kind.TEXT)),
        conflicts=Conflicts.KEEP,
        signatures=(("trade_days",),),
    ),
    _statement(
        "AShareIncome",
        "oper_rev tot_oper_rev net_profit_excl_min_int_inc net_profit_incl_min_int_inc "
        "net_profit_after_ded_nr_lp",
        "s_fa_eps_diluted s_fa_eps_basic",
    ),
    _statement(
        "AShareBalanceSheet",
        "tot_assets tot_cur_assets tot_liab tot_cur_liab tot_non_cur_liab st_borrow lt_borrow bonds_payable "
        "non_cur_liab_due_within_1y tot_shrhldr_eqy_excl_min_int tot_shrhldr_eqy_incl_min_int minority_int "
        "other_equity_tools other_equity_tools_p_shr tot_shr",
    ),
    _statement(
        "AShareCashFlow",
        "net_cash_flows_oper_act cash_pay_acq_const_fiolta depr_fa_coga_dpba amort_intang_assets "
        "amort_lt_deferred_exp cash_pay_dist_dpcp_int_exp",
    ),
    _statement(
        "AShareFinancialIndicator",
        "s_fa_ocfps s_fa_orps s_fa_bps s_fa_deductedprofit s_fa_interestdebt s_stm_is",
        "s_fa_eps_basic",
    ),
    Table(
        "AShareConsensusRollingData",
        (
            STOCK,
            Column("est_dt", Kind.DATE, required=True),
            Column("rolling_type", Kind.TEXT, required=True),
            Column("benchmark_yr", Kind.TEXT),  # a year, or its last day
            *columns("net_profit est_eps"),
        ),
        key=("s_info_windcode", "est_dt", "rolling_type", "benchmark_yr"),
        conflicts=Conflicts.MERGE,
        signatures=(("rolling_type",),),
    ),
    Table(
        "AShareConsensusData",
        (
            STOCK,
            Column("est_dt", Kind.DATE, required=True),
            Column("est_report_dt", Kind.DATE, required=True),
            Column("consen_data_cycle_typ", Kind.INTEGER),
            *columns("eps_avg eps_median eps_dev net_profit_avg"),
        ),
        conflicts=Conflicts.KEEP,
        signatures=with_any("est_report_dt", "eps_avg eps_median eps_dev net_profit_avg"),
    ),
    Table(
        "AShareDividend",
        (
            STOCK,
            Column("ex_dt", Kind.DATE, required=True),
            *columns("report_period ann_dt", Kind.DATE),
            Column("s_div_progress", Kind.INTEGER),
            *columns("cash_dvd_per_sh_pre_tax cash_dvd_per_sh_after_tax stk_dvd_per_sh"),
        ),
        conflicts=Conflicts.KEEP,
        signatures=with_any("", "cash_dvd_per_sh_pre_tax cash_dvd_per_sh_after_tax stk_dvd_per_sh"),
    ),
    Table(
        "CBondBenchmark",
        (
            Column("b_info_benchmark", Kind.TEXT, width=8),
            Column("trade_dt", Kind.START_DATE, required=True),
            Column("b_info_rate", Kind.PERCENT, required=True),
        ),
        key=("b_info_benchmark", "trade_dt"),
        conflicts=Conflicts.MERGE,
        signatures=(("b_info_rate",),),
    ),
    Table(
        "AIndexMembers",
        (
            INDEX,
            MEMBER,
            Column("s_con_indate", Kind.START_DATE, required=True),
            Column("s_con_outdate", Kind.END_DATE),
        ),
        conflicts=Conflicts.KEEP,
        signatures=(("s_con_indate",),),
    ),
    # Under another name a file must say which index it is. The first table takes any index.
    _index_weights("AIndexHS300FreeWeight", *with_any("s_info_windcode s_con_windcode", "i_weight weight")),
    _index_weights("AIndexCSIAllINDWeight"),
    _index_prices("AIndexEODPrices", by_header=True),
    _index_prices("AIndexIndustriesEODCITICS"),
    _index_prices("AIndexWindIndustriesEOD"),
)
