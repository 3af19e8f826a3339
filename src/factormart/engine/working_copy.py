"""A build works on a copy of the warehouse, which replaces it in one rename.

Readers therefore never block a build or see half of one, and a failure changes nothing.
"""

import contextlib
import os
import shutil
import time
from pathlib import Path

from factormart.errors import UserError

REPLACE_ATTEMPTS = 10


class WorkingCopy:
    def __init__(self, database: Path, folder: Path) -> None:
        self.database = database
        self.folder = folder
        # DuckDB names the catalog after the file, and a user's file name may not be a valid one.
        self.path = folder / "factormart.duckdb"
        self._displaced_log = folder / "displaced.wal"
        self._copied_state: list[tuple[int, ...] | None] = []

    def create(self) -> None:
        self.folder.mkdir(parents=True)
        self._copied_state = self._state()
        for source, target in ((self.database, self.path), (_log_of(self.database), _log_of(self.path))):
            if source.exists() and source.stat().st_size:
                try:
                    shutil.copyfile(source, target)
                except OSError as error:
                    raise UserError(
                        f"Could not make a working copy of {source}: {error.strerror}. It is unchanged.\n"
                        "A build needs as much free disk as the database takes, and on Windows no program "
                        "may hold the file open for writing."
                    ) from None

    def put_in_place(self) -> None:
        # DuckDB keeps its write-ahead log when it could not write everything into the file.
        if _log_of(self.path).exists():
            raise UserError(f"Could not finish writing {self.path}. Is the disk full?")
        with self.path.open("r+b") as file:
            os.fsync(file.fileno())
        if self._state() != self._copied_state:
            raise UserError(
                f"Another program wrote to {self.database} during the build. Its changes are kept and "
                "this build is not: run it again."
            )
        if self.database.exists():
            shutil.copymode(self.database, self.path)
        # The copy already holds what the old log does, and DuckDB would replay it into the new file.
        if _log_of(self.database).exists():
            _log_of(self.database).replace(self._displaced_log)
        self._replace()

    def discard(self) -> None:
        if self._displaced_log.exists() and self.path.exists():
            self._displaced_log.replace(_log_of(self.database))
        shutil.rmtree(self.folder, ignore_errors=True)

    def _replace(self) -> None:
        for _ in range(REPLACE_ATTEMPTS):
            with contextlib.suppress(PermissionError):
                self.path.replace(self.database)
                return
            time.sleep(0.5)
        raise UserError(
            f"Could not replace {self.database}, which is unchanged. Windows does not allow it while a "
            "program has the file open: close it there and build again, or let readers use `factormart publish`."
        )

    def _state(self) -> list[tuple[int, ...] | None]:
        stats = [path.stat() if path.exists() else None for path in (self.database, _log_of(self.database))]
        return [stat and (stat.st_ino, stat.st_size, stat.st_mtime_ns) for stat in stats]


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
