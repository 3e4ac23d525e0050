"""./dev slurm: a job on an array of workers, one of which is cancelled midway."""

import json
import os
import socket
import subprocess
import tempfile
from pathlib import Path

from harness import BINARY, ROOT, Subfloor, figures, finish, wait_for

JOB = "simulate array:p=23,gamma=3 --ebn0 5 --frames 4e6"

SETTINGS = """
ClusterName=subfloor
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=3 RealMemory=4096
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def start_slurm(subfloor):
    folder = subfloor.folder
    # With 127.0.0.1 as its only address, a host resolves no IPv4 name.
    subprocess.check_call("ip address add 127.0.0.2/8 dev lo".split())
    (folder / "slurm.conf").write_text(
        SETTINGS.format(host=socket.gethostname().split(".")[0], folder=folder)
    )
    (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    os.environ.update(SLURM_CONF=str(folder / "slurm.conf"), SUBFLOOR=str(BINARY))
    subprocess.check_call(["mungekey", "--keyfile", folder / "munge.key"])
    munge = ["munged", "--foreground", "--force", f"--socket={folder}/munge"]
    munge += [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
    for command in (munge, ["slurmctld", "-D"], ["slurmd", "-D"]):
        with open(folder / f"{command[0]}.log", "w") as log:
            subfloor.processes.append(subprocess.Popen(command, stdout=log, stderr=log))
        wait_for((folder / "munge").exists)
    wait_for(lambda: output("sinfo", "--noheader", "--format=%t") == "idle")


def run_job(subfloor):
    subfloor.run("credentials keys")
    _, address, _ = subfloor.serve(flags="--credentials keys/coordinator")
    where = f"--server {address} --credentials keys/client"
    script = [ROOT / "deploy/slurm/workers.sbatch", address, "--credentials", "keys/worker"]
    array = output(
        "sbatch", "--parsable", "--array=1-3", "--cpus-per-task=1", "-D", subfloor.folder, *script
    )
    try:
        wait_for(lambda: len(subfloor.json(f"workers {where}")["workers"]) == 3)
        client = subfloor.start(f"{JOB} {where} --json")
        wait_for(lambda: subfloor.frames_done(where) > 5e5)
        subprocess.check_call(["scancel", f"{array}_2"])
        frames = subfloor.frames_done(where)
        assert 0 < frames < 4e6
        result = json.loads(finish(client)[0])
        wait_for(lambda: len(output("squeue", "--noheader", "--array").splitlines()) == 2)
    finally:
        output("scancel", array)
        wait_for(lambda: not output("squeue", "--noheader"))
    assert figures(result) == figures(subfloor.json(JOB))
    print(f"A worker was cancelled at {frames:,} frames. The figures are those of a local run.")


def main():
    with tempfile.TemporaryDirectory() as folder:
        subfloor = Subfloor(Path(folder))
        try:
            start_slurm(subfloor)
            run_job(subfloor)
        except AssertionError:
            for log in Path(folder).glob("*.log"):
                print(log.name, log.read_text()[-2000:], sep="\n")
            raise
        finally:
            subfloor.close()


if __name__ == "__main__":
    main()
