"""Portfolios in every form: their weights, risk and attribution against dense algebra and raw prices."""

import numpy as np
import pandas as pd
import pytest

from factormart.risk_model import load_risk_model
from support.warehouse import query


def rows(database, table, portfolio):
    return query(database, f"select * from {table} where portfolio_id = ? order by trade_date", portfolio)


def weights(database, portfolio):
    held = rows(database, "portfolio_holdings", portfolio)
    return held.pivot(index="trade_date", columns="security_id", values="weight")


@pytest.fixture(scope="module")
def worth(market, market_db):
    """60 in one stock, 30 in another and 10 in cash, bought and held."""
    adjusted = market.prices.assign(price=lambda prices: prices["close"] * prices["adj_factor"])
    prices = adjusted.pivot(index="trade_date", columns="security_id", values="price").ffill()[
        [market.a, market.b]
    ]
    rates = query(market_db, "select trade_date, risk_free_return from market_returns order by 1")
    prices["CASH"] = np.cumprod(1 + rates["risk_free_return"].to_numpy())
    return prices.loc[market.start :] / prices.loc[market.start] * [0.6, 0.3, 0.1]


@pytest.mark.parametrize("form", ["fractions", "percent", "values", "shares", "weekend"])
def test_every_form_gives_the_weights_of_buying_and_holding(market_db, worth, form):
    expected = worth.div(worth.sum(axis=1), axis=0).iloc[int(form == "weekend") :]
    np.testing.assert_allclose(weights(market_db, form)[worth.columns], expected, rtol=1e-9)


def test_hedged_values_take_the_larger_side_as_capital(market, market_db):
    assert weights(market_db, "hedged").iloc[0].to_dict() == {market.a: 1, market.b: -1, "CASH": 1}


def test_an_index_without_weights_is_weighted_by_cap(a_shares_db):
    members = query(
        a_shares_db,
        """select weight, market_cap from portfolio_holdings join exposures using (security_id, trade_date)
        where trade_date = (select max(trade_date) from main_staging.stg_index_weights)""",
    )
    assert len(members) > 10
    np.testing.assert_allclose(members["weight"], members["market_cap"] / members["market_cap"].sum())


@pytest.mark.parametrize("day", [220, 299])
def test_exposures_and_risk_equal_dense_algebra(market, market_db, day):
    day = market.days[day]
    model = load_risk_model(market_db, day)
    exposures, factors = model.exposures, model.factor_covariance
    dense = exposures @ factors @ exposures.T + np.diag(model.specific_risk**2)
    risk = rows(market_db, "portfolio_risk", "mixed").set_index("trade_date").loc[day]
    own, benchmark = (
        weights(market_db, name).loc[day].reindex(exposures.index).fillna(0)
        for name in ("mixed", risk["benchmark_id"])
    )
    caps = query(
        market_db,
        "select security_id, market_cap * in_universe::int as cap from exposures where trade_date = ?",
        day,
    )
    universe = caps.set_index("security_id")["cap"].reindex(exposures.index) / caps["cap"].sum()
    active = own - benchmark
    expected = {
        "total_risk": np.sqrt(own @ dense @ own),
        "specific_risk": np.linalg.norm(own * model.specific_risk),
        "factor_risk": np.sqrt(own @ exposures @ factors @ (own @ exposures)),
        "tracking_error": np.sqrt(active @ dense @ active),
        "active_specific_risk": np.linalg.norm(active * model.specific_risk),
        "predicted_beta": (own @ dense @ universe) / (universe @ dense @ universe),
        "benchmark_beta": (own @ dense @ benchmark) / (benchmark @ dense @ benchmark),
    }
    assert risk[list(expected)].to_dict() == pytest.approx(expected, rel=1e-9)

    def by_factor(table, column):
        found = rows(market_db, table, "mixed")
        return found[found["trade_date"] == day].set_index("factor").loc[factors.index, column]

    np.testing.assert_allclose(
        by_factor("portfolio_exposures", "active_exposure"), active @ exposures, atol=1e-12
    )
    contributions = (own @ exposures) * (own @ exposures @ factors) / expected["total_risk"]
    np.testing.assert_allclose(
        by_factor("portfolio_risk_contributions", "risk_contribution"), contributions, atol=1e-12
    )


@pytest.mark.parametrize("database", ["market_db", "demo_db"])
def test_risk_contributions_add_up(request, database):
    days = query(
        request.getfixturevalue(database),
        """select total_risk, tracking_error, sum(risk_contribution) as total,
            sum(tracking_error_contribution) as active
        from portfolio_risk left join portfolio_risk_contributions using (portfolio_id, trade_date)
        group by portfolio_id, trade_date, total_risk, tracking_error""",
    )
    assert days["tracking_error"].count() > 100
    np.testing.assert_allclose(days[["total", "active"]], days[["total_risk", "tracking_error"]], atol=1e-8)


def test_attribution_adds_up_to_the_return_of_buying_and_holding(market_db, worth):
    sums = rows(market_db, "portfolio_attribution", "fractions").groupby("trade_date").sum(numeric_only=True)
    value = worth.sum(axis=1)
    np.testing.assert_allclose(sums["contribution"], value.pct_change()[1:], atol=1e-12)
    np.testing.assert_allclose(sums["linked_contribution"], value[1:] - 1, atol=1e-9)


def test_attribution_adds_up_through_rebalancing_gaps_and_a_change_of_benchmark(market_db):
    returns = query(
        market_db,
        """select portfolio_id, today.trade_date, any_value(benchmark_id) as benchmark_id,
            sum(weight * if(held.security_id = 'CASH', today.risk_free_return, coalesce(stock_return, 0))) as earned
        from portfolio_holdings as held
        asof join market_returns as today on held.trade_date < today.trade_date
        left join main_intermediate.int_stock_days as stocks
            on stocks.security_id = held.security_id and stocks.trade_date = today.trade_date
        group by all order by all""",
    ).set_index(["portfolio_id", "trade_date"])
    own = returns.loc["mixed"]
    benchmark = (
        returns["earned"].reindex(pd.MultiIndex.from_arrays([own["benchmark_id"], own.index])).to_numpy()
    )
    paired, growth = ~np.isnan(benchmark), 1 + own["earned"].to_numpy()
    sums = (
        rows(market_db, "portfolio_attribution", "mixed")
        .groupby("trade_date")
        .sum(numeric_only=True, min_count=1)
    )
    assert paired.sum() > 200
    np.testing.assert_allclose(sums["linked_contribution"], growth.cumprod() - 1, atol=1e-9)
    np.testing.assert_allclose(sums["active_contribution"], own["earned"] - benchmark, atol=1e-12)
    ahead = growth[paired].cumprod() - (1 + benchmark[paired]).cumprod()
    np.testing.assert_allclose(sums["linked_active_contribution"][paired], ahead, atol=1e-9)


def test_the_specific_part_is_the_holdings_specific_returns(market_db):
    days = query(
        market_db,
        """select any_value(contribution) as reported, sum(weight * specific_return) as expected
        from portfolio_holdings as held
        asof join market_returns as today on held.trade_date < today.trade_date
        left join specific_returns as s on s.security_id = held.security_id and s.trade_date = today.trade_date
        join portfolio_attribution as parts
            on parts.portfolio_id = held.portfolio_id and parts.trade_date = today.trade_date
        where held.portfolio_id = 'mixed' and factor = 'specific' and is_modelled and held.security_id != 'CASH'
        group by today.trade_date having count(specific_return) = count(*)""",
    )
    assert len(days) > 150
    np.testing.assert_allclose(days["reported"], days["expected"], atol=1e-12)


def test_cash_has_no_risk_and_unknown_stocks_have_no_forecast(market_db):
    assert set(rows(market_db, "portfolio_risk", "cash")["total_risk"]) == {0}
    strangers = rows(market_db, "portfolio_risk", "strangers")
    assert strangers["total_risk"].isna().all()
    assert set(strangers["unmodelled_weight"]) == {1}
    assert rows(market_db, "portfolio_risk", "values")["tracking_error"].isna().all()


@pytest.mark.parametrize(
    ("issue", "words"),
    [
        ("unmodelled_holding", "mixed.*5.00%"),
        ("holding_without_weight", "unpriced"),
        ("weights_in_percent", "percent"),
        ("weights_incomplete", "fractions.*90.00%"),
        ("capital_unknown", "hedged"),
        ("capital_lost", "ruined"),
        ("several_benchmarks", "undecided"),
        ("unknown_benchmark", "values.*NOWHERE"),
        ("list_after_prices", "future"),
        ("too_few_stocks", "3 trading day"),
    ],
)
def test_findings(market_db, issue, words):
    found = query(market_db, "select detail from main_intermediate.int_risk_findings where issue = ?", issue)
    assert found["detail"].str.contains(words).sum() == 1
