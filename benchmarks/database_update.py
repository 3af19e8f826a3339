"""One more day from PostgreSQL, beside the same day from Parquet files.

It starts a server of its own on loopback, so the server's work shares the cores. The tables have no index.
"""

import statistics
import sys
from pathlib import Path

import duckdb
import psycopg

from benchmarks import measure
from benchmarks.stages import DATE_COLUMNS

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.servers import postgres_server


def add_days(market: Path, folder: Path, server: psycopg.Connection, after: str | None, until: str) -> None:
    """Bring the files and the tables, which hold the market through `after`, up to `until`."""
    scratch = folder.with_suffix(".csv")
    with duckdb.connect() as connection:
        for path in market.glob("*.parquet"):
            rows = connection.read_parquet(str(path))
            day = next(f"coalesce({name}, '-infinity')" for name in DATE_COLUMNS if name in rows.columns)
            rows = rows.filter(f"{day} <= '{until}'")
            rows.write_parquet(str(folder / path.name))
            if after:
                rows = rows.filter(f"{day} > '{after}'")
            else:
                types = (str(kind).replace("DOUBLE", "float8") for kind in rows.types)
                columns = ", ".join(f"{name} {kind}" for name, kind in zip(rows.columns, types, strict=True))
                server.execute(f"create table {path.stem} ({columns})")
            rows.write_csv(str(scratch), header=False)
            with (
                server.cursor().copy(f"copy {path.stem} from stdin (format csv)") as copy,
                scratch.open("rb") as file,
            ):
                while block := file.read(2**20):
                    copy.write(block)
    scratch.unlink()
    server.execute("vacuum analyze")


def main() -> None:
    parser = measure.size_parser(__doc__)
    parser.add_argument("--updates", type=int, default=3, help="days to add; the ratio is of their medians")
    args = parser.parse_args()
    with measure.scratch_folder() as folder, postgres_server() as server:
        market, files = measure.write_market(folder / "market", args.stocks, args.days), folder / "files"
        files.mkdir()
        days = duckdb.read_parquet(str(market / "prices.parquet")).select("trade_date").distinct().fetchall()
        last_days = sorted(str(day) for (day,) in days)[-args.updates - 1 :]
        sources = {"Parquet": files, "PostgreSQL": server.url}
        seconds: dict[str, list[float]] = {name: [] for name in sources}
        with psycopg.connect(server.url.replace("+psycopg", ""), autocommit=True) as connection:
            for before, day in zip([None, *last_days], last_days, strict=False):
                add_days(market, files, connection, before, day)
                for name, source in sources.items():
                    run = measure.build(source, folder / f"{name}.duckdb")
                    print(f"{'one more day' if before else 'first build':<14}{name:<12}{run}", flush=True)
                    seconds[name] += [run.seconds] if before else []
    ratio = statistics.median(seconds["PostgreSQL"]) / statistics.median(seconds["Parquet"])
    print(f"one more day from PostgreSQL takes {ratio:.2f} times as long as from Parquet")


if __name__ == "__main__":
    main()
