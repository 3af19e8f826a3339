"""Reads the input for a build, whether `factormart build` or plain dbt started it."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from factormart.engine.memory import Budget
from factormart.ingest import Landing, read_inputs
from factormart.settings import Settings

# `factormart build` reads the input before it starts dbt, and hands over the result in this file.
HANDOVER_VARIABLE = "FACTORMART_LANDED_INPUT"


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


@contextmanager
def handed_over(landing: Landing, work: Path) -> Iterator[None]:
    path = work / "landed-input.json"
    path.write_text(json.dumps(landing.statements), encoding="utf-8")
    os.environ[HANDOVER_VARIABLE] = str(path)
    try:
        yield
    finally:
        del os.environ[HANDOVER_VARIABLE]


def handed_over_statements() -> list[str] | None:
    path = os.environ.get(HANDOVER_VARIABLE)
    return json.loads(Path(path).read_text(encoding="utf-8")) if path else None
