"""The layouts that the demo market can be written in."""

from collections.abc import Callable, Iterator
from functools import partial

from factormart.demo import tushare, wind
from factormart.demo.dates import Calendar
from factormart.demo.tables import Tables
from factormart.demo.vendor_sql import translate

# A layout turns parts of the standard tables into parts of its own, named as their files are.
# The parts come as `Simulation.parts` gives them: one for each block of stocks, with all that is known
# of those stocks, then one with risk_free, index_prices, index_weights and holdings.
# Parts of one table are appended to one file, so they must share a schema. The writer empties each part.
Layout = Callable[[Iterator[Tables], Calendar], Iterator[Tables]]


def standard(parts: Iterator[Tables], calendar: Calendar) -> Iterator[Tables]:
    return parts


LAYOUTS: dict[str, Layout] = {
    "standard": standard,
    "wind": partial(translate, queries=wind.QUERIES),
    "tushare": partial(translate, queries=tushare.QUERIES),
}
