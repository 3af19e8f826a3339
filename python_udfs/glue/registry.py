"""The list of UDFs, and their registration on a DuckDB connection."""

import duckdb
from duckdb.func import FunctionNullHandling, PythonUDFType

from python_udfs.glue import alpha_udfs, analyst_udfs, cne5_udfs, regression_udfs
from python_udfs.glue.arrow_lists import Udf
from python_udfs.glue.style_seeds import read_styles

UDFS: list[Udf] = [
    *alpha_udfs.UDFS,
    *analyst_udfs.UDFS,
    *cne5_udfs.UDFS,
    *regression_udfs.UDFS,
]


def register_udfs(connection: duckdb.DuckDBPyConnection) -> None:
    connection.create_function("read_styles", read_styles, side_effects=True)
    for udf in UDFS:
        connection.create_function(
            udf.name,
            udf.function,
            [duckdb.sqltype(parameter) for parameter in udf.parameters] if udf.parameters else None,
            duckdb.sqltype(udf.returns),
            type=PythonUDFType.ARROW,
            null_handling=FunctionNullHandling.SPECIAL,
            # Stops the optimizer from inlining a call, and so repeating it, wherever its result is used.
            side_effects=True,
        )
