"""Runs one job and measures it."""

import json
import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[2] / "build"


@dataclass
class Run:
    result: Any
    seconds: float
    megabytes: float
    cpu_seconds: float


def run_job(
    arguments: str, where: list[str] | None = None, program: Path = BUILD / "subfloor"
) -> Run:
    """Times a whole command, from an empty store or with the flags `where`."""
    with tempfile.TemporaryDirectory() as store, tempfile.TemporaryFile() as output:
        command = [
            str(program),
            *shlex.split(arguments),
            *(["--store", store] if where is None else where),
            "--json",
        ]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}")
        output.seek(0)
        return Run(
            json.load(output), seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime
        )


def run_jobs(commands: Iterable[str]) -> Iterator[Run]:
    """Runs each on one thread, as many at once as there are cores."""
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        yield from pool.map(lambda command: run_job(f"{command} --threads 1"), commands)


def rate(point: Any) -> str:
    text = f"{point['fer']:.2e} ({point['fer_low']:.1e} to {point['fer_high']:.1e})"
    return text + (", a lower bound" if point["lower_bound"] else "")


def verdict(met: bool) -> str:
    return "" if met else "  MISSED"
