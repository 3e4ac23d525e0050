"""How the time and memory to read a matrix grow with its size."""

import os
import subprocess
import tempfile
import time

from timed_job import BUILD, run_job, verdict


def convert(source: str, target: str) -> tuple[float, float]:
    """Returns seconds and megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [str(BUILD / "subfloor"), "code", "convert", source, "-o", target],
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"failed to convert {source}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def bench_loading() -> None:
    print("Reading a code of column weight 4, and writing its small table of shifts")
    print(f"{'file':<12}{'100,000 columns':>22}{'1,000,000 columns':>22}{'growth':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("h.alist", "h.alist.gz", "h.mtx", "h.mat", "h.qc"):
            runs = []
            for z in (5000, 50_000):
                convert(f"qc:gamma=4,kappa=20,z={z}", f"{folder}/{name}")
                runs.append(min(convert(f"{folder}/{name}", f"{folder}/out.qc") for _ in range(3)))
            growth = runs[1][0] / runs[0][0]
            cells = "".join(
                f"{seconds:>11.2f} s{megabytes:>6.0f} MB" for seconds, megabytes in runs
            )
            print(f"{name:<12}{cells}{growth:>8.1f}{verdict(growth < 13)}")


def bench_info() -> None:
    run = run_job("code info qc:gamma=4,kappa=20,z=50000", where=[])
    print(
        f"code info on a million columns: {run.seconds:.1f} s in {run.megabytes:.0f} MB; "
        f"the goal is 3 s{verdict(run.seconds <= 3)}"
    )
