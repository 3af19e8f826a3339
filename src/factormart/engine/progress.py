"""Progress on standard error: lasting lines, and on a terminal one line that is rewritten."""

import shutil
import sys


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
