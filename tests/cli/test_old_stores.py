"""A store of each released format opens whole. The archives never change."""

import json
import tarfile
from pathlib import Path

import pytest


def holds(new, old):
    """Later releases may add fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("version", [1])
def test_a_released_store_opens_whole(subfloor, version):
    """The archive has the store, and what some commands printed for it."""
    with tarfile.open(Path(__file__).with_name(f"store-format-{version}.tar.gz")) as archive:
        archive.extractall(subfloor.folder)
    printed = json.loads((subfloor.folder / "printed.json").read_text())
    assert len(printed) >= 8
    for command, result in printed.items():
        assert holds(subfloor.json(f"{command} --store store"), result), command
