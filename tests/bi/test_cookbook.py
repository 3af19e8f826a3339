"""Runs each query from the page's own text, and checks its rows against the marts by another route."""

import re

import numpy as np
import pytest

from support.warehouse import REPOSITORY, query

PAGE = (REPOSITORY / "docs" / "cookbook.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^## (.+?)\n.*?```sql\n(.*?)```", PAGE, re.DOTALL | re.MULTILINE))
STYLES = "beta momentum size earnings_yield residual_volatility growth book_to_price leverage liquidity nonlinear_size"
MINE = "portfolio_id = 'SYNTHETIC_VALUE'"


def screen(rows, ask):
    assert len(rows) == 20
    assert (rows[["book_to_price", "earnings_yield", "momentum"]].mean() > 0).all()


def peers(rows, ask):
    stocks = ask("from latest_exposures order by market_cap desc").set_index("security_id")
    alike = stocks.loc[stocks["industry"] == stocks["industry"].iloc[0], STYLES.split()]
    distances = ((alike - alike.iloc[0]) ** 2).sum(axis=1).pow(0.5).iloc[1:].nsmallest(5)
    assert dict(rows.to_numpy()) == pytest.approx(distances.to_dict())


def industries(rows, ask):
    assert rows["market_weight"].sum() == pytest.approx(1)
    assert rows["market_weight"] @ rows["size"] == pytest.approx(0, abs=1e-9)


def style_years(rows, ask):
    assert sorted(rows["factor"]) == sorted(STYLES.split())
    total = ask("select sum(factor_return) from factor_returns where factor = 'size'").iat[0, 0]
    assert rows.set_index("factor").loc["size"].sum() == pytest.approx(total)


def unusual_moves(rows, ask):
    assert len(rows) == 10
    assert rows["sigmas"].abs().between(1.5, 20).all()


def own_news(rows, ask):
    assert rows["security_id"].nunique() == 10
    assert rows["sigmas"].abs().between(1.5, 20).all()


def tracking_error(rows, ask):
    latest = ask(f"select arg_max(tracking_error, trade_date) from portfolio_risk where {MINE}").iat[0, 0]
    assert rows["tracking_error_contribution"].sum() == pytest.approx(latest)
    assert rows.set_index("factor").loc["book_to_price", "active_exposure"] > 0


def attribution(rows, ask):
    parts = rows[["styles", "industries", "stock_picking", "cash_and_other"]]
    np.testing.assert_allclose(parts.sum(axis=1), rows["active_return"], atol=1e-12)
    assert rows["active_return"].abs().between(1e-6, 1).all()


def worst_days(rows, ask):
    assert rows["factor_profit"].between(-0.15, -0.01).all()
    market = ask("from market_returns").set_index("trade_date")["market_return"]
    assert market[rows["trade_date"]].mean() < -0.01


def working_alphas(rows, ask):
    assert rows.set_index("factor").loc["long_term_growth", "neutral_rank_ic_t_stat"] > 2


def disguised_styles(rows, ask):
    closest = rows.set_index("alpha")["closest_style"]
    assert (closest["log_market_cap_cubed"], closest["book_to_market"]) == ("size", "book_to_price")


def thin_coverage(rows, ask):
    assert "implied_volatility" in set(rows["factor"])
    assert "size" not in set(rows["factor"])


# In the page's order.
CHECKS = [screen, peers, industries, style_years, unusual_moves, own_news, tracking_error, attribution]
CHECKS += [worst_days, working_alphas, disguised_styles, thin_coverage]


def test_every_query_has_a_check():
    assert PAGE.count("```sql") == len(RECIPES) == len(CHECKS)


@pytest.mark.parametrize(
    ("title", "check"), list(zip(RECIPES, CHECKS, strict=False)), ids=[c.__name__ for c in CHECKS]
)
def test_a_query_answers_its_question(demo_db, title, check):
    rows = query(demo_db, RECIPES[title])
    assert len(rows) > 0
    check(rows, lambda sql: query(demo_db, sql))
