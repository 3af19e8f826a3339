"""Tables with a column for each stock, date or signal, as rows of a label and its values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from factormart.errors import UserError
from factormart.ingest.sources.base import BATCH_ROWS, Batch, Source


@dataclass(eq=False, kw_only=True)
class Stacked(Source):
    """A row for each row and label of `wide` that has a value. Its header is in the order of these fields.

    kept: the positions in `wide` of the columns that are repeated.
    labels: the next column's values.
    stacked: for each further column, the position in `wide` that goes with each label.
    skipped: the rows of `wide` that continue its header.
    """

    wide: Source
    kept: Sequence[int]
    labels: Sequence[str]
    stacked: Sequence[Sequence[int]]
    skipped: int = 0

    @property
    def usual_decimal_mark(self) -> str | None:
        return self.wide.usual_decimal_mark

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        label = len(self.kept)
        kept = {at: self.kept[at] for at in positions if at < label}
        stacked = {at: self.stacked[at - label - 1] for at in positions if at > label}
        stacked = stacked or {label + 1: self.stacked[0]}
        labels, skipped = pa.array(self.labels, pa.string()), self.skipped
        for batch in self.wide.batches(sorted({*kept.values()}.union(*stacked.values()))):
            self.encoding, count = self.wide.encoding, len(batch.lines)
            step = max(1, BATCH_ROWS // max(1, count))
            for start in range(0, len(labels) if count else 0, step):
                chosen = {at: places[start : start + step] for at, places in stacked.items()}
                values = {at: self._joined(batch.columns, places) for at, places in chosen.items()}
                filled = pc.indices_nonzero(
                    reduce(pc.or_, (_is_filled(x) for x in values.values()))
                ).to_numpy()
                filled = filled[filled % count >= skipped]
                column, row = np.divmod(filled, count)
                columns = {at: batch.columns[place].take(row) for at, place in kept.items()}
                columns[label] = labels.take(column + start)
                columns |= {at: cells.take(filled) for at, cells in values.items()}
                titles = dict.fromkeys(values, columns[label])
                yield Batch({at: columns[at] for at in positions}, batch.lines[row], titles)
            skipped = max(0, skipped - count)
        self.findings = self.wide.findings

    def _joined(self, columns: Mapping[int, pa.Array], places: Sequence[int]) -> pa.Array:
        arrays = [columns[place] for place in places]
        kinds = {array.type for array in arrays}
        if len(kinds) == 1:
            return pa.concat_arrays(arrays)
        is_numeric = all(
            pa.types.is_floating(x) or pa.types.is_integer(x) or pa.types.is_null(x) for x in kinds
        )
        try:
            return pa.concat_arrays(
                [x.cast(pa.float64() if is_numeric else pa.string(), safe=False) for x in arrays]
            )
        except pa.ArrowException as error:
            raise UserError(f"{self.label} has columns of types that do not go together: {error}") from None


def _is_filled(cells: pa.Array) -> pa.Array:
    return pc.invert(cells.is_null(nan_is_null=True))


def stack(wide: Source, header: Sequence[str], shape: str, **layout: object) -> Stacked:
    identity = (wide.label, wide.names, wide.folders, wide.digest, wide.size, tuple(header), wide.encoding)
    stacked = Stacked(*identity, titles=wide.titles, place=wide.place, wide=wide, **layout)  # type: ignore[arg-type]
    stacked.unit, stacked.shape, stacked.shares_connection = wide.unit, shape, wide.shares_connection
    return stacked
