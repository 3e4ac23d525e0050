"""The speed of plain simulation, beside IT++."""

import statistics
import subprocess
import tempfile
from dataclasses import dataclass

from timed_job import BUILD, run_job, verdict

ARRAY = "array:p=47,gamma=4"


@dataclass
class Workload:
    name: str
    arguments: str
    frames: int
    goal: int  # In IT++ units.


WORKLOADS = [
    Workload(
        "W1 layered fixed-point min-sum",
        f"{ARRAY} --ebn0 5.6 --decoder min-sum --schedule layered --fixed 4.2 --offset 0.5",
        4_000_000,
        330,
    ),
    Workload("W2 flooding float sum-product", f"{ARRAY} --ebn0 5.6", 400_000, 50),
    Workload("W3 flooding soft-xor", f"{ARRAY} --ebn0 5.6 --decoder soft-xor", 1_500_000, 200),
    Workload("W4 GF(4) FFT-QSPA", "scb:p=37,rows=0-2,columns=0-26,q=4 --ebn0 5.0", 300_000, 35),
]


def itpp_speed() -> float:
    with tempfile.TemporaryDirectory() as folder:
        alist = f"{folder}/array.alist"
        subprocess.check_call([str(BUILD / "subfloor"), "code", "convert", ARRAY, "-o", alist])
        command = [str(BUILD / "itpp_yardstick"), alist, str(2024 / 2209), "5.6", "2500"]
        return float(subprocess.check_output(command, text=True).split()[0])


def bench_decoders(repeats: int) -> None:
    print(f"One thread, whole command, medians of {repeats} runs each paired with one of IT++")
    print(f"{'workload':<32}{'frames/s':>10}{'IT++ f/s':>10}{'units':>7}{'goal':>6}{'MB':>5}")
    for load in WORKLOADS:
        units, speeds, megabytes = [], [], 0.0
        for _ in range(repeats):
            units.append(itpp_speed())
            run = run_job(f"simulate {load.arguments} --frames {load.frames} --threads 1")
            speeds.append(load.frames / run.seconds)
            megabytes = max(megabytes, run.megabytes)
        ratio = statistics.median(speed / unit for speed, unit in zip(speeds, units))
        print(
            f"{load.name:<32}{statistics.median(speeds):>10,.0f}{statistics.median(units):>10,.0f}"
            f"{ratio:>7.0f}{load.goal:>6}{megabytes:>5.0f}{verdict(ratio >= load.goal)}"
        )


def bench_recording() -> None:
    print("The full PR chain on Code 14 at 13 dB, one thread; the goal is 10 Mb/s")
    code, bits, frames = "sc:p=23,cut=5/11/18,coupling=8,q=4", 8464, 16_000
    run = run_job(f"simulate {code} --channel pr --snr 13 --frames {frames} --threads 1")
    megabits = frames * bits / run.seconds / 1e6
    print(f"  {megabits:.1f} Mb/s in {run.megabytes:.0f} MB{verdict(megabits >= 10)}")
