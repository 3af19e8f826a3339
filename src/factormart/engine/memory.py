"""How `memory_limit` is shared between DuckDB, Python and a batch."""

from dataclasses import dataclass

from factormart.settings import Settings, memory_bytes

PYTHON_BYTES = 400_000_000
# Sorts, joins and the UDFs' copies together take about this much for each stock-day of a batch.
BYTES_PER_BATCH_ROW = 3000
DUCKDB_SHARE = 0.6


@dataclass(frozen=True)
class Budget:
    limit_bytes: int

    @classmethod
    def of(cls, settings: Settings) -> "Budget":
        return cls(memory_bytes(settings["memory_limit"]))

    @property
    def duckdb_limit(self) -> str:
        """DuckDB does not count the lists and arrays that the UDFs work on."""
        return f"{int((self.limit_bytes - PYTHON_BYTES) * DUCKDB_SHARE) // 10**6}MB"

    @property
    def batch_rows(self) -> int:
        return (self.limit_bytes - PYTHON_BYTES) // BYTES_PER_BATCH_ROW
