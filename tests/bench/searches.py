"""The speed and memory of the exhaustive set search."""

import shlex
from pathlib import Path

from timed_job import run_job, verdict


def bench_searches(ethernet: Path | None) -> None:
    # The name, the code, a, b, and the goal in seconds.
    searches = [
        ("Tanner (155,64)", "tanner155", 12, 4, 60),
        ("array, p = 47", "array:p=47,gamma=4", 6, 4, 5),
        ("DVB-S2, rate 8/9", "dvbs2:n=16200,rate=8/9", 9, 1, 20),
        ("802.11n, rate 1/2", "wifi:n=1944,rate=1/2", 17, 1, 20),
    ]
    if ethernet:
        searches.append(("802.3an", shlex.quote(str(ethernet)), 8, 8, 1800))
    print("Two threads, whole command")
    print(f"{'code':<18}{'up to':>8}{'such sets':>11}{'seconds':>9}{'goal':>6}{'MB':>5}")
    for name, code, a, b, goal in searches:
        run = run_job(f"sets {code} --max-a {a} --max-b {b} --threads 2")
        count = sum(
            int(row["count"]) for row in run.result["sets"] if (row["a"], row["b"]) == (a, b)
        )
        print(
            f"{name:<18}{f'({a}, {b})':>8}{count:>11,}{run.seconds:>9.1f}{goal:>6}"
            f"{run.megabytes:>5.0f}{verdict(run.seconds <= goal and run.megabytes < 400)}"
        )
