"""TLS and tokens, on every RPC of the schema and every route."""

import base64
import os
import subprocess
import sys

import grpc
import pytest

from harness import ROOT, fetch, finish

Code = grpc.StatusCode
REFLECTION = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"


class Guarded:
    def __init__(self, subfloor):
        subfloor.run("credentials keys")
        self.keys = subfloor.folder / "keys"
        self.authority = self.keys / "client" / "ca.pem"
        _, self.address, self.page = subfloor.serve(flags="--credentials keys/coordinator")
        self.tokens = {
            role: (self.keys / role / "token").read_text().strip()
            for role in ("client", "worker", "monitor")
        }
        self.tokens |= {"wrong": "0" * 64, "short": self.tokens["client"][:-1], "missing": None}
        tls = grpc.ssl_channel_credentials(self.authority.read_bytes())
        self.channel = grpc.secure_channel(self.address, tls, [("grpc.enable_http_proxy", 0)])

    def call(self, method, role, request=b""):
        """Returns the status, and the replies as bytes."""
        token = self.tokens[role]
        metadata = [("authorization", f"Bearer {token}")] if token else []
        try:
            return Code.OK, list(
                self.channel.stream_stream(method)(iter([request]), metadata=metadata)
            )
        except grpc.RpcError as error:
            return error.code(), []


@pytest.fixture
def guarded(subfloor):
    return Guarded(subfloor)


def test_every_rpc_needs_its_own_token(guarded, stubs):
    from subfloor.v1 import coordinator_pb2, dispatcher_pb2

    owners = {REFLECTION: "client"}
    for schema, role in ((coordinator_pb2, "client"), (dispatcher_pb2, "worker")):
        for service in schema.DESCRIPTOR.services_by_name.values():
            owners |= {f"/{service.full_name}/{method.name}": role for method in service.methods}
    assert len(owners) >= 19
    for method, owner in owners.items():
        for role in guarded.tokens:
            code = guarded.call(method, role)[0]
            if role == owner:
                assert code in (
                    Code.OK,
                    Code.INVALID_ARGUMENT,
                    Code.NOT_FOUND,
                    Code.FAILED_PRECONDITION,
                ), method
            elif role in ("client", "worker", "monitor"):
                assert code == Code.PERMISSION_DENIED, (method, role)
            else:
                assert code == Code.UNAUTHENTICATED, (method, role)


def test_health_is_open_and_reflection_lists_the_services(guarded):
    serving, list_services = b"\x08\x01", b"\x3a\x00"
    assert guarded.call("/grpc.health.v1.Health/Check", "missing") == (Code.OK, [serving])
    assert b"subfloor.v1.Coordinator" in guarded.call(REFLECTION, "client", list_services)[1][0]


def test_every_route_needs_its_own_token(guarded):
    everyone = set(guarded.tokens)
    routes = {
        "/": {"client"},
        "/live.js": {"client"},
        "/download?job=0&file=report.html": set(),
        "/metrics": {"client", "monitor"},
        "/healthz": everyone,
        "/healthz/../": set(),
    }
    for route, allowed in routes.items():
        for role, token in guarded.tokens.items():
            basic = base64.b64encode(f"anyone:{token}".encode()).decode()
            for header in (f"Bearer {token}", f"Basic {basic}"):
                status, _ = fetch(
                    guarded.page + route,
                    {"Authorization": header} if token else {},
                    guarded.authority,
                )
                assert status in (
                    (200,) if role in allowed else (404,) if role == "client" else (401, 403)
                ), (route, role)


def test_commands_say_which_credentials_they_need(subfloor, guarded):
    where = f"--server {guarded.address}"
    subfloor.run("credentials others")
    assert "need --credentials" in subfloor.run(f"jobs list {where}", 1)[1]
    assert (
        "same credentials" in subfloor.run(f"jobs list {where} --credentials others/client", 1)[1]
    )
    assert "client token" in subfloor.run(f"jobs list {where} --credentials keys/worker", 1)[1]
    assert "worker token" in subfloor.run(f"worker {where} --credentials keys/client", 1)[1]
    assert "has no ca.pem" in subfloor.run(f"jobs list {where} --credentials keys", 2)[1]
    finish(subfloor.start(f"jobs list {where}", ("env", "SUBFLOOR_CREDENTIALS=keys/client")))


def test_credentials_are_private_whole_and_never_overwritten(subfloor):
    subfloor.run("credentials a")
    subfloor.run("credentials b")
    files = {path: path.read_text() for path in subfloor.folder.glob("a/*/*")}
    assert {path.stat().st_mode & 0o777 for path in files} == {0o600}
    assert "never overwritten" in subfloor.run("credentials a", 2)[1]
    subfloor.run("credentials a --keep")
    assert files == {path: path.read_text() for path in files}
    assert "neither a host name" in subfloor.run("credentials c --hosts 'a b'", 2)[1]
    (subfloor.folder / "b/coordinator/key.pem").rename(subfloor.folder / "a/coordinator/key.pem")
    assert "is not the unencrypted key" in subfloor.run("serve --credentials a/coordinator", 2)[1]


def test_without_credentials_only_loopback_is_served(subfloor):
    for flag in ("--listen", "--http"):
        assert "--insecure" in subfloor.run(f"serve {flag} 0.0.0.0:0", 2)[1]
    page = subfloor.serve()[2]
    assert (fetch(page)[0], fetch(page, {"Host": "elsewhere.example"})[0]) == (200, 403)


def test_a_coordinator_opens_no_path_that_a_client_names(subfloor, guarded, stubs):
    from subfloor.v1 import spec_pb2

    subfloor.run("code convert tanner155 -o h.alist")
    (subfloor.folder / "device.csv").write_text("mean,sigma\n0,0.2\n1,0.2\n")
    by_file, by_device = spec_pb2.JobSpec(), spec_pb2.JobSpec()
    by_file.code.file = "h.alist"
    by_file.sets.max_a = 4
    by_device.code.recipe = "tanner155"
    by_device.simulate.channel.kind = spec_pb2.ChannelSpec.FLASH
    by_device.simulate.channel.device.file = "device.csv"
    for spec in (by_file, by_device):
        assert (
            guarded.call("/subfloor.v1.Coordinator/SubmitJob", "client", spec.SerializeToString())[
                0
            ]
            == Code.INVALID_ARGUMENT
        )


def test_the_python_example_follows_its_job(subfloor, guarded, stubs):
    subfloor.start(f"worker --server {guarded.address} --credentials keys/worker")
    command = [
        sys.executable,
        ROOT / "examples/python/follow_job.py",
        guarded.address,
        "--credentials",
        guarded.keys / "client",
    ]
    lines = subprocess.check_output(
        command, env={**os.environ, "PYTHONPATH": str(stubs)}, text=True, timeout=120
    ).splitlines()
    local = subfloor.json("simulate tanner155 --ebn0 2,3,4 --errors 50")["points"]
    assert [line.split()[3] for line in lines] == [f"{point['fer']:.3e}" for point in local]
