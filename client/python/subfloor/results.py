"""The result of a job."""

import io
import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import curves
from .codes import Code, PathName, scratch_folder, unchanged
from .command import call
from .records import Record, parse


class Result(Record):
    """What the command prints with --json. Its methods go back to the store or the server."""

    def __init__(
        self,
        fields: Mapping[str, Any],
        flags: Mapping[str, Any],
        form: Callable[[Code], Any] = unchanged,
    ) -> None:
        super().__init__(fields)
        folders = (name for name in ("store", "credentials") if flags.get(name) is not None)
        self._where: dict[str, Any] = {name: os.path.abspath(flags[name]) for name in folders}
        self._where["server"] = flags.get("server")
        self._form = form
        self._code: Code | None = None

    def __repr__(self) -> str:
        return "\n".join([f"<subfloor.Result of job {self.job_id}>", *curves.lines_of(self)])

    def _call(self, *words: str, **flags: object) -> str:
        return call(words, [self.job_id], {**self._where, **flags})

    def _written(self, name: str, *words: str, **flags: object) -> bytes:
        """What the command writes to an output file of this name."""
        with scratch_folder() as folder:
            call(words, [self.job_id], {**self._where, **flags, "output": folder / name}, folder)
            return (folder / name).read_bytes()

    @property
    def code(self) -> Any:
        """The code that the job made, in the form that it was given one, or else as a Code."""
        if "code_hash" not in self and "ranking" not in self:
            raise AttributeError
        if self._code is None:
            self._code = Code(self._written("code.mtx", "jobs", "show"))
        return self._form(self._code)

    @property
    def rejected_code(self) -> Any:
        """The new code of an optimisation whose verdict is WORSE, in the same form."""
        return self._form(Code(self._written("code.mtx", "jobs", "show", rejected=True)))

    @property
    def state(self) -> str:
        """Where the job stands now: running, paused, done, failed or cancelled."""
        return str(parse(self._call("jobs", "show", json=True)).state).lower()

    def text(self, **flags: object) -> str:
        """The result as the command shows it."""
        return self._call("jobs", "show", **flags)

    def wait(self, **flags: object) -> "Result":
        """Takes the job up again if need be, follows it to its end, and returns its result."""
        text = self._call("jobs", "resume", json=True, **flags)
        if self._where["server"] is not None:
            text = self._call("jobs", "watch", json=True)
        return Result(parse(text), self._where, self._form)

    def pause(self) -> None:
        self._call("jobs", "pause")

    def cancel(self) -> None:
        self._call("jobs", "cancel")

    def save(self, path: PathName, **flags: object) -> None:
        """Writes a report, as .html, .svg, .pdf, .csv, .mat or .tex."""
        self._call("report", output=path, **flags)

    def save_decoder(self, path: PathName) -> None:
        """Writes the decoder of a tuning, as the .yaml file that `decoder_file` takes."""
        self._call("jobs", "show", output=path)

    def failures(self, **flags: object) -> list[Record]:
        """The stored failures, or with keywords those of one class."""
        return list(parse(self._call("failures", json=True, **flags)).failures)

    def replay(self, failure: int = 0, **flags: object) -> Any:
        """The LLRs of a stored failure as the decoder saw them, as a test vector."""
        return np.load(io.BytesIO(self._written("llrs.npy", "replay", failure=failure, **flags)))[0]

    def to_frame(self) -> Any:
        """A pandas.DataFrame with a row for each point."""
        return curves.frame_of(self)

    def plot(self, axes: Any = None, rate: str = "fer", label: str | None = None) -> Any:
        """Draws a rate with its intervals by Matplotlib, and returns the axes."""
        return curves.plot(self, axes, rate, label)
