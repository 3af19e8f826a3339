"""Extra styles against a few lines of pandas, on a synthetic market with yearly statements."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import median_abs_deviation

from python_udfs.glue.style_seeds import SeedError, chosen_styles
from support.markets import write_tables
from support.names import STYLES
from support.warehouse import REPOSITORY, build, dbt, factormart, query

DAYS = pd.bdate_range("2018-01-01", "2023-06-14")
STOCKS = [f"S{number:02}" for number in range(40)]
YEARS = pd.to_datetime([f"{year}-12-31" for year in range(2016, 2023)])
FIGURES = ["revenue_ytd", "net_income_ytd", "operating_cash_flow_ytd", "total_assets", "common_equity"]
SEEDS = {
    name: REPOSITORY / "seeds" / f"{name}.csv"
    for name in ("styles", "descriptor_weights", "factor_definitions")
}


@pytest.fixture(scope="module")
def tables():
    random = np.random.default_rng(3)

    def rows(**levels):
        return pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)

    prices = rows(security_id=STOCKS, trade_date=DAYS)
    prices["close"] = 20 * np.exp(random.normal(0, 0.015, (len(STOCKS), len(DAYS))).cumsum(axis=1)).ravel()
    shares = dict(zip(STOCKS, random.lognormal(18, 1, len(STOCKS)), strict=True))
    prices = prices.assign(adj_factor=1.0, total_shares=prices.security_id.map(shares), volume=1e5)
    financials = rows(security_id=STOCKS, period_end=YEARS)
    count = financials.security_id.map(shares)
    financials = financials.assign(
        announced_on=financials.period_end + pd.Timedelta(days=80),
        shares_outstanding=count * random.uniform(0.95, 1.05, len(count)),
        **{
            name: count * level * random.uniform(0.7, 1.3, len(count))
            for name, level in zip(FIGURES, [9, 1, 2, 30, 9], strict=True)
        },
    )
    dividends = rows(security_id=STOCKS, ex_date=pd.to_datetime(["2021-06-10", "2022-06-10", "2023-06-06"]))
    estimates = rows(security_id=STOCKS, estimated_on=pd.to_datetime(["2023-02-10", "2023-05-10"]))
    mean = random.uniform(0.8, 1.2, len(estimates))
    signals = rows(security_id=STOCKS, trade_date=pd.to_datetime(["2023-01-03", "2023-06-01"]))
    return {
        "prices": prices,
        "financials": financials,
        "dividends": dividends.assign(cash_per_share=random.uniform(0, 0.3, len(dividends))),
        "estimates": estimates.assign(
            horizon="year", period_end=YEARS[-1] + pd.DateOffset(years=1), eps_mean=mean, eps_median=mean
        ),
        "signals": signals.assign(order=random.normal(size=len(signals))).iloc[:-1],
    }


@pytest.fixture(scope="module")
def database(once, tables):
    def make(path):
        build(
            write_tables(path.with_suffix(""), tables),
            path,
            extra_styles="order, extended,current_ratio,ETOP,return_on_equity",
        )

    return once("nine-styles.duckdb", make)


def exposures_on(database, day):
    return query(database, "from exposures where trade_date = ?", day).set_index("security_id").sort_index()


def standardized(values, cap):
    has = values.notna()
    return (values - np.average(values[has], weights=cap[has])) / values.std()


def style_of(descriptors, cap):
    scores = []
    for values in descriptors:
        reach = 5 * 1.4826 * median_abs_deviation(values.dropna())
        values = values.clip(values.median() - reach, values.median() + reach)
        scores.append(
            standardized(values.clip(values.mean() - 3 * values.std(), values.mean() + 3 * values.std()), cap)
        )
    return standardized(sum(scores) / len(scores), cap)


def test_each_of_the_nine_equals_its_definition(database, tables):
    stored = exposures_on(database, DAYS[-1])
    closes = tables["prices"].pivot(index="trade_date", columns="security_id", values="close")
    by_age = (np.log(closes).diff() - np.log(1.04) / 252).iloc[::-1].reset_index(drop=True)
    years = tables["financials"].pivot(index="period_end", columns="security_id").iloc[-5:]
    last, before = ({name: years[name].iloc[row] for name in FIGURES} for row in (-1, -2))
    forecasts = tables["estimates"].pivot(index="estimated_on", columns="security_id", values="eps_mean")
    dividends = (
        tables["dividends"].query("ex_date > '2022-06-14'").groupby("security_id").cash_per_share.sum()
    )

    def growth(values):
        return pd.Series(np.polyfit(range(5), values, 1)[0], STOCKS) / values.abs().mean()

    descriptors = {
        "short_term_reversal": [-by_age.loc[0:20].sum()],
        "long_term_reversal": [-by_age.loc[273:1259].mean()],
        "seasonality": [sum(by_age.loc[252 * k - 21 : 252 * k - 1].sum() for k in range(1, 6)) / 5],
        "profitability": [
            last["net_income_ytd"] / last["total_assets"],
            last["revenue_ytd"] / last["total_assets"],
            last["net_income_ytd"] / last["common_equity"],
        ],
        "earnings_quality": [
            (last["operating_cash_flow_ytd"] - last["net_income_ytd"]) / before["total_assets"]
        ],
        "earnings_variability": [years[name].std() / years[name].abs().mean() for name in FIGURES[:3]],
        "investment": [-growth(years["total_assets"]), -growth(years["shares_outstanding"])],
        "dividend_yield": [dividends / closes.iloc[-1]],
        "analyst_sentiment": [1 - forecasts.iloc[0] / forecasts.iloc[1]],
        "ETOP": [last["net_income_ytd"] / stored.market_cap],
    }
    expected = {name: style_of(values, stored.market_cap) for name, values in descriptors.items()}
    fit = sm.WLS(
        expected["long_term_reversal"], sm.add_constant(stored.momentum), np.sqrt(stored.market_cap)
    ).fit()
    expected["long_term_reversal"] = standardized(fit.resid, stored.market_cap)
    for name, values in expected.items():
        np.testing.assert_allclose(stored[name], values, atol=1e-7, err_msg=name)


def test_windows_need_their_history(database):
    firsts = query(
        database,
        """select factor, min(trade_date) as day from exposures_long
        where factor in ('short_term_reversal', 'long_term_reversal', 'seasonality') group by all""",
    )
    assert dict(firsts.values) == {
        "short_term_reversal": DAYS[21],
        "seasonality": DAYS[504],
        "long_term_reversal": DAYS[525],
    }


def test_a_signal_holds_until_it_is_stale_and_a_stock_without_one_is_filled_in(database, tables):
    given = tables["signals"].groupby("security_id").order.first()
    held = exposures_on(database, "2023-02-17")
    np.testing.assert_allclose(held.order, style_of([given], held.market_cap), atol=1e-9)
    assert exposures_on(database, "2023-01-02").order.isna().all()
    assert exposures_on(database, "2023-02-20").order.isna().all()
    assert list(exposures_on(database, DAYS[-1]).query("order_is_filled").index) == STOCKS[-1:]


def test_a_monthly_factor_holds_from_its_month_end_to_the_next(database):
    alphas = query(database, "from alpha_factors").pivot(index="month_end", columns="security_id")[
        "return_on_equity"
    ]
    assert not np.allclose(alphas.loc["2023-02-28"], alphas.loc["2023-03-31"])
    for day, month_end in [("2023-03-30", "2023-02-28"), ("2023-03-31", "2023-03-31")]:
        stored = exposures_on(database, day)
        np.testing.assert_allclose(
            stored.return_on_equity, style_of([alphas.loc[month_end]], stored.market_cap), atol=1e-9
        )


def test_an_extra_style_is_a_factor_everywhere_and_one_with_no_data_nowhere(database):
    for table, column in [
        ("factor_returns", "factor"),
        ("factor_covariance", "factor_1"),
        ("exposures_long", "factor"),
    ]:
        factors = set(query(database, f"from {table} where trade_date = ?", DAYS[-1])[column])
        assert {"order", "seasonality", "return_on_equity"} <= factors
        assert "current_ratio" not in factors
    undescribed = query(
        database,
        "from duckdb_columns() where table_name like '%exposures' and schema_name = 'main' and comment is null",
    )
    assert undescribed.empty


def test_a_name_that_is_no_factor_is_refused(database, tmp_path):
    result = factormart(
        "build",
        "--data",
        database.with_suffix(""),
        "--db",
        tmp_path / "w.duckdb",
        "--select",
        "+exposures",
        "--set",
        "extra_styles=oder",
    )
    assert result.returncode == 1
    assert "extra_styles names oder" in result.stderr
    assert "The signals in the input: order" in result.stderr


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ("BETA", "has that name"),
        ("industry", "has that name"),
        ('a"; drop', "only letters"),
        ("NLSIZE", "is the style"),
    ],
)
def test_a_name_that_cannot_be_a_column_is_refused(asked, message):
    with pytest.raises(SeedError, match=message):
        chosen_styles(SEEDS, [asked])


@pytest.mark.parametrize(
    ("seed", "row", "message"),
    [
        ("descriptor_weights", "momentun,RSTR,1", "the style is not one"),
        ("descriptor_weights", "nonlinear_size,RSTR,1", "the style is not one"),
        ("descriptor_weights", "momentum,BTOP,-1", "must be 0 or more"),
        ("descriptor_weights", "momentum,rstr,1", "listed twice"),
        ("styles", "mine,cne5,true,size,,bta,,false", "bta is not another style"),
        ("styles", "mine,cne5,true,beta,,,,false", "never filled in"),
        ("styles", "mine,cne5,yes,size,,,,false", "true or false"),
    ],
)
def test_a_faulty_seed_row_is_named(tmp_path, seed, row, message):
    edited = tmp_path / "seed.csv"
    edited.write_text(SEEDS[seed].read_text(encoding="utf-8") + row + "\n", encoding="utf-8")
    with pytest.raises(SeedError, match=f"seeds/{seed}.csv, row .*{message}"):
        chosen_styles(SEEDS | {seed: edited}, [])


@pytest.mark.long
def test_the_manuals_new_style_and_an_analysts_model_join_the_ten(small_data, small_db, tmp_path):
    project = tmp_path / "project"
    for name in ("models", "macros", "seeds"):
        shutil.copytree(REPOSITORY / name, project / name)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(REPOSITORY / name, project)
    additions = {
        "styles.md": [
            "macros/styles/further/lottery.sql",
            "seeds/styles.csv",
            "seeds/descriptor_weights.csv",
        ],
        "own-factors.md": ["models/sales_yield.sql", "seeds/factor_definitions.csv"],
    }
    for page, files in additions.items():
        blocks = re.findall(
            r"```(?:sql|csv)\n((?:\{[{%]|lottery,|sales_to_price,).*?)```",
            (REPOSITORY / "docs" / page).read_text(encoding="utf-8"),
            re.S,
        )
        for name, block in zip(files, blocks, strict=False):
            with (project / name).open("a", encoding="utf-8") as file:
                file.write(block)

    database = tmp_path / "w.duckdb"
    settings = "{extra_styles: 'lottery,sales_to_price', style_models: sales_yield}"
    options = "--select", "+factor_returns", "--exclude-resource-type", "unit_test", "--vars", settings
    result = dbt("build", *options, data=small_data, database=database, project=project)
    assert result.returncode == 0, result.stdout

    day = query(database, "select max(trade_date) from exposures").iloc[0, 0]
    stored, plain = exposures_on(database, day), exposures_on(small_db, day)
    pd.testing.assert_frame_equal(stored[list(STYLES)], plain[list(STYLES)])
    assert {"lottery", "sales_to_price"} <= set(
        query(database, "from factor_returns where trade_date = ?", day).factor
    )
    returns = query(database, "from main_intermediate.int_stock_days").pivot(
        index="trade_date", columns="security_id"
    )
    scores = query(database, "from sales_yield where month_end <= ?", day)
    latest = scores[scores.month_end == scores.month_end.max()].set_index("security_id").score
    for style, values in [
        ("lottery", returns["one_day_return"].iloc[-21:].max()),
        ("sales_to_price", latest),
    ]:
        own = stored[stored.in_universe & ~stored[f"{style}_is_filled"]]
        in_order = own[style][values[own.index].astype(float).sort_values().index].round(9)
        assert in_order.is_monotonic_increasing
        assert in_order.nunique() > 30
