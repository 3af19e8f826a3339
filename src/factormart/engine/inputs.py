"""Reads the input for a build, whether `factormart build` or plain dbt started it."""

from collections.abc import Callable
from pathlib import Path

from factormart.engine.memory import Budget
from factormart.ingest import Landing, read_inputs
from factormart.settings import Settings


def land(
    data: str | None,
    work: Path,
    settings: Settings,
    progress: Callable[[str], None] | None = None,
    on_change: Callable[[], None] | None = None,
) -> Landing:
    """Read and check `data`, or the synthetic demo market when there is none."""
    if not data:
        from factormart.demo import write_market

        data = str(work / "demo-market")
        write_market(Path(data))
    memory_limit = Budget.of(settings).duckdb_limit
    return read_inputs(data, work / "inputs", settings["source_layout"], memory_limit, progress, on_change)
