"""A coordinator with many workers, many connections and many jobs."""

import contextlib
import os
import resource
import socket
import ssl
import subprocess
import time

import grpc
import pytest

from harness import ROOT, fetch, metrics, wait_for


def with_files(soft, hard):
    return ("prlimit", f"--nofile={soft}:{hard}")


@pytest.fixture
def many_files():
    """Lets the test itself hold thousands of connections, and returns its hard limit."""
    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    if before[1] < 4096:
        pytest.skip("needs a hard limit of 4,096 open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (before[1], before[1]))
    yield before[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, before)


def connect(address):
    host, port = address.split("/")[-1].split(":")
    return socket.create_connection((host, int(port)), timeout=60)


@contextlib.contextmanager
def idle_connections(address, count):
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(connect(address)) for _ in range(count)]


def threads_of(process):
    return len(os.listdir(f"/proc/{process.pid}/task"))


def test_waiting_workers_hold_no_thread(subfloor):
    server, address, page = subfloor.serve()
    subfloor.start(f"worker --server {address} --threads 300")
    wait_for(lambda: metrics(page)["subfloor_worker_threads"] == 300)
    assert threads_of(server) < 100
    assert subfloor.json(f"simulate tanner155 --ebn0 2 --server {address}")["points"]


def test_2000_workers_finish_a_job_under_a_soft_limit_of_1024_files(subfloor, many_files):
    server, address, page = subfloor.serve(prefix=with_files(1024, many_files), flags="--lease 60")
    crowd = [ROOT / "build/simulated_workers", address, "2000", "1", "600"]
    subfloor.processes.append(subprocess.Popen(crowd))
    wait_for(lambda: len(os.listdir(f"/proc/{server.pid}/fd")) > 2000)
    job = f"simulate tanner155 --channel bsc --rber 1e-3 --frames 2e10 --server {address}"
    assert subfloor.json(job)["points"][0]["frames"] == str(2 * 10**10)
    workers = subfloor.json(f"workers --server {address}")["workers"]
    assert sum(int(worker["tasks"]) > 0 for worker in workers) > 1024
    assert fetch(page + "/healthz") == (200, "ok\n")


def test_near_its_hard_limit_a_coordinator_refuses_says_so_and_recovers(subfloor, many_files):
    _, address, page = subfloor.serve(prefix=with_files(1024, 1024))
    job = "simulate tanner155 --ebn0 2 --threads 1"
    with idle_connections(address, 1100) as connections:
        assert connections[-1].recv(1) == b""
        status, text = fetch(page + "/healthz")
        assert status == 503 and "limit of 1024 open files" in text
        assert subfloor.json(f"{job} --store served")["points"]
    wait_for(lambda: fetch(page + "/healthz") == (200, "ok\n"))
    assert subfloor.json(f"{job} --seed 2 --server {address}")["points"]


def test_a_coordinator_that_ran_out_of_files_accepts_again(subfloor):
    server, address, page = subfloor.serve()
    limits = resource.prlimit(server.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(server.pid, resource.RLIMIT_NOFILE, (8, limits[1]))
    with idle_connections(address, 3), idle_connections(page, 3):
        time.sleep(1)  # Its attempts to accept them fail meanwhile.
    resource.prlimit(server.pid, resource.RLIMIT_NOFILE, limits)
    assert subfloor.json(f"jobs list --server {address}") == {"jobs": []}
    assert fetch(page + "/healthz") == (200, "ok\n")


class WebPort:
    def __init__(self, subfloor, secure):
        self.authority = None
        if secure:
            subfloor.run("credentials keys")
            self.authority = subfloor.folder / "keys/client/ca.pem"
        self.page = subfloor.serve(flags="--credentials keys/coordinator" if secure else "")[2]

    def connect(self):
        plain = connect(self.page)
        if not self.authority:
            return plain
        context = ssl.create_default_context(cafile=self.authority)
        return context.wrap_socket(plain, server_hostname="127.0.0.1")


@pytest.fixture(params=[False, True], ids=["http", "https"])
def web(subfloor, request):
    return WebPort(subfloor, request.param)


def test_idle_connections_keep_nobody_from_the_web_port(web):
    with contextlib.ExitStack() as stack:
        slow = [stack.enter_context(web.connect()) for _ in range(40)]
        for connection in slow:
            connection.sendall(b"GET /healthz HTTP/1.1\r\n")
        assert fetch(web.page + "/healthz", authority=web.authority)[0] == 200
        # That answer did not have to wait for any of them to be given up.
        for connection in slow:
            connection.sendall(b"Host: localhost\r\n\r\n")
            assert connection.recv(12) == b"HTTP/1.1 200"
    with idle_connections(web.page, 300):
        assert fetch(web.page + "/healthz", authority=web.authority)[0] == 200


def test_headers_have_a_limit_before_any_token_is_checked(web):
    for lines, status in ((20, 200), (200, 431)):
        headers = {f"X-{number}": "x" * 1000 for number in range(lines)}
        assert fetch(web.page + "/healthz", headers, web.authority)[0] == status


def test_a_list_of_jobs_past_64_mib_comes_in_pages_and_abridged(subfloor, stubs):
    from subfloor.v1 import coordinator_pb2 as pb, coordinator_pb2_grpc, spec_pb2

    address = subfloor.serve()[1]
    options = [("grpc.enable_http_proxy", 0), ("grpc.max_receive_message_length", 64 << 20)]
    client = coordinator_pb2_grpc.CoordinatorStub(grpc.insecure_channel(address, options))

    def submit(seed, origin):
        spec = spec_pb2.JobSpec(name=f"job {seed}", seed=seed, sets={"max_a": 4})
        spec.code.hash = code
        spec.code.origin.append(origin)
        return client.CancelJob(pb.JobRef(id=client.SubmitJob(spec).id)).id

    first = client.SubmitJob(spec_pb2.JobSpec(code={"recipe": "tanner155"}, sets={"max_a": 3}))
    code = first.spec.code.hash
    ids = [first.id] + [submit(seed, "x" * (3 << 20) if seed < 23 else "") for seed in range(30)]

    listed = subfloor.run(f"jobs list --server {address}")[0].splitlines()[1:]
    assert [line.split()[0] for line in listed] == ids
    whole = client.ListJobs(pb.ListJobsRequest())
    assert whole.abridged and [job.id for job in whole.jobs] == ids
    assert all(job.spec.HasField("sets") and job.spec.code.hash == code for job in whole.jobs)

    # A token stays good when the job that it follows is deleted.
    paged, token = [], ""
    while token or not paged:
        page = client.ListJobs(pb.ListJobsRequest(page_size=4, page_token=token))
        assert 1 <= len(page.jobs) <= 4 and page.ByteSize() < 4 << 20 and not page.abridged
        paged += [job.id for job in page.jobs]
        token = page.next_page_token
        if paged[-1] == ids[5]:
            client.DeleteJob(pb.JobRef(id=ids[5]))
    assert paged == ids
    with pytest.raises(grpc.RpcError, match="page_token"):
        client.ListJobs(pb.ListJobsRequest(page_token="second"))
