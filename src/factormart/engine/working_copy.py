"""A build works on a copy of the warehouse, which replaces it in one rename.

Readers therefore never block a build or see half of one, and a failure changes nothing. Windows refuses the
rename while a program has the file open. The finished file then waits, and later builds start from it.
"""

import contextlib
import json
import os
import shutil
from pathlib import Path

from factormart.errors import UserError
from factormart.paths import WORKING_COPY_NAME, work_directory

FINISHED_NAME = "finished.duckdb"


class WorkingCopy:
    def __init__(self, database: Path) -> None:
        self.database = database
        work = work_directory(database)
        self.folder = work / "next"
        self.path = self.folder / WORKING_COPY_NAME
        self.finished = work / FINISHED_NAME
        self._state_replaced = work / "finished.json"
        self._displaced_log = work / "displaced.wal"
        if self._displaced_log.exists():
            self._settle_log()
        self._first_state = self._state()

    @staticmethod
    def is_waiting(database: Path) -> bool:
        return (work_directory(database) / FINISHED_NAME).exists()

    @property
    def source(self) -> Path:
        """The newest good warehouse."""
        return self.finished if self.finished.exists() else self.database

    def create(self) -> None:
        self.discard()
        self.folder.mkdir(parents=True)
        for source, target in ((self.source, self.path), (_log_of(self.source), _log_of(self.path))):
            if source.exists() and source.stat().st_size:
                try:
                    shutil.copyfile(source, target)
                except OSError as error:
                    raise UserError(
                        f"Could not make a working copy of {source}: {error.strerror}. It is unchanged.\n"
                        "A build needs as much free disk as the database takes, and on Windows no program "
                        "may hold the file open for writing."
                    ) from None

    def check_unchanged(self) -> None:
        if self._state() != self._first_state:
            raise UserError(
                f"Another program wrote to {self.database} during the build. Its changes are kept and "
                "this build is not: run it again."
            )

    def finish(self) -> None:
        # DuckDB keeps its write-ahead log when it could not write everything into the file.
        if _log_of(self.path).exists():
            raise UserError(f"Could not finish writing {self.path}. Is the disk full?")
        with self.path.open("r+b") as file:
            os.fsync(file.fileno())
        self.check_unchanged()
        if self.database.exists():
            shutil.copymode(self.database, self.path)
        self._state_replaced.write_text(self._first_state, encoding="utf-8")
        _log_of(self.finished).unlink(missing_ok=True)
        self.path.replace(self.finished)

    def put_in_place(self) -> bool:
        """Whether no finished file is left waiting. One that would undo a later change is dropped."""
        if not self.finished.exists():
            return True
        if _text_of(self._state_replaced) != self._state() or _log_of(self.finished).exists():
            self.finished.unlink()
            return True
        try:
            # The new file already holds what the old log does, and DuckDB would replay it there.
            if _log_of(self.database).exists():
                _log_of(self.database).replace(self._displaced_log)
            self.finished.replace(self.database)
        except PermissionError:
            return False
        finally:
            if self._displaced_log.exists():
                self._settle_log()
        self._first_state = self._state()
        return True

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _settle_log(self) -> None:
        if self.finished.exists():
            self._displaced_log.replace(_log_of(self.database))
        else:
            self._displaced_log.unlink()

    def _state(self) -> str:
        stats = [path.stat() if path.exists() else None for path in (self.database, _log_of(self.database))]
        return json.dumps([stat and (stat.st_ino, stat.st_size, stat.st_mtime_ns) for stat in stats])


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")


def _text_of(path: Path) -> str | None:
    with contextlib.suppress(OSError):
        return path.read_text(encoding="utf-8")
    return None
