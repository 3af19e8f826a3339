"""The SQL face of evaluation.py and options.py."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs.arrow_lists import Columns, Floats, Udf, constant, lists_with_matrix, struct_list, to_arrow
from python_udfs.cross_section import NO_SPREAD, clip, neutralize
from python_udfs.evaluation import QUANTILES, Ranking, correlation, quantile_means, turnover, unit
from python_udfs.options import implied_volatility

HORIZONS = (1, 3, 6, 12)
# A score is for a horizon (its `quantile` is 0), or for a quantile over the next month.
SCORE_COLUMNS = {
    **dict.fromkeys(("month_index", "factor_number", "horizon_months", "quantile", "stock_count"), "integer"),
    **dict.fromkeys(("ic", "rank_ic", "neutral_ic", "neutral_rank_ic"), "double"),
    **dict.fromkeys(("coverage", "rank_autocorrelation", "mean_return", "turnover"), "double"),
}
Score = dict[str, Any]


def black_scholes_volatility(
    is_call: pa.ChunkedArray,
    price: pa.ChunkedArray,
    spot: pa.ChunkedArray,
    strike: pa.ChunkedArray,
    years: pa.ChunkedArray,
    rate: pa.ChunkedArray,
) -> pa.Array:
    arguments = is_call, price, spot, strike, years, rate
    return to_arrow(implied_volatility(*(argument.to_numpy() for argument in arguments)))


def factor_scores(
    parts: pa.ChunkedArray,
    clip_mads: pa.ChunkedArray,
    clip_stdevs: pa.ChunkedArray,
    min_count: pa.ChunkedArray,
) -> pa.Array:
    """Each list is the universe in several months. A month that is not scored is there for the next."""
    settings = constant(clip_mads), constant(clip_stdevs), constant(min_count)
    results = [
        list(_scores(rows, factors, *settings)) for rows, factors in lists_with_matrix(parts, "factors")
    ]
    kinds = {name: pa.int32() if kind == "integer" else pa.float64() for name, kind in SCORE_COLUMNS.items()}
    return pa.array(results, pa.list_(pa.struct(kinds)), from_pandas=True)


def _scores(rows: Columns, factors: Floats, mads: float, stdevs: float, min_count: int) -> Iterator[Score]:
    shape = factors.shape[1], rows["security_id"].max() + 1
    ranks, quantiles, last_month = np.zeros(shape), np.zeros(shape, np.intp), None
    for month in np.unique(rows["month_index"]).tolist():
        in_month = np.flatnonzero(rows["month_index"] == month)
        stocks = {name: values[in_month] for name, values in rows.items()}
        outcomes = Outcomes(stocks, mads, stdevs) if stocks["is_scored"][0] else None
        # By stock, and 0 for one that was not ranked.
        last_ranks, last_quantiles = (past * (last_month == month - 1) for past in (ranks, quantiles))
        ranks, quantiles, last_month = np.zeros(shape), np.zeros(shape, np.intp), month
        for number, values in enumerate(np.ascontiguousarray(factors[in_month].T)):
            have = np.flatnonzero(np.isfinite(values))
            if len(have) < min_count:
                continue
            ids, ranking = stocks["security_id"][have], Ranking.of(values[have])
            own_ranks, own_quantiles = ranking.ranks(), ranking.quantiles()
            ranks[number, ids], quantiles[number, ids] = own_ranks, own_quantiles
            if outcomes is None:
                continue
            key = {"month_index": month, "factor_number": number}
            both = ranks[number] * last_ranks[number] > 0
            for horizon, ics in zip(HORIZONS, outcomes.ics(values[have], own_ranks, have), strict=True):
                yield (
                    key
                    | ics
                    | {"horizon_months": horizon, "quantile": 0, "stock_count": len(have)}
                    | (
                        {}
                        if horizon > 1
                        else {
                            "coverage": len(have) / len(values),
                            "rank_autocorrelation": correlation(
                                ranks[number], last_ranks[number], both, min_count
                            ),
                        }
                    )
                )
            counts = np.bincount(own_quantiles, minlength=QUANTILES + 1)[1:]
            means = quantile_means(own_quantiles, stocks["growth_1"][have] - 1)
            turnovers = turnover(quantiles[number], last_quantiles[number])
            for place in np.flatnonzero(counts).tolist():
                yield key | {
                    "horizon_months": 1,
                    "quantile": place + 1,
                    "stock_count": int(counts[place]),
                    "mean_return": means[place],
                    "turnover": turnovers[place],
                }


class Outcomes:
    """One month's universe, with its returns over each horizon ranked once for all factors."""

    def __init__(self, stocks: Columns, mads: float, stdevs: float) -> None:
        self.growth = [stocks[f"growth_{horizon}"] for horizon in HORIZONS]
        self.rankings = [Ranking.of(growth) for growth in self.growth]
        self.size, self.cap, self.industry = (
            np.log(stocks["market_cap"]),
            stocks["weight_cap"],
            stocks["industry"],
        )
        self.limits = mads, stdevs

    def ics(self, values: Floats, ranks: Floats, have: Any) -> Iterator[Score]:
        """For each horizon, the correlations of a factor that the stocks `have` have."""
        everyone = np.ones(len(have), bool)
        clipped = clip(values, everyone, *self.limits)
        residual = neutralize(clipped, self.size[None, have], everyone, self.cap[have], self.industry[have])
        scale = np.abs(clipped).max()
        # Industry and size explain some factors wholly, size itself for one.
        is_left = np.abs(residual).max() > NO_SPREAD * scale
        neutral, neutral_ranks = (
            (unit(residual), unit(Ranking.of(residual, scale).ranks())) if is_left else (values * np.nan,) * 2
        )
        values, ranks = unit(values), unit(ranks)
        for growth, ranking in zip(self.growth, self.rankings, strict=True):
            returns, return_ranks = unit(growth[have]), unit(ranking.among(have).ranks())
            yield {
                "ic": values @ returns,
                "rank_ic": ranks @ return_ranks,
                "neutral_ic": neutral @ returns,
                "neutral_rank_ic": neutral_ranks @ return_ranks,
            }


UDFS = [
    Udf("black_scholes_volatility", black_scholes_volatility, ["boolean", *["double"] * 5], "double"),
    Udf(
        "factor_scores",
        factor_scores,
        [
            struct_list(
                month_index="integer",
                is_scored="boolean",
                security_id="varchar",
                industry="varchar",
                market_cap="double",
                weight_cap="double",
                **{f"growth_{horizon}": "double" for horizon in HORIZONS},
                factors="double[]",
            ),
            *("double", "double", "integer"),
        ],
        struct_list(**SCORE_COLUMNS),
    ),
]
