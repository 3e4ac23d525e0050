"""The speed of plain simulation, beside IT++ and AFF3CT."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median

from peer import at_ebn0, output, run_peer
from timed_job import BUILD, run_job, verdict
from workloads import ARRAY, W1, W2, W3, W4, Workload


def itpp_speed() -> float:
    with tempfile.NamedTemporaryFile() as alist:
        output(BUILD / "subfloor", "code", "convert", ARRAY, "-o", alist.name)
        return float(
            output(BUILD / "itpp_yardstick", alist.name, 2024 / 2209, 5.6, 1000).split()[0]
        )


def noise_percent(load: Workload) -> str:
    spec = {
        "channel": {"ebn0": load.ebn0},
        "decoder": load.decoder,
        "stop": {"frames": load.frames // 4},
    }
    job = json.dumps({"code": load.code, "simulate": spec})
    return f"{float(output(BUILD / 'stage_times', job).split()[1]):.0%}"


def measure(load: Workload, repeats: int, aff3ct: Path | None) -> None:
    runs, speeds, peers = [], [], []
    for _ in range(repeats):
        start_up = run_job(f"{replace(load, frames=1).command()} --threads 1").seconds
        runs.append(run_job(f"{load.command()} --threads 1"))
        speeds.append(load.frames / (runs[-1].seconds - start_up))
        if aff3ct and load.peer:
            flags = f"{load.peer} {at_ebn0(load.ebn0)}"
            peers.append(run_peer(aff3ct, load.code, flags, load.frames // 8))
    (point,) = runs[0].result["points"]
    line = f"{load.name:<24}{median(speeds):>10,.0f}{max(run.megabytes for run in runs):>5.0f}"
    line += f"{point['mean_iterations']:>11.2f}{noise_percent(load):>6}"
    line += f"{point['frame_errors']:>7}/{load.frames:<10,}"
    if peers:
        leads = sorted(speed / peer.speed for speed, peer in zip(speeds, peers))
        line += f"{median(peer.speed for peer in peers):>8,.0f}{peers[0].errors:>5}"
        line += f"/{peers[0].frames:<8,}{median(leads):>5.1f} ({leads[0]:.1f} to {leads[-1]:.1f})"
    print(line, flush=True)


def bench_decoders(repeats: int, aff3ct: Path | None) -> None:
    print(f"One thread, whole chain without the start-up, medians of {repeats} paired runs.")
    print(f"IT++ decodes {itpp_speed():.0f} frames a second of W2.")
    print(
        f"{'workload':<24}{'frames/s':>10}{'MB':>5}{'iterations':>11}{'noise':>6}{'errors':>7}"
        + (f"{'AFF3CT':>19}{'errors':>7}{'lead':>12}" if aff3ct else "")
    )
    for load in [W1, W2, W3, W4]:
        measure(load, repeats, aff3ct)


def bench_large_fields(repeats: int, baseline: Path | None) -> None:
    print("Large fields at 3 dB on one thread; the goal is twice the speed of --baseline")
    for q, frames in ((64, 30_000), (256, 6000)):
        command = f"simulate qc:gamma=2,kappa=4,z=25,q={q} --ebn0 3 --frames {frames} --threads 1"
        runs, gains = [], []
        for _ in range(repeats):
            runs.append(run_job(command))
            if baseline:
                gains.append(run_job(command, program=baseline).seconds / runs[-1].seconds)
        line = f"  GF({q}): {frames / median(run.seconds for run in runs):,.0f} frames/s"
        line += f" in {runs[0].megabytes:.0f} MB"
        if gains:
            line += f", {median(gains):.1f}x{verdict(median(gains) >= 2)}"
        print(line, flush=True)
