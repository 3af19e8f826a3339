"""One build with the settings away from their defaults, checked against pandas."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from support.markets import read_market, write_tables
from support.warehouse import build, query

INDEX = "Members' index"
CHANGED = {
    "risk_free_rate": 0.02,
    "turnover_shares": "total",
    "weight_by": "float",
    "cash_earnings": "income_plus_depreciation",
    "estimation_index": INDEX,
    "beta_index": INDEX,
    "beta_window": 100,
    "beta_half_life": 30,
}


@pytest.fixture(scope="module")
def tables(small_data):
    tables = read_market(small_data)
    del tables["risk_free"], tables["holdings"]
    for name in ("index_prices", "index_weights"):
        tables[name]["index_id"] = INDEX
    return tables


@pytest.fixture(scope="module")
def database(once, tables):
    def make(path):
        build(
            write_tables(path.with_suffix(""), tables),
            path,
            "--select",
            "+exposures",
            "descriptors",
            **CHANGED,
        )

    return once("settings.duckdb", make)


@pytest.fixture(scope="module")
def last_day(database, tables):
    rows = query(
        database,
        """
        select exposures.*, descriptors.beta as raw_beta, stom, cetop
        from exposures join descriptors using (security_id, trade_date)
        where in_universe and trade_date = (select max(trade_date) from exposures)
        """,
    )
    return rows.merge(tables["prices"].drop(columns="market_cap", errors="ignore")).set_index("security_id")


def test_settings_are_recorded(database):
    assert (
        CHANGED.items() <= json.loads(query(database, "select settings from build_info").settings[0]).items()
    )


def test_the_universe_is_limited_to_the_latest_list_of_members(last_day, tables):
    weights = tables["index_weights"]
    members = set(weights[weights.trade_date == weights.trade_date.max()].security_id)
    assert 10 <= len(last_day) <= len(members) < 50
    assert set(last_day.index) <= members


def test_weights_are_float_caps(last_day):
    assert np.average(last_day["size"], weights=last_day.close * last_day.float_shares) == pytest.approx(
        0, abs=1e-9
    )
    assert abs(np.average(last_day["size"], weights=last_day.market_cap)) > 1e-4


def test_turnover_is_on_total_shares(last_day, tables):
    prices = tables["prices"]
    turnover = prices.assign(turnover=prices.volume / prices.total_shares)
    month = turnover.pivot(index="trade_date", columns="security_id", values="turnover").tail(21)
    np.testing.assert_allclose(last_day.stom, np.log(month.sum())[last_day.index])


def test_beta_is_on_the_index_with_the_window_and_rate_given(last_day, tables):
    stock, rate = last_day.index[0], 1.02 ** (1 / 252) - 1
    prices = tables["prices"][tables["prices"].security_id == stock].set_index("trade_date")
    closes = pd.DataFrame(
        {"y": prices.close * prices.adj_factor, "x": tables["index_prices"].set_index("trade_date").close}
    )
    days = (
        (closes / closes.shift() - 1 - rate).tail(100).assign(w=0.5 ** (np.arange(99, -1, -1) / 30)).dropna()
    )
    assert last_day.raw_beta[stock] == pytest.approx(
        sm.WLS(days.y, sm.add_constant(days.x), days.w).fit().params.x
    )


def test_cash_earnings_are_income_plus_depreciation(last_day, tables):
    stock = last_day.index[0]
    reports = tables["financials"]
    known = reports[(reports.security_id == stock) & (reports.announced_on < last_day.trade_date[stock])]
    periods = known.sort_values("announced_on").groupby("period_end").last()
    expected = 0
    for flow in (periods.net_income_ytd.dropna(), periods.depreciation_ytd.dropna()):
        end = flow.index[-1]
        expected += flow[end] + flow[pd.Timestamp(end.year - 1, 12, 31)] - flow[end - pd.DateOffset(years=1)]
    assert last_day.cetop[stock] == pytest.approx(expected / last_day.market_cap[stock])
