"""What dbt has worked out about the project is kept in the user's cache, for builds of any database.

A home folder that cannot be written only costs time.
"""

import contextlib
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from platformdirs import user_cache_path

KEPT_FILES = 100


def cache_folder(kind: str) -> Path:
    return user_cache_path("factormart") / kind


def keep(path: Path, content: bytes) -> None:
    """Writes the file whole or not at all, and removes the oldest of its folder."""
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{os.getpid()}.tmp")
        scratch.write_bytes(content)
        scratch.replace(path)
        for old in sorted(path.parent.iterdir(), key=os.path.getmtime)[:-KEPT_FILES]:
            old.unlink()


@contextlib.contextmanager
def cached_parse(target: Path, key: str) -> Iterator[None]:
    """dbt checks a saved parse against the project's files itself, so a stale one only costs time."""
    cached = cache_folder("parses") / hashlib.sha256(key.encode()).hexdigest()[:24]
    parse = target / "partial_parse.msgpack"
    with contextlib.suppress(OSError):
        target.mkdir(exist_ok=True)
        # dbt would accept the parse of an install that has since moved, and look for the seeds there.
        parse.unlink(missing_ok=True)
        parse.write_bytes(cached.read_bytes())
    yield
    with contextlib.suppress(OSError):
        keep(cached, parse.read_bytes())
