"""skfolio's nearest job to CNE5 with factor returns: ten styles and 30 industries on synthetic arrays.

Usage: skfolio_peer.py STOCKS DAYS. Prints the seconds that the fit alone takes.
"""

import sys
import time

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


if __name__ == "__main__":
    panel, model = synthetic_panel(int(sys.argv[1]), int(sys.argv[2])), factor_model()
    started = time.perf_counter()
    model.fit(characteristics=panel)
    print(f"{time.perf_counter() - started:.1f}")
