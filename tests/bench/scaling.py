"""How the speed holds over lengths, channels, fields, threads and the network."""

import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import replace
from statistics import median

from timed_job import BUILD, run_job, verdict
from workloads import GF4, W1, W2, W4

Measure = Callable[[], float]


def cost(command: str, edges: int = 1) -> Measure:
    """Seconds for one edge in one iteration of one frame, on one thread."""

    def measure() -> float:
        run = run_job(f"{command} --threads 1")
        (point,) = run.result["points"]
        return run.seconds / (int(point["frames"]) * float(point["mean_iterations"]) * edges)

    return measure


def seconds(command: str) -> Measure:
    return lambda: run_job(command).seconds


def served(command: str) -> Measure:
    """Seconds through a coordinator and a worker that are processes of their own."""

    def measure() -> float:
        program = str(BUILD / "subfloor")
        with tempfile.TemporaryDirectory() as store:
            serve = [program, "serve", "--listen", "127.0.0.1:0", "--store", store]
            with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
                assert server.stdout is not None
                where = ["--server", server.stdout.readline().split()[-1]]
                with subprocess.Popen(
                    [program, "worker", *where, "--threads", "1"], stderr=subprocess.DEVNULL
                ) as worker:
                    try:
                        return run_job(command, where).seconds
                    finally:
                        worker.terminate()
                        server.terminate()

    return measure


def compare(
    repeats: int, name: str, first: Measure, second: Measure, low: float = 0, high: float = 1e9
) -> None:
    ratios = [first() / second() for _ in range(repeats)]
    goal = f"at least {low}" if low else f"at most {high}"
    print(
        f"{name:<52}{median(ratios):>6.2f}  ({min(ratios):.2f} to {max(ratios):.2f}; {goal})"
        f"{verdict(low <= median(ratios) <= high)}",
        flush=True,
    )


def bench_lengths(repeats: int) -> None:
    print(f"Medians of {repeats} paired runs. A cost is for one edge in one iteration.")
    long = "qc:gamma=4,kappa=45,z=1440"
    for load, frames in ((W1, 30_000), (W2, 3000)):
        compare(
            repeats,
            f"{load.name[:2]}: cost at 64,800 bits over that at 2,209",
            cost(replace(load, code=long, frames=frames).command(), 4 * 64_800),
            cost(load.command(), 4 * 2209),
            high=1.3,
        )


def bench_scaling(repeats: int) -> None:
    print(f"Medians of {repeats} paired runs. A cost is for one edge in one iteration.")
    compare(
        repeats,
        "W4: cost on NLM over that on AWGN",
        cost(f"simulate {GF4} --channel nlm --wear 8.5 --frames {W4.frames}"),
        cost(W4.command()),
        high=1.05,
    )
    compare(
        repeats,
        "W4: cost over GF(8) over that over GF(4)",
        cost(replace(W4, code=GF4.replace("q=4", "q=8"), frames=100_000).command()),
        cost(W4.command()),
        high=3,
    )
    command = replace(W1, frames=3_000_000).command()
    alone = seconds(f"{command} --threads 1")
    compare(
        repeats,
        "W1: speed on two threads over that on one",
        alone,
        seconds(f"{command} --threads 2"),
        low=1.9,
    )
    compare(
        repeats,
        "W1: time through a coordinator over that locally",
        served(command),
        alone,
        high=1.02,
    )
    compare(
        repeats,
        "Seconds for a small job",
        seconds("simulate tanner155 --ebn0 3"),
        lambda: 1,
        high=0.3,
    )
