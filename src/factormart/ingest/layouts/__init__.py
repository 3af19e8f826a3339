"""Every built-in layout. Those with a SQL connector are modules, and the others are mappings."""

from pathlib import Path

from factormart.ingest.layouts import standard, tushare, wind
from factormart.ingest.schema import Table

LAYOUTS: dict[str, tuple[Table, ...]] = {
    "standard": standard.TABLES,
    "wind": wind.TABLES,
    "tushare": tushare.TABLES,
}
MAPPING_FILES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yml"))}
