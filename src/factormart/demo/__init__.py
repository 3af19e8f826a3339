"""A seeded synthetic market in the standard layout, with a planted factor structure."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from factormart.demo.market import generate_market
    from factormart.demo.writing import write_market

__all__ = ["DEFAULT_DAYS", "DEFAULT_STOCKS", "generate_market", "write_market"]

DEFAULT_STOCKS = 300
DEFAULT_DAYS = 1640

_HOMES = {"generate_market": "market", "write_market": "writing"}


def __getattr__(name: str) -> Any:
    # Every command imports this package for its flags; only this one needs numpy and pyarrow.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
