"""21-day bias statistics with every adjustment of the risk model on, and with each off in turn.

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
    "Styles": "subject_type = 'factor' and subject in (select factor from factor_returns where factor_type = 'style')",
    "Random": "subject_type = 'random_active'",
    "Tenths": "subject_type = 'style_tenth'",
    "Optimized": "subject_type = 'optimized_random'",
    "Least risk": "subject_type = 'least_risk'",
}
MEAN_BIAS = f"""
    select {", ".join(f"avg(bias) filter (where {chosen})" for chosen in COLUMNS.values())}
    from (
        select subject_type, subject, stddev_samp(score_sum) as bias
        from main_intermediate.int_trial_scores
        where horizon = 21 and year(trade_date) between ? and ?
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
                [*build, "--select", "+monthly_bias_statistics", *settings],
                check=True,
                stdout=subprocess.DEVNULL,
            )
            with duckdb.connect(database, read_only=True) as connection:
                (biases,) = connection.execute(MEAN_BIAS, [given.first_year, given.last_year]).fetchall()
            figures = " | ".join("none" if bias is None else f"{bias:.2f}" for bias in biases)
            print(f"| {f'`{switch}`' if switch else 'nothing'} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
