"""Time for each stock-day at one size and at ten times the stocks, under a memory limit."""

from benchmarks import measure


def main() -> None:
    parser = measure.size_parser(__doc__)
    parser.add_argument("--times", type=int, default=10)
    parser.add_argument("--memory-limit", default="8GiB")
    args = parser.parse_args()
    per_row = []
    with measure.scratch_folder() as folder:
        for stocks, settings in (
            (args.stocks, ()),
            (args.stocks * args.times, ("--set", f"memory_limit={args.memory_limit}")),
        ):
            data, database = (
                measure.write_market(folder / f"{stocks}", stocks, args.days),
                folder / f"{stocks}.duckdb",
            )
            run = measure.build(data, database, "--select", "+factor_returns", *settings)
            rows = measure.stock_days(database)
            per_row.append(run.seconds / rows)
            print(
                f"{rows:>12,} stock-days {run}  {database.stat().st_size / 2**30:.1f} GiB stored", flush=True
            )
            measure.print_slowest_models(database, at_least=run.seconds / 50)
            database.unlink()
    print(f"time for each stock-day: {per_row[1] / per_row[0]:.2f} times that of the smaller market")


if __name__ == "__main__":
    main()
