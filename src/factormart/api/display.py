"""How a result shows itself in a terminal and in a notebook."""

import html
from typing import TypeAlias

import pandas as pd

Part: TypeAlias = pd.Series | pd.DataFrame
MOST_ROWS = 16


class Displayed:
    """A subclass gives titled tables, and has `notes`."""

    notes: list[str]

    def _parts(self) -> dict[str, Part]:
        raise NotImplementedError

    def _tables(self) -> list[tuple[str, pd.DataFrame]]:
        return [(title, pd.DataFrame(part).head(MOST_ROWS)) for title, part in self._parts().items()]

    def __repr__(self) -> str:
        tables = [f"{title}\n{table.to_string(float_format=_number)}" for title, table in self._tables()]
        return "\n\n".join([*tables, *self.notes])

    def _repr_html_(self) -> str:
        tables = [
            f"<h4>{html.escape(title)}</h4>{table.to_html(float_format=_number)}"
            for title, table in self._tables()
        ]
        return "".join(tables + [f"<p>{html.escape(note)}</p>" for note in self.notes])


def largest(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return table.sort_values(column, key=abs, ascending=False)


def _number(value: float) -> str:
    return f"{value:z.4f}"
