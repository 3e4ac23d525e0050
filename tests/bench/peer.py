"""Times other simulators and decoders on the same code, channel and decoder."""

import json
import re
import resource
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timed_job import BUILD

CHAIN = (
    "-C LDPC -t 1 -e 1000000000 --src-type AZCW --enc-type AZCW --chn-implem FAST "
    "--dec-simd INTER --ter-freq 0"
)
LAYERED = "--dec-type BP_HORIZONTAL_LAYERED"
FLOATS = "-p 32 -F 8"
OFFSET = "--dec-implem OMS --dec-off 2 --qnt-bits 6 --qnt-dec 2 -i 50"
BYTES = f"-p 8 -F 32 {LAYERED} {OFFSET} --qnt-implem FAST"
SUM_PRODUCT = f"{FLOATS} --dec-type BP_FLOODING --dec-implem SPA"


def at_ebn0(ebn0: float) -> str:
    return f"--mdm-implem FAST -m {ebn0} -M {ebn0}"


@dataclass
class PeerRun:
    speed: float  # In frames a second, without the start-up.
    frames: int
    errors: int


def output(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True, stderr=subprocess.DEVNULL)


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_xdsopl(testbench: Path) -> float:
    """Frames a second of its decoder alone, on DVB-S2's rate 1/2 at 1 dB with 25 iterations."""
    command = [str(testbench), *"1.0 S2 B4 QPSK 640".split()]
    printed = subprocess.check_output(command, text=True, stderr=subprocess.STDOUT)
    (kilobits,) = re.findall(r"(\d+) kilobit per second", printed)
    return 1e3 * float(kilobits) / 32_400


def run_srsran(benchmark: Path) -> float:
    """Frames a second of its decoder alone, on 8,448 bits at rate 1/3 with 16 iterations."""
    kind = "avx512" if "avx512" in Path("/proc/cpuinfo").read_text() else "avx2"
    printed = output(benchmark, "-T", kind, *"-L 384 -I 16 -R 500".split())
    (megabits,) = re.findall(r"BG=1 LS=384 cb_len=25344 [^|]*\| *([\d.]+)", printed)
    return 1e6 * float(megabits) / 8448


def run_peer(aff3ct: Path, code: str, flags: str, frames: int) -> PeerRun:
    """`code` is as Subfloor's commands take it."""
    words = shlex.split(code)
    info = json.loads(output(BUILD / "subfloor", "code", "info", *words, "--json"))
    sizes = ["-K", info["k"], "-N", info["n"] - info["punctured"]]
    # It reads the puncturing only from a table of shifts.
    with tempfile.NamedTemporaryFile(suffix=".qc" if info["punctured"] else ".alist") as matrix:
        output(BUILD / "subfloor", "code", "convert", *words, "-o", matrix.name)
        command = [aff3ct, *f"{CHAIN} {flags}".split(), *sizes, "--dec-h-path", matrix.name]

        def timed(count: int) -> tuple[float, int, int]:
            start = seconds_of_children()
            table = output(*command, "-n", count).splitlines()
            row = next(line for line in table if "||" in line and not line.startswith("#"))
            cells = row.split("||")[1].split("|")
            return seconds_of_children() - start, int(cells[0]), int(cells[2])

        start_up, first_batch, _ = timed(1)
        # The start-up varies, so the run has to be much longer.
        while (run := timed(frames))[0] < start_up + 1:
            frames *= 3
    seconds, done, errors = run
    return PeerRun((done - first_batch) / (seconds - start_up), done, errors)
