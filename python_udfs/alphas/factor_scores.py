"""How factors relate to the returns that follow them, month by month. NaN is missing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from python_udfs.alphas.ranking import (
    QUANTILES,
    Integers,
    Ranking,
    correlation,
    quantile_means,
    turnover,
    unit,
)
from python_udfs.arrays import Floats
from python_udfs.cross_sections.steps import NO_SPREAD, clip, fit
from python_udfs.glue.arrow_lists import Columns

HORIZONS = (1, 3, 6, 12)
Score = dict[str, Any]


@dataclass(frozen=True)
class Rules:
    clip_mads: float
    clip_stdevs: float
    min_count: int


@dataclass(frozen=True)
class Standing:
    """A factor's ranks and quantiles by stock number, with 0 for a stock that has no value."""

    ranks: Floats
    quantiles: Integers

    @classmethod
    def empty(cls, stock_count: int) -> "Standing":
        return cls(np.zeros(stock_count), np.zeros(stock_count, np.intp))


class Sample:
    """The stocks `have` of one month's universe. Many factors have the same ones, and share this."""

    def __init__(self, stocks: Columns, return_rankings: list[Ranking], have: Integers) -> None:
        self.coverage = len(have) / len(stocks["security_id"])
        self.next_return = stocks["growth_1"][have] - 1
        self.returns = np.array([unit(stocks[f"growth_{horizon}"][have]) for horizon in HORIZONS])
        self.return_ranks = np.array([unit(ranking.ranks(among=have)) for ranking in return_rankings])
        self.size = np.log(stocks["market_cap"][have])
        self.unit_size = unit(self.size)
        self.cap, self.industry = stocks["weight_cap"][have], stocks["industry"][have].astype(np.intp)

    def ics(self, values: Floats, ranks: Floats, rules: Rules) -> dict[str, Floats]:
        """Each kind of IC, by horizon."""
        unit_values = unit(values)
        ics = {"ic": self.returns @ unit_values, "rank_ic": self.return_ranks @ unit(ranks)}
        everyone = np.ones(len(values), bool)
        clipped = clip(values, everyone, rules.clip_mads, rules.clip_stdevs)
        residual = clipped - fit(clipped, self.size[None], everyone, self.cap, self.industry)
        scale = np.abs(clipped).max()
        # Of size itself, only what was clipped off would be left.
        is_size = abs(unit_values @ self.unit_size) > 1 - NO_SPREAD
        if not is_size and np.abs(residual).max() > NO_SPREAD * scale:
            ics["neutral_ic"] = self.returns @ unit(residual)
            ics["neutral_rank_ic"] = self.return_ranks @ unit(Ranking.of(residual, scale).ranks())
        return ics


def score_months(rows: Columns, factors: Floats, rules: Rules) -> Iterator[Score]:
    """`rows` are the universe's stocks in several months, and `factors` has a column for each factor."""
    stock_count = rows["security_id"].max() + 1
    standings: dict[tuple[int, int], Standing] = {}
    for month in np.unique(rows["month_index"]).tolist():
        in_month = np.flatnonzero(rows["month_index"] == month)
        stocks = {name: values[in_month] for name, values in rows.items()}
        return_rankings = [Ranking.of(stocks[f"growth_{horizon}"]) for horizon in HORIZONS]
        samples: dict[bytes, Sample] = {}
        for number, column in enumerate(np.ascontiguousarray(factors[in_month].T)):
            has_value = np.isfinite(column)
            have = np.flatnonzero(has_value)
            last = standings.pop((month - 1, number), None) or Standing.empty(stock_count)
            if len(have) < rules.min_count:
                continue
            values, ids = column[have], stocks["security_id"][have]
            ranking = Ranking.of(values)
            now = standings[month, number] = Standing.empty(stock_count)
            ranks = now.ranks[ids] = ranking.ranks()
            now.quantiles[ids] = ranking.quantiles()
            if not stocks["is_scored"][0]:
                continue
            if (members := has_value.tobytes()) not in samples:
                samples[members] = Sample(stocks, return_rankings, have)
            sample, key = samples[members], {"month_index": month, "factor_number": number}
            ics = sample.ics(values, ranks, rules)
            in_both = now.ranks * last.ranks > 0
            stability = correlation(now.ranks, last.ranks, in_both, rules.min_count)
            for place, horizon in enumerate(HORIZONS):
                score = key | {"horizon_months": horizon, "quantile": 0, "stock_count": len(have)}
                if horizon == 1:
                    score |= {"coverage": sample.coverage, "rank_autocorrelation": stability}
                yield score | {name: by_horizon[place] for name, by_horizon in ics.items()}
            for score in _quantile_scores(now, last, ids, sample):
                yield key | score


def _quantile_scores(now: Standing, last: Standing, ids: Integers, sample: Sample) -> Iterator[Score]:
    quantiles = now.quantiles[ids]
    counts = np.bincount(quantiles, minlength=QUANTILES + 1)[1:]
    means, turnovers = quantile_means(quantiles, sample.next_return), turnover(now.quantiles, last.quantiles)
    for place in np.flatnonzero(counts).tolist():
        yield {
            "horizon_months": 1,
            "quantile": place + 1,
            "stock_count": int(counts[place]),
            "mean_return": means[place],
            "turnover": turnovers[place],
        }
