"""Runs the built binary as a user would, in a folder and with a store of its own."""

import json
import os
import shlex
import socket
import ssl
import subprocess
import time
import urllib.error
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("SUBFLOOR_BINARY", ROOT / "build" / "subfloor"))
# Small files as people save them, which are not part of the project, with tables of their results.
CASES = Path(os.environ.get("SUBFLOOR_CASES", ROOT.parent / "shared" / "cases"))


class Subfloor:
    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def start(self, arguments, prefix=()):
        process = subprocess.Popen(
            [*prefix, BINARY, *shlex.split(arguments)],
            cwd=self.folder,
            env={**os.environ, "XDG_DATA_HOME": str(self.folder / "data")},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.processes.append(process)
        return process

    def run(self, arguments, status=0):
        """Returns (stdout, stderr)."""
        return finish(self.start(arguments), status)

    def json(self, arguments):
        return json.loads(self.run(arguments + " --json")[0])

    def serve(self, store="served", port=0, flags="", host="127.0.0.1", prefix=()):
        """Returns the process, its address and the URL of its page."""
        process = self.start(f"serve --listen {host}:{port} --store {store} {flags}", prefix)
        lines = [process.stdout.readline() for _ in range(2)]
        assert all(lines), process.stderr.read()
        return process, *(line.split()[-1] for line in lines)

    def frames_done(self, where=""):
        jobs = self.json(f"jobs list {where}")["jobs"]
        return max((int(job.get("progress", {}).get("frames", 0)) for job in jobs), default=0)

    def close(self):
        for process in self.processes:
            process.kill()
            process.communicate()


def finish(process, status=0):
    out, err = process.communicate(timeout=300)
    assert process.returncode == status, err
    return out, err


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def fetch(url, headers=None, authority=None):
    """Returns the status and the text."""
    tls = urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=authority))
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), tls)
    try:
        response = opener.open(urllib.request.Request(url, headers=headers or {}), timeout=60)
    except urllib.error.HTTPError as error:
        response = error
    return response.status, response.read().decode()


def metrics(page):
    lines = fetch(page + "/metrics")[1].splitlines()
    pairs = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
    return {name: float(value) for name, value in pairs}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def figures(result):
    """A result without its speeds, which are all that may differ between runs."""
    if isinstance(result, dict):
        return {key: figures(value) for key, value in result.items() if "second" not in key}
    return [figures(item) for item in result] if isinstance(result, list) else result
