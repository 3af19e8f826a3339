"""The SQL face of factor_scores.py and options.py."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from python_udfs.alphas.factor_scores import Market, Rules, score_factors
from python_udfs.alphas.options import implied_volatility
from python_udfs.glue.arrow_lists import Udf, constant, struct_list, to_arrow

SCORE_COLUMNS = {
    **dict.fromkeys(("period", "factor_number", "horizon", "quantile", "stock_count"), "integer"),
    **dict.fromkeys(("ic", "rank_ic", "neutral_ic", "neutral_rank_ic", "last_period_rank_ic"), "double"),
    **dict.fromkeys(("coverage", "rank_autocorrelation", "mean_return", "turnover"), "double"),
    "correlations": "double[]",
}
ARROW_TYPES = {"integer": pa.int32(), "double": pa.float64(), "double[]": pa.list_(pa.float64())}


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
    markets: pa.ChunkedArray,
    column_numbers: pa.ChunkedArray,
    factor_count: pa.ChunkedArray,
    rules: pa.ChunkedArray,
) -> pa.Array:
    """One list of every stock and period. A factor is in each row's `in_columns`, or among its `signals`."""
    (rows,) = (each.values for each in markets)

    def field(name: str) -> NDArray[Any]:
        values = rows.field(name)
        is_text = name in ("security_id", "industry")
        return (values.dictionary_encode().indices if is_text else values).to_numpy(zero_copy_only=False)

    def flat(name: str) -> NDArray[Any]:
        return rows.field(name).flatten().to_numpy(zero_copy_only=False)

    first_period = int(field("period").min())
    period, stock = field("period") - first_period, field("security_id")
    shape = period.max() + 1, stock.max() + 1

    def grid(values: NDArray[Any], absent: Any) -> NDArray[Any]:
        cells = np.full(shape, absent)
        cells[period, stock] = values
        return cells

    market = Market(
        growth=grid(np.nan_to_num(field("growth"), nan=1), 1.0),
        in_universe=grid(field("in_universe"), False),
        industry=grid(field("industry"), 0),
        market_cap=grid(field("market_cap"), np.nan),
        weight_cap=grid(field("weight_cap"), np.nan),
        exists=np.bincount(period) > 0,
        is_end=np.bincount(period, field("is_end")) > 0,
    )
    factors = np.full((constant(factor_count), *shape), np.nan)
    for number, values in zip(
        constant(column_numbers), flat("in_columns").reshape(len(rows), -1).T, strict=True
    ):
        factors[number, period, stock] = values
    signal_counts = rows.field("signals").value_lengths().fill_null(0).to_numpy()
    factors[flat("signal_numbers"), period.repeat(signal_counts), stock.repeat(signal_counts)] = flat(
        "signals"
    )

    scores = score_factors(market, factors, Rules(**constant(rules)))
    return pa.array(
        [[score | {"period": score["period"] + first_period} for score in scores]],
        pa.list_(pa.struct({name: ARROW_TYPES[kind] for name, kind in SCORE_COLUMNS.items()})),
        from_pandas=True,
    )


UDFS = [
    Udf("black_scholes_volatility", black_scholes_volatility, ["boolean", *["double"] * 5], "double"),
    Udf(
        "factor_scores",
        factor_scores,
        [
            struct_list(
                period="integer",
                is_end="boolean",
                security_id="varchar",
                growth="double",
                in_universe="boolean",
                industry="varchar",
                market_cap="double",
                weight_cap="double",
                in_columns="double[]",
                signal_numbers="integer[]",
                signals="double[]",
            ),
            *("integer[]", "integer"),
            "struct(horizons integer[], detailed_horizons integer[], with_correlations boolean, "
            "first_scored integer, clip_mads double, clip_stdevs double, min_count integer)",
        ],
        struct_list(**SCORE_COLUMNS),
    ),
]
