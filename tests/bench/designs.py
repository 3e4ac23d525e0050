"""The designs that have reference values, each against its value and a minute."""

import tempfile
from typing import Any

from timed_job import run_job, verdict

CUTS = {
    (7, 500): 55930,
    (17, 30): 59024,
    (23, 8): 38318,
    (29, 50): 521913,
    (43, 50): 1744424,
    (67, 50): 6723852,
    (307, 50): None,
}
COLUMNS = {23: 9, 29: 14, 31: 14, 37: 16, 47: 20, 67: 28, 79: 33, 97: 39}
# By column weight and p: the 6-cycles a variable at memory 1 and 2.
SPREADING = {
    (3, 5): (0, 0),
    (3, 7): (0.429, 0),
    (3, 11): (1, 0),
    (4, 5): (1.6, 0),
    (4, 7): (3.143, 0.715),
    (4, 11): (6.182, 1.728),
    (5, 7): (11.286, 4),
    (5, 11): (19.819, 8.182),
}
OO_CPO = {(3, 17, 1): 14960, (3, 17, 2): 0, (4, 17, 1): 91494, (4, 7, 1): 2870}
# The smallest known circulants for three rows: by girth, from four columns up.
LIFTS = {8: (9, 13, 18, 21, 25, 30, 35), 10: (37, 61, 91)}
# Karimi and Banihashemi's, of girth 8 and with no leafless set of b <= 3: by columns and largest a.
FREE_LIFTS = {(5, 8): 26, (5, 10): 36, (5, 12): 46, (6, 8): 41, (6, 10): 60, (6, 12): 80}


def figure_of(result: Any, field: str) -> float:
    return len(result[field]) if field == "columns" else float(result[field])


def measure(arguments: str, field: str, goal: float | None) -> None:
    run = run_job(f"design {arguments} --threads 2")
    found = figure_of(run.result, field)
    proved = run.result["optimal"]
    met = proved if goal is None else found >= goal if field == "columns" else found <= goal
    print(
        f"{arguments:<44}{found:>14.9g}{'' if goal is None else goal:>10}"
        f"{'proved' if proved else '':>8}"
        f"{run.seconds:>8.1f}{verdict(met and run.seconds <= 60)}",
        flush=True,
    )


def bench_designs() -> None:
    print(f"{'Two threads, whole command':<44}{'found':>14}{'reference':>10}{'':>8}{'seconds':>8}")
    for (p, length), count in CUTS.items():
        measure(f"cutting-vector --p {p} --coupling {length}", "cycles6", count)
    for p, kept in COLUMNS.items():
        measure(f"columns --p {p} --rows 0,1,3,4", "columns", kept)
    for (gamma, p), goals in SPREADING.items():
        for memory, goal in enumerate(goals, 1):
            measure(
                f"spreading --p {p} --gamma {gamma} --memory {memory}", "cycles6_per_variable", goal
            )
    for (gamma, z, memory), count in OO_CPO.items():
        measure(f"oo-cpo --gamma {gamma} --z {z} --memory {memory}", "cycles6", count)


def bench_lifts() -> None:
    """A search cannot know that its size is the least, so this gives it ever more restarts."""
    print(f"{'Two threads':<44}{'found':>14}{'reference':>10}{'restarts':>9}{'seconds':>8}")
    goals = {
        f"--kappa {kappa} --girth {girth}": size
        for girth, sizes in LIFTS.items()
        for kappa, size in enumerate(sizes, 4)
    }
    for (kappa, a), size in FREE_LIFTS.items():
        goals[f"--kappa {kappa} --girth 8 --max-a {a} --max-b 3"] = size
    for flags, size in goals.items():
        # In one store, each run goes on from the restarts of the last. 32 is the default.
        with tempfile.TemporaryDirectory() as store:
            seconds = 0.0
            for restarts in (2, 4, 8, 16, 32):
                run = run_job(
                    f"design lift {flags} --restarts {restarts} --threads 2", ["--store", store]
                )
                seconds += run.seconds
                if (found := run.result["circulant"]) <= size:
                    break
        met = found <= size and seconds <= 60
        print(
            f"{flags:<44}{found:>14}{size:>10}{restarts:>9}{seconds:>8.1f}{verdict(met)}",
            flush=True,
        )
