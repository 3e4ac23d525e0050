"""What happens to jobs when processes, versions and disks fail."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from chaos import Chaos
from harness import figures, finish, metrics, wait_for
from mounts import fill, small_disk

LONG = "simulate array:p=23,gamma=3 --ebn0 5 --frames 8e5"


def test_kills_stops_and_restarts_change_no_figure(subfloor):
    chaos = Chaos(subfloor, seed=1)
    chaos.survive(12)
    assert set(chaos.done) == set(Chaos.kinds)


@pytest.mark.parametrize("drain", ["0", "0s", "60"])
def test_a_worker_that_is_told_to_stop_loses_no_lease(subfloor, drain):
    _, address, page = subfloor.serve(flags="--lease 1h")
    subfloor.run(f"simulate array:p=47,gamma=4 --ebn0 6 --frames 1e12 --server {address} --detach")
    worker = subfloor.start(f"worker --server {address} --threads 1 --drain {drain}")
    wait_for(lambda: metrics(page)["subfloor_frames_total"] > 1e5)
    worker.terminate()
    finish(worker)
    after = metrics(page)
    assert (after["subfloor_leases"], after["subfloor_leases_lost_total"]) == (0, 0)


class SlowRestart(grpc.GenericRpcHandler):
    """Passes calls on to a coordinator, but is away for five seconds from the first SubmitJob."""

    def __init__(self, address):
        self.channel = grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])
        self.back_at = None

    def service(self, call):
        def forward(requests, context):
            if call.method.endswith("SubmitJob"):
                self.back_at = self.back_at or time.monotonic() + 5
                if time.monotonic() < self.back_at:
                    context.abort(grpc.StatusCode.UNAVAILABLE, "restarting")
            yield from self.channel.stream_stream(call.method)(requests)

        return grpc.stream_stream_rpc_method_handler(forward)


def test_a_command_outwaits_the_slow_restart_of_a_coordinator_that_has_answered(subfloor):
    _, address, _ = subfloor.serve()
    restart = SlowRestart(address)
    proxy = grpc.server(ThreadPoolExecutor(4), [restart])
    port = proxy.add_insecure_port("127.0.0.1:0")
    proxy.start()
    try:
        subfloor.run(f"{LONG} --server 127.0.0.1:{port} --detach")
    finally:
        proxy.stop(0)
    assert restart.back_at is not None
    assert len(subfloor.json(f"jobs list --server {address}")["jobs"]) == 1


def test_a_worker_of_another_kernel_version_is_refused(subfloor, stubs):
    from subfloor.v1 import dispatcher_pb2, dispatcher_pb2_grpc

    channel = grpc.insecure_channel(subfloor.serve()[1], [("grpc.enable_http_proxy", 0)])
    with pytest.raises(grpc.RpcError, match="kernel version 999") as refusal:
        dispatcher_pb2_grpc.DispatcherStub(channel).LeaseTask(
            dispatcher_pb2.LeaseRequest(kernel_version=999)
        )
    assert refusal.value.code() == grpc.StatusCode.FAILED_PRECONDITION


def test_a_backup_of_a_running_job_goes_on_to_the_same_figures(subfloor):
    _, address, _ = subfloor.serve()
    client = subfloor.start(f"{LONG} --server {address} --threads 1 --json")
    seen = wait_for(lambda: subfloor.frames_done(f"--server {address}"))
    assert "1 job" in subfloor.run(f"backup copy --server {address}")[0]
    assert "in the way" in subfloor.run(f"backup copy --server {address}", status=2)[1]
    result = json.loads(finish(client)[0])
    _, other, _ = subfloor.serve(store="copy")
    assert (
        int(
            subfloor.json(f"jobs show {result['job_id']} --server {other}")["simulate"]["points"][
                0
            ]["frames"]
        )
        >= seen
    )
    assert figures(subfloor.json(f"{LONG} --server {other} --threads 2")) == figures(result)


def test_deleting_a_job_frees_its_space(subfloor):
    _, address, page = subfloor.serve()
    where = f"--server {address}"
    job = subfloor.run(f"sets sc:p=67,cut=15/33/51,coupling=50,q=64 {where} --detach")[0].strip()
    before = metrics(page)["subfloor_store_bytes"]
    subfloor.run(f"jobs cancel {job} {where}")
    subfloor.run(f"jobs delete {job} {where}")
    assert metrics(page)["subfloor_store_bytes"] < before / 5


@pytest.mark.parametrize("left", [20 << 20, 0])
def test_a_full_disk_fails_the_job_and_the_store_opens_again(subfloor, left):
    with small_disk(subfloor, 64) as disk:
        server, address, _ = subfloor.serve(store=disk / "store")
        client = subfloor.start(f"{LONG} --server {address}")
        wait_for(lambda: subfloor.json(f"jobs list --server {address}")["jobs"])
        fill(disk, left)
        subfloor.start(f"worker --server {address}")
        assert "is full; stored work is safe" in finish(client, status=1)[1]
        server.kill()
        server.wait()
        (disk / "filler").unlink()
        assert figures(subfloor.json(f"{LONG} --store {disk}/store")) == figures(
            subfloor.json(LONG)
        )
