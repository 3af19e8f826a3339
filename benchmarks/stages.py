"""What the alphas and the risk model add to a build, and what one more day costs."""

from pathlib import Path

import duckdb

from benchmarks import measure

ALPHAS = ("+alpha_factors", "+factor_ic", "+factor_quantile_returns", "+factor_summary")
RISK = (
    *("+factor_covariance", "+specific_risk", "+bias_statistics", "+factor_diagnostics"),
    *("+portfolio_exposures", "+portfolio_risk", "+portfolio_attribution"),
)
DATE_COLUMNS = (
    "trade_date",
    "effective_on",
    "announced_on",
    "estimated_on",
    "ex_date",
    "valid_from",
    "listed_on",
)


def write_day_before(data: Path, folder: Path) -> Path:
    """The same market without anything dated on or after its last day."""
    folder.mkdir()
    with duckdb.connect() as connection:
        last_day = connection.read_parquet(str(data / "prices.parquet")).max("trade_date").fetchall()[0][0]
        for path in data.glob("*.parquet"):
            rows = connection.read_parquet(str(path))
            dated = next(column for column in DATE_COLUMNS if column in rows.columns)
            rows.filter(f"{dated} is null or {dated} < date '{last_day}'").write_parquet(
                str(folder / path.name)
            )
    return folder


def main() -> None:
    args = measure.size_parser(__doc__).parse_args()
    with measure.scratch_folder() as folder:
        data, database = (
            measure.write_market(folder / "data", args.stocks, args.days),
            folder / "bench.duckdb",
        )

        def from_nothing(label: str, source: Path, *selectors: str) -> float:
            database.unlink(missing_ok=True)
            measure.forget_inputs(database)
            run = measure.build(source, database, *(("--select", *selectors) if selectors else ()))
            print(f"{label:<28}{run}", flush=True)
            return run.seconds

        cne5 = from_nothing("+exposures", data, "+exposures")
        alphas = from_nothing("  and alphas, evaluated", data, "+exposures", *ALPHAS)
        regression = from_nothing("+factor_returns", data, "+factor_returns")
        risk = from_nothing("  and risk, one portfolio", data, "+factor_returns", *RISK)
        full = from_nothing("every mart", write_day_before(data, folder / "day-before"))
        measure.print_slowest_models(database, at_least=1)
        update = measure.build(data, database)
        print(f"{'  one more day':<28}{update}")
        measure.print_slowest_models(database)
        print(f"{'  nothing new':<28}{measure.build(data, database)}")
    print(f"alphas add {alphas / cne5 - 1:.2f} of the CNE5 build")
    print(f"risk adds {risk / regression - 1:.2f} of the build to factor returns")
    print(f"one more day takes {update.seconds / full:.2f} of a full build")


if __name__ == "__main__":
    main()
