"""A table with a column for each signal, as rows of a name and a value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from factormart.ingest.sources.base import Batch, Source


@dataclass(eq=False, kw_only=True)
class Stacked(Source):
    """The header of `wide` and two columns more: each stacked column's name, and its value."""

    wide: Source
    stacked: Sequence[int]

    @property
    def usual_decimal_mark(self) -> str | None:
        return self.wide.usual_decimal_mark

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        name = len(self.wide.header)
        kept = [position for position in positions if position < name]
        for batch in self.wide.batches([*kept, *self.stacked]):
            self.encoding = self.wide.encoding
            for position in self.stacked:
                title = self.wide.header[position]
                columns = {at: batch.columns[at] for at in kept}
                columns |= {name: pa.repeat(title, len(batch.lines)), name + 1: batch.columns[position]}
                yield Batch(columns, batch.lines, {name + 1: title})
