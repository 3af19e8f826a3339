"""The open equity factor warehouse. `connect` opens a built one from Python."""

from __future__ import annotations

import os

# Importing typing alone would take longer than all of this file.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from factormart.api.warehouse import Warehouse

__version__ = "0.1.0"


def connect(database: str | os.PathLike[str] | None = None) -> Warehouse:
    """Opens a warehouse for reading: by default FACTORMART_DB, else factormart.duckdb.

    Example::

        with factormart.connect("factormart.duckdb") as mart:
            print(mart.analyze({"600000.SH": 0.6, "000001.SZ": 0.4}, benchmark="000300.SH"))
    """
    from factormart.api.warehouse import Warehouse

    return Warehouse(database)
