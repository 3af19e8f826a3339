"""Puts a finished build in place once the program that holds the database has closed it, as Windows requires.

`python -m factormart.engine.waiting FILE` is the process that a build leaves behind to do so.
"""

import contextlib
import subprocess
import sys
import time
from pathlib import Path

from filelock import FileLock, Timeout

from factormart.engine.lock import acquire_build_lock
from factormart.engine.working_copy import WorkingCopy
from factormart.errors import UserError
from factormart.paths import work_directory

PAUSE_SECONDS = 0.5
SHORT_WAIT_SECONDS = 5
LONG_WAIT_SECONDS = 24 * 3600


def put_in_place(copy: WorkingCopy) -> None:
    """Waits a little, and then leaves the waiting to another process."""
    for _ in range(int(SHORT_WAIT_SECONDS / PAUSE_SECONDS)):
        if copy.put_in_place():
            return
        time.sleep(PAUSE_SECONDS)
    start_waiting(copy.database)
    raise UserError(
        f"{copy.database} still has the old data: Windows cannot replace a file that a program has open.\n"
        f"The finished build is kept in {copy.finished}. It takes the old file's place when that program "
        "closes it, or at the next build, with nothing recomputed."
    )


def start_waiting(database: Path) -> None:
    with contextlib.suppress(OSError):
        subprocess.Popen(
            [sys.executable, "-m", __name__, str(database)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
        )


def wait_for_readers(database: Path) -> None:
    work, deadline = work_directory(database), time.monotonic() + LONG_WAIT_SECONDS
    with contextlib.suppress(Timeout), FileLock(work / "waiting.lock", blocking=False):
        while WorkingCopy.is_waiting(database) and time.monotonic() < deadline:
            time.sleep(2 * PAUSE_SECONDS)
            # A build that is running will see to it.
            with contextlib.suppress(UserError):
                lock = acquire_build_lock(database)
                try:
                    WorkingCopy(database).put_in_place()
                finally:
                    lock.release()


if __name__ == "__main__":
    wait_for_readers(Path(sys.argv[1]))
