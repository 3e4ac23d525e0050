"""Passes on the command's notes and progress, and keeps its error."""

import os
import sys
from pathlib import Path
from typing import IO

# The command starts each new form of its progress line with this.
ERASE = b"\r\x1b[K"
ERROR = "subfloor: "


class Messages:
    def __init__(self, scratch: Path | None) -> None:
        watched = "ipykernel" in sys.modules or sys.stderr.isatty()
        self.environment = {"SUBFLOOR_PROGRESS": "1"} if watched else {}
        self.error = ""
        self._prefix = f"{scratch}{os.sep}" if scratch else None
        self._unfinished = b""
        self._width = 0

    def follow(self, stream: IO[bytes]) -> None:
        """Reads until the command ends."""
        while chunk := os.read(stream.fileno(), 1 << 16):
            *lines, self._unfinished = (self._unfinished + chunk).split(b"\n")
            for line in lines:
                self._note(line.split(ERASE)[-1].decode(errors="replace"))
            if ERASE in self._unfinished:
                text = self._unfinished.split(ERASE)[-1]
                self._unfinished = ERASE + text
                self._progress(text.decode(errors="replace"))
        self._progress("")

    def _progress(self, text: str) -> None:
        # A notebook knows the carriage return, but not the code that erases a line.
        if text or self._width:
            sys.stderr.write("\r" + text.ljust(self._width) + ("" if text else "\r"))
            sys.stderr.flush()
        self._width = len(text)

    def _note(self, line: str) -> None:
        if self._prefix and self._prefix in line:
            line = line.replace(self._prefix, "")
            if line.startswith("Wrote ") or ": read as " in line and not line.startswith(ERROR):
                return
        if line.startswith(ERROR):
            self.error = line.removeprefix(ERROR)
            return
        self._progress("")
        print(line, file=sys.stderr, flush=True)
