"""Runs the subfloor command."""

import datetime
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from .messages import Messages

BAD_INPUT = 2
COLUMN_LISTS = frozenset(["puncture", "shorten", "information", "keep"])
# Linux takes 128 KiB in one argument.
LONGEST_ARGUMENT = 100_000


def value_text(value: object, separators: str = ",/") -> str:
    """A value as its flag takes it. A list of lists is a matrix, row by row."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Iterable):
        return separators[0].join(value_text(item, separators[1:] or "/") for item in value)
    if isinstance(value, float):
        # Rounding drops the noise that a range of floats picks up, which would change the point.
        return f"{value:.15g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def columns_text(columns: Iterable[object]) -> str:
    """With each run of neighbours as a range."""
    runs: list[list[str]] = []
    for column in map(value_text, columns):
        if runs and runs[-1][-1].isdigit() and column == str(int(runs[-1][-1]) + 1):
            runs[-1][1:] = [column]
        else:
            runs.append([column])
    return ",".join("-".join(run) for run in runs)


def flag_words(flags: Mapping[str, object], folder: Path) -> list[str]:
    """A list that is too long for the command line goes into a file in `folder`."""
    words = []
    for name, value in flags.items():
        if name in COLUMN_LISTS and isinstance(value, Iterable) and not isinstance(value, str):
            value = columns_text(value) or None
        if value is None:
            continue
        if name == "decoder_file" and isinstance(value, (list, tuple)):
            words += [f"--decoder-file={value_text(path)}" for path in value]
            continue
        # As a float, the format 4.0 would lose its fraction bits.
        text = str(value) if name == "fixed" else value_text(value)
        if name in COLUMN_LISTS and len(text) > LONGEST_ARGUMENT:
            (folder / name).write_text(text)
            text = f"@{folder / name}"
        flag = "--" + name.replace("_", "-")
        words += [f"{flag}={text}"] if text else [flag, ""]
    return words


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Lets the command put its job aside. Ctrl-C has usually reached it already."""
    try:
        process.wait(timeout=1)
    except subprocess.TimeoutExpired:
        process.send_signal(signal.SIGINT)


def call(
    words: Sequence[str],
    arguments: Sequence[str],
    flags: Mapping[str, object],
    scratch: Path | None = None,
) -> str:
    """Returns what the command prints. Its notes on the files in `scratch` are not shown."""
    program = shutil.which("subfloor")
    if program is None:
        raise FileNotFoundError("the subfloor command is not on the PATH")
    guarded = [f"./{word}" if word.startswith("-") else word for word in arguments]
    messages = Messages(scratch)
    with tempfile.TemporaryFile() as output, tempfile.TemporaryDirectory() as lists:
        with subprocess.Popen(
            [program, *words, *guarded, *flag_words(flags, Path(lists))],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            env={**os.environ, **messages.environment},
        ) as process:
            assert process.stderr is not None
            try:
                messages.follow(process.stderr)
            except BaseException:
                stop(process)
                messages.follow(process.stderr)
                raise
        if process.returncode == BAD_INPUT:
            raise ValueError(messages.error)
        if process.returncode != 0:
            raise RuntimeError(messages.error or f"subfloor ended with status {process.returncode}")
        output.seek(0)
        return output.read().decode()
