"""Every spelling of an A-share code, and the one that is kept: 600000.SH."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_EXCHANGES = {
    spelling: exchange
    for exchange, spellings in {
        "SH": ("SH", "SS", "XSHG", "SHSE", "SSE"),
        "SZ": ("SZ", "XSHE", "SZSE"),
        "BJ": ("BJ", "BJSE", "BSE", "XBSE"),
    }.items()
    for spelling in spellings
}
_EXCHANGE = "|".join(sorted(_EXCHANGES, key=len, reverse=True))
_STATED = rf"(?P<before>{_EXCHANGE})[._: ]?(?P<code>\d{{6}})|(?P<first>\d{{6}})[._ ]?(?P<after>{_EXCHANGE})"
_STATED_CODE = re.compile(_STATED)
_STATED_IN_NAME = re.compile(rf"(?<![A-Z\d])(?:{_STATED})(?![A-Z\d])")
# Korean and Indian stocks and Chinese funds have six digits too.
_ELSEWHERE = r"\.(?:KS|KQ|BO|OF)(?![A-Z])"
_BARE_NUMBER = re.compile(r"(\d+)(?:\.0+)?", re.ASCII)
# In order: Beijing's 920 before Shanghai's B shares.
_PREFIXES = (
    ("BJ", ("43", "83", "87", "920")),
    ("SH", ("60", "688", "689", "900")),
    ("SZ", ("000", "001", "002", "003", "004", "30", "20")),
)
A_SHARE = re.compile(r"\d{6}\.(SH|SZ|BJ)")


class Rules(NamedTuple):
    """What the ids in prices decide for every table. Cash is `$CASH` where a stock is called CASH."""

    bare_is_a_share: bool
    cash_id: str = "CASH"


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).upper()


def _stated(match: re.Match[str]) -> str:
    return f"{match['code'] or match['first']}.{_EXCHANGES[match['before'] or match['after']]}"


def _six_digits(text: str) -> str | None:
    """A spreadsheet drops every leading zero, so 0700 is another market's code and not 000700."""
    number = _BARE_NUMBER.fullmatch(text)
    digits = number[1] if number else ""
    return digits.zfill(6) if len(digits) == 6 or (0 < len(digits) < 6 and digits[0] != "0") else None


def is_bare_number(text: str) -> bool:
    return _BARE_NUMBER.fullmatch(text) is not None


@lru_cache(maxsize=65_536)
def stock_id(text: str, bare_is_a_share: bool = True) -> str:
    """The canonical id. One that is no A-share code stays as given."""
    plain = _plain(text)
    if stated := _STATED_CODE.fullmatch(plain):
        return _stated(stated)
    if bare_is_a_share and (code := _six_digits(plain)):
        for exchange, prefixes in _PREFIXES:
            if code.startswith(prefixes):
                return f"{code}.{exchange}"
    number = _BARE_NUMBER.fullmatch(text)
    return number[1] if number else text


def index_id(text: str, bare_is_a_share: bool = True) -> str:
    """As `stock_id`, but a bare number only gets its zeros back: 000001 is an index in Shanghai alone."""
    return (bare_is_a_share and _six_digits(text)) or stock_id(text, bare_is_a_share=False)


def code_in_name(name: str) -> str | None:
    """The A-share code in a file name such as `sh600000` or `600000_浦发银行`."""
    plain = _plain(name)
    if stated := _STATED_IN_NAME.search(plain):
        return _stated(stated)
    # 202401 is a month, and so is no B share here.
    codes = [
        code for code in re.findall(rf"(?<!\d)\d{{6}}(?!\d|{_ELSEWHERE})", plain) if not code.startswith("20")
    ]
    return next((stock_id(code) for code in codes if stock_id(code) != code), None)


def index_in_name(name: str) -> str | None:
    """The index's code in a file name such as `000300closeweight` or `000905.SH`."""
    found = re.search(r"(?<![A-Z\d])(?!20)[\dH]\d{5}(\.(CSI|CNI|SI|WI))?(?!\d)", _plain(name))
    return code_in_name(name) if _STATED_IN_NAME.search(_plain(name)) else found[0] if found else None


def with_index_exchange(code: str) -> str:
    """A bare code that is known to be a Chinese index's."""
    exchanges = {"000": "SH", "399": "SZ", "899": "BJ", "93": "CSI", "H": "CSI"}
    known = (exchange for prefix, exchange in exchanges.items() if code.startswith(prefix))
    exchange = next(known, None) if re.fullmatch(r"[\dH]\d{5}", code) else None
    return f"{code}.{exchange}" if exchange else code


def ticker_in_name(name: str) -> str | None:
    """The ticker that a file name such as `AAPL`, `BRK-B_daily` or `0700.HK` starts with."""
    found = re.match(
        r"([A-Z]{1,5}([.-][A-Z]{1,2})?|\d{4,6}\.(HK|T|TWO?|KS|KQ|BO)|[A-Z][A-Z\d&-]+\.[A-Z]{1,2})($|[_ ])",
        name,
    )
    return found[1] if found else None
