"""Reads forecasts and the returns that followed them, and lays out their scores."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from python_udfs.arrays import Codes, Mask
from python_udfs.glue.grids import Grid
from python_udfs.glue.risk_inputs import Exposures, on_days
from python_udfs.risk.factor_covariance import YEAR
from python_udfs.risk.trial_portfolios import Forecast, Scores, factor_scores


class Trials:
    """The forecasts made on the rows `starts` of `days`, for the stocks in `seeds`, and all days' returns."""

    def __init__(
        self,
        inputs: dict[str, DuckDBPyRelation],
        days: pa.Table,
        starts: Codes,
        seeds: DuckDBPyRelation,
        return_column: str,
    ) -> None:
        dates = days["trade_date"].combine_chunks()
        start_dates = dates.take(starts)
        exposures, risks = (
            on_days(inputs[name], start_dates).join(seeds, "security_id", "semi")
            for name in ("exposures", "specific_risk")
        )
        self.stocks = stocks = Exposures(exposures, inputs["factors"], start_dates)
        seed_of, factors = dict(seeds.fetchall()), pa.array(stocks.factors)
        self.seeds = np.array([seed_of[stock] for stock in stocks.ids.to_pylist()], np.uint64)
        (self.specific_risk,) = stocks.grid.read(risks, ["specific_risk"])
        (self.covariance,) = Grid(trade_date=start_dates, factor_1=factors, factor_2=factors).read(
            on_days(inputs["factor_covariance"], start_dates), ["covariance"]
        )
        (self.factor_returns,) = Grid(trade_date=dates, factor=factors).read(
            inputs["factor_returns"].filter("t_stat is not null"), ["factor_return"]
        )
        (self.excess_returns,) = Grid(trade_date=dates, security_id=stocks.ids).read(
            inputs["stock_returns"].join(seeds, "security_id", "semi"), [return_column]
        )
        self.excess_returns -= np.asarray(days["risk_free_return"])[:, None]

    def forecast(self, start: int, horizon: int, eligible: Mask | bool = True) -> tuple[Codes, Forecast]:
        """The eligible universe stocks, and their risk over `horizon` days."""
        held = np.flatnonzero(self.stocks.in_universe[start] & (self.specific_risk[start] > 0) & eligible)
        return held, Forecast(
            exposures=self.stocks.matrix(start, held),
            covariance=np.nan_to_num(self.covariance[start]) * horizon / YEAR,
            specific=self.specific_risk[start, held] ** 2 * horizon / YEAR,
            styles=self.stocks.styles,
            caps=self.stocks.cap[start, held],
            seeds=self.seeds[held],
        )

    def factor_scores(self, start: int, ahead: slice) -> Scores:
        variances = self.covariance[start].diagonal() / YEAR
        return factor_scores(self.stocks.factors, self.factor_returns[ahead], variances)


def score_table(days: pa.Table, horizon: int, scored: Iterable[tuple[int, Scores]]) -> pa.Table:
    """From each day's row number and scores, a row for each subject that has any."""
    rows: list[int] = []
    kinds: list[str] = []
    subjects: list[str] = []
    sums = [np.empty((3, 0))]
    for day, scores in scored:
        for kind, (names, values) in scores.items():
            rows += [day] * len(names)
            kinds += [kind] * len(names)
            subjects += names
            is_scored = np.isfinite(values.reshape(len(names), -1))
            values = np.where(is_scored, values.reshape(is_scored.shape), 0)
            sums.append(np.array([is_scored, values, values * values]).sum(axis=2))
    count, total, squares = np.hstack(sums)
    return pa.table(
        {
            "trade_date": days["trade_date"].take(np.array(rows, np.int64)),
            "horizon": np.full(len(rows), horizon, np.int32),
            "subject_type": pa.array(kinds, pa.string()),
            "subject": pa.array(subjects, pa.string()),
            "score_count": count.astype(np.int64),
            "score_sum": total,
            "score_squares": squares,
        }
    ).filter(count > 0)
