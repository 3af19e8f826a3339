"""The three servers together. Each that answers fills its part of the folder."""

from datetime import date

from factormart.fetch.download import Download
from factormart.fetch.errors import FetchError, Unavailable
from factormart.fetch.free import baostock
from factormart.fetch.free.baostock_api import Baostock
from factormart.fetch.free.eastmoney import get_events
from factormart.fetch.free.eastmoney_api import Eastmoney
from factormart.fetch.free.shenwan import Shenwan
from factormart.fetch.free.statements import get_statements

_SHENWAN, _CSRC = "industries/shenwan", "industries/csrc"


def get_market(prices: Baostock, accounts: Eastmoney, classes: Shenwan, download: Download) -> None:
    days: list[date] = []
    with download.attempt(baostock.PRICES, "there are no prices, and nothing can be built"):
        days = baostock.get_prices(prices, download)
    if days:
        baostock.get_indexes(prices, download, days)

    with download.attempt(_SHENWAN, "the CSRC's industries from baostock stand in", excused=(Unavailable,)):
        download.get_whole(f"{_SHENWAN}/all", classes.industries)
        if not download.folder.has(_SHENWAN):
            raise FetchError("Shenwan's workbook has no rows.")
        download.complete(_SHENWAN, replaces=_CSRC)
    if days and not download.is_complete(_SHENWAN) and not download.folder.shows(_SHENWAN):
        with download.table(_CSRC, "every stock is Unclassified"):
            baostock.get_industries(prices, download, _CSRC, days)

    # Hours may pass from here on, and baostock allows an address one connection.
    prices.close()
    get_events(accounts, download)
    get_statements(accounts, download)
    download.notes.append(
        "The data belongs to baostock, Eastmoney and Shenwan, and their terms of use apply."
    )
    download.finish(prices=baostock.PRICES)
