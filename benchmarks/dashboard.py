"""How long each chart of the dashboard takes to answer, beside a chart that reads one row."""

import argparse
import statistics
import sys
import time
from pathlib import Path

from benchmarks.browser import Visit, visiting
from factormart.dashboard import targets
from factormart.dashboard.bundle import CHARTS
from factormart.dashboard.charts import TABS, Chart
from factormart.dashboard.server import serving

REPEATS = 5


def answer_times(visit: Visit, chart: Chart) -> list[float]:
    """Sends the browser's own request again. Superset caches nothing, and opens the database anew each time."""
    request, times = visit.answer(chart).request, []
    for _ in range(REPEATS):
        started = time.perf_counter()
        answer = visit.page.request.fetch(request)
        times.append(time.perf_counter() - started)
        if not answer.ok or answer.json()["result"][0]["is_cached"]:
            raise RuntimeError(f"{chart.title}: {answer.text()[:300]}")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", required=True, help="a warehouse, or the URL that it was published to")
    parser.add_argument("--schema")
    parser.add_argument("--home", type=Path, default=Path(sys.prefix, "superset"))
    args = parser.parse_args()
    with (
        serving(targets.checked(args.db, args.schema), args.home.absolute(), 0) as server,
        visiting(server) as visit,
    ):
        for tab in TABS:
            visit.open(tab)
        times = {chart.title: answer_times(visit, chart) for chart in CHARTS}
    one_row = statistics.median(times[CHARTS[0].title])
    print(f"{'Chart':<46}{'median':>8}{'slowest':>9}{'ratio':>7}")
    for title, seconds in times.items():
        median = statistics.median(seconds)
        print(f"{title:<46}{median:>7.2f}s{max(seconds):>8.2f}s{median / one_row:>7.1f}")


if __name__ == "__main__":
    main()
