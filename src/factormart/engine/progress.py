"""Progress on standard error: lasting lines, and on a terminal one line that is rewritten."""

import shutil
import sys
from pathlib import Path
from threading import Lock

from factormart.engine.refresh.materializations import BUILT

SLOW_SECONDS = 5


class Progress:
    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._width = 0

    def line(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def status(self, text: str) -> None:
        if self._is_terminal:
            self.clear()
            # Half the width, as Chinese characters take two columns.
            text = text if text.isascii() else text[: shutil.get_terminal_size().columns // 2 - 1]
            text = text[: shutil.get_terminal_size().columns - 1]
            print(text, end="", file=sys.stderr, flush=True)
            self._width = len(text) * (1 if text.isascii() else 2)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0


class Reporter:
    """Shows the running model, leaves a line for each mart, and logs every step's outcome and time."""

    def __init__(self, progress: Progress | None, log: Path) -> None:
        self._progress, self._log, self._lock = progress, log, Lock()
        self.has_changes = False
        self.names: set[str] = set()
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_bytes(b"")

    def note(self, text: str) -> None:
        with self._log.open("a", encoding="utf-8") as log:
            print(text, file=log)

    def started(self, name: str, number: int, total: int) -> None:
        if self._progress:
            with self._lock:
                self._progress.status(f"[{number:>3}/{total}] {name}")

    def finished(
        self, name: str, number: int, total: int, outcome: str, seconds: float, is_mart: bool
    ) -> None:
        is_recomputed = outcome == BUILT or outcome.startswith("FROM")
        with self._lock:
            self.note(f"{seconds:7.2f} s  {name}  {outcome}")
            self.has_changes |= is_recomputed
            self.names.add(name)
            if self._progress and is_recomputed and (is_mart or seconds > SLOW_SECONDS):
                since = "" if outcome == BUILT or outcome.startswith("FROM 1000") else f" {outcome.lower()}"
                self._progress.line(f"[{number:>3}/{total}] {name}{since} ({seconds:.1f} s)")
