"""Every layout that can be read. Each is a module with a tuple TABLES, and a schema of `factormart_raw`."""

from importlib import import_module
from importlib.util import find_spec

from factormart.ingest.schema import Table

LAYOUTS: dict[str, tuple[Table, ...]] = {
    name: import_module(f"{__name__}.{name}").TABLES
    for name in ("standard", "wind", "tushare", "stock_files")
    if find_spec(f"{__name__}.{name}")
}
