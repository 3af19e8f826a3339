"""The standard layout's tables as the demo market fills them."""

from typing import Any

import pyarrow as pa

from factormart.ingest.layouts import standard

Tables = dict[str, pa.Table]

TEXT, DATE, NUMBER, COUNT = pa.string(), pa.date32(), pa.float64(), pa.int64()

FLOWS = (
    "revenue",
    "net_income",
    "operating_cash_flow",
    "capital_expenditure",
    "depreciation",
    "dividends_paid",
)
# A share count is not an amount of money, and is made apart from these.
BALANCES = tuple(name for name in standard.BALANCES if name != "shares_outstanding")
FORECASTS = ("eps_mean", "eps_median", "eps_stdev", "eps_actual", "net_income_mean", "growth_mean")


def _schema(**columns: pa.DataType) -> pa.Schema:
    return pa.schema(columns)


SCHEMAS = {
    "prices": _schema(
        security_id=TEXT,
        trade_date=DATE,
        close=NUMBER,
        prev_close=NUMBER,
        adj_factor=NUMBER,
        volume=COUNT,
        total_shares=COUNT,
        float_shares=COUNT,
    ),
    "shares": _schema(security_id=TEXT, effective_on=DATE, total_shares=COUNT, float_shares=COUNT),
    "securities": _schema(security_id=TEXT, name=TEXT, listed_on=DATE, delisted_on=DATE),
    "industries": _schema(security_id=TEXT, valid_from=DATE, valid_to=DATE, industry=TEXT),
    "special_treatment": _schema(security_id=TEXT, valid_from=DATE, valid_to=DATE),
    "risk_free": _schema(effective_on=DATE, annual_rate=NUMBER),
    "financials": _schema(
        security_id=TEXT,
        period_end=DATE,
        announced_on=DATE,
        fiscal_year=COUNT,
        fiscal_quarter=COUNT,
        **{f"{flow}_ytd": NUMBER for flow in (*FLOWS, "eps", "operating_eps")},
        **dict.fromkeys(BALANCES, NUMBER),
        shares_outstanding=COUNT,
    ),
    "estimates": _schema(
        security_id=TEXT, estimated_on=DATE, horizon=TEXT, period_end=DATE, **dict.fromkeys(FORECASTS, NUMBER)
    ),
    "dividends": _schema(
        security_id=TEXT, ex_date=DATE, cash_per_share=NUMBER, split_ratio=NUMBER, payments_per_year=COUNT
    ),
    "index_prices": _schema(index_id=TEXT, trade_date=DATE, close=NUMBER),
    "index_weights": _schema(index_id=TEXT, trade_date=DATE, security_id=TEXT, weight=NUMBER),
    "options": _schema(
        security_id=TEXT,
        trade_date=DATE,
        expiry=DATE,
        strike=NUMBER,
        option_type=TEXT,
        implied_volatility=NUMBER,
        price=NUMBER,
        open_interest=COUNT,
    ),
    "holdings": _schema(
        portfolio_id=TEXT, trade_date=DATE, security_id=TEXT, weight=NUMBER, benchmark_id=TEXT
    ),
}


def make_table(table: str, /, **columns: Any) -> pa.Table:
    """One of the tables from arrays. A string is repeated; NaN, NaT and a column left out are NULL."""
    schema = SCHEMAS[table]
    rows = next(len(values) for values in columns.values() if not isinstance(values, str))
    arrays = {field.name: pa.nulls(rows, field.type) for field in schema if field.name not in columns}
    for name, values in columns.items():
        if isinstance(values, str):
            values = pa.repeat(values, rows)
        elif not isinstance(values, pa.Array):
            values = pa.array(values, from_pandas=True)
        arrays[name] = values.cast(schema.field(name).type)
    return pa.table(arrays, schema=schema)
