"""The speed of plain simulation, beside IT++ and AFF3CT."""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from timed_job import BUILD, run_job, verdict
from workloads import ARRAY, W1, W2, W3, W4, Workload

PEER_CHAIN = (
    "-C LDPC -t 1 -i 50 -e 1000000000 --src-type AZCW --enc-type AZCW --chn-implem FAST "
    "--mdm-implem FAST --dec-simd INTER --ter-freq 0 --no-colors"
)


def output(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True, stderr=subprocess.DEVNULL)


def itpp_speed() -> float:
    with tempfile.NamedTemporaryFile() as alist:
        output(BUILD / "subfloor", "code", "convert", ARRAY, "-o", alist.name)
        return float(
            output(BUILD / "itpp_yardstick", alist.name, 2024 / 2209, 5.6, 1000).split()[0]
        )


def peer_run(aff3ct: Path, load: Workload) -> tuple[float, int, int]:
    """Frames a second without its start-up, then frames and errors."""
    info = json.loads(output(BUILD / "subfloor", "code", "info", load.code, "--json"))
    with tempfile.NamedTemporaryFile(suffix=".alist") as alist:
        output(BUILD / "subfloor", "code", "convert", load.code, "-o", alist.name)
        flags = (
            f"{PEER_CHAIN} {load.peer} -K {info['k']} -N {info['n']} -m {load.ebn0} -M {load.ebn0}"
        )
        seconds = []
        for frames in (1, load.frames // 8):
            start = time.perf_counter()
            table = output(aff3ct, *flags.split(), "--dec-h-path", alist.name, "-n", frames)
            seconds.append(time.perf_counter() - start)
    cells = (
        next(line for line in table.splitlines() if not line.startswith("#"))
        .split("||")[1]
        .split("|")
    )
    return int(cells[0]) / (seconds[1] - seconds[0]), int(cells[0]), int(cells[2])


def fer(errors: int, frames: int) -> str:
    return f"{errors}/{frames:,}"


def stages(load: Workload) -> str:
    if Path(load.code).exists():
        return ""
    spec = {
        "channel": {"ebn0": load.ebn0},
        "decoder": load.decoder,
        "stop": {"frames": load.frames // 4},
    }
    shares = output(
        BUILD / "stage_times", json.dumps({"code": load.code, "simulate": spec}), *load.simd.split()
    ).split()[1:4]
    return "/".join(f"{100 * float(share):.0f}" for share in shares)


def measure(load: Workload, repeats: int, aff3ct: Path | None) -> None:
    runs, units, peers = [], [], []
    for _ in range(repeats):
        runs.append(run_job(f"{load.command()} --threads 1"))
        if load.goal:
            units.append(load.frames / runs[-1].seconds / itpp_speed())
        if aff3ct and load.peer:
            peers.append(peer_run(aff3ct, load))
    speeds = [load.frames / run.seconds for run in runs]
    leads = [speed / peer[0] for speed, peer in zip(speeds, peers)]
    errors = fer(int(runs[0].result["points"][0]["frame_errors"]), load.frames)
    print(
        f"{load.name:<24}{median(speeds):>10,.0f}{max(run.megabytes for run in runs):>4.0f}"
        f"{f'{median(units):.0f} ({load.goal})' if units else '':>12}{stages(load):>9}{errors:>16}"
        + (
            f"{median(peer[0] for peer in peers):>9,.0f}"
            f"{median(leads):>6.1f} ({load.peer_goal}){fer(peers[0][2], peers[0][1]):>14}"
            if peers
            else ""
        )
        + verdict(
            median(units or [0]) >= load.goal and (not leads or median(leads) >= load.peer_goal)
        ),
        flush=True,
    )


def bench_decoders(repeats: int, aff3ct: Path | None, variations: list[Workload]) -> None:
    print(f"One thread, whole command, medians of {repeats} paired runs. Goals are in brackets.")
    print("Stages are the per cent of the time in noise, decoding and classification.")
    print(
        f"{'workload':<24}{'frames/s':>10}{'MB':>4}{'IT++ units':>12}{'stages':>9}{'FER':>16}"
        + (f"{'AFF3CT':>9}{'lead':>10}{'its FER':>14}" if aff3ct else "")
    )
    for load in [W1, W2, W3, W4, *variations]:
        measure(load, repeats, aff3ct)


def bench_recording() -> None:
    print("The full PR chain on Code 14 at 13 dB, one thread; the goal is 10 Mb/s")
    code, bits, frames = "sc:p=23,cut=5/11/18,coupling=8,q=4", 8464, 16_000
    run = run_job(f"simulate {code} --channel pr --snr 13 --frames {frames} --threads 1")
    megabits = frames * bits / run.seconds / 1e6
    print(f"  {megabits:.1f} Mb/s in {run.megabytes:.0f} MB{verdict(megabits >= 10)}")
