"""A real worker against a coordinator that the test plays."""

import os
import queue
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from harness import BINARY, wait_for
from mounts import after_mounts

# Field 1999, a varint of 1.
NEW_FIELD = b"\xf8\x7c\x01"


class Played:
    """Hands out one task, turns away the first few calls of `overloaded`, and keeps the reports."""

    def __init__(self, subfloor):
        from subfloor.v1 import coordinator_pb2, dispatcher_pb2, dispatcher_pb2_grpc

        self.pb, self.chunk = dispatcher_pb2, coordinator_pb2.Chunk
        self.hash = coordinator_pb2.ContentHash
        self.request = None
        self.tasks, self.reports = queue.Queue(), queue.Queue()
        self.overloaded = {}
        self.server = grpc.server(ThreadPoolExecutor(4))
        dispatcher_pb2_grpc.add_DispatcherServicer_to_server(self, self.server)
        self.port = self.server.add_insecure_port("127.0.0.1:0")
        self.server.start()

        # A task and its code come from a real coordinator.
        address = subfloor.serve()[1]
        job = f"simulate tanner155 --channel bsc --rber 0.01 --server {address} --detach"
        subfloor.run(job)
        self.real = dispatcher_pb2_grpc.DispatcherStub(
            grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])
        )
        subfloor.start(f"worker --server 127.0.0.1:{self.port} --threads 1")
        self.task = self.real.LeaseTask(wait_for(lambda: self.request)).task

    def report_on(self, task):
        self.tasks.put(task)
        return self.reports.get(timeout=120)

    def check_load(self, method, context):
        if self.overloaded.get(method, 0) > 0:
            self.overloaded[method] -= 1
            context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "Server Threadpool Exhausted")

    def LeaseTask(self, request, context):
        self.request = request
        try:
            return self.pb.Lease(id=1, task=self.tasks.get(timeout=0.1))
        except queue.Empty:
            return self.pb.Lease()

    def Heartbeat(self, request, context):
        return self.pb.LeaseIds()

    def ReportTask(self, request, context):
        self.check_load("ReportTask", context)
        self.reports.put(request)
        return self.pb.TaskReceipt()

    def GetBlob(self, request, context):
        self.check_load("GetBlob", context)
        return self.real.GetBlob(request)

    def PutBlob(self, chunks, context):
        return self.real.PutBlob(chunks)


@pytest.fixture
def played(subfloor, stubs):
    coordinator = Played(subfloor)
    yield coordinator
    coordinator.server.stop(0)


def test_a_coordinator_that_is_short_of_threads_fails_no_job(played):
    played.overloaded = {"GetBlob": 1}
    assert played.report_on(played.task).WhichOneof("outcome") is None
    played.overloaded = {"ReportTask": 2}
    assert played.report_on(played.task).WhichOneof("outcome") == "result"


def test_a_worker_refuses_a_task_that_it_does_not_read_whole(played):
    def changed(change):
        task = type(played.task)()
        task.CopyFrom(played.task)
        change(task)
        return played.report_on(task)

    assert changed(lambda task: None).HasField("result")
    for place, name in (
        (lambda task: task, "TaskSpec"),
        (lambda task: task.simulate, "SimulateTask"),
        (lambda task: task.simulate.experiment.decoder, "DecoderSpec"),
        (lambda task: task.remove_sets.targets.add(), "RemoveSetsTask.Target"),
    ):
        fault = changed(lambda task: place(task).MergeFromString(NEW_FIELD)).fault
        assert f"field 1999 of subfloor.v1.{name}" in fault and "later release" in fault

    def new_kind(task):
        task.ParseFromString(b"\xfa\x7c\x00")

    def new_schedule(task):
        task.simulate.experiment.decoder.schedule = 77

    def new_code(task):
        experiment = task.simulate.experiment
        code = played.real.GetBlob(played.hash(hash=experiment.code))
        chunks = [*code, played.chunk(data=NEW_FIELD)]
        experiment.code = played.real.PutBlob(iter(chunks)).hash

    assert "field 1999 of subfloor.v1.TaskSpec" in changed(new_kind).fault
    assert "value 77 of subfloor.v1.DecoderSpec.schedule" in changed(new_schedule).fault
    assert "field 1999 of subfloor.v1.Code" in changed(new_code).refusal


V1 = "4:cpu,cpuacct:/jobs/one/step"
V1_MOUNT = "1 0 0:1 {} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct"


@pytest.mark.parametrize(
    "group,mount,limited",
    [
        (V1, V1_MOUNT.format("/"), "cpu,cpuacct/jobs/one"),
        (V1, V1_MOUNT.format("/jobs"), "cpu,cpuacct/one/step"),
        ("0::/jobs/one", "1 0 0:1 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw", "jobs"),
    ],
)
def test_a_quota_on_any_group_above_a_worker_limits_its_threads(subfloor, group, mount, limited):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two cores")
    files = {"proc/self/cgroup": group, "proc/self/mountinfo": mount}
    for name, text in (("max", "50 100"), ("cfs_quota_us", "50"), ("cfs_period_us", "100")):
        files[f"groups/{limited}/cpu.{name}"] = text
    for name, text in files.items():
        (subfloor.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (subfloor.folder / name).write_text(text + "\n")
    (subfloor.folder / "proc/self/exe").symlink_to(BINARY)  # ThreadSanitizer warns without it.
    prefix = after_mounts("mount --bind groups /sys/fs/cgroup && mount --bind proc /proc")
    worker = subfloor.start(f"worker --server {subfloor.serve()[1]}", prefix)
    assert "with 1 threads" in worker.stderr.readline()
