"""How factors relate to the returns that follow them, over months or over days. NaN is missing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from python_udfs.alphas.ranking import (
    QUANTILES,
    Integers,
    Ranking,
    correlation,
    correlations,
    quantile_means,
    turnover,
    unit,
)
from python_udfs.arrays import Floats, Mask
from python_udfs.cross_sections.steps import NO_SPREAD, clip, fit

Score = dict[str, Any]


@dataclass(frozen=True)
class Rules:
    horizons: Sequence[int]
    # The horizons that also get quantile returns, turnover and decay.
    detailed_horizons: Sequence[int]
    with_correlations: bool
    # The factors before this one are only there to be correlated with.
    first_scored: int
    clip_mads: float
    clip_stdevs: float
    min_count: int


@dataclass(frozen=True)
class Market:
    """Each array has a row for each period in turn, and a column for each stock."""

    # One plus the period's return. A stock that is suspended or gone has 1, and so stays at its last price.
    growth: Floats
    in_universe: Mask
    industry: Integers
    market_cap: Floats
    weight_cap: Floats
    # By period: whether there are prices, and whether to score the horizons that end with it.
    exists: Mask
    is_end: Mask

    def ended(self, start: int, horizons: Sequence[int]) -> list[int]:
        return [
            horizon
            for horizon in horizons
            if start + horizon < len(self.is_end)
            and self.is_end[start + horizon]
            and self.exists[start : start + horizon + 1].all()
        ]


@dataclass(frozen=True)
class Standing:
    """The universe stocks that `have` a factor. Ranks and quantiles are by stock, with 0 for the others."""

    have: Integers
    ranks: Floats
    quantiles: Integers

    @classmethod
    def of(cls, values: Floats, in_universe: Mask, min_count: int) -> "Standing":
        have = np.flatnonzero(in_universe & np.isfinite(values))
        have = have if len(have) >= max(min_count, 2) else have[:0]
        ranks, quantiles = np.zeros(len(values)), np.zeros(len(values), np.intp)
        if len(have):
            ranking = Ranking.of(values[have])
            ranks[have], quantiles[have] = ranking.ranks(), ranking.quantiles()
        return cls(have, ranks, quantiles)


class Outcomes:
    """What followed one period: a row for each horizon, then one for each horizon's last period alone."""

    def __init__(self, market: Market, start: int, horizons: list[int], detailed: list[int]) -> None:
        ahead = market.growth[start + 1 : start + max(horizons) + 1]
        self.row_of_last = {horizon: len(horizons) + place for place, horizon in enumerate(detailed)}
        self.growth = np.vstack(
            [ahead.cumprod(axis=0)[np.array(horizons) - 1], ahead[np.array(detailed, np.intp) - 1]]
        )
        self.rankings = [Ranking.of(row) for row in self.growth]


class Sample:
    """The stocks `have` of one period's universe. Many factors have the same ones, and share this."""

    def __init__(self, market: Market, start: int, outcomes: Outcomes, have: Integers) -> None:
        self.coverage = len(have) / np.count_nonzero(market.in_universe[start])
        self.growth = outcomes.growth[:, have]
        self.returns = np.array([unit(row) for row in self.growth])
        self.return_ranks = np.array([unit(ranking.ranks(among=have)) for ranking in outcomes.rankings])
        self.size = np.log(market.market_cap[start, have])
        self.unit_size = unit(self.size)
        self.cap, self.industry = market.weight_cap[start, have], market.industry[start, have]

    def ics(self, values: Floats, ranks: Floats, rules: Rules) -> dict[str, Floats]:
        """Each kind of IC, with each row of the outcomes."""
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


def score_factors(market: Market, factors: Floats, rules: Rules) -> Iterator[Score]:
    """`factors` is by factor, period and stock. A score is for a horizon (its `quantile` is 0) or a quantile."""
    standings: dict[int, list[Standing]] = {}

    def standings_in(period: int) -> list[Standing]:
        if period not in standings:
            universe = market.in_universe[max(period, 0)] & (period >= 0)
            standings[period] = [
                Standing.of(row, universe, rules.min_count) for row in factors[:, max(period, 0)]
            ]
        return standings[period]

    for start in range(len(market.growth)):
        standings.pop(start - max(rules.detailed_horizons) - 1, None)
        if horizons := market.ended(start, rules.horizons):
            earlier = {h: standings_in(start - h) for h in horizons if h in rules.detailed_horizons}
            yield from _scores(
                market, start, horizons, factors[:, start], standings_in(start), earlier, rules
            )


def _scores(
    market: Market,
    start: int,
    horizons: list[int],
    values: Floats,
    standings: list[Standing],
    earlier: dict[int, list[Standing]],
    rules: Rules,
) -> Iterator[Score]:
    scored = [number for number in range(rules.first_scored, len(values)) if len(standings[number].have)]
    if not scored:
        return
    outcomes, samples = Outcomes(market, start, horizons, list(earlier)), dict[bytes, Sample]()
    among_factors = None
    if rules.with_correlations and horizons[0] == 1:
        among_factors = correlations(np.array([each.ranks for each in standings]), rules.min_count)
    for number in scored:
        now = standings[number]
        if (members := now.have.tobytes()) not in samples:
            samples[members] = Sample(market, start, outcomes, now.have)
        sample = samples[members]
        ics = sample.ics(values[number, now.have], now.ranks[now.have], rules)
        for row, horizon in enumerate(horizons):
            key = {"period": start, "factor_number": number, "horizon": horizon}
            score = (
                key | {"quantile": 0, "stock_count": len(now.have)} | {name: ics[name][row] for name in ics}
            )
            if horizon in earlier:
                last = earlier[horizon][number]
                score["coverage"] = sample.coverage
                score["last_period_rank_ic"] = ics["rank_ic"][outcomes.row_of_last[horizon]]
                score["rank_autocorrelation"] = correlation(
                    now.ranks, last.ranks, now.ranks * last.ranks > 0, rules.min_count
                )
                yield from (key | each for each in _quantile_scores(now, last, sample.growth[row] - 1))
            if horizon == 1 and among_factors is not None:
                score["correlations"] = among_factors[number, :number].tolist()
            yield score


def _quantile_scores(now: Standing, last: Standing, returns: Floats) -> Iterator[Score]:
    quantiles = now.quantiles[now.have]
    counts = np.bincount(quantiles, minlength=QUANTILES + 1)[1:]
    means, turnovers = quantile_means(quantiles, returns), turnover(now.quantiles, last.quantiles)
    for place in np.flatnonzero(counts).tolist():
        yield {
            "quantile": place + 1,
            "stock_count": int(counts[place]),
            "mean_return": means[place],
            "turnover": turnovers[place],
        }
