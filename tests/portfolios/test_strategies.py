"""Strategies on a warehouse: `optimize`, the backtest, their commands and their mistakes."""

import runpy
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

from factormart.cli import main
from factormart.errors import UserError
from factormart.strategies.strategy import Costs
from factormart.strategies.trading import Book
from support.warehouse import REPOSITORY, query


def run(database, tmp_path, command, strategy, *arguments):
    path = tmp_path / "strategy.yml"
    path.write_text(strategy if isinstance(strategy, str) else yaml.safe_dump(strategy), encoding="utf-8")
    return main([command, str(path), "--db", str(database), *map(str, arguments)])


def test_limits_hold_by_the_figures_of_analyze(desk, mart):
    limits = {"tracking_error": 0.05, "active_weight": 0.03, "active_industry": 0.02, "in_benchmark": 0.85}
    limits["active_style"] = {"default": 0.1, "size": 0.05, "momentum": None}
    result = mart.optimize({"signal": "momentum", "benchmark": desk.index, "limits": limits}, desk.cut)
    after = mart.analyze(result.weights, desk.index, desk.cut)
    active = after.factors["active_exposure"].abs()
    assert after.risk["tracking_error"] <= 0.05 + 1e-6
    assert after.stocks.eval("abs(weight - benchmark_weight)").max() == pytest.approx(0.03, abs=1e-6)
    assert after.stocks.query("benchmark_weight > 0")["weight"].sum() >= 0.85 - 1e-6
    assert active[after.factors["factor_type"] == "industry"].max() <= 0.02 + 1e-6
    assert active[after.factors["factor_type"] == "style"].drop("momentum").max() <= 0.1 + 1e-6
    assert active["size"] <= 0.05 + 1e-6 < 0.1 < active["momentum"]
    assert result.notes == []


def test_a_signal_outside_the_model_is_warned_of_unless_the_limits_close_it(desk, mart):
    strategy = {"signal": "my_signal", "benchmark": desk.index, "limits": {"tracking_error": 0.05}}
    with pytest.warns(UserWarning, match="my_signal is not a factor of the risk model"):
        mart.optimize(strategy, desk.cut)
    close = {"universe": desk.index, "limits": {"active_weight": 0.002}}
    assert mart.optimize(strategy | close, desk.cut).notes == []


def test_limits_in_conflict_are_named_or_relaxed(desk, mart):
    strategy = {
        "benchmark": desk.index,
        "limits": {"tracking_error": 0.02, "turnover": 0.1, "active_weight": 0.9},
    }
    with pytest.raises(
        UserError, match=r"cannot all hold: turnover, tracking_error\. .*\n +turnover is 0\.\d+"
    ):
        mart.optimize(strategy, held={desk.plain: 0.5, desk.other: 0.5})
    with pytest.warns(UserWarning, match="turnover is"):
        result = mart.optimize(strategy, held={desk.plain: 0.5, desk.other: 0.5}, relax=True)
    assert list(result.limits.query("is_relaxed")["limit"]) == ["turnover"]


def test_the_command_keeps_what_it_cannot_trade_and_buys_whole_lots(desk, desk_db, tmp_path, capsys):
    rows = [
        f"{desk.halted[:6]},1050,100000",
        "019547,100,50000",
        f"{desk.gone[:6]},100,50000",
        "现金,,800000",
    ]
    (tmp_path / "我的.csv").write_text("\n".join(["证券代码,持仓数量,市值", *rows]), encoding="gbk")
    arguments = [
        "--date",
        desk.traded.date(),
        "--held",
        tmp_path / "我的.csv",
        "--out",
        tmp_path / "trades.csv",
    ]
    assert run(desk_db, tmp_path, "optimize", {"universe": desk.index}, *arguments) == 0
    trades = pd.read_csv(tmp_path / "trades.csv", dtype={"security_id": str}).set_index("security_id")
    kept = [desk.halted, "019547", desk.gone]
    assert list(trades.loc[kept, "weight"]) == list(trades.loc[kept, "held_weight"]) == [0.1, 0.05, 0.05]
    assert list(trades.loc[desk.halted, ["shares", "trade_shares"]]) == [1050, 0]
    assert "019547" in capsys.readouterr().err
    bought = trades.drop(kept)
    members = query(
        desk_db, "from portfolio_holdings where portfolio_id = ? and trade_date = ?", desk.index, desk.traded
    )
    assert set(bought.index) <= set(members["security_id"])
    assert (bought["shares"].drop("CASH", errors="ignore") % 100 == 0).all()
    assert 780_000 < bought.eval("shares * close").sum() <= 800_000


def test_held_values_are_parts_of_the_capital_in_python_as_in_a_file(desk, desk_db, mart, tmp_path):
    held = tmp_path / "positions.csv"
    held.write_text(f"code,market_value\n{desk.plain},20000\n", encoding="utf-8")
    arguments = ["--held", held, "--capital", "50000", "--out", tmp_path / "trades.csv"]
    assert run(desk_db, tmp_path, "optimize", {"name": "small"}, *arguments) == 0
    with pytest.warns(UserWarning, match="market values|Whole lots"):
        result = mart.optimize({}, held={desk.plain: 20_000}, capital=50_000)
    assert result.trades["held_weight"][desk.plain] == 0.4
    assert list(result.trades["trade_shares"]) == list(pd.read_csv(tmp_path / "trades.csv")["trade_shares"])
    assert "Whole lots put" in result.notes[-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("limts: {}\nrebalance: yearly", ["limts: unknown key. Did you mean limits?", "'yearly' is none of"]),
        ("tracking_error: 0.04", ["belongs under limits"]),
        (
            "limits: {tracking_error: 4, turnover: 30%}",
            ["limits.tracking_error: 4", "write 0.04", "fraction, 0.3"],
        ),
        ("costs: {sell: 0.13}", ["costs.sell", "write 0.0013"]),
        (
            "signal: {momentun: 1}\nbenchmark: 000905",
            ["Did you mean momentum?", "benchmark: 000905 is no index"],
        ),
        ("signal: {size: much}", ["signal.size: 'much' is not a number"]),
        ("signal: book_to_price", ["no values on any rebalance day: book_to_price"]),
        ("signal: dividend_yield", ["--set extra_styles=dividend_yield"]),
        ("limits: {active_style: {sise: 0.1}}", ["no style sise"]),
        ("limits: {in_benchmark: 0.8}", ["needs a benchmark"]),
        ("start: 2020-01-01", ["2020-01-01", "no risk forecast"]),
        ("start: 2040-01-01", ["no rebalance day"]),
        ("start: soon", ["start: 'soon' is not a date"]),
        ("name: a\nname: b", ["line 2", "name is given twice"]),
        ("signal: [", ["not valid YAML"]),
        ("signal: size\nlimits: {long_only: false}", ["Nothing bounds"]),
    ],
)
def test_a_mistake_in_the_file_gets_plain_lines(desk_db, tmp_path, capsys, text, words):
    assert run(desk_db, tmp_path, "backtest", text, "--out", tmp_path / "out") == 1
    message = capsys.readouterr().err
    assert all(word in message for word in words), message
    assert len(message.splitlines()) <= 4
    assert not (tmp_path / "out").exists()


def test_a_backtest_does_not_replace_the_users_own_holdings(desk_db, tmp_path, capsys):
    (tmp_path / "holdings.csv").write_text("mine")
    assert run(desk_db, tmp_path, "backtest", "name: a", "--out", tmp_path) == 1
    assert (tmp_path / "holdings.csv").read_text() == "mine"


@pytest.mark.parametrize("name", ["tilt", "follower"])
def test_a_backtests_holdings_as_input_give_its_figures(desk_db, early_tests, name):
    test = early_tests[name]
    returns = pd.read_csv(
        desk_db.with_name(name) / "returns.csv", index_col="trade_date", parse_dates=True
    ).iloc[1:]
    parts = query(desk_db, "from portfolio_attribution where portfolio_id = ?", name)
    own, active = (
        parts.pivot(index="trade_date", columns="factor", values=column).loc[returns.index]
        for column in ("contribution", "active_contribution")
    )
    assert len(returns) > 30
    np.testing.assert_allclose(returns.eval("portfolio_return + cost"), own.sum(axis=1), atol=1e-12)
    np.testing.assert_allclose(returns["benchmark_return"], (own - active).sum(axis=1), atol=1e-12)
    risk = query(desk_db, "from portfolio_risk where portfolio_id = ? order by trade_date", name)
    np.testing.assert_allclose(
        returns["forecast_tracking_error"], risk["tracking_error"][: len(returns)], atol=1e-8
    )
    factors = ["country", "size", "specific", "industry 1"]
    np.testing.assert_allclose(test.attribution[factors].iloc[1:], active[factors], atol=1e-12)
    growth = (1 + test.compared).prod()
    ahead = growth["portfolio_return"] - growth["benchmark_return"]
    assert test.linked_attribution.iloc[-1].sum() == pytest.approx(ahead, abs=1e-10)


def test_later_input_changes_no_earlier_trade(desk, desk_db, early_tests, backtest):
    early, whole = early_tests["tilt"].holdings, backtest(desk_db, desk.tilt).holdings
    assert 3 <= early["trade_date"].nunique() < whole["trade_date"].nunique()
    pd.testing.assert_frame_equal(whole.iloc[: len(early)], early, atol=1e-6)


def test_a_fund_cannot_trade_what_is_suspended_or_at_its_limit(desk, desk_db, early_tests):
    test = early_tests["follower"]
    lists = test.holdings.pivot(index="trade_date", columns="security_id", values="weight").fillna(0)
    assert list(lists.index[:2]) == [desk.days[desk.days.get_loc(desk.bought) + 1], desk.traded]
    stopped = test.unfilled.query("trade_date == @desk.traded").set_index("security_id")["reason"].to_dict()
    assert stopped == {desk.up: "limit_up", desk.down: "limit_down", desk.halted: "suspended"}
    after = lists.loc[desk.traded]
    assert set(after[after > 1e-4].index) == {desk.down, desk.halted, desk.other}
    prices = desk.prices.pivot(
        index="trade_date", columns="security_id", values=["close", "adj_factor"]
    ).ffill()
    growth = (prices["close"] * prices["adj_factor"]).loc[lists.index[:2]].pct_change().iloc[1] + 1
    fund = (1 + test.returns["portfolio_return"].iloc[1:].loc[: desk.traded]).prod()
    stuck = [desk.down, desk.halted]
    np.testing.assert_allclose(after[stuck], lists.iloc[0][stuck] * growth[stuck] / fund)

    (left,) = test.delisted.itertuples()
    assert (left.trade_date, left.security_id) == (desk.delisted_on, desk.gone)
    before = (1 + test.returns["portfolio_return"].iloc[1:].loc[: desk.delisted_on].iloc[:-1]).prod()
    assert left.weight == pytest.approx(lists.iloc[0][desk.gone] * growth[desk.gone] / before)


def test_a_trade_by_hand():
    """B cannot be bought, so its part stays in cash. C is at its upper limit, and can be sold."""
    book = Book(pd.Series({"A": 0.5, "C": 0.5}))
    blocked = pd.DataFrame(
        {"is_suspended": False, "is_limit_up": [False, True, True], "is_limit_down": False}, list("ABC")
    )
    fill = book.trade(book.weights, pd.Series({"A": 0.7, "B": 0.3}), blocked, Costs(buy=0.01, sell=0.02))
    assert (fill.cost, fill.turnover) == pytest.approx((0.2 * 0.01 + 0.5 * 0.02, 0.5))
    assert book.weights.to_dict() == pytest.approx({"A": 0.7 / 0.988})


def test_the_example_goes_from_the_demo_market_to_trades(demo_db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["signal_to_trades.py", str(demo_db)])
    runpy.run_path(str(REPOSITORY / "examples" / "signal_to_trades.py"), run_name="__main__")
    trades = pd.read_csv("trades.csv")
    assert trades["weight"].sum() == pytest.approx(1)
    assert 0 < trades.eval("abs(weight - held_weight)").sum() / 2 <= 0.3 + 1e-6
