"""How `memory_limit` is shared between DuckDB, Python and a batch."""

from dataclasses import dataclass

from factormart.settings import Settings, memory_bytes

PYTHON_BYTES = 400_000_000
# Sorts, joins and the UDFs' copies together take about this much for each stock-day of a batch.
BYTES_PER_BATCH_ROW = 3000
ROOMY_BYTES = 4_000_000_000


@dataclass(frozen=True)
class Budget:
    limit_bytes: int

    @classmethod
    def of(cls, settings: Settings) -> "Budget":
        return cls(memory_bytes(settings["memory_limit"]))

    @property
    def keeps_freed_memory(self) -> bool:
        """That is quicker, but each allocator then stays at its own peak."""
        return self.limit_bytes >= ROOMY_BYTES

    @property
    def duckdb_limit(self) -> str:
        """DuckDB does not count the lists and arrays that the UDFs work on."""
        share = 0.45 if self.keeps_freed_memory else 0.6
        return f"{int((self.limit_bytes - PYTHON_BYTES) * share) // 10**6}MB"

    @property
    def batch_rows(self) -> int:
        return (self.limit_bytes - PYTHON_BYTES) // BYTES_PER_BATCH_ROW
