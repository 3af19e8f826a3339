"""Reads the input for a build, whether `factormart build` or plain dbt started it."""

from collections.abc import Callable
from pathlib import Path

from factormart import demo
from factormart.engine.memory import Budget
from factormart.engine.plan import answer_of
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
        data = str(_demo_market(work))
    memory_limit = Budget.of(settings).duckdb_limit
    return read_inputs(data, work / "inputs", settings["source_layout"], memory_limit, progress, on_change)


def _demo_market(work: Path) -> Path:
    """Written again only when the code that makes it, or a file of it, has changed."""
    folder, written = work / "demo-market", work / "demo-market.txt"
    code = [path.read_bytes() for path in sorted(Path(demo.__file__).parent.glob("*.py"))]

    def state() -> str:
        return answer_of([code, sorted((path.name, path.stat().st_mtime_ns) for path in folder.glob("*"))])

    if not written.exists() or written.read_text(encoding="utf-8") != state():
        demo.write_market(folder)
        written.write_text(state(), encoding="utf-8")
    return folder
