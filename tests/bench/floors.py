"""How right the estimates are, how deep they go, and what the optimiser gains."""

import shlex
from pathlib import Path
from typing import NamedTuple

import peer
from peer import at_ebn0, run_peer
from timed_job import rate, run_job, verdict
from workloads import nand_code

FIXED = "--decoder min-sum --fixed 4.2 --offset 0.5"

NAND = "--channel bsc --decoder min-sum --scale 0.75 --schedule layered --iterations 20"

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
    peer: str  # AFF3CT's flags for the same decoder and channel.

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
]

# The part of that rate which is near listed sets.
NAND_AT_LEAST = 9e-10

GAINS = [
    "qc:gamma=4,kappa=20,z=46,q=4 --channel nlm --wear 8 --time 150s",
    "qc:gamma=3,kappa=27,z=74,q=4 --channel nlm --wear 5 --reads 6 --time 150s",
]


def bench_answers(matrices: Path | None, aff3ct: Path | None) -> None:
    print("Seconds on two threads until `estimate` has a known rate to its default of 20%.")
    print("It gets the goal as its limit, and if that is too short a minute.")
    for row in KNOWN:
        if (source := row.source(matrices)) is None:
            continue
        print(f"{row.code} {row.setting}")
        for limit in (60,) if row.is_nand else (10, 60):
            run = run_job(f"estimate {source} {row.setting} --time {limit} --threads 2")
            (point,) = run.result["points"]
            met = point["ending"] == "PRECISION" and not point["lower_bound"]
            print(
                f"  {run.seconds:.0f} s in {run.megabytes:.0f} MB: {rate(point)}, "
                f"{point['fer'] / row.fer:.2f} of the known rate{verdict(met)}",
                flush=True,
            )
            if met:
                break
        if aff3ct:
            frames = 1600 if row.is_nand else 16_000 if ".alist" in row.code else 200_000
            speed = run_peer(aff3ct, source, row.peer, frames).speed
            hours = 100 / row.fer / speed / 2 / 3600
            print(f"  AFF3CT: {speed:,.0f} frames/s a core, so {hours:.2g} h for 100 errors on two")


def bench_known(matrices: Path | None) -> None:
    print("Estimates of known rates in 60 s, on three seeds; the goal is 1.5x or the interval")
    for row in KNOWN:
        code, setting, known, _ = row
        if (source := row.source(matrices)) is None:
            continue
        print(f"{code} {setting}: known {known:.2e}")
        for seed in (1, 2, 3):
            run = run_job(f"estimate {source} {setting} --time 60s --threads 2 --seed {seed}")
            (point,) = run.result["points"]
            ratio = point["fer"] / known
            met = 1 / 1.5 <= ratio <= 1.5 or point["fer_low"] <= known <= point["fer_high"]
            print(
                f"  {rate(point)}, ratio {ratio:.2f}, {run.seconds:.0f} s{verdict(met)}", flush=True
            )
    if matrices:
        setting = f"{NAND} --fixed 4.2 --rber 0.006"
        print(f"nand_4k_z256.txt {setting}: known to be at least {NAND_AT_LEAST:.0e}")
        for seed in (1, 2, 3):
            nand = nand_code(matrices)
            run = run_job(f"estimate {nand} {setting} --time 60s --threads 2 --seed {seed}")
            (point,) = run.result["points"]
            print(f"  {rate(point)}{verdict(1.5 * point['fer'] >= NAND_AT_LEAST)}", flush=True)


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
