"""`factormart.connect`: reading, `analyze` against the marts, and `stress` against algebra."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from factormart.errors import UserError
from support.warehouse import environment, query

pytestmark = pytest.mark.filterwarnings("ignore:The risk model does not know")


def test_it_imports_without_dbt_and_names_the_missing_extra(desk_db):
    script = f"""
import sys
import factormart
assert "pandas" not in sys.modules
sys.modules["dbt"] = sys.modules["cvxpy"] = None
mart = factormart.connect({str(desk_db)!r})
print(mart.analyze("active").risk["total_risk"] > 0)
mart.optimize({{}})
"""
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment(), capture_output=True, text=True, check=False
    )
    assert done.stdout == "True\n"
    assert 'pip install "factormart[optimize]"' in done.stderr


def test_a_risk_model_warns_of_holdings_that_it_lacks(desk, mart):
    model = mart.risk_model()
    row, specific = model.exposures.loc[desk.plain], model.specific_risk[desk.plain]
    with pytest.warns(UserWarning, match="lacks 1 of the holdings, such as nobody"):
        risk = model.risk({desk.plain: 0.5, "nobody": 0.5})
    assert risk == pytest.approx(0.5 * np.sqrt(row @ model.factor_covariance @ row + specific**2))


def test_exposures_and_factor_returns_are_the_marts(desk, desk_db, mart):
    stored = query(desk_db, "from exposures where security_id = ? order by trade_date", desk.plain)
    found = mart.exposures(start=desk.days[0], stocks=[desk.plain[-2:].lower() + desk.plain[:6]])
    np.testing.assert_array_equal(found[["size", "momentum"]], stored[["size", "momentum"]])
    assert set(found[stored["industry"][0]]) == {1}
    model = mart.risk_model(desk.cut)
    pd.testing.assert_frame_equal(mart.exposures(desk.cut).dropna(axis=1), model.exposures)
    size = query(
        desk_db, "from factor_returns where factor = 'size' and trade_date >= ? order by 1", desk.cut
    )
    np.testing.assert_array_equal(mart.factor_returns(start=desk.cut)["size"], size["factor_return"])


@pytest.mark.parametrize("portfolio", ["active", "hedged by IF2506", "ticker", "no members"])
def test_analyze_equals_the_marts(desk, desk_db, mart, portfolio):
    def stored(table):
        return query(
            desk_db, f"from {table} where portfolio_id = ? and trade_date = ?", portfolio, desk.start
        )

    given = desk.tables["holdings"].query("portfolio_id == @portfolio and trade_date == @desk.start")
    benchmark = "000300" if portfolio == "active" else None
    result = mart.analyze(given.set_index("security_id")["weight"], benchmark, desk.start)
    expected = stored("portfolio_risk").drop(columns=["portfolio_id", "trade_date", "benchmark_id"])
    np.testing.assert_allclose(result.risk[list(expected)], expected.iloc[0].astype(float), atol=1e-12)
    for table in ("portfolio_exposures", "portfolio_risk_contributions"):
        expected = stored(table).set_index("factor").select_dtypes(float)
        np.testing.assert_allclose(result.factors.loc[expected.index, list(expected)], expected, atol=1e-12)
    sums = result.stocks[["risk_contribution", "tracking_error_contribution"]].sum(min_count=1)
    np.testing.assert_allclose(sums, result.risk[["total_risk", "tracking_error"]])
    assert all(code in repr(result) and code in result._repr_html_() for code in result.unmodelled.index)


def test_weights_may_be_spelt_and_scaled_as_in_holdings(desk, mart):
    expected = mart.analyze({desk.renamed: 0.4, desk.plain: 0.5}).risk
    with pytest.warns(UserWarning, match="percent"):
        found = mart.analyze(
            {"sh601999": 40, int(desk.plain[:6]): 30, desk.plain: 20, "cash": 10, "合计": 100}
        ).risk
    pd.testing.assert_series_equal(found, expected)
    assert mart.analyze({}).risk["total_risk"] == 0
    with pytest.warns(UserWarning, match="add up to 2. What is over 1 is borrowed"):
        mart.analyze({desk.renamed: 1, desk.plain: 1})


def test_what_the_model_does_not_know_is_warned_of_and_has_no_figure(desk, mart):
    with pytest.warns(UserWarning, match="does not know BOND, with a net weight"):
        assert np.isnan(mart.analyze({"BOND": 1}).risk["total_risk"])
    with pytest.warns(UserWarning, match="100.00% of the benchmark"):
        returns = mart.stress({desk.plain: 1}, pd.Series({"size": 0.05}), benchmark={"BOND": 1}).returns
    assert list(returns.isna()) == [False, True, True]


def test_other_factors_move_by_their_regression_on_the_shocked(mart):
    model, shocks = mart.risk_model(), {"size": 0.05, "country": -0.1}
    exposure = mart.analyze("active").factors["exposure"].dropna()
    covariance, given = model.factor_covariance, list(shocks)
    moves = covariance[given] @ np.linalg.solve(covariance.loc[given, given], list(shocks.values()))
    result = mart.stress("active", shocks, benchmark="old code")
    assert result.returns["portfolio_return"] == pytest.approx(exposure @ moves)
    assert result.stocks["contribution"].sum() == pytest.approx(exposure @ moves)
    active = mart.analyze("active", "old code").factors["active_exposure"].dropna()
    assert result.returns["active_return"] == pytest.approx(active @ moves)
    alone = mart.stress("active", shocks, propagate=False).returns["portfolio_return"]
    assert alone == pytest.approx(0.05 * exposure["size"] - 0.1 * exposure["country"])


def test_a_replay_compounds_its_days(desk, mart):
    period = desk.days[200], desk.days[230]
    exposure = mart.analyze("active").factors["exposure"].dropna()
    expected = (1 + mart.factor_returns(*period)[exposure.index] @ exposure).prod() - 1
    assert mart.stress("active", replay=period).returns["portfolio_return"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda mart: mart.analyze({"A": "much"}), "weight of A is 'much'"),
        (lambda mart: mart.analyze({"A": np.nan}), "weight of A is nan"),
        (lambda mart: mart.analyze([0.5]), "Series or a dict"),
        (lambda mart: mart.analyze({}, "000905.SH"), "000905.SH is no index"),
        (lambda mart: mart.analyze({}, date="2019-01-01"), "no risk forecast for 2019-01-01"),
        (lambda mart: mart.exposures(stocks=["NONE"]), "no exposures for NONE"),
        (lambda mart: mart.stress({}, {"sise": 0.1}), "Did you mean size"),
        (lambda mart: mart.stress({}, {"size": 5}), "as a fraction"),
        (lambda mart: mart.stress({}, replay=("2015-06-15", "2015-07-08")), "cannot be replayed"),
        (lambda mart: mart.stress({}), "Give either"),
        (lambda mart: mart.stress({}, ("2025-06-15", "2025-07-08")), "Give either"),
        (lambda mart: mart.analyze(pd.Series([0.5, 0.3, 0.2])), "by row number"),
        (lambda mart: mart.analyze({}, date="2019/1/2"), "no risk forecast for 2019-01-02"),
        (lambda mart: mart.exposures(stocks=999999), "no exposures for 999999"),
        (lambda mart: mart.optimize(None), "dict or the path"),
        (lambda mart: mart.optimize({}, capital="1e8"), "positive amount"),
        (lambda mart: mart.optimize({}, held={"A": 2e6}, capital=1e6), "more than the capital"),
    ],
)
def test_a_mistake_is_named(mart, call, words):
    with pytest.raises(UserError, match=words):
        call(mart)
