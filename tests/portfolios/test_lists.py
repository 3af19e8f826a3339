"""Futures, renamed stocks and bad cells in lists of holdings, and Brinson attribution."""

import shutil

import numpy as np
import pandas as pd
import pytest

from support.markets import write_tables
from support.warehouse import assert_same_rows, build, query


def weights(database, portfolio):
    held = query(database, "from portfolio_holdings where portfolio_id = ?", portfolio)
    return held.pivot(index="trade_date", columns="security_id", values="weight").fillna(0)


def returns(database, portfolio):
    sql = "select trade_date, sum(contribution) as earned from portfolio_attribution where portfolio_id = ? group by 1"
    return query(database, sql, portfolio).set_index("trade_date")["earned"].sort_index()


def assert_same_weights(found, expected):
    assert np.abs(found.sub(expected, fill_value=0).fillna(0).to_numpy()).max() < 1e-10


def test_every_spelling_of_a_hedge_is_short_the_members(desk, desk_db):
    expected = -0.5 * weights(desk_db, desk.index).loc[desk.start]
    expected = expected.add(pd.Series({desk.plain: 1, "$CASH": 0.5}), fill_value=0)
    for code in desk.spellings:
        assert_same_weights(weights(desk_db, f"hedged by {code}").loc[desk.start], expected)


@pytest.mark.parametrize("portfolio", ["by value", "by contracts"])
def test_a_future_takes_no_capital(desk, desk_db, portfolio):
    expected = -0.5 * weights(desk_db, desk.index).loc[desk.start]
    expected = expected.add(pd.Series({desk.plain: 0.8, "$CASH": 0.7}), fill_value=0)
    assert_same_weights(weights(desk_db, portfolio).loc[desk.start], expected)


def test_a_future_follows_its_index_through_changes_of_members(desk, desk_db):
    assert_same_weights(weights(desk_db, "all index"), weights(desk_db, desk.index).loc[desk.start :])
    rates = query(desk_db, "from market_returns order by trade_date").set_index("trade_date")[
        "risk_free_return"
    ]
    stock = desk.prices.query("security_id == @desk.plain").set_index("trade_date").eval("close * adj_factor")
    stock = stock.loc[desk.start :]
    index, cash = ((1 + one.loc[stock.index[1] :]).cumprod() for one in (returns(desk_db, desk.index), rates))
    expected = stock.iloc[1:] / stock.iloc[0] - 0.5 * (index - cash)
    np.testing.assert_allclose((1 + returns(desk_db, "hedged by IF2506")).cumprod(), expected, rtol=1e-9)


def test_an_old_code_follows_its_company(desk, desk_db):
    held = weights(desk_db, "old code")
    assert held.loc[desk.start].to_dict() == pytest.approx({desk.renamed: 0.4, desk.plain: 0.6})
    assert_same_weights(weights(desk_db, "both codes"), held)
    risk = query(desk_db, "from portfolio_risk where portfolio_id = 'old code'")
    assert set(risk["unmodelled_count"]) == {0}


def test_a_stock_may_be_called_cash(desk, desk_db, mart):
    assert weights(desk_db, "ticker").loc[desk.start].to_dict() == pytest.approx({"CASH": 0.7, "$CASH": 0.3})
    risk = query(desk_db, "from portfolio_risk where portfolio_id = 'ticker' order by trade_date").iloc[0]
    assert risk["cash_weight"] == pytest.approx(0.3)
    assert risk["specific_risk"] == pytest.approx(
        0.7 * mart.risk_model(risk["trade_date"]).specific_risk["CASH"]
    )


@pytest.mark.parametrize("index", ["times_100", "negative"])
def test_an_index_weight_that_the_total_gives_away_is_mended(desk, desk_db, index):
    assert_same_weights(weights(desk_db, index), weights(desk_db, desk.index))


@pytest.mark.parametrize("index", ["outsized", "shifted"])
def test_another_bad_index_cell_only_leaves_its_stock_out(desk, desk_db, index):
    expected = weights(desk_db, desk.index)
    expected[desk.spoiled] = 0.0
    month = expected[expected.index.to_period("M") == desk.spoiled_on.to_period("M") + 1].iloc[:-1]
    assert_same_weights(weights(desk_db, index).loc[month.index], month.div(month.sum(axis=1), axis=0))


def test_each_fault_is_reported_and_nothing_else(desk, desk_db):
    found = query(
        desk_db,
        """select distinct issue, regexp_extract(detail, '^[^:,]*') from data_issues
        where table_name in ('holdings', 'index_weights')
            and issue not in ('unmodelled_holding', 'weights_incomplete')""",
    )
    assert set(found.itertuples(index=False, name=None)) == {
        ("index_weight_repaired", "times_100"),
        ("index_weight_repaired", "negative"),
        ("index_weight_impossible", "outsized"),
        ("holding_without_weight", "outsized"),
        ("index_weights_rescaled", "outsized"),
        ("stray_index_list", "shifted"),
        ("index_weights_rescaled", "shifted"),
        ("future_without_index", "no members"),
        ("outsized_holding", "slip"),
        ("short_list", "slip"),
        ("weights_as_values", "huge"),
    }


def test_brinson_effects_equal_the_textbook(desk, desk_db):
    before, day = desk.days[155:157]
    stocks = query(
        desk_db,
        """select portfolio_id, if(is_cash, '(cash)', coalesce(industry, '(unmodelled)')) as industry, weight,
            weight * if(is_cash, risk_free_return, coalesce(stock_return, 0)) as earned
        from portfolio_holdings as held
        left join exposures using (security_id, trade_date)
        left join main_intermediate.int_stock_days as days
            on days.security_id = held.security_id and days.trade_date = $2
        join market_returns on market_returns.trade_date = $2
        where held.trade_date = $1""",
        before,
        day,
    )
    own, theirs = (
        stocks[stocks["portfolio_id"] == name].groupby("industry").sum(numeric_only=True)
        for name in ("active", desk.index)
    )
    own, theirs = own.align(theirs, fill_value=0)
    own_return, their_return = (side["earned"] / side["weight"] for side in (own, theirs))
    own_return, their_return = own_return.fillna(their_return), their_return.fillna(own_return)
    active = own["weight"] - theirs["weight"]
    expected = pd.DataFrame(
        {
            "allocation": active * (their_return - theirs["earned"].sum()),
            "selection": theirs["weight"] * (own_return - their_return),
            "interaction": active * (own_return - their_return),
        }
    )
    found = query(desk_db, "from portfolio_brinson where portfolio_id = 'active' and trade_date = ?", day)
    assert (expected.abs().sum() > 1e-5).all()
    np.testing.assert_allclose(
        found.set_index("industry").loc[expected.index, list(expected)], expected, atol=1e-12
    )


def test_brinson_effects_add_up_across_a_gap_and_a_change_of_benchmark(desk_db):
    days = query(
        desk_db,
        """select * from (
            select trade_date, sum(allocation + selection + interaction) as day,
                sum(linked_allocation + linked_selection + linked_interaction) as linked
            from portfolio_brinson where portfolio_id = 'active' group by 1
        ) full join (
            select trade_date, sum(active_contribution) as by_factor,
                sum(linked_active_contribution) as linked_by_factor
            from portfolio_attribution where portfolio_id = 'active' and active_contribution is not null group by 1
        ) using (trade_date)""",
    )
    assert len(days) == 99
    np.testing.assert_allclose(days[["day", "linked"]], days[["by_factor", "linked_by_factor"]], atol=1e-12)


def test_an_update_goes_on_from_the_stored_totals(desk, desk_db, early_db, tmp_path):
    updated = shutil.copy(early_db, tmp_path / "updated.duckdb")
    build(write_tables(tmp_path / "data", desk.tables), updated)
    for table in ("portfolio_holdings", "portfolio_attribution", "portfolio_brinson"):
        assert assert_same_rows(desk_db, updated, table, "portfolio_id not in ('tilt', 'follower')") > 500
