"""Pages, retries, outer codes and constellations: their estimates, and their speed."""

import math
from pathlib import Path
from typing import Any

from timed_job import rate, run_job, verdict

FIVE_BITS = "--decoder min-sum --schedule layered --fixed 4.1 --offset 0.5 --iterations 20"
FOUR_BITS = "--decoder min-sum --schedule layered --fixed 3.1 --scale 0.75 --iterations 20"
TLC = "--channel flash --device tlc"

SETTINGS = [
    f"wimax:n=576,rate=1/2 {TLC} --page 2 {FOUR_BITS}",
    f"wifi:n=648,rate=5/6 --channel nlm --page 0 --reads 3 {FIVE_BITS}",
    f"array:p=23,gamma=3 {TLC} --page 1 --retry-reads 3,7 {FIVE_BITS}",
    f"qc:gamma=3,kappa=6,z=11,q=4 {TLC} --retry-reads 14 --iterations 20",
    f"wifi:n=648,rate=1/2 --count information --outer-t 8 {FIVE_BITS}",
    f"wimax:n=576,rate=3/4B --channel bsc --outer-t 6 {FOUR_BITS}",
    f"wimax:n=576,rate=1/2 --modulation 16qam {FIVE_BITS}",
    f"nr:k=256,n=576 --count information --modulation 64qam --demapper max-log {FIVE_BITS}",
    f"wifi:n=648,rate=3/4 --modulation 256qam --fading rayleigh {FIVE_BITS}",
    "nr:k=200,n=288,rv=0/2 --count information --modulation qpsk --fading rayleigh"
    f" --llr-scale 0.7 {FIVE_BITS}",
    "qc:gamma=2,kappa=4,z=8,q=16 --modulation 16qam --iterations 20",
    f"wimax:n=576,rate=5/6 --fading rayleigh --outer-t 3 {FIVE_BITS}",
]
AIM = 2e-6
ERRORS = 60


def place_of(setting: str) -> str:
    """A rough crossing on other noise. Plain simulation then has the last word."""
    rough = run_job(f"estimate {setting} --down-to {AIM} --work 20s --seed 1000 --threads 1")
    points: list[Any] = [point for point in rough.result["points"] if point["fer"] > 0]
    first, second = points[-2:]
    along = math.log(AIM / first["fer"]) / math.log(second["fer"] / first["fer"])
    if "ebn0" in first:
        return f"--ebn0 {first['ebn0'] + along * (second['ebn0'] - first['ebn0']):.2f}"
    return f"--rber {first['rber'] * (second['rber'] / first['rber']) ** along:.3g}"


def bench_links(only: list[int] | None) -> None:
    print(f"Estimates beside plain simulation to {ERRORS} errors; the goal is 1.5x, and no bound")
    for number in only or range(len(SETTINGS)):
        flags = f"{SETTINGS[number]} {place_of(SETTINGS[number])} --threads 1"
        plain = run_job(f"simulate {flags} --errors {ERRORS} --frames 1e8 --seed 2000")
        estimate = run_job(f"estimate {flags} --work 1m")
        (truth,), (point,) = plain.result["points"], estimate.result["points"]
        ratio = point["fer"] / (truth["fer"] or truth["fer_high"])
        print(
            f"{number}: {flags}\n  estimate {rate(point)} in {estimate.cpu_seconds:.0f} s,"
            f" simulation {rate(truth)} in {plain.cpu_seconds:.0f} s, ratio {ratio:.2f}"
            f"{verdict(1 / 1.5 <= ratio <= 1.5 and not point['lower_bound'])}",
            flush=True,
        )


def compare_speeds(code: str, usual: str, other: str, frames: float, goal: float) -> None:
    """Each pair of points takes about the same iterations."""
    speeds = []
    for channel in (usual, other):
        command = f"simulate {code} {channel} --frames {frames:.0f} --threads 1"
        run = min((run_job(command) for _ in range(2)), key=lambda of: of.cpu_seconds)
        speeds.append(frames / run.cpu_seconds)
        iterations = run.result["points"][0]["mean_iterations"]
        print(
            f"{code.split()[0]} {channel}: {speeds[-1]:,.0f} frames/s, {iterations:.1f} iterations"
        )
    print(f"  {speeds[1] / speeds[0]:.0%}{verdict(speeds[1] >= goal * speeds[0])}", flush=True)


def bench_link_speeds(matrices: Path | None) -> None:
    print("A page should have 80% of the speed of the BSC, and 64-QAM half that of BPSK")
    if matrices:
        nand = f"{matrices / 'nand_4k_z256.txt'} --circulant 256 {FOUR_BITS}"
        page = f"{TLC} --page 2 --rber 0.005"
        compare_speeds(nand, "--channel bsc --rber 0.005", page, 6e4, 0.8)
    for code, bpsk, qam, frames in (
        ("nr:k=8448,n=16896 --count information", 2, 7.2, 2e4),
        ("wifi:n=1944,rate=5/6", 4.5, 12.5, 6e5),
        ("ethernet", 4.4, 12.6, 6e5),
    ):
        compare_speeds(
            f"{code} {FIVE_BITS}", f"--ebn0 {bpsk}", f"--modulation 64qam --ebn0 {qam}", frames, 0.5
        )
