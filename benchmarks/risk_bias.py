"""Bias statistics with every adjustment of the risk model on, and with each off in turn.

python benchmarks/risk_bias.py DATA [FIRST_YEAR LAST_YEAR]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

SWITCHES = (
    "newey_west",
    "eigenfactor_adjustment",
    "volatility_regime",
    "structural_blend",
    "specific_shrinkage",
)
COLUMNS = {
    "Long-only": "subject_type = 'random_long_only'",
    "Long-short": "subject_type = 'random_long_short'",
    "Minimum variance, fully invested": "subject = 'minimum_variance_01'",
    "Minimum variance, random signal": "subject_type = 'minimum_variance' and subject != 'minimum_variance_01'",
}
MEAN_BIAS = f"""
    select {", ".join(f"avg(bias) filter (where {chosen})" for chosen in COLUMNS.values())}
    from (
        select subject_type, subject, stddev_samp(score_sum) as bias
        from main_intermediate.int_standardized_returns
        where year(trade_date) between ? and ?
        group by all
    )
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    parser.add_argument("first_year", type=int, nargs="?", default=1)
    parser.add_argument("last_year", type=int, nargs="?", default=9999)
    given = parser.parse_args()
    print("| Switched off |", " | ".join(COLUMNS), "|")
    print("|---" * (len(COLUMNS) + 1) + "|")
    with tempfile.TemporaryDirectory() as folder:
        database = str(Path(folder) / "bias.duckdb")
        build = [sys.executable, "-m", "factormart", "build", "--data", given.data, "--db", database]
        for switch in (None, *SWITCHES):
            settings = [f"--set={switch}=false"] if switch else []
            subprocess.run(
                [*build, "--select", "+bias_statistics", *settings], check=True, stdout=subprocess.DEVNULL
            )
            with duckdb.connect(database, read_only=True) as connection:
                (biases,) = connection.execute(MEAN_BIAS, [given.first_year, given.last_year]).fetchall()
            figures = " | ".join("none" if bias is None else f"{bias:.3f}" for bias in biases)
            print(f"| {f'`{switch}`' if switch else 'nothing'} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
