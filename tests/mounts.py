"""File systems that only a test and its commands see."""

import contextlib
import shutil
import subprocess
from pathlib import Path

import pytest


def after_mounts(script):
    """A prefix that runs a command in a mount namespace of its own, once `script` has run there."""
    if subprocess.run(["unshare", "-rm", "true"], check=False).returncode != 0:
        pytest.skip("needs a mount namespace")
    return ("unshare", "-rm", "sh", "-c", f'{script} && exec "$@"', "-")


@contextlib.contextmanager
def small_disk(subfloor, megabytes):
    """The path of an empty file system of that size."""
    prefix = after_mounts(f"mkdir disk && mount -t tmpfs -o size={megabytes}m tmpfs disk && echo")
    with subprocess.Popen(
        [*prefix, "cat"], cwd=subfloor.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        yield Path(f"/proc/{holder.pid}/cwd/disk")


def fill(disk, left):
    """Leaves that many bytes free."""
    with contextlib.suppress(OSError):  # A server may have written since the measurement.
        (disk / "filler").write_bytes(bytes(max(0, shutil.disk_usage(disk).free - left)))
