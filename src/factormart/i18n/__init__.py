"""The language of the reports and summaries. zh.po, beside this file, is a gettext catalogue.

Pass `tr` a whole sentence as a literal, with named fields: tr("{stocks:,} stocks", stocks=n).
"""

import argparse
import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import resources

from factormart.errors import UserError

LANGUAGES = ("en", "zh")
LOCALE_VARIABLES = ("FACTORMART_LANG", "LC_ALL", "LC_MESSAGES", "LANG")
WINDOWS_CHINESE, WINDOWS_LANGUAGE_BITS = 0x04, 0x3FF

_chosen: list[str] = []


def tr(message: str, /, **fields: object) -> str:
    """The message in the current language, its fields filled in."""
    text = catalogue(language()).get(message, message)
    return text.format(**fields) if fields else text


def mark(message: str) -> str:
    """Lists a constant for translation. `tr` translates it where it is shown."""
    return message


def meaning(issue: str) -> str:
    """What a kind of finding means. Findings are stored as English sentences, so English needs none."""
    return catalogue(language(), "issue").get(issue, "")


def language() -> str:
    return _chosen[-1] if _chosen else _language_of_locale()


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """None keeps the current language."""
    if code is not None and code not in LANGUAGES:
        raise UserError(f"Unknown language {code!r}. The languages are {', '.join(LANGUAGES)}.")
    _chosen.append(code or language())
    try:
        yield
    finally:
        _chosen.pop()


def add_language_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang", choices=LANGUAGES, help="English or Chinese (default: FACTORMART_LANG, else the locale)"
    )


@cache
def catalogue(code: str, context: str | None = None) -> dict[str, str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with (resources.files(__name__) / f"{code}.po").open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id and entry.string]
    return {str(entry.id): str(entry.string) for entry in entries if entry.context == context}


def _language_of_locale() -> str:
    name = next(filter(None, map(os.environ.get, LOCALE_VARIABLES)), None)
    if name is None and sys.platform == "win32":
        is_chinese = (
            ctypes.windll.kernel32.GetUserDefaultUILanguage() & WINDOWS_LANGUAGE_BITS == WINDOWS_CHINESE
        )
        return "zh" if is_chinese else "en"
    return "zh" if (name or "").lower().startswith("zh") else "en"
