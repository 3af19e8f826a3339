"""What the alphas, the risk model and nine styles add, what one more day costs, and the demo beside the release."""

import argparse
import io
import os
import shutil
import subprocess
import tarfile
from datetime import date
from pathlib import Path

import duckdb

from benchmarks import measure
from factormart.paths import project_directory

RELEASE = "9816d31"
ALPHAS = ("+alpha_factors", "+factor_ic", "+factor_quantile_returns", "+factor_summary")
RISK = (
    *("+factor_covariance", "+specific_risk", "+bias_statistics", "+monthly_bias_statistics"),
    *("+factor_diagnostics", "+portfolio_exposures", "+portfolio_risk", "+portfolio_attribution"),
)
DATE_COLUMNS = (
    *("trade_date", "effective_on", "announced_on", "estimated_on", "ex_date", "valid_from", "listed_on"),
    *("f_ann_date", "report_date", "in_date", "start_date", "list_date", "date", "cal_date"),
)


def write_days(data: Path, folder: Path, first: date, end: date) -> Path:
    """Each table's rows from `first` to before `end`. Those with no date count as the earliest."""
    folder.mkdir(parents=True)
    with duckdb.connect() as connection:
        for path in data.glob("*.parquet"):
            rows = connection.read_parquet(str(path))
            dated = next(column for column in DATE_COLUMNS if column in rows.columns)
            day = f"coalesce(replace({dated}::varchar, '-', ''), '0')"
            start = "0" if first == date.min else f"{first:%Y%m%d}"
            rows = rows.filter(f"{day} >= '{start}' and {day} < '{end:%Y%m%d}'")
            if first == date.min or len(rows):
                rows.write_parquet(str(folder / path.name))
    return folder


def last_two_days(data: Path) -> list[date]:
    prices = next(path for path in (data / "prices.parquet", data / "daily.parquet") if path.exists())
    days = (
        "select distinct replace(trade_date::varchar, '-', '') from read_parquet(?) order by all desc limit 2"
    )
    return sorted(date.fromisoformat(day) for (day,) in duckdb.execute(days, [str(prices)]).fetchall())


def from_nothing(label: str, data: Path, database: Path, *selectors: str, setting: str = "") -> float:
    """The small build before it has the same recipe, so that no time includes compiling the project."""
    selection = ("--select", *selectors) if selectors else ()
    layout = "tushare" if (data / "daily.parquet").exists() else "standard"
    small = database.with_name(f"small-{layout}")
    if not small.exists():
        measure.write_market(small, 40, 300, layout)
    for source in (small, data):
        database.unlink(missing_ok=True)
        measure.forget_inputs(database)
        run = measure.build(source, database, *selection, *(("--set", setting) if setting else ()))
    print(f"{label:<36}{run}", flush=True)
    return run.seconds


def additions(folder: Path, args: argparse.Namespace) -> list[str]:
    data, database = measure.write_market(folder / "data", args.stocks, args.days), folder / "bench.duckdb"
    cne5 = from_nothing("+exposures", data, database, "+exposures")
    alphas = from_nothing("  and alphas, evaluated", data, database, "+exposures", *ALPHAS)
    regression = from_nothing("+factor_returns", data, database, "+factor_returns")
    risk = from_nothing("  and risk, one portfolio", data, database, "+factor_returns", *RISK)
    return [
        f"alphas add {alphas / cne5 - 1:.2f} of the CNE5 build",
        f"risk adds {risk / regression - 1:.2f} of the build to factor returns",
    ]


def styles(folder: Path, args: argparse.Namespace) -> list[str]:
    data, database = measure.write_market(folder / "data", args.stocks, args.days), folder / "bench.duckdb"
    ten = from_nothing("+factor_returns", data, database, "+factor_returns")
    measure.print_slowest_models(database, at_least=0.1)
    extended = from_nothing(
        "  with nine more styles", data, database, "+factor_returns", setting="extra_styles=extended"
    )
    measure.print_slowest_models(database, at_least=2)
    return [f"nine more styles take {extended / ten:.2f} times as long"]


def one_more_day(folder: Path, stocks: int, days: int, layout: str) -> tuple[float, float, float]:
    """Seconds for every mart, for a day that comes in new files, and for one that comes in rewritten files."""
    data, database = measure.write_market(folder / "whole", stocks, days, layout), folder / "bench.duckdb"
    day_before, last_day = last_two_days(data)
    growing = write_days(data, folder / "growing", date.min, day_before)
    seconds = [from_nothing(f"every mart, {layout}, {days:,} days", growing, database)]
    measure.print_slowest_models(database, at_least=2)
    write_days(data, growing / str(day_before), day_before, last_day)
    for label, source in (("in new files", growing), ("in rewritten files", data)):
        run = measure.build(source, database)
        seconds.append(run.seconds)
        print(f"{'  one more day, ' + label:<36}{run}", flush=True)
        measure.print_slowest_models(database, at_least=0.3)
    print(f"{'  nothing new':<36}{measure.build(data, database)}")
    for path in (data, growing):
        shutil.rmtree(path)
    return seconds[0], seconds[1], seconds[2]


def updates(folder: Path, args: argparse.Namespace) -> list[str]:
    runs = {
        layout: one_more_day(folder, args.stocks, args.days, layout) for layout in ("standard", "tushare")
    }
    (_, *short), (_, *long) = one_more_day(folder, args.stocks, args.days // 4, "standard"), runs["standard"]
    return [
        *(
            f"one more day, {layout}: {added / full:.2f} of a full build in new files, {rewritten / full:.2f} rewritten"
            for layout, (full, added, rewritten) in runs.items()
        ),
        f"with four times the history: {long[0] / short[0]:.2f} times in new files, {long[1] / short[1]:.2f} rewritten",
    ]


def demo(folder: Path, args: argparse.Namespace) -> list[str]:
    """The middle of three full refreshes each, by turns, after a first build."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=project_directory())
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "release", filter="data")
    times: dict[Path, list[float]] = {folder / "release": [], project_directory(): []}
    for _ in range(4):
        for number, (project, seconds) in enumerate(times.items()):
            command = (
                "-m",
                "factormart",
                "build",
                "--db",
                folder / f"demo-{number}.duckdb",
                "--full-refresh",
            )
            run = measure.python(*command, environment=os.environ | {"PYTHONPATH": str(project / "src")})
            seconds.append(run.seconds)
            print(f"{'the demo, ' + ('now' if number else 'release'):<36}{run}", flush=True)
    release, now = (sorted(seconds[1:])[1] for seconds in times.values())
    return [f"a second build of the demo takes {now / release:.2f} of the release's time"]


def main() -> None:
    parts = {part.__name__: part for part in (additions, styles, updates, demo)}
    parser = measure.size_parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    args = parser.parse_args()
    with measure.scratch_folder() as folder:
        print("\n".join([line for name in args.parts for line in parts[name](folder, args)]))


if __name__ == "__main__":
    main()
