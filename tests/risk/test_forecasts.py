"""The stored forecasts: complete, consistent, the right size, and blind to later days."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.weightstats import DescrStatsW

from factormart.errors import UserError
from factormart.risk_model import load_risk_model
from support.warehouse import REPOSITORY, assert_same_rows, query

DATED_MARTS = (
    *("factor_returns", "specific_returns", "regression_stats", "factor_covariance", "specific_risk"),
    *("portfolio_holdings", "portfolio_exposures", "portfolio_risk", "portfolio_risk_contributions"),
    "portfolio_attribution",
)
SWITCHES = (
    "newey_west",
    "eigenfactor_adjustment",
    "volatility_regime",
    "structural_blend",
    "specific_shrinkage",
)


def wide(database, table, columns, values):
    return query(database, f"select * from {table}").pivot(index="trade_date", columns=columns, values=values)


def variances(database):
    return wide(database, "factor_covariance where factor_1 = factor_2", "factor_1", "covariance")


@pytest.mark.parametrize("database", ["market_db", "a_shares_db"])
def test_every_day_has_a_sound_covariance_and_every_stock_a_specific_risk(request, database):
    database = request.getfixturevalue(database)
    days = query(
        database,
        """select trade_date, list(covariance order by factor_1, factor_2) as cells
        from factor_covariance group by 1 order by 1""",
    )
    calendar = query(database, "select trade_date from regression_stats order by 1")["trade_date"]
    assert list(days["trade_date"]) == list(calendar[125:])
    for cells in days["cells"]:
        matrix = np.reshape(cells, (round(len(cells) ** 0.5), -1))
        assert (matrix == matrix.T).all()
        assert np.linalg.eigvalsh(matrix).min() > -1e-14
        assert np.diag(matrix).min() > 0
    risks = query(
        database,
        """select specific_risk from exposures left join specific_risk using (security_id, trade_date)
        where trade_date >= ? and size is not null""",
        calendar[125],
    )
    assert risks["specific_risk"].between(0.02, 3).all()


def test_industries_keep_apart_whatever_their_names_and_come_and_go(market, market_db):
    returns, forecast = wide(market_db, "factor_returns", "factor", "factor_return"), variances(market_db)
    assert {
        "size",
        "size (industry)",
        "size (industry) (industry)",
        "country (industry)",
        'O\'Neil "银行"',
    } < set(returns)
    assert returns["vanishes"].last_valid_index() <= market.days[200]
    assert returns["appears"].first_valid_index() > market.days[220]
    assert forecast["appears"].first_valid_index() == market.days[220]
    assert "book_to_price" not in returns
    assert list(returns.index) == market.days[1:40] + market.days[43:]


def test_random_portfolios_are_forecast_well_on_real_data(a_shares_db):
    """Over one day, without the Newey-West terms: 50 stocks, less 50 others for long-short, drawn daily."""
    stocks = query(
        a_shares_db,
        """select
            exposures.*, specific_risk * one_day_volatility / volatility as specific_risk,
            one_day_return - risk_free_return as next_return
        from exposures
        join specific_risk using (security_id, trade_date)
        join main_intermediate.int_specific_forecasts using (security_id, trade_date)
        join (select trade_date, lead(trade_date) over (order by trade_date) as next_date from market_returns)
            using (trade_date)
        join market_returns as market on market.trade_date = next_date
        join main_intermediate.int_stock_days as later
            on later.security_id = exposures.security_id and later.trade_date = next_date
        where exposures.in_universe and year(next_date) between 2017 and 2021 and one_day_return is not null
        order by exposures.trade_date, exposures.security_id""",
    )
    pairs = query(
        a_shares_db,
        """select trade_date, factor_1, factor_2, 252 * one_day_covariance * factor_multiplier ** 2 as covariance
        from main_intermediate.int_factor_forecasts join main_intermediate.int_risk_days using (trade_date)
        where year(trade_date) >= 2016""",
    ).groupby("trade_date")
    styles = list(
        query(a_shares_db, "select distinct factor from factor_returns where factor_type = 'style'").factor
    )
    random, scores = np.random.default_rng(0), []
    for day, universe in stocks.groupby("trade_date"):
        factors = pairs.get_group(day).pivot(index="factor_1", columns="factor_2", values="covariance")
        factors = factors.fillna(factors.T)
        exposures = np.eye(len(factors))[factors.index.get_indexer(universe["industry"])]
        exposures[:, factors.index.get_indexer(styles)] = universe[styles]
        exposures[:, factors.index.get_loc("country")] = 1
        order = random.random((40, len(universe))).argsort(axis=1)
        weights = (order < 50) / 50
        weights[20:] -= (order[20:] >= len(universe) - 50) / 50
        held = weights @ exposures
        variance = ((held @ factors.to_numpy()) * held).sum(axis=1) + weights**2 @ universe[
            "specific_risk"
        ].to_numpy() ** 2
        scores.append(weights @ universe["next_return"].to_numpy() / np.sqrt(variance / 252))
    long_only, long_short = np.std(scores, axis=0, ddof=1).reshape(2, 20).mean(axis=1)
    assert 0.9 < long_only < 1.1
    assert 0.9 < long_short < 1.1
    stored = query(
        a_shares_db,
        """select subject_type, sqrt(avg(bias_statistic ** 2)) as bias from bias_statistics
        where period between '2017' and '2021' and subject_type != 'factor' group by 1""",
    )
    assert len(stored) == 5
    # The forecast is for a month, over which these returns trend, so it is too high for one day.
    assert stored["bias"].between(0.85, 1.1).all(), stored


def test_bias_statistics_and_diagnostics_equal_pandas(market, market_db):
    returns = wide(market_db, "factor_returns", "factor", "factor_return")
    scores = returns / np.sqrt(variances(market_db).shift() / 252)
    biases = query(market_db, "select * from bias_statistics where period = 'all'").set_index("subject")
    np.testing.assert_allclose(biases.loc[scores.columns, "bias_statistic"], scores.std())
    np.testing.assert_allclose(biases.loc[scores.columns, "upper_bound"], 1 + np.sqrt(2 / scores.count()))
    forecast = wide(market_db, "specific_risk", "security_id", "specific_risk") / np.sqrt(252)
    caps = wide(market_db, "exposures", "security_id", "market_cap")
    largest = caps.rank(axis=1).gt(caps.count(axis=1) * 9 // 10, axis=0)
    largest &= wide(market_db, "exposures", "security_id", "in_universe").eq(True)
    specific = (
        wide(market_db, "specific_returns", "security_id", "specific_return") / forecast[largest].shift()
    )
    assert biases.loc["size_decile_10", "bias_statistic"] == pytest.approx(specific.stack().std())

    stored = query(
        market_db, "select * from factor_diagnostics where period = 'all' and factor = 'beta'"
    ).iloc[0]
    t_stats = wide(market_db, "factor_returns", "factor", "t_stat")["beta"].dropna()
    beta = wide(market_db, "exposures where in_universe", "security_id", "beta")
    pairs = [
        pd.concat([beta.iloc[day], beta.iloc[day - 21], caps.iloc[day] ** 0.5], axis=1).dropna()
        for day in range(41, 300, 21)
    ]
    stability = np.mean(
        [DescrStatsW(pair.iloc[:, :2], pair.iloc[:, 2]).corrcoef[0, 1] for pair in pairs if len(pair)]
    )
    expected = [
        returns["beta"].mean() * 252,
        returns["beta"].std() * 252**0.5,
        (t_stats.abs() > 2).mean(),
        stability,
    ]
    assert list(
        stored[["yearly_return", "yearly_volatility", "significant_share", "exposure_stability"]]
    ) == pytest.approx(expected)


def test_monthly_bias_statistics_equal_pandas(market, market_db):
    stored = query(market_db, "from monthly_bias_statistics where period = 'all'")
    stored = stored.set_index(["subject_type", "subject"])
    factors = wide(market_db, "factor_returns", "factor", "factor_return").reindex(market.days)
    returns = wide(
        market_db,
        "(select *, stock_return - risk_free_return as excess from main_intermediate.int_stock_days"
        " join market_returns using (trade_date))",
        "security_id",
        "excess",
    )
    stocks = query(market_db, "from exposures where in_universe").set_index(["trade_date", "security_id"])
    scores = []
    for start in range(132, 300 - 21, 7):
        model, universe = load_risk_model(market_db, market.days[start]), stocks.loc[market.days[start]]
        exposures, covariance = model.exposures.loc[universe.index], model.factor_covariance
        dense = exposures @ covariance @ exposures.T + np.diag(model.specific_risk[universe.index] ** 2)
        ahead = slice(start + 1, start + 22)
        earned, caps = returns.iloc[ahead][universe.index].sum(), universe["market_cap"]
        largest = caps >= caps.nlargest(len(caps) // 10).min()
        held = {
            ("market", "market"): caps,
            ("least_risk", "least_risk"): np.linalg.solve(dense, np.ones(len(caps))),
            ("optimized_style", "beta"): np.linalg.solve(dense, universe["beta"] - universe["beta"].mean()),
            ("style_tenth", "size_top"): largest / largest.sum() - caps / caps.sum(),
        }
        scores.append(
            {name: each @ earned / np.sqrt(each @ dense @ each / 12) for name, each in held.items()}
            | {
                ("factor", "size"): factors["size"].iloc[ahead].sum()
                / np.sqrt(covariance.loc["size", "size"] / 12)
            }
        )
    for name, bias in pd.DataFrame(scores).std().items():
        assert list(stored.loc[name, ["bias_statistic", "day_count", "upper_bound"]]) == pytest.approx(
            [bias, len(scores), 1 + np.sqrt(2 * 19 / 9 / len(scores))]
        )


def test_a_month_of_real_risk_is_forecast_well(a_shares_db):
    biases = query(
        a_shares_db,
        """select subject_type, avg(bias_statistic) as bias from monthly_bias_statistics
        where period = 'all' group by 1""",
    ).set_index("subject_type")["bias"]
    assert biases[["factor", "random_active", "optimized_random", "least_risk"]].between(0.9, 1.1).all(), (
        biases
    )
    assert query(a_shares_db, "from main_intermediate.int_faulty_days").empty, "no real crash is left out"


def test_regime_multipliers_equal_pandas(market_db):
    stored = query(market_db, "select * from main_intermediate.int_risk_days order by 1").set_index(
        "trade_date"
    )

    def multiplier(squared_bias):
        """The first forecast has no bias yet, and starts from 1."""
        return np.sqrt(squared_bias.loc[stored.index].fillna(1).ewm(halflife=42, adjust=False).mean())

    pairs = "main_intermediate.int_factor_forecasts where factor_1 = factor_2"
    before = wide(market_db, pairs, "factor_1", "one_day_covariance")
    squares = wide(market_db, "factor_returns", "factor", "factor_return") ** 2 / before.shift()
    np.testing.assert_allclose(stored["factor_multiplier"], multiplier(squares.clip(upper=100).mean(axis=1)))
    before = (
        wide(market_db, "main_intermediate.int_specific_forecasts", "security_id", "one_day_volatility") ** 2
    )
    squares = (
        wide(market_db, "specific_returns", "security_id", "specific_return") ** 2 / before.shift()
    ).clip(upper=100)
    caps = wide(market_db, "exposures where in_universe", "security_id", "market_cap").shift()[
        squares.notna()
    ]
    np.testing.assert_allclose(
        stored["specific_multiplier"], multiplier((squares * caps).sum(axis=1) / caps.sum(axis=1))
    )


def test_with_every_adjustment_off_the_forecasts_are_weighted_mean_squares(market, market_db, tmp_path):
    database = shutil.copy(market_db, tmp_path / "plain.duckdb")
    market.build(database, risk_horizon="long", **dict.fromkeys(SWITCHES, "false"))
    for table, key, column, forecast in [
        ("factor_returns", "factor", "factor_return", variances(database)["country"]),
        (
            "specific_returns",
            "security_id",
            "specific_return",
            wide(database, "specific_risk", "security_id", "specific_risk")[market.a] ** 2,
        ),
    ]:
        returns = wide(database, table, key, column)[forecast.name].reindex(market.days)
        np.testing.assert_allclose(forecast, 252 * (returns**2).ewm(halflife=252).mean().loc[forecast.index])


def test_later_days_change_no_forecast_and_an_update_equals_a_full_build(market, market_db, tmp_path):
    cut = market.days[262]
    database = market.build(tmp_path / "cut.duckdb", last_day=cut)
    for mart in DATED_MARTS:
        assert assert_same_rows(database, market_db, mart, f"trade_date <= '{cut:%Y-%m-%d}'") > 0
    market.build(database)
    recomputed = query(
        database,
        "select max(changed_from) as day from main_state.change_log where model = 'int_specific_forecasts'",
    )
    assert recomputed["day"][0] > market.days[200]
    for table in (
        *DATED_MARTS,
        "bias_statistics",
        "monthly_bias_statistics",
        "factor_diagnostics",
        "main_intermediate.int_risk_findings",
    ):
        assert assert_same_rows(database, market_db, table) > 0


def test_a_day_without_a_forecast_is_explained(market, market_db):
    with pytest.raises(UserError, match="The first is"):
        load_risk_model(market_db, market.days[5])
    with pytest.raises(UserError, match="The last before it is 2025-12-31"):
        load_risk_model(market_db, "2026-01-03")
    with pytest.raises(UserError, match="not a date"):
        load_risk_model(market_db, "yesterday")


def test_the_documented_optimizer_and_linking_query(market_db):
    risk, portfolios = (
        (REPOSITORY / "docs" / name).read_text(encoding="utf-8") for name in ("risk.md", "portfolios.md")
    )
    (example,) = re.findall(r"```python\n(.*?)```", risk, re.DOTALL)
    names = {}
    exec(example.replace('"factormart.duckdb"', repr(str(market_db))), names)
    model, weights = names["model"], names["weights"]
    dense = model.exposures @ model.factor_covariance @ model.exposures.T + np.diag(model.specific_risk**2)
    assert weights.sum() == pytest.approx(1)
    assert weights.between(-1e-6, 0.05 + 1e-6).all()
    assert names["risk"] == pytest.approx(np.sqrt(weights @ dense @ weights))
    assert names["risk"] < np.sqrt(dense.to_numpy().mean())

    (linking,) = re.findall(r"```sql\n(with days.*?)```", portfolios, re.DOTALL)
    linked = query(market_db, linking.replace("SYNTHETIC_VALUE", "mixed"))
    daily = query(
        market_db,
        """select sum(contribution) as earned from portfolio_attribution
        where portfolio_id = 'mixed' and year(trade_date) = 2025 group by trade_date""",
    )
    assert linked["contribution"].sum() == pytest.approx((1 + daily["earned"]).prod() - 1)
