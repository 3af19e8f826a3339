"""Keeps dbt's parse of the project in the user's cache, so that only the first build ever pays for it."""

import contextlib
import hashlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from platformdirs import user_cache_path

KEPT_PARSES = 100


@contextlib.contextmanager
def cached_parse(target: Path, key: str) -> Iterator[None]:
    """dbt checks a saved parse against the project's files itself, so a stale one only costs time."""
    folder = user_cache_path("factormart") / "parses"
    cached = folder / hashlib.sha256(key.encode()).hexdigest()[:24]
    parse = target / "partial_parse.msgpack"
    with contextlib.suppress(OSError):
        target.mkdir(exist_ok=True)
        # dbt would accept the parse of an install that has since moved, and look for the seeds there.
        parse.unlink(missing_ok=True)
        shutil.copyfile(cached, parse)
    yield
    # A home folder that cannot be written is no reason to fail.
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        Path(shutil.copyfile(parse, cached.with_suffix(f".{os.getpid()}"))).replace(cached)
        for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-KEPT_PARSES]:
            old.unlink()
