"""One build at a time for each database."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from factormart.errors import UserError
from factormart.paths import work_directory

# The process that waits for a reader to close holds the lock for a moment each time it looks.
BRIEF_HOLD_SECONDS = 0.3


def acquire_build_lock(database: Path) -> BaseFileLock:
    """The operating system frees the lock when the process ends, however it ends."""
    work = work_directory(database)
    work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(work / "build.lock", thread_local=False, is_singleton=True)
    try:
        lock.acquire(timeout=BRIEF_HOLD_SECONDS)
    except Timeout:
        raise UserError(f"Another build is already running on {database}. Try again when it ends.") from None
    return lock
