"""./dev compose: docker-compose.yml on Podman, with storage of its own and no image pulled."""

import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import ROOT, Subfloor, figures, wait_for

HOME = ROOT / "build" / "podman"
BASE = "localhost/subfloor-base"
JOB = "simulate array:p=23,gamma=3 --ebn0 4,5 --frames 1e6"
# Podman's own defaults may be above what this shell is allowed, and it lowers its own limit on
# processes to pid_max.
LIMITS = [
    "{0}={1}:{1}".format(name, min(resource.getrlimit(limit)[0], 16384))
    for name, limit in (("nofile", resource.RLIMIT_NOFILE), ("nproc", resource.RLIMIT_NPROC))
]


def configure():
    HOME.mkdir(exist_ok=True)
    (HOME / "containers.conf").write_text(
        f"[containers]\ndefault_ulimits = {json.dumps(LIMITS)}\n"
        '[engine]\nruntime = "runc"\ncgroup_manager = "cgroupfs"\n'
        f'events_logger = "file"\ntmp_dir = "{HOME}/tmp"\n'
        f'[network]\nnetwork_backend = "netavark"\nnetwork_config_dir = "{HOME}/networks"\n'
    )
    (HOME / "storage.conf").write_text(
        f'[storage]\ndriver = "vfs"\ngraphroot = "{HOME}/storage"\n'
        'runroot = "/run/subfloor-podman"\n'
    )
    os.environ.update(
        CONTAINERS_CONF=str(HOME / "containers.conf"),
        CONTAINERS_STORAGE_CONF=str(HOME / "storage.conf"),
    )


def build():
    """The base gets this machine's sources and settings for apt."""
    if subprocess.call(["podman", "image", "exists", BASE]) != 0:
        sources = [
            *Path("/etc/apt").glob("sources.list"),
            *Path("/etc/apt/sources.list.d").glob("debian.sources"),
        ]
        proxies = subprocess.check_output(
            ["apt-config", "dump", "Acquire::http"], text=True
        ).splitlines()
        options = [f"--aptopt={line}" for line in proxies if "::proxy" in line.lower()]
        subprocess.check_call(
            ["mmdebstrap", "--variant=apt", *options, "bookworm", HOME / "base.tar", *sources]
        )
        subprocess.check_call(["podman", "import", HOME / "base.tar", BASE])
        (HOME / "base.tar").unlink()
    flags = f"--pull-never --network=host --build-arg BASE={BASE} -t localhost/subfloor"
    flags += " -f deploy/Dockerfile"
    flags += "".join(f" --ulimit {limit}" for limit in LIMITS)
    subprocess.check_call(["podman", "build", *flags.split(), "build/package"], cwd=ROOT)
    subprocess.check_call(["podman", "images", "localhost/subfloor"])


def compose(arguments):
    return subprocess.check_output(
        ["docker-compose", "-p", "subfloor-check", *arguments.split()],
        cwd=ROOT,
        text=True,
        timeout=600,
    )


def run(subfloor):
    socket = subfloor.folder / "podman.sock"
    subfloor.processes.append(
        subprocess.Popen(["podman", "system", "service", "--time=0", f"unix://{socket}"])
    )
    wait_for(socket.exists)
    os.environ.update(DOCKER_HOST=f"unix://{socket}", SUBFLOOR_IMAGE="localhost/subfloor")
    try:
        compose("up -d --scale worker=2 coordinator worker")
        result = json.loads(compose(f"run --rm -T client {JOB} --server coordinator:7410 --json"))
        workers = json.loads(
            compose("run --rm -T client workers --server coordinator:7410 --json")
        )["workers"]
        assert compose("exec -T coordinator id -u").strip() == "65534"
    finally:
        compose("down --volumes")
    tasks = [int(worker["tasks"]) for worker in workers]
    assert len(tasks) == 2 and all(tasks), workers
    assert figures(result) == figures(subfloor.json(JOB))
    print(
        f"Two containers did {tasks[0]} and {tasks[1]} tasks. The figures are those of a local run."
    )


def main():
    configure()
    if sys.argv[1] == "build":
        return build()
    with tempfile.TemporaryDirectory() as folder:
        subfloor = Subfloor(Path(folder))
        try:
            run(subfloor)
        finally:
            subfloor.close()


if __name__ == "__main__":
    main()
