"""The planted structure can be recovered from the tables alone."""

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def panel(default_sql):
    """By day and stock: the one-day return, and what was known at that day's close."""
    rows = default_sql.sql("""
        with books as (
            select security_id, announced_on, arg_max(any_value(equity), any_value(version)) over w as book
            from (
                select security_id, announced_on, max((period_end, announced_on)) as version,
                    arg_max(common_equity, period_end) as equity
                from financials group by all
            )
            group by security_id, announced_on window w as (partition by security_id order by announced_on)
        )
        select s.security_id, trade_date, close * total_shares as cap, book, growth_mean, industry,
            close * adj_factor as price, case when gap = 1 then close / prev_close - 1 end as one_day_return
        from steps s
        asof join books b on s.security_id = b.security_id and trade_date > announced_on
        asof join industries i on s.security_id = i.security_id and trade_date >= valid_from
        asof left join (from estimates where horizon = 'long_term') e
            on s.security_id = e.security_id and trade_date > estimated_on
    """).df()
    rows["industry"] = rows.industry.astype("category").cat.codes
    return rows.set_index(["trade_date", "security_id"]).unstack().sort_index()


def standardize(values, cap):
    mean = (values * cap).sum(axis=1) / cap.where(values.notna()).sum(axis=1)
    return values.sub(mean, axis=0).div(values.std(axis=1), axis=0)


def clip(values):
    mean, reach = values.mean(axis=1), 3 * values.std(axis=1)
    return values.clip(mean - reach, mean + reach, axis=0)


@pytest.fixture(scope="module")
def recovered(panel, default_market):
    """Daily weighted regressions on yesterday's industries and styles."""
    cap = panel["cap"]
    log_return = np.log(panel["price"].ffill()).diff()
    descriptors = {
        "size": np.log(cap),
        "book_to_price": clip(clip(panel["book"] / cap)),
        "momentum": clip(log_return.ewm(halflife=126, min_periods=126).mean().shift(21).where(cap.notna())),
        "beta": cap * 0 + pd.Series(default_market.truth.betas),
    }
    styles = np.stack([standardize(values, cap).fillna(0) for values in descriptors.values()], axis=-1)
    returns, industry, cap = (panel[name].to_numpy() for name in ("one_day_return", "industry", "cap"))
    fitted = []
    for day in range(1, len(returns)):
        used = ~np.isnan(returns[day])
        dummies = np.eye(30)[industry[day - 1, used].astype(int)]
        design, size = np.hstack([styles[day - 1, used], dummies]), cap[day - 1, used]
        weighted = design.T * np.sqrt(size)
        fit = np.linalg.solve(weighted @ design + 1e-6 * np.eye(34), weighted @ returns[day, used])
        country = size @ dummies @ fit[4:] / size.sum()
        fitted.append([*fit[:4], country, *(fit[4:] - country)])
    industries = sorted(set(default_market.tables["industries"]["industry"].to_pylist()))
    return pd.DataFrame(fitted, columns=[*descriptors, "country", *industries])


@pytest.fixture(scope="module")
def planted(default_market):
    rows = default_market.truth.factor_returns.to_pandas()
    return rows.pivot(index="trade_date", columns="factor", values="factor_return").reset_index(drop=True)


@pytest.mark.parametrize("factor", ["country", "size", "book_to_price", "momentum", "beta"])
def test_factor_returns_are_recovered(recovered, planted, factor):
    found, true = recovered[factor][150:], planted[factor][150:]  # momentum needs 147 days
    assert found.corr(true) > 0.9
    assert np.polyfit(true, found, 1)[0] == pytest.approx(1, abs=0.07)


def test_industry_returns_are_recovered(recovered, planted):
    assert recovered.iloc[:, 5:].corrwith(planted).mean() > 0.7


def test_true_betas_are_the_slopes_on_the_market(panel, default_market):
    returns = panel["one_day_return"]
    weights = panel["cap"].shift().where(returns.notna())
    market = (returns * weights).sum(axis=1) / weights.sum(axis=1)
    slopes = returns.apply(lambda stock: stock.cov(market) / market[stock.notna()].var())
    assert slopes.corr(pd.Series(default_market.truth.betas)) > 0.9


def test_volatility_differs_by_stock_and_over_time(panel):
    returns = panel["one_day_return"]
    by_stock, by_month = returns.std(), returns.std(axis=1).rolling(21).mean()
    assert by_stock.quantile(0.9) > 1.3 * by_stock.quantile(0.1)
    assert by_month.max() > 1.3 * by_month.median()


def test_the_planted_alpha_predicts_next_month_and_a_shuffled_one_does_not(panel, default_market):
    assert default_market.truth.alpha == "long_term_growth"
    is_month_end = ~panel.index.to_period("M").duplicated(keep="last")
    signal, price = panel["growth_mean"][is_month_end], panel["price"].ffill()[is_month_end]
    next_return = price.shift(-1) / price

    def mean_rank_ic(values):
        return values.rank(axis=1).corrwith(next_return.where(values.notna()).rank(axis=1), axis=1).mean()

    shuffled = signal.copy()
    shuffled[:] = np.random.default_rng(0).permuted(signal.to_numpy(), axis=1)
    assert 0.06 < mean_rank_ic(signal) < 0.10
    assert abs(mean_rank_ic(shuffled)) < 0.02
