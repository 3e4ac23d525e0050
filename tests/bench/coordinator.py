"""What a thousand workers cost their coordinator."""

import os
import resource
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from timed_job import BUILD, verdict

WORKERS = 1000
TASK_SECONDS = 5
RUN_SECONDS = 30
RUNS = 10


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def metric(page: str, name: str) -> float:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    lines = opener.open(f"{page}/metrics").read().decode().splitlines()
    return next(float(line.split()[1]) for line in lines if line.startswith(f"subfloor_{name} "))


def watch(pid: int, page: str) -> None:
    print(
        f"{'seconds':>8}{'workers':>9}{'tasks/s':>9}{'cores':>7}"
        f"{'MB':>6}{'store MB':>10}{'lost':>6}"
    )
    time.sleep(4 * TASK_SECONDS)
    for run in range(1, RUNS + 1):
        cpu, tasks = cpu_seconds(pid), metric(page, "tasks_total")
        time.sleep(RUN_SECONDS)
        cores = (cpu_seconds(pid) - cpu) / RUN_SECONDS
        print(
            f"{run * RUN_SECONDS:>8}{metric(page, 'workers'):>9.0f}"
            f"{(metric(page, 'tasks_total') - tasks) / RUN_SECONDS:>9.0f}"
            f"{cores:>7.2f}{megabytes(pid):>6.0f}"
            f"{metric(page, 'store_bytes') / 1e6:>10.1f}{metric(page, 'leases_lost_total'):>6.0f}"
            f"{verdict(cores < 0.5 and megabytes(pid) < 500)}",
            flush=True,
        )


@contextmanager
def cluster(job: str, seconds: int) -> Iterator[tuple[int, str]]:
    """Gives the coordinator's process id and the address of its page."""
    program = str(BUILD / "subfloor")
    with tempfile.TemporaryDirectory() as store:
        serve = [program, "serve", "--listen", "127.0.0.1:0", "--store", store]
        started = [subprocess.Popen(serve, stdout=subprocess.PIPE, text=True)]
        try:
            assert started[0].stdout is not None
            address, page = (started[0].stdout.readline().split()[-1] for _ in range(2))
            subprocess.check_output([program, *job.split(), "--server", address, "--detach"])
            settings = [WORKERS, TASK_SECONDS, seconds]
            started.append(
                subprocess.Popen(
                    [str(BUILD / "simulated_workers"), address, *map(str, settings)], text=True
                )
            )
            yield started[0].pid, page
        finally:
            for process in reversed(started):
                process.kill()
                process.wait()


def bench_coordinator() -> None:
    print(f"{WORKERS} workers with {TASK_SECONDS} s tasks; the goal is half a core and 500 MB")
    job = "simulate array:p=47,gamma=4 --channel bsc --rber 1e-4 --frames 1e15"
    with cluster(job, (RUNS + 2) * RUN_SECONDS) as (pid, page):
        watch(pid, page)


def bench_wide_estimate() -> None:
    print(f"{WORKERS} workers on one estimate; the goal is that its wide rounds keep them busy")
    print(
        f"{'seconds':>8}{'busy':>6}{'tasks/s':>9}{'cores':>7}{'MB':>6}{'store MB':>10}{'lost':>6}"
    )
    step, most = 5, 300
    with cluster("estimate tanner155 --ebn0 7 --precision 0.0001 --work 8h", most) as (pid, page):
        for seconds in range(step, most, step):
            cpu, tasks = cpu_seconds(pid), metric(page, "tasks_total")
            time.sleep(step)
            print(
                f"{seconds:>8}{metric(page, 'leases'):>6.0f}"
                f"{(metric(page, 'tasks_total') - tasks) / step:>9.0f}"
                f"{(cpu_seconds(pid) - cpu) / step:>7.2f}{megabytes(pid):>6.0f}"
                f"{metric(page, 'store_bytes') / 1e6:>10.1f}"
                f"{metric(page, 'leases_lost_total'):>6.0f}",
                flush=True,
            )
            if metric(page, "jobs_running") == 0:
                return
