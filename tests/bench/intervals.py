"""Whether the intervals of estimates can be trusted."""

import random
import shlex
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from floors import DVB, FIXED, HARDWARE, KNOWN, NAND, width
from timed_job import BUILD, rate, run_jobs, verdict

FOUR_BITS = "--decoder min-sum --schedule layered --fixed 4.1 --offset 0.5 --iterations 15"

# With their points, and whether the second seed takes the columns in random order.
STANDARD = [
    ("wifi:n=1944,rate=1/2", "--ebn0 3.5", True),
    ("wifi:n=1944,rate=5/6", "--ebn0 5.5", True),
    ("wimax:n=2304,rate=2/3A", "--ebn0 4", True),
    ("ccsds-c2", "--ebn0 4.6", True),
    ("nr:k=1024,n=2048", "--ebn0 4 --count information", False),
    ("nr:k=8448,n=12672", "--ebn0 3.2 --count information", False),
    ("ar4ja:k=4096,rate=2/3", "--ebn0 3.2", False),
    ("dvbs2:n=64800,rate=3/4", "--ebn0 3 --count information", False),
]


class Short(NamedTuple):
    """Short runs, and the interval of a long plain simulation of the same point."""

    code: str
    setting: str
    fer: float
    low: float
    high: float
    work: str = "5s"
    runs: int = 29


SHORT = [
    Short("tanner155", "--ebn0 6", 2.7e-7, 2.0e-7, 3.6e-7),
    Short("CCSDS_64_128.alist", KNOWN[1].setting, 1.12e-6, 0.91e-6, 1.36e-6),
    Short("WIMAX_288_576.alist", KNOWN[3].setting, 3.8e-7, 3.1e-7, 4.6e-7),
    Short("wifi:n=1296,rate=1/2", f"--ebn0 3 {HARDWARE}", 1.9e-7, 1.3e-7, 2.6e-7),
    Short("wifi:n=1944,rate=5/6", KNOWN[9].setting, 9.7e-6, 8.5e-6, 11e-6),
    Short("nand_4k_z256.txt", f"{NAND} --fixed 3.1 --rber 0.005", 4.8e-6, 3.0e-6, 7.1e-6, "20s", 5),
    Short("dvbs2:n=16200,rate=8/9", f"--ebn0 4.6 {DVB}", 2.45e-7, 2.0e-7, 3.0e-7, "20s", 5),
    # No choice in the estimator was made with these in view.
    Short("wimax:n=576,rate=1/2", f"--ebn0 3.5 {HARDWARE}", 3.52e-6, 2.94e-6, 4.18e-6),
    Short(
        "array:p=23,gamma=4",
        f"--ebn0 5.6 {FIXED} --schedule layered --iterations 20",
        7.57e-7,
        5.94e-7,
        9.50e-7,
    ),
    Short(
        "array:p=11,gamma=3,q=4",
        "--channel nlm --wear 7 --reads 3 --iterations 10",
        8.87e-6,
        8.02e-6,
        9.79e-6,
    ),
    Short(
        "qc:gamma=3,kappa=12,z=17,q=4,seed=77",
        "--channel chmm --rber 0.003 --reads 3 --iterations 15",
        1.21e-5,
        1.05e-5,
        1.40e-5,
    ),
    Short(
        "qc:gamma=3,kappa=16,z=41",
        f"--channel bsc --rber 0.0003 {FOUR_BITS}",
        7.71e-7,
        6.08e-7,
        9.65e-7,
    ),
]


def shuffled(code: str, folder: Path) -> str:
    """Writes the code with its columns in random order."""
    path = folder / f"{len(list(folder.iterdir()))}.mtx"
    subprocess.run(
        [BUILD / "subfloor", "code", "convert", code, "-o", path], check=True, capture_output=True
    )
    lines = path.read_text().splitlines()
    start = next(i for i, line in enumerate(lines) if not line.startswith("%"))
    columns = int(lines[start].split()[1])
    order = random.Random(1).sample(range(1, columns + 1), columns)
    entries = [line.split() for line in lines[start + 1 :]]
    moved = [" ".join([row, str(order[int(column) - 1]), *rest]) for row, column, *rest in entries]
    path.write_text("\n".join(lines[: start + 1] + moved) + "\n")
    return shlex.quote(str(path))


def overlaps(point: Any, low: float, high: float) -> bool:
    return bool(point["fer_low"] <= high and low <= point["fer_high"])


def bench_standard() -> None:
    print(
        "Standard codes in their floors with --work 2m. The goal is 30%, no lower bound, and "
        "pairs that agree."
    )
    with tempfile.TemporaryDirectory() as folder:
        runs = run_jobs(
            f"estimate {shuffled(code, Path(folder)) if shuffle and seed == 2 else code} {point}"
            f" {HARDWARE} --work 2m --seed {seed}"
            for code, point, shuffle in STANDARD
            for seed in (1, 2)
        )
        for code, place, _ in STANDARD:
            pair = (next(runs), next(runs))
            first, second = (run.result["points"][0] for run in pair)
            print(
                f"{code} {place}{verdict(overlaps(first, second['fer_low'], second['fer_high']))}"
            )
            for run, point in zip(pair, (first, second)):
                met = width(point) <= 0.3 and not point["lower_bound"]
                print(
                    f"  {rate(point)}, within {width(point):.0%}, {run.cpu_seconds:.0f} s of "
                    f"CPU, {run.megabytes:.0f} MB{verdict(met)}",
                    flush=True,
                )


def bench_coverage(matrices: Path | None) -> None:
    print(
        "Short runs. The goal is that a tenth at most are lower bounds, and that 93% of the "
        "other intervals"
    )
    print(
        "hold the rate. A known rate has an interval too, so both ways of holding it are counted."
    )
    print(f"{'runs':>5}{'marked':>8}{'meet':>6}{'hold':>6}{'median':>8}{'width':>7}")
    totals = [0, 0, 0, 0]
    for row in SHORT:
        source = KNOWN[0]._replace(code=row.code).source(matrices)
        if source is None:
            continue
        commands = (
            f"estimate {source} {row.setting} --work {row.work} --seed {seed}"
            for seed in range(101, 101 + row.runs)
        )
        points = [run.result["points"][0] for run in run_jobs(commands)]
        unmarked = [point for point in points if not point["lower_bound"]]
        counts = [
            len(points),
            len(points) - len(unmarked),
            sum(overlaps(point, row.low, row.high) for point in unmarked),
            sum(overlaps(point, row.fer, row.fer) for point in unmarked),
        ]
        totals = [total + count for total, count in zip(totals, counts)]
        median = sorted(point["fer"] for point in points)[row.runs // 2] / row.fer
        usual = sorted(width(point) for point in points)[row.runs // 2]
        print(
            "{:>5}{:>8}{:>6}{:>6}".format(*counts)
            + f"{median:>8.2f}{usual:>7.0%}  {row.code} {row.setting}",
            flush=True,
        )
    runs, marked, meet, hold = totals
    print(
        f"Of {runs} runs, {marked} are lower bounds. Of the others, {meet / (runs - marked):.1%}"
        " meet the known "
        f"interval and {hold / (runs - marked):.1%} hold its "
        f"middle.{verdict(marked <= runs / 10 and meet >= 0.93 * (runs - marked))}"
    )
