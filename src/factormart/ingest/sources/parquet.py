"""Parquet files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from factormart.errors import UserError
from factormart.ingest import limits
from factormart.ingest.sources.base import BATCH_ROWS, Batch, Source, numbered

_BATCH_CELLS = 8_000_000


@dataclass(eq=False, kw_only=True)
class ParquetFile(Source):
    path: Path

    def __post_init__(self) -> None:
        with self._opened() as file:
            self.header = tuple(file.schema_arrow.names)
        limits.check_columns(self.label, len(self.header))

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        names = [self.header[position] for position in positions]
        with self._opened() as file:
            batches = file.iter_batches(
                min(BATCH_ROWS, _BATCH_CELLS // len(names)), columns=names, use_threads=False
            )
            yield from numbered(([batch[name] for name in names] for batch in batches), positions)

    @contextmanager
    def _opened(self) -> Iterator[pq.ParquetFile]:
        try:
            with self.path.open("rb") as stream, pq.ParquetFile(stream, pre_buffer=False) as file:
                yield file
        except (pa.ArrowException, OSError) as error:
            raise UserError(
                f"{self.label} is cut short, damaged or not Parquet. Copy or export it again. ({error})"
            ) from None
