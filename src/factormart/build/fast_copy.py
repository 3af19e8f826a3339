"""Copies a file of several gigabytes while the processor is left to other work."""

import contextlib
import mmap
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

# More in flight is no quicker, and makes dbt's imports queue behind it.
CHUNK_BYTES = 2**22
STREAMS = 2
LARGE_FILE_BYTES = 2**28
# Linux's FICLONE, which Python's fcntl names only from 3.12.
CLONE_REQUEST = 0x40049409


def copy_file(source: Path, target: Path, cancelled: Event) -> None:
    """Once `cancelled` is set, the target may be left incomplete."""
    if sys.platform == "linux" and source.stat().st_size >= LARGE_FILE_BYTES:
        for copy in (_share_blocks, _copy_past_the_page_cache):
            # Not every file system offers these.
            with contextlib.suppress(OSError):
                return copy(source, target, cancelled)
    shutil.copyfile(source, target)


if sys.platform == "linux":
    import fcntl

    def _share_blocks(source: Path, target: Path, cancelled: Event) -> None:
        with source.open("rb") as reader, target.open("wb") as writer:
            fcntl.ioctl(writer, CLONE_REQUEST, reader.fileno())

    def _copy_past_the_page_cache(source: Path, target: Path, cancelled: Event) -> None:
        """An update reads little of the copy, and caching all of it costs more than the update.

        What the cache already holds of the source is taken from there, which leaves the disk to the writes.
        """
        size = source.stat().st_size

        def uncached(path: str, flags: int) -> int:
            return os.open(path, flags | os.O_DIRECT, 0o600)

        def copy_every_nth_chunk(first: int) -> None:
            # Direct writes need memory that is aligned to a page.
            buffer = memoryview(mmap.mmap(-1, CHUNK_BYTES))
            for offset in range(first * CHUNK_BYTES, size, STREAMS * CHUNK_BYTES):
                if cancelled.is_set():
                    return
                chunk = buffer[: min(CHUNK_BYTES, size - offset)]
                _read_without_caching(reader.fileno(), chunk, offset)
                if os.pwrite(writer.fileno(), chunk, offset) != len(chunk):
                    raise OSError("a chunk was cut short")

        with (
            source.open("rb", buffering=0) as reader,
            open(target, "wb", buffering=0, opener=uncached) as writer,
            ThreadPoolExecutor(STREAMS) as pool,
        ):
            os.posix_fadvise(reader.fileno(), 0, 0, os.POSIX_FADV_RANDOM)
            os.posix_fallocate(writer.fileno(), 0, size)
            list(pool.map(copy_every_nth_chunk, range(STREAMS)))

    def _read_without_caching(file: int, chunk: memoryview, offset: int) -> None:
        with contextlib.suppress(OSError):
            if os.preadv(file, [chunk], offset, os.RWF_NOWAIT) == len(chunk):
                return
        if os.preadv(file, [chunk], offset) != len(chunk):
            raise OSError("a chunk was cut short")
        os.posix_fadvise(file, offset, len(chunk), os.POSIX_FADV_DONTNEED)
