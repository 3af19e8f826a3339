"""Landed files, kept under a hash of everything that went into them.

An entry is `<key>.json`, with or without a `<key>.parquet`. The JSON is renamed into place last and states
the Parquet file's hash, so what a killed run leaves behind is never trusted.
"""

import json
import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

import xxhash

Facts = dict[str, Any]


def file_digest(path: Path) -> str:
    digest = xxhash.xxh3_128()
    with path.open("rb", buffering=0) as file:
        while chunk := file.read(2**20):
            digest.update(chunk)
    return digest.hexdigest()


def digest_of(value: object) -> str:
    return xxhash.xxh3_128_hexdigest(json.dumps(value, sort_keys=True).encode())


@cache
def _reader_digest() -> str:
    """Part of every key, so that no entry outlives the code that wrote it."""
    files = Path(__file__).parent.rglob("*")
    return digest_of([file_digest(path) for path in sorted(files) if path.suffix in (".py", ".yml")])


class Cache:
    def __init__(self, folder: Path, on_miss: Callable[[], None] | None = None) -> None:
        self.folder = folder
        self._on_miss = on_miss
        self._used: set[str] = set()
        folder.mkdir(parents=True, exist_ok=True)

    def key(self, *inputs: object) -> str:
        return digest_of([_reader_digest(), inputs])

    def parquet(self, key: str) -> Path:
        return self.folder / f"{key}.parquet"

    def scratch(self) -> Path:
        return self.folder / f"{uuid4().hex}.tmp"

    def entry(self, key: str, make: Callable[[Path], Facts]) -> Facts:
        """The entry's facts. For a new entry `make` gives them, and may write Parquet to its path."""
        self._used.add(key)
        record, parquet = self.folder / f"{key}.json", self.parquet(key)
        with suppress(OSError, ValueError, KeyError):
            facts = json.loads(record.read_text(encoding="utf-8"))
            if facts["parquet"] is None or facts["parquet"] == file_digest(parquet):
                return facts
        if self._on_miss:
            self._on_miss()
        scratch = self.scratch()
        try:
            facts = make(scratch)
            facts["parquet"] = file_digest(scratch.replace(parquet)) if scratch.exists() else None
            scratch.write_text(json.dumps(facts), encoding="utf-8")
            scratch.replace(record)
        finally:
            scratch.unlink(missing_ok=True)
        return facts

    def remove_unused(self) -> None:
        for path in self.folder.iterdir():
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            elif path.stem not in self._used:
                # Windows keeps a file that is open elsewhere. The next run tries again.
                with suppress(OSError):
                    path.unlink()
