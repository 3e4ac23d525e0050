"""How much faster a cluster could make a job."""

import subprocess

from timed_job import BUILD, verdict

CODE = "code: 'wimax:n=576,rate=1/2'"
DECODER = (
    "decoder: {algorithm: min-sum, schedule: layered, fixed: '5.1', offset: 0.5, iterations: 20}"
)

ESTIMATE = f"{CODE}, estimate: {{{DECODER}"

# With the goal for each.
JOBS = [
    ("One point", f"{ESTIMATE}, channel: {{ebn0: 4.5}}, work: 100s, precision: 0.02}}", 30),
    ("The default curve", f"{ESTIMATE}}}", 100),
    (
        "New shifts",
        "code: 'wimax:n=576,rate=5/6', "
        "optimize: {channel: {ebn0: 7}, decoder: {schedule: layered, iterations: 10}}",
        20,
    ),
    (
        "New labels",
        "code: 'qc:gamma=3,kappa=12,z=19,q=4,seed=5', optimize: {channel: {kind: nlm, rber: 3e-3}}",
        20,
    ),
]


def bench_parallel() -> None:
    print(
        "Seconds of work, and seconds to the end with a thread for every task, by the tasks' "
        "CPU time"
    )
    for name, job, goal in JOBS:
        printed = subprocess.check_output([BUILD / "critical_path", f"{{{job}}}"], text=True)
        work, path, ratio = map(float, printed.split())
        print(
            f"  {name}: {work:.0f} s over {path:.1f} s is {ratio:.0f}{verdict(ratio >= goal)}",
            flush=True,
        )
