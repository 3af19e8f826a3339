"""The standard layout, which docs/inputs.md describes."""

from factormart.ingest.schema import Column, Conflicts, Kind, Table

FLOWS = tuple(
    f"{flow}_{basis}"
    for flow in (
        "revenue",
        "net_income",
        "eps",
        "operating_eps",
        "operating_cash_flow",
        "capital_expenditure",
        "depreciation",
        "dividends_paid",
    )
    for basis in ("ytd", "qtr")
)
BALANCES = (
    "total_assets",
    "current_assets",
    "total_liabilities",
    "current_liabilities",
    "long_term_debt",
    "total_debt",
    "common_equity",
    "preferred_equity",
    "total_equity",
    "invested_capital",
    "shares_outstanding",
)

SECURITY_ID = Column("security_id", Kind.STOCK_ID, required=True)
INDEX_ID = Column("index_id", Kind.INDEX_ID, required=True)
TRADE_DATE = Column("trade_date", Kind.DATE, required=True)
EFFECTIVE_ON = Column("effective_on", Kind.START_DATE, required=True)
VALID_TO = Column("valid_to", Kind.END_DATE)
CLOSE = Column("close", required=True)


def _numbers(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name) for name in names)


def _any_of(*names: str) -> tuple[tuple[str, ...], ...]:
    return tuple((name,) for name in names)


PRICES = Table(
    "prices",
    (
        Column("security_id", Kind.STOCK_ID, required=True, from_file_name=True),
        TRADE_DATE,
        CLOSE,
        *_numbers("prev_close", "adj_factor", "volume", "amount"),
        *_numbers("total_shares", "market_cap", "float_shares", "float_market_cap"),
    ),
    key=("security_id", "trade_date"),
    signatures=_any_of("security_id", "prev_close", "total_shares", "market_cap"),
    holds_prices=True,
)

# Brokers and spreadsheets name these columns as they please.
HOLDINGS = Table(
    "holdings",
    (
        Column(
            "portfolio_id",
            Kind.TEXT,
            (
                "portfolio",
                "组合",
                "组合名称",
                "组合代码",
                "产品名称",
                "产品代码",
                "fund",
                "account",
                "资金账号",
            ),
            required=True,
            from_file_name=True,
        ),
        Column(
            "trade_date",
            Kind.DATE,
            ("date", "as_of", "as_of_date", "持仓日期", "日期", "交易日期", "业务日期", "调整日期"),
            required=True,
            from_file_name=True,
        ),
        Column(
            "security_id",
            Kind.STOCK_ID,
            (
                "证券代码",
                "股票代码",
                "代码",
                "ticker",
                "symbol",
                "code",
                "stock_code",
                "ts_code",
                "wind_code",
            ),
            required=True,
        ),
        Column(
            "weight",
            Kind.FRACTION,
            ("权重", "持仓权重", "持仓比例", "持仓占比", "仓位占比", "仓位", "占净值比例", "市值占比"),
        ),
        Column(
            "shares",
            aliases=(
                "quantity",
                "持仓数量",
                "参考持股",
                "证券数量",
                "股票余额",
                "股份余额",
                "持股数量",
                "持股数",
                "数量",
            ),
        ),
        Column("market_value", aliases=("持仓市值", "最新市值", "参考市值", "证券市值", "市值")),
        Column("benchmark_id", Kind.INDEX_ID, ("benchmark", "基准", "基准代码", "业绩基准")),
    ),
    key=("portfolio_id", "trade_date", "security_id"),
    aliases=("holding", "positions", "portfolio", "portfolios", "持仓"),
    one_of=(("weight", "shares", "market_value"),),
    signatures=(
        *_any_of("portfolio_id", "portfolio", "market_value", "组合", "组合名称", "组合代码"),
        *_any_of("持仓数量", "证券数量", "股票余额", "股份余额", "持仓市值", "最新市值", "参考市值"),
        *_any_of("weight", "权重", "持仓权重", "持仓比例", "持仓占比", "仓位占比"),
    ),
)

OPTIONS = Table(
    "options",
    (
        SECURITY_ID,
        TRADE_DATE,
        Column("expiry", Kind.DATE, required=True),
        Column("strike", required=True),
        Column(
            "option_type",
            Kind.TEXT,
            required=True,
            choices={"call": ("c", "calls", "认购", "看涨"), "put": ("p", "puts", "认沽", "看跌")},
        ),
        Column("implied_volatility", Kind.FRACTION),
        *_numbers("price", "open_interest"),
    ),
    key=("security_id", "trade_date", "expiry", "strike", "option_type"),
    signatures=_any_of("strike"),
)

# Each of a file's other columns is a signal. They land in long form, so that users' names stay text.
SIGNALS = Table(
    "signals",
    (SECURITY_ID, TRADE_DATE, Column("signal", Kind.TEXT), Column("value")),
    key=("security_id", "trade_date", "signal"),
    aliases=("signal",),
)

TABLES = (
    PRICES,
    SIGNALS,
    Table(
        "code_changes",
        (
            Column("old_id", Kind.STOCK_ID, required=True),
            SECURITY_ID,
            Column("changed_on", Kind.DATE, required=True),
        ),
        key=("old_id", "changed_on"),
        signatures=_any_of("old_id"),
    ),
    Table(
        "shares",
        (SECURITY_ID, EFFECTIVE_ON, Column("total_shares", required=True), Column("float_shares")),
        key=("security_id", "effective_on"),
        signatures=_any_of("total_shares"),
    ),
    Table(
        "securities",
        (
            SECURITY_ID,
            Column("name", Kind.TEXT),
            Column("listed_on", Kind.START_DATE),
            Column("delisted_on", Kind.END_DATE),
        ),
        key=("security_id",),
        signatures=_any_of("listed_on", "delisted_on"),
    ),
    Table(
        "industries",
        (
            SECURITY_ID,
            Column("valid_from", Kind.START_DATE),
            VALID_TO,
            Column("industry", Kind.TEXT, required=True),
        ),
        key=("security_id", "valid_from"),
        aliases=("industry",),
        signatures=_any_of("industry"),
    ),
    Table(
        "special_treatment",
        (SECURITY_ID, Column("valid_from", Kind.START_DATE, required=True), VALID_TO),
        key=("security_id", "valid_from"),
    ),
    Table(
        "risk_free",
        (EFFECTIVE_ON, Column("annual_rate", Kind.FRACTION, required=True)),
        key=("effective_on",),
        signatures=_any_of("annual_rate"),
    ),
    Table(
        "financials",
        (
            SECURITY_ID,
            Column("period_end", Kind.DATE, required=True),
            Column("announced_on", Kind.DATE),
            Column("fiscal_year", Kind.INTEGER),
            Column("fiscal_quarter", Kind.INTEGER, choices={q: (f"q{q}",) for q in "1234"}),
            *_numbers(*FLOWS, *BALANCES),
        ),
        key=("security_id", "period_end", "announced_on"),
        conflicts=Conflicts.MERGE,
        signatures=_any_of("announced_on", *FLOWS, *BALANCES),
    ),
    Table(
        "estimates",
        (
            SECURITY_ID,
            Column("estimated_on", Kind.DATE, required=True),
            Column(
                "horizon",
                Kind.TEXT,
                required=True,
                choices={"year": ("annual", "yearly"), "quarter": ("quarterly",), "long_term": ()},
            ),
            Column("period_end", Kind.DATE, blank_only_if=("horizon", "long_term")),
            *_numbers("eps_mean", "eps_median", "eps_stdev", "eps_actual", "net_income_mean"),
            Column("growth_mean", Kind.FRACTION),
        ),
        key=("security_id", "estimated_on", "horizon", "period_end"),
        signatures=_any_of("estimated_on"),
    ),
    Table(
        "dividends",
        (
            SECURITY_ID,
            Column("ex_date", Kind.DATE, required=True),
            *_numbers("cash_per_share", "split_ratio"),
            Column("payments_per_year", Kind.INTEGER),
        ),
        key=("security_id", "ex_date"),
        signatures=_any_of("cash_per_share", "split_ratio"),
    ),
    Table(
        "index_prices",
        (INDEX_ID, TRADE_DATE, CLOSE),
        key=("index_id", "trade_date"),
        signatures=_any_of("index_id"),
    ),
    Table(
        "index_weights",
        (INDEX_ID, TRADE_DATE, SECURITY_ID, Column("weight", Kind.FRACTION)),
        key=("index_id", "trade_date", "security_id"),
        signatures=_any_of("index_id"),
    ),
    OPTIONS,
    HOLDINGS,
)
