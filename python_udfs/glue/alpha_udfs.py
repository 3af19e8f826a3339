"""The SQL face of factor_scores.py and options.py."""

import pyarrow as pa

from python_udfs.alphas.factor_scores import HORIZONS, Rules, score_months
from python_udfs.alphas.options import implied_volatility
from python_udfs.glue.arrow_lists import Udf, constant, lists_with_matrix, struct_list, to_arrow

# A score is for a horizon (its `quantile` is 0), or for a quantile over the next month.
SCORE_COLUMNS = {
    **dict.fromkeys(("month_index", "factor_number", "horizon_months", "quantile", "stock_count"), "integer"),
    **dict.fromkeys(("ic", "rank_ic", "neutral_ic", "neutral_rank_ic"), "double"),
    **dict.fromkeys(("coverage", "rank_autocorrelation", "mean_return", "turnover"), "double"),
}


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
    rules = Rules(constant(clip_mads), constant(clip_stdevs), constant(min_count))
    results = [list(score_months(*part, rules)) for part in lists_with_matrix(parts, "factors")]
    kinds = {name: pa.int32() if kind == "integer" else pa.float64() for name, kind in SCORE_COLUMNS.items()}
    return pa.array(results, pa.list_(pa.struct(kinds)), from_pandas=True)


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
