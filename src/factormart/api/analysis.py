"""A portfolio's exposures and risk on one day: the figures of the portfolio marts, for any weights."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from factormart.api.display import Displayed, Part, largest
from factormart.api.store import listed
from factormart.i18n import mark, tr
from factormart.risk_model import Forecast, RiskModel

ACTIVE_FIGURES = ["tracking_error", "active_factor_risk", "active_specific_risk", "benchmark_beta"]


@dataclass(repr=False)
class Analysis(Displayed):
    """Risks are yearly. Active figures are NaN without a benchmark.

    Attributes:
        risk: the figures of `portfolio_risk`, by name.
        factors: those of `portfolio_exposures` and `portfolio_risk_contributions`, for each factor and
            for `specific`.
        stocks: each stock's weights, and its contributions, which add up to total risk and to tracking error.
        unmodelled: the weights of holdings that have no exposures, and so are in no figure of risk.
    """

    trade_date: datetime.date
    risk: pd.Series
    factors: pd.DataFrame
    stocks: pd.DataFrame
    unmodelled: pd.Series
    notes: list[str]

    def _parts(self) -> dict[str, Part]:
        has_benchmark = pd.notna(self.risk["tracking_error"])
        by = "tracking_error_contribution" if has_benchmark else "risk_contribution"
        return {
            f"Risk at {self.trade_date}": self.risk.dropna(),
            "Largest factors": largest(self.factors, by).dropna(axis=1, how="all"),
            "Largest stocks": largest(self.stocks, by).dropna(axis=1, how="all"),
        }


def analyze(
    forecast: Forecast, weights: pd.Series, benchmark: pd.Series | None, names: pd.Series
) -> Analysis:
    """`weights` are fractions of capital, without cash."""
    model = forecast.model
    held, others = model.known(weights), model.unmodelled(weights)
    theirs = model.known(benchmark) if benchmark is not None else held * np.nan
    own_risk, own_factors, own_stocks = _taken_apart(model, forecastable(model, weights))
    active = forecastable(model, weights) - (theirs if benchmark is None else forecastable(model, benchmark))
    active_risk, active_factors, active_stocks = _taken_apart(model, active)
    caps = forecast.stocks["weight_cap"].where(forecast.stocks["in_universe"], 0.0).fillna(0)
    has_forecast = 1.0 if pd.notna(own_risk[0]) else np.nan
    risk = {
        **dict(zip(["total_risk", "factor_risk", "specific_risk"], own_risk, strict=True)),
        "predicted_beta": _beta(model, held, caps / caps.sum()) * has_forecast,
        **dict(zip(ACTIVE_FIGURES, [*active_risk, _beta(model, held, theirs) * has_forecast], strict=True)),
        "cash_weight": round(1 - weights.sum(), 12),
        "unmodelled_weight": others.sum(),
        "unmodelled_count": len(others),
        "benchmark_unmodelled_weight": np.nan if benchmark is None else model.unmodelled(benchmark).sum(),
    }
    factors = pd.DataFrame(
        {
            "factor_type": pd.concat([forecast.factor_types, pd.Series({"specific": "specific"})]),
            "exposure": held @ model.exposures,
            "benchmark_exposure": theirs @ model.exposures,
            "active_exposure": (held - theirs) @ model.exposures,
            "risk_contribution": own_factors,
            "tracking_error_contribution": active_factors,
        },
        index=own_factors.index,
    )
    stocks = pd.DataFrame(
        {
            "name": names.reindex(held.index),
            "weight": held,
            "benchmark_weight": theirs,
            "risk_contribution": own_stocks,
            "tracking_error_contribution": active_stocks,
        }
    )
    stocks = stocks[(held != 0) | (theirs.fillna(0) != 0)]
    notes = unmodelled_notes(model, weights, benchmark)
    return Analysis(model.trade_date, pd.Series(risk, name="value"), factors, stocks, others, notes)


def unmodelled_notes(model: RiskModel, weights: pd.Series, benchmark: pd.Series | None) -> list[str]:
    own = mark(
        "The risk model does not know {stocks}, with a net weight of {weight:z.2%}. They are in no figure of risk."
    )
    theirs = mark("The risk model does not know {stocks}, which are {weight:z.2%} of the benchmark.")
    return [
        tr(text, stocks=listed(others.index), weight=others.sum())
        for text, given in ((own, weights), (theirs, benchmark))
        if given is not None and len(others := model.unmodelled(given))
    ]


def forecastable(model: RiskModel, weights: pd.Series) -> pd.Series:
    """A portfolio of which the model knows nothing has no forecast, rather than one of 0."""
    held = model.known(weights)
    return held if held.any() or not weights.any() else held * np.nan


def _taken_apart(model: RiskModel, held: pd.Series) -> tuple[list[float], pd.Series, pd.Series]:
    """Total, factor and specific risk; and the contributions to the total, by factor and by stock."""
    exposure = held @ model.exposures
    by_factor = exposure * (model.factor_covariance @ exposure)
    common, specific = by_factor.to_numpy().sum(), np.sum((held * model.specific_risk).to_numpy() ** 2)
    risks = list(np.sqrt(np.maximum([common + specific, common, specific], 0)))
    by_factor["specific"] = specific
    total = risks[0] or np.inf
    return risks, by_factor / total, held * model.covariance_with(held) / total


def _beta(model: RiskModel, held: pd.Series, to: pd.Series) -> float:
    covariances = model.covariance_with(to)
    return float(held @ covariances / (to @ covariances or np.nan))
