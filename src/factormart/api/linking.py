"""Daily contributions, linked over time as in `portfolio_attribution`."""

import numpy as np
import pandas as pd


def linked(parts: pd.DataFrame, benchmark: pd.Series | float = 0.0) -> pd.DataFrame:
    """Each day's row adds up to the compounded return so far, less the benchmark's.

    `parts` has a row for each day, which adds up to that day's return less the benchmark's.
    """
    theirs = 1 + pd.Series(benchmark, parts.index)
    ours = theirs + parts.sum(axis=1)
    scaled = parts.mul(carino(ours, theirs), axis=0).cumsum()
    return scaled.div(carino(ours.cumprod(), theirs.cumprod()), axis=0)


def carino(growth: pd.Series, benchmark_growth: pd.Series | float) -> pd.Series:
    """The scale from a difference of returns to one of log returns. NaN once all capital is lost."""
    ratio = (growth / benchmark_growth).where(growth > 0)
    is_level = (ratio - 1).abs() < 1e-5
    return (np.log(ratio) / (growth - benchmark_growth)).mask(is_level, 2 / (growth + benchmark_growth))
