"""Subfloor's speed beside the fastest peer for each code, and beside an earlier release."""

import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

import peer
from floors import NAND
from timed_job import BUILD, run_job, verdict
from workloads import W1, Workload, nand_code, standard_workloads

OURS = BUILD / "subfloor"

# Frames or trials in a second of CPU time, and the peak megabytes.
Speed = tuple[float, float]


@dataclass
class Programs:
    aff3ct: Path | None
    xdsopl: Path | None
    srsran: Path | None
    release: Path | None


@dataclass
class Row:
    name: str
    ours: Callable[[], Speed]
    other: str
    theirs: Callable[[], float] | None
    goal: float


def given(program: Path | None, speed: Callable[[Path], float]) -> Callable[[], float] | None:
    return partial(speed, program) if program else None


def frames_in_second(command: str, frames: int, program: Path = OURS) -> Speed:
    """The first quarter pays for the start, and for the small tasks that a job begins with."""
    short, long = (
        run_job(f"{command} --frames {count} --threads 1", program=program)
        for count in (frames // 4, frames)
    )
    return (frames - frames // 4) / (long.cpu_seconds - short.cpu_seconds), long.megabytes


def trials_in_second(command: str, program: Path = OURS) -> Speed:
    run = run_job(f"{command} --threads 1", program=program)
    return run.result["points"][0]["frames_per_second"], run.megabytes


def peer_row(load: Workload, programs: Programs) -> Row:
    def ours() -> Speed:
        return frames_in_second(load.command_without_frames(), 2 * load.frames)

    if load.code.startswith("dvbs2"):
        return Row(load.name, ours, "xdsopl", given(programs.xdsopl, peer.run_xdsopl), 2.5)
    if load.code.startswith("nr"):
        return Row(load.name, ours, "srsRAN", given(programs.srsran, peer.run_srsran), 6)
    flags = f"{load.peer} {peer.at_ebn0(load.ebn0)}"
    theirs = given(
        programs.aff3ct, lambda path: peer.run_peer(path, load.code, flags, load.frames // 4).speed
    )
    return Row(load.name, ours, "AFF3CT", theirs, 8 if load is W1 else 6)


def release_rows(release: Path | None, matrices: Path | None) -> list[Row]:
    def row(name: str, speed: Callable[[Path], Speed], goal: float) -> Row:
        theirs = given(release, lambda path: speed(path)[0])
        return Row(name, lambda: speed(OURS), "release", theirs, goal)

    listed = "--method list --impulses 0 --precision 0.01"
    code6 = "estimate qc:gamma=4,kappa=20,z=46,q=4 --channel nlm --rber 2.5e-3 --reads 3"
    code6 += f" --max-a 6 --trials 3e4 {listed}"
    code16 = "estimate sc:p=29,cut=5/11/18/24,coupling=5,q=8 --ebn0 4.5"
    code16 += f" --max-a 6 --max-b 4 --trials 3e3 {listed}"
    recording = "simulate sc:p=23,cut=5/11/18,coupling=8,q=4 --channel pr --snr 13"
    rows = [
        row("Trials of Code 6", lambda program: trials_in_second(code6, program), 3),
        row("Trials of Code 16", lambda program: trials_in_second(code16, program), 3),
        row("Magnetic recording", lambda program: frames_in_second(recording, 8000, program), 2),
    ]
    if matrices:
        hard = f"simulate {nand_code(matrices)} {NAND} --fixed 3.1 --rber 0.005"
        rows.append(row("NAND, hard reads", lambda path: frames_in_second(hard, 80_000, path), 3))
    return rows


def plugin_row(folder: Path) -> Row:
    plugin, root = folder / "min_sum.so", BUILD.parent
    flags = ["-O2", "-ffp-contract=off", "-shared", "-fPIC", f"-I{root}/library/include"]
    subprocess.run(["cc", *flags, f"{root}/examples/plugin/min_sum.c", "-o", plugin], check=True)
    code, ebn0 = "wifi:n=648,rate=1/2", 3
    return Row(
        "A plug-in",
        lambda: frames_in_second(f"simulate {code} --ebn0 {ebn0} --plugin {plugin}", 160_000),
        "a loop",
        lambda: float(peer.output(BUILD / "plugin_loop", plugin, code, ebn0, 60_000).split()[0]),
        0.85,
    )


def print_row(row: Row, repeats: int) -> None:
    pairs = [(row.ours(), row.theirs() if row.theirs else 0) for _ in range(repeats)]
    megabytes = max(ours[1] for ours, _ in pairs)
    line = f"{row.name:<24}{median(ours[0] for ours, _ in pairs):>11,.0f}{megabytes:>5.0f}"
    line += f"  {row.other:<8}"
    if row.theirs:
        leads = sorted(ours[0] / theirs for ours, theirs in pairs)
        line += f"{median(theirs for _, theirs in pairs):>9,.0f}{median(leads):>7.2f}"
        line += f" ({leads[0]:.2f} to {leads[-1]:.2f}; goal {row.goal})"
        line += verdict(median(leads) >= row.goal and megabytes < 200)
    print(line if row.theirs else f"{line} was not given", flush=True)


def bench_speeds(repeats: int, programs: Programs, matrices: Path | None) -> None:
    info = Path("/proc/cpuinfo").read_text()
    model = next((line for line in info.splitlines() if line.startswith("model name")), ": unknown")
    print(f"{model.split(': ')[1]}, {'with' if 'avx512' in info else 'without'} AVX-512.")
    print(f"One thread, in seconds of CPU time, medians of {repeats} paired runs.")
    print(f"{'work':<24}{'a second':>11}{'MB':>5}  {'beside':<17}{'lead':>7}")
    with tempfile.TemporaryDirectory() as folder:
        rows = [peer_row(load, programs) for load in [W1, *standard_workloads(matrices)]]
        for row in [*rows, *release_rows(programs.release, matrices), plugin_row(Path(folder))]:
            print_row(row, repeats)
