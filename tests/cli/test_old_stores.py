"""A store of each release opens whole. The archives never change; record_store.py makes one."""

import json
import math
import shutil
import signal
import subprocess
import tarfile
from pathlib import Path

import pytest

from harness import figures, finish
from mounts import fill, small_disk

ARCHIVES = {"f9205a8": "store-format-1.tar.gz", "a83ec68": "store-a83ec68.tar.xz"}


def holds(new, old):
    """Later releases may add fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def unpack(subfloor, release):
    """Returns what the release printed for each of some commands."""
    with tarfile.open(Path(__file__).with_name(ARCHIVES[release])) as archive:
        archive.extractall(subfloor.folder)
    return json.loads((subfloor.folder / "printed.json").read_text())


def jobs_of(printed):
    return {job["spec"]["name"]: job for job in printed["jobs list"]["jobs"]}


def records(store):
    """All keys and values, as RocksDB's own tool reads them."""
    lines = subprocess.check_output(["ldb", f"--db={store}/db", "--hex", "scan"], text=True)
    pairs = (line.split(" : ") for line in lines.splitlines())
    return {bytes.fromhex(key[2:]).decode(): bytes.fromhex(value[2:]) for key, value in pairs}


def contents(store):
    """The same with the jobs parsed, since a map's entries are written in any order."""
    from subfloor.v1 import store_pb2

    return {
        key: store_pb2.JobRecord.FromString(value) if key.startswith("j/") else value
        for key, value in records(store).items()
    }


def count_settled(job, old, new):
    """The one difference that docs/storage.md allows, in the estimate that a pause interrupted."""
    assert job["state"] == "PAUSED" and "estimate" not in job["spec"]
    old, new = old["failures"], new["failures"]
    settled = [each["experiment"] for each in old].index(old[-1]["experiment"])
    assert holds(new[:settled], old[:settled])
    assert all(any(holds(of["failed"], each["failed"]) for of in new) for each in old[settled:])
    return settled


@pytest.mark.parametrize("release", ARCHIVES)
def test_a_released_store_opens_whole(subfloor, release):
    printed = unpack(subfloor, release)
    assert len(printed) >= 8
    provisional = {}
    for command, result in printed.items():
        shown = subfloor.json(f"{command} --store store")
        verb, job, *_ = command.split()
        if verb == "failures" and not holds(shown, result):
            provisional[job] = count_settled(printed[f"jobs show {job}"], result, shown)
        elif verb != "replay" or result["failure"]["number"] < provisional.get(job, math.inf):
            assert holds(shown, result), command
    assert len(provisional) <= 1
    stored = records(subfloor.folder / "store")
    assert stored["format"] == b"2" and "upgrading" not in stored


@pytest.mark.parametrize("release", ARCHIVES)
def test_paused_jobs_finish_under_their_own_ids(subfloor, release):
    paused = [job for job in jobs_of(unpack(subfloor, release)).values() if job["state"] != "DONE"]
    assert paused
    for job in paused:
        name = job["spec"]["name"]
        out, err = subfloor.run(f"jobs resume {job['id']} --store store --json")
        assert json.loads(out)["job_id"] == job["id"]
        shown = subfloor.json(f"jobs show {job['id']} --store store")
        assert shown["state"] == "DONE"
        older = "simulate" not in job["spec"]
        assert ("began under an earlier release" in err) == older == ("notice" in shown), name
        assert ("time limit starts again" in err) == (older and "timed" in name), name


def test_an_old_job_goes_on_as_a_new_one_would_and_uses_its_work(subfloor):
    jobs = jobs_of(unpack(subfloor, "a83ec68"))
    text = """{revision: 0, seed: 2, code: 'array:p=5,gamma=3',
        estimate: {channel: {ebn0: [8, 9, 10]}, decoder: {iterations: 10},
                   max_a: 4, impulses: 200, precision: 0.02, trials: 1e5}}"""
    (subfloor.folder / "job.yaml").write_text(text)
    out, err = subfloor.run("run job.yaml --json")
    assert "asks for revision 0" in err
    job = jobs["paused estimate 0"]["id"]
    used = {key for key in records(subfloor.folder / "store") if key.startswith(f"r/{job}/t/")}
    resumed = subfloor.json(f"jobs resume {job} --store store")
    assert figures(resumed["points"]) == figures(json.loads(out)["points"])
    fresh = records(subfloor.folder / "data" / "subfloor")
    # The search is as it was, and the impulses, the list and the trials are not.
    assert sum(key.split("/", 2)[2] in fresh for key in used) >= 5


def test_the_upgrade_may_be_killed_at_any_write(subfloor, stubs):
    """strace kills the command as it enters its n-th call that changes the disk, for many n."""
    unpack(subfloor, "a83ec68")
    original, whole, store = (subfloor.folder / name for name in ("store", "whole", "killed"))
    shutil.copytree(original, whole)
    trace = ["strace", "-o", "calls", "-e", "trace=write,fdatasync,rename"]
    listing = json.loads(finish(subfloor.start("jobs list --store whole --json", trace))[0])
    calls = [line.split("(")[0] for line in (subfloor.folder / "calls").read_text().splitlines()]
    expected = contents(whole)
    upgraded = set()
    for call, kills in {"write": 8, "fdatasync": 6, "rename": 2}.items():
        for number in {1 + calls.count(call) * i // kills for i in range(kills)}:
            shutil.rmtree(store, ignore_errors=True)
            shutil.copytree(original, store)
            kill = f"inject={call}:signal=KILL:when={number}"
            strace = ["strace", "-o", "/dev/null", "-e", f"trace={call}", "-e", kill]
            finish(subfloor.start("jobs list --store killed --json", strace), -signal.SIGKILL)
            upgraded.add(sum(key.startswith("f/") for key in records(store)))
            assert subfloor.json("jobs list --store killed") == listing
            assert contents(store) == expected, kill
    assert len(upgraded) >= 5


@pytest.mark.parametrize("left", [1 << 20, (32 << 20) + 200_000])
def test_a_full_disk_only_puts_the_upgrade_off(subfloor, stubs, left):
    printed = unpack(subfloor, "a83ec68")
    jobs = jobs_of(printed)
    with small_disk(subfloor, 64) as disk:
        where = f"--store {shutil.copytree(subfloor.folder / 'store', disk / 'store')}"
        fill(disk, left)
        assert "is full" in subfloor.run(f"jobs list {where}")[1]
        for name in ("simulate", "estimate 1", "shifts"):
            command = f"failures {jobs[name]['id']}"
            assert holds(subfloor.json(f"{command} {where}"), printed[command])
        (disk / "filler").unlink()
        assert "is full" not in subfloor.run(f"jobs list {where}")[1]
        subfloor.run("jobs list --store store")
        assert contents(disk / "store") == contents(subfloor.folder / "store")


def test_stored_inputs_are_replayed_by_another_kernel(subfloor, stubs):
    from subfloor.v1 import store_pb2

    printed = unpack(subfloor, "a83ec68")
    job = jobs_of(printed)["estimate 1"]["id"]
    subfloor.run("jobs list --store store")
    for key, value in records(subfloor.folder / "store").items():
        if key.startswith(f"f/{job}/"):
            group = store_pb2.FailureGroup.FromString(value)
            group.experiment.kernel_version = 0
            put = ["put", f"0x{key.encode().hex()}", f"0x{group.SerializeToString().hex()}"]
            subprocess.check_call(["ldb", f"--db={subfloor.folder}/store/db", "--hex", *put])
    last = printed[f"failures {job}"]["total"] - 1
    assert len(subfloor.json(f"failures {job} --store store")["failures"]) == last + 1
    biased = f"replay {job} --failure {last}"
    assert subfloor.json(f"{biased} --store store")["steps"] == printed[biased]["steps"]
    assert "kernel version 0" in subfloor.run(f"replay {job} --store store", status=2)[1]
