"""Getting disk space back, and where a store and its backups may lie."""

import shutil
import stat

import grpc
import pytest

from harness import finish, wait_for
from mounts import after_mounts, fill, small_disk

MIB = 1 << 20


def submit_large(subfloor, where, seed):
    """A cancelled job whose code takes some megabytes."""
    code = f"qc:gamma=4,kappa=40,z=4999,q=256,seed={seed}"
    job = subfloor.run(f"sets {code} {where} --detach")[0].strip()
    subfloor.run(f"jobs cancel {job} {where}")
    return job


def database_bytes(store):
    return sum(path.stat().st_size for path in (store / "db").iterdir())


@pytest.mark.parametrize("left,served", [(20 * MIB, True), (0, True), (0, False)])
def test_deleting_is_a_way_out_of_a_full_disk(subfloor, left, served):
    with small_disk(subfloor, 256) as disk:
        store = disk / "store"
        server, address, _ = subfloor.serve(store=store)
        where = f"--server {address}"
        jobs = [submit_large(subfloor, where, seed) for seed in range(16)]
        each = database_bytes(store) / len(jobs)
        assert each * len(jobs) > 40 * MIB
        fill(disk, left)
        small = "simulate tanner155 --ebn0 2 --threads 1"
        assert "is full" in subfloor.run(f"{small} {where}", status=1)[1]
        if not served:
            server.kill()
            server.wait()
            where = f"--store {store}"

        before = database_bytes(store)
        subfloor.run(f"jobs delete {jobs[3]} {where}")
        assert database_bytes(store) < before - each / 2
        for job in jobs[4:]:
            subfloor.run(f"jobs delete {job} {where}")
        assert shutil.disk_usage(disk).free > left + 10 * each
        assert subfloor.json(f"{small} {where}")["points"]
        assert [job["id"] for job in subfloor.json(f"jobs list {where}")["jobs"]][:3] == jobs[:3]


def test_with_no_byte_left_a_coordinator_goes_on_and_deletes(subfloor):
    with small_disk(subfloor, 128) as disk:
        where = "--server " + subfloor.serve(store=disk / "store")[1]
        job = subfloor.run(f"sets tanner155 {where} --detach")[0].strip()
        fill(disk, 0)
        assert "is full" in subfloor.json(f"jobs pause {job} {where}")["error"]
        assert "is full" in subfloor.run(f"jobs resume {job} {where}", status=1)[1]
        subfloor.run(f"jobs delete {job} {where}")
        (disk / "filler").unlink()
        assert subfloor.json(f"simulate tanner155 --ebn0 2 --threads 1 {where}")["points"]


def test_a_local_deletion_works_however_often_the_disk_fills_again(subfloor):
    with small_disk(subfloor, 128) as disk:
        where = f"--store {disk}/store"
        jobs = [
            subfloor.json(f"simulate tanner155 --ebn0 {db} --frames 100 {where}") for db in "1234"
        ]
        for job in jobs:
            for command in ("jobs list", f"jobs delete {job['job_id']}"):
                (disk / "filler").unlink(missing_ok=True)
                fill(disk, 0)
                subfloor.run(f"{command} {where}")
        assert subfloor.json(f"jobs list {where}") == {"jobs": []}


def test_deleting_frees_unused_blobs_and_keeps_a_code_that_waits_for_its_job(subfloor, stubs):
    from subfloor.v1 import coordinator_pb2 as pb, coordinator_pb2_grpc, dispatcher_pb2_grpc

    address = subfloor.serve()[1]
    channel = grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])
    client = coordinator_pb2_grpc.CoordinatorStub(channel)
    job = subfloor.run(f"sets tanner155 --server {address} --detach")[0].strip()
    spec = client.CancelJob(pb.JobRef(id=job)).spec
    code = list(client.GetCode(pb.ContentHash(hash=spec.code.hash)))
    stray = dispatcher_pb2_grpc.DispatcherStub(channel).PutBlob(iter([pb.Chunk(data=b"stray")]))

    client.PutCode(iter(code))
    client.DeleteJob(pb.JobRef(id=job))
    assert client.SubmitJob(spec).id == job
    with pytest.raises(grpc.RpcError, match="NOT_FOUND"):
        list(client.GetCode(stray))


def test_a_backup_goes_through_a_link_and_onto_a_mount_point(subfloor):
    job = subfloor.json("simulate tanner155 --ebn0 2")["job_id"]
    (subfloor.folder / "empty").mkdir()
    for link, target in (("link", "empty"), ("dangling", "absent")):
        (subfloor.folder / link).symlink_to(target)
        subfloor.run(f"backup {link}")
        assert (subfloor.folder / link).is_symlink()
        assert subfloor.json(f"jobs show {job} --store {target}")["state"] == "DONE"

    mount = "mkdir disk point disk/lost+found && mount --bind disk point"
    finish(subfloor.start("backup point", after_mounts(mount)))
    assert {path.name for path in (subfloor.folder / "disk").iterdir()} == {"db", "lost+found"}
    assert subfloor.json(f"jobs show {job} --store disk")["state"] == "DONE"


@pytest.mark.parametrize(
    "umask,directory,socket", [("0", None, 0o600), ("0", 0o755, 0o600), ("077", 0o770, 0o660)]
)
def test_the_socket_is_for_those_who_may_write_in_the_store(subfloor, umask, directory, socket):
    store = subfloor.folder / "served"
    if directory:
        store.mkdir()
        store.chmod(directory)
    subfloor.serve(prefix=("sh", "-c", f'umask {umask} && exec "$@"', "-"))
    wait_for((store / "socket").exists)
    assert stat.S_IMODE((store / "socket").stat().st_mode) == socket
    assert subfloor.json("jobs list --store served") == {"jobs": []}
