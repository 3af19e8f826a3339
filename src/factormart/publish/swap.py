"""Puts a staged set of table folders in the place of the published ones.

Where there are symbolic links, FOLDER/exposures leads to FOLDER/.factormart/current/exposures, and one
rename of the link `current` changes every table at once. Elsewhere, as on Windows, the folders themselves
are renamed one after another, and put back if that fails.
"""

import os
import secrets
import shutil
from pathlib import Path

from factormart.errors import UserError

STORE = ".factormart"


class Swap:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.store = folder / STORE
        self.staged = self.store / f"tables-{secrets.token_hex(4)}"
        self._current = self.store / "current"
        self._next = self.store / "next"
        self._retired = self.store / "retired"

    def is_our_link(self, path: Path) -> bool:
        return path.is_symlink() and path.readlink() == self._link_target(path.name)

    def show(self, published: set[str], changed: set[str]) -> None:
        if all(self.is_our_link(self.folder / name) for name in published) and self._link_next():
            for table in self.staged.iterdir():
                if table.name not in published:
                    # It leads nowhere until `current` moves.
                    (self.folder / table.name).symlink_to(self._link_target(table.name))
            self._next.replace(self._current)
        else:
            self._rename_folders(sorted(changed))

    def tidy(self) -> None:
        """Clears up after a publish, however it ended."""
        for table in self._retired.glob("*"):
            if not os.path.lexists(self.folder / table.name):
                table.rename(self.folder / table.name)
        for path in self.folder.iterdir():
            if self.is_our_link(path) and not path.exists():
                path.unlink()
        self._next.unlink(missing_ok=True)
        in_use = self._current.readlink().name if self._current.is_symlink() else None
        for path in (self._retired, *self.store.glob("tables-*")):
            if path.name != in_use:
                shutil.rmtree(path, ignore_errors=True)

    def _link_target(self, name: str) -> Path:
        return Path(STORE, self._current.name, name)

    def _link_next(self) -> bool:
        # Windows has links for some users, but cannot replace a link to a folder in one step.
        if os.name == "nt" or (self._current.exists() and not self._current.is_symlink()):
            return False
        try:
            self._next.symlink_to(self.staged.name)
        except OSError:
            return False
        return True

    def _rename_folders(self, names: list[str]) -> None:
        self._retired.mkdir(exist_ok=True)
        moves = [(self.folder / name, self._retired / name) for name in names]
        # All out before any in: a reader may miss a table, but does not find an old one beside a new one.
        moves += [(self.staged / name, self.folder / name) for name in names]
        done = []
        try:
            for source, target in moves:
                if os.path.lexists(source):
                    source.rename(target)
                    done.append((source, target))
        except BaseException as error:
            for source, target in reversed(done):
                target.rename(source)
            if isinstance(error, PermissionError):
                raise UserError(
                    f"Could not replace {error.filename}, and the old data stands. Windows does not allow it "
                    "while a program has one of its files open: close that, and publish again."
                ) from None
            raise
        # From here on there is nothing to put back, not even a table that is no longer published.
        self._retired.rename(self.staged.with_name(f"{self.staged.name}-retired"))
