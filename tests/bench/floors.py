"""How right the estimates are, how deep they go, and what the optimiser gains."""

import shlex
from pathlib import Path
from typing import Any, NamedTuple

import peer
from peer import at_ebn0, run_peer
from timed_job import rate, run_job, run_jobs, verdict
from workloads import nand_code

FIXED = "--decoder min-sum --fixed 4.2 --offset 0.5"

NAND = "--channel bsc --decoder min-sum --scale 0.75 --schedule layered --iterations 20"

HARDWARE = "--decoder min-sum --schedule layered --fixed 5.1 --offset 0.5 --iterations 20"
DVB = "--decoder min-sum --schedule layered --scale 0.75 --iterations 30 --count information"

PEER_FLOODING = f"{peer.FLOATS} --dec-type BP_FLOODING --dec-implem"
# It has no scaled min-sum in 8 bits.
PEER_NAND = (
    f"-p 16 -F 16 {peer.LAYERED} --dec-implem NMS --dec-norm 0.75 -i 20 --qnt-implem FAST "
    "--qnt-bits 4 --qnt-dec 1 --chn-type BSC --mdm-type OOK -E EP -m 0.005 -M 0.005"
)


class Known(NamedTuple):
    """A rate from a long plain simulation. The files are public matrices."""

    code: str
    setting: str
    fer: float
    peer: str = ""  # AFF3CT's flags for the same decoder and channel.

    def source(self, matrices: Path | None) -> str | None:
        if "." not in self.code:
            return self.code
        circulant = " --circulant 256" if self.is_nand else ""
        return shlex.quote(str(matrices / self.code)) + circulant if matrices else None

    @property
    def is_nand(self) -> bool:
        return self.code.startswith("nand")


KNOWN = [
    Known("tanner155", "--ebn0 6", 2.7e-7, f"{peer.SUM_PRODUCT} -i 50 {at_ebn0(6)}"),
    Known(
        "CCSDS_64_128.alist",
        "--ebn0 5.5 --schedule layered",
        1.12e-6,
        f"{peer.FLOATS} {peer.LAYERED} --dec-implem SPA -i 50 {at_ebn0(5.5)}",
    ),
    Known(
        "WIMAX_288_576.alist",
        "--ebn0 3.5 --iterations 100",
        2.81e-6,
        f"{peer.SUM_PRODUCT} -i 100 {at_ebn0(3.5)}",
    ),
    Known(
        "WIMAX_288_576.alist",
        "--ebn0 4 --decoder min-sum --iterations 100",
        3.8e-7,
        f"{PEER_FLOODING} MS -i 100 {at_ebn0(4)}",
    ),
    Known(
        "10GBPS-ETHERNET_1723_2048.alist",
        "--ebn0 4.4 --iterations 100",
        8.93e-8,
        f"{peer.SUM_PRODUCT} -i 100 {at_ebn0(4.4)}",
    ),
    Known(
        "10GBPS-ETHERNET_1723_2048.alist",
        "--ebn0 4.5 --decoder min-sum --scale 0.5 --iterations 30",
        4.06e-9,
        f"{PEER_FLOODING} NMS --dec-norm 0.5 -i 30 {at_ebn0(4.5)}",
    ),
    Known("nand_4k_z256.txt", f"{NAND} --fixed 3.1 --rber 0.005", 4.8e-6, PEER_NAND),
    Known("nand_4k_z256_relifted.txt", f"{NAND} --fixed 3.1 --rber 0.005", 1.5e-7, PEER_NAND),
    Known("wifi:n=1296,rate=1/2", f"--ebn0 3 {HARDWARE}", 1.9e-7),
    Known("wifi:n=1944,rate=5/6", f"--ebn0 5 {FIXED} --schedule layered --iterations 10", 9.7e-6),
    Known("dvbs2:n=16200,rate=8/9", f"--ebn0 4.6 {DVB}", 2.45e-7),
    Known("dvbs2:n=16200,rate=3/4", f"--ebn0 3.5 {DVB}", 3.95e-7),
    Known(
        "qkd6144_coordinates.txt",
        "--channel bsc --rber 0.009 --clip 17 --iterations 1000 --information 0-4095 "
        "--count information",
        1.12e-6,
    ),
]

GAINS = [
    "qc:gamma=4,kappa=20,z=46,q=4 --channel nlm --wear 8 --work 5m",
    "qc:gamma=3,kappa=27,z=74,q=4 --channel nlm --wear 5 --reads 6 --work 5m",
]


def width(point: Any) -> float:
    return float(point["fer_high"] / point["fer"] - 1) if point["fer"] else float("inf")


def bench_known(matrices: Path | None, aff3ct: Path | None) -> None:
    print(
        "Estimates of known rates with --work 2m, on two seeds. The goal is 1.5x and no lower "
        "bound."
    )
    rows = [(row, source) for row in KNOWN if (source := row.source(matrices))]
    runs = run_jobs(
        f"estimate {source} {row.setting} --work 2m --seed {seed}"
        for row, source in rows
        for seed in (1, 2)
    )
    for row, source in rows:
        print(f"{row.code} {row.setting}: known {row.fer:.2e}")
        for run in (next(runs), next(runs)):
            (point,) = run.result["points"]
            ratio = point["fer"] / row.fer
            print(
                f"  {rate(point)}, ratio {ratio:.2f}, within {width(point):.0%}, "
                f"{run.cpu_seconds:.0f} s of CPU, "
                f"{run.megabytes:.0f} "
                f"MB{verdict(1 / 1.5 <= ratio <= 1.5 and not point['lower_bound'])}",
                flush=True,
            )
    for row, source in rows:
        if aff3ct and row.peer:
            frames = 1600 if row.is_nand else 16_000 if ".alist" in row.code else 200_000
            hours = 100 / row.fer / run_peer(aff3ct, source, row.peer, frames).speed / 3600
            print(f"AFF3CT on {row.code} {row.setting}: {hours:.2g} h of CPU for 100 errors")


def bench_depth(matrices: Path | None) -> None:
    print("Whole curves by one command on two threads; the goal is ten minutes and no lower bound")
    settings = [f"array:p=47,gamma=4 {FIXED} --down-to 1e-15"]
    if matrices:
        nand = nand_code(matrices)
        settings.append(f"{nand} {NAND} --fixed 4.2 --down-to 1e-9")
    for setting in settings:
        run = run_job(f"estimate {setting} --threads 2")
        points = run.result["points"]
        met = run.seconds < 600 and not any(point["lower_bound"] for point in points)
        print(f"{setting}: {run.seconds:.0f} s and {run.megabytes:.0f} MB{verdict(met)}")
        for point in points:
            print(f"  {point.get('ebn0', point['rber']):<8g}{rate(point)}", flush=True)


def bench_gains() -> None:
    print("The optimiser from random labels; the goal is 10x, and no less than the WCM baseline")
    for setting in GAINS:
        print(setting)
        for method in ("anneal", "wcm"):
            result = run_job(f"optimize {setting} --method {method}").result
            low, high = result["gain_low"], result.get("gain_high", float("inf"))
            print(
                f"  {method:<7}{rate(result['before'])} to {rate(result['after'])}: "
                f"{result['gain']:.3g}x ({low:.3g} to {high:.3g})",
                flush=True,
            )
