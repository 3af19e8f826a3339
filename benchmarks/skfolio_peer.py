"""skfolio's nearest job to CNE5 with factor returns: ten styles and 30 industries on synthetic arrays.

Usage: skfolio_peer.py STOCKS DAYS. Prints the seconds that the fit alone takes, last. With FACTORMART_DATA set to
a folder of Parquet files, it first prints the seconds for reading those and for storing the results.
"""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from skfolio import descriptor, factor_exposure
from skfolio.containers import AssetPanel
from skfolio.prior import CharacteristicsFactorModel

INDUSTRIES = 30
SHARES = 1e9
# Each statement figure's typical size, as a share of the first day's market cap.
FIGURES = {
    "book_equity": 0.5,
    "net_income_ttm": 0.05,
    "operating_cash_flow_ttm": 0.06,
    "eps_ntm": 0.05 / SHARES,
    "sales_ttm": 0.7,
    "total_assets": 1.2,
    "total_debt": 0.4,
}
STATEMENT_COLUMNS = (
    "common_equity",
    "net_income_ytd",
    "operating_cash_flow_ytd",
    "revenue_ytd",
    "total_assets",
    "total_debt",
)
FORECAST_COLUMNS = ("eps_mean", "growth_mean")
STYLES = {
    "size": [descriptor.LogMarketCap()],
    "beta": [descriptor.EWMarketBeta(half_life=63)],
    "momentum": [descriptor.EWMomentum(half_life=126, skip=21)],
    "residual_volatility": [
        descriptor.EWVolatility(half_life=42),
        descriptor.MaxReturn(),
        descriptor.EWResidualVolatility(half_life=63, beta_half_life=63),
    ],
    "liquidity": [descriptor.EWShareTurnover(half_life=days) for days in (10, 30, 120)],
    "book_to_price": [descriptor.BookToPrice()],
    "earnings_yield": [
        descriptor.ForwardEarningsToPrice(),
        descriptor.CashFlowToPrice(),
        descriptor.EarningsToPrice(),
    ],
    "growth": [
        descriptor.SalesGrowthRate(),
        descriptor.EarningsChangeToPrice(),
        descriptor.Passthrough("long_term_growth"),
        descriptor.Passthrough("short_term_growth"),
    ],
    "leverage": [descriptor.MarketLeverage(), descriptor.DebtToAssets(), descriptor.BookLeverage()],
}


def synthetic_panel(stocks: int, days: int) -> AssetPanel:
    random, shape = np.random.default_rng(0), (days, stocks)
    returns = np.outer(random.normal(0, 0.012, days), random.uniform(0.5, 1.5, stocks)) + random.normal(
        0, 0.02, shape
    )
    caps = random.lognormal(22, 1, stocks) * (1 + returns).cumprod(axis=0)
    quarter = np.arange(days) // 63
    fields = {
        name: share * caps[0] * random.lognormal(0, 0.4, (quarter[-1] + 1, stocks))[quarter]
        for name, share in FIGURES.items()
    }
    fields |= {"returns": returns, "market_cap": caps, "adj_close": caps / SHARES}
    fields |= {"adj_volume": random.lognormal(15, 1, shape), "adj_shares_outstanding": np.full(shape, SHARES)}
    fields |= {"long_term_growth": random.normal(size=shape), "short_term_growth": random.normal(size=shape)}
    dates = pd.bdate_range(end="2025-12-31", periods=days).to_numpy()
    panel = AssetPanel(fields=fields, observations=dates, asset_names=list(map(str, range(stocks))))
    codes = np.broadcast_to(np.arange(stocks) % INDUSTRIES, shape).copy()
    panel.add_categorical_field("industry", codes, levels=[f"industry_{code}" for code in range(INDUSTRIES)])
    return panel


def factor_model() -> CharacteristicsFactorModel:
    factors = {
        "country": factor_exposure.GlobalFactor(),
        "industry": factor_exposure.OneHotCategoricalFactors(category="industry", family="industry"),
    }
    for style, parts in STYLES.items():
        named = [(f"part_{number}", part) for number, part in enumerate(parts)]
        factors[style] = factor_exposure.FixedWeightedFactor(descriptors=named)
    factors["nonlinear_size"] = factor_exposure.DerivedFactor(source="size", func=lambda size: size**3)
    return CharacteristicsFactorModel(
        factors=list(factors.items()),
        neutralize_against={"residual_volatility": ["beta"], "nonlinear_size": ["size"]},
        constrained_families=[("industry", None)],
        regression_mcap_power=0.5,
    )


def read_files(data: Path) -> dict[str, np.ndarray]:
    """As many day-by-stock arrays as the fit takes, by the plainest route: no checks, TTM or repairs."""
    prices = pd.read_parquet(data / "prices.parquet", to_pandas_kwargs={"date_as_object": False})
    wide = prices.pivot(
        index="trade_date", columns="security_id", values=["close", "adj_factor", "volume", "total_shares"]
    )
    arrays = {name: wide[name].to_numpy() for name in wide.columns.levels[0]}
    arrays["returns"] = (wide["close"] * wide["adj_factor"]).pct_change().to_numpy()
    arrays["market_cap"] = arrays["close"] * arrays["total_shares"]
    for table, dated, columns in [
        ("financials", "announced_on", STATEMENT_COLUMNS),
        ("estimates", "estimated_on", FORECAST_COLUMNS),
    ]:
        rows = pd.read_parquet(
            data / f"{table}.parquet",
            columns=[dated, "security_id", *columns],
            to_pandas_kwargs={"date_as_object": False},
        )
        latest = rows.groupby([dated, "security_id"]).last()
        for name in columns:
            known = latest[name].unstack().ffill().reindex(wide.index, method="ffill")
            arrays[name] = known.reindex(columns=wide["close"].columns).to_numpy()
    return arrays


def store_results(model: CharacteristicsFactorModel, panel: AssetPanel, database: Path) -> None:
    """The styles, the specific returns and the factor returns, as DuckDB tables."""
    fitted, stocks = model.factor_model_, np.asarray(panel.asset_names, str)
    styles = {
        name: index for index, name in enumerate(fitted.factor_names) if name in (*STYLES, "nonlinear_size")
    }
    with duckdb.connect(str(database)) as connection:
        connection.from_df(fitted.factor_returns_df.reset_index()).create("factor_returns")
        columns = {name: fitted.exposures[:, :, index].ravel() for name, index in styles.items()}
        columns["specific_return"] = fitted.idio_returns.ravel()
        columns["trade_date"] = np.repeat(fitted.observations, len(stocks))
        columns["security_id"] = pd.Categorical.from_codes(
            np.tile(range(len(stocks)), len(fitted.observations)), stocks
        )
        connection.from_df(pd.DataFrame(columns, copy=False)).create("stock_days")


def seconds(step: Callable[[], object]) -> float:
    started = time.perf_counter()
    step()
    return time.perf_counter() - started


if __name__ == "__main__":
    data = os.environ.get("FACTORMART_DATA")
    reading = seconds(lambda: read_files(Path(data))) if data else 0
    panel, model = synthetic_panel(int(sys.argv[1]), int(sys.argv[2])), factor_model()
    fitting = seconds(lambda: model.fit(characteristics=panel))
    if data:
        storing = seconds(lambda: store_results(model, panel, Path(data).with_name("peer.duckdb")))
        print(f"reading {reading:.1f} storing {storing:.1f}")
    print(f"{fitting:.1f}")
