"""Makes the store that test_old_stores.py keeps of a release, and records what it prints.

Usage: SUBFLOOR_BINARY=... PYTHONPATH=tests python3 tests/cli/record_store.py JOBS ARCHIVE

Each line of JOBS has a pattern, a tab and a job file. The job is paused once its progress matches
the pattern, or runs to its end if that is `-`.
"""

import io
import json
import re
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from harness import Subfloor, finish, wait_for

NO_PROGRESS = {"stage": "", "frames": 0}


def run_job(subfloor, server, pause_at, job_file):
    (subfloor.folder / "job.yaml").write_text(job_file)
    if pause_at == "-":
        return subfloor.json(f"run job.yaml {server}")["job_id"]

    def is_due():
        time.sleep(0.05)
        shown = subfloor.json(f"jobs show {job} {server}")
        progress = "{stage}; {frames} frames".format(**shown.get("progress", NO_PROGRESS))
        return shown["state"] != "RUNNING" or re.search(pause_at, progress)

    # A short stage can pass between two looks.
    for _ in range(5):
        job = subfloor.json(f"run job.yaml --detach {server}")["job_id"]
        wait_for(is_due)
        if subfloor.json(f"jobs pause {job} {server}")["state"] == "PAUSED":
            return job
        subfloor.run(f"jobs delete {job} {server}")
    sys.exit(f"The job ended before it could be paused: {job_file}")


def record(subfloor, jobs):
    printed = {}

    def keep(command):
        printed[command] = subfloor.json(f"{command} --store store")
        return printed[command]

    keep("jobs list")
    for job in jobs:
        keep(f"jobs show {job}")
        failures = keep(f"failures {job}")["failures"]
        for biased in (False, True):
            numbers = [of["number"] for of in failures if of["failed"]["biased"] == biased]
            for number in sorted({*numbers[:1], *numbers[-1:]}):
                keep(f"replay {job} --failure {number}")
    return printed


def main(listing, archive_name):
    with tempfile.TemporaryDirectory() as folder:
        subfloor = Subfloor(Path(folder))
        try:
            coordinator, address, _ = subfloor.serve("store")
            subfloor.start(f"worker --server {address} --threads 1")
            lines = [line.split("\t") for line in Path(listing).read_text().splitlines()]
            jobs = [run_job(subfloor, f"--server {address}", *line) for line in lines]
            coordinator.terminate()
            finish(coordinator)
            printed = json.dumps(record(subfloor, jobs)).encode()
        finally:
            subfloor.close()
        (subfloor.folder / "store" / "ballast").unlink(missing_ok=True)
        with tarfile.open(archive_name, "w:xz") as archive:
            archive.add(subfloor.folder / "store", "store")
            entry = tarfile.TarInfo("printed.json")
            entry.size = len(printed)
            archive.addfile(entry, io.BytesIO(printed))


if __name__ == "__main__":
    main(*sys.argv[1:])
