"""Submits a job to a coordinator and follows it. docs/cluster.md shows how to make the stubs."""

import argparse
import sys
from pathlib import Path

import grpc

from subfloor.v1 import coordinator_pb2, coordinator_pb2_grpc, result_pb2, spec_pb2


def connect(server: str, folder: Path | None) -> grpc.Channel:
    options = [("grpc.enable_http_proxy", 0)]
    if folder is None:
        return grpc.insecure_channel(server, options)
    credentials = grpc.composite_channel_credentials(
        grpc.ssl_channel_credentials((folder / "ca.pem").read_bytes()),
        grpc.access_token_call_credentials((folder / "token").read_text().strip()),
    )
    return grpc.secure_channel(server, credentials, options)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", help="HOST:PORT")
    parser.add_argument("--credentials", type=Path, help="the client's folder")
    options = parser.parse_args()
    coordinator = coordinator_pb2_grpc.CoordinatorStub(connect(options.server, options.credentials))

    spec = spec_pb2.JobSpec(name="from Python")
    spec.code.recipe = "tanner155"
    spec.simulate.channel.ebn0.extend([2, 3, 4])
    spec.simulate.stop.errors = 50
    job = coordinator.SubmitJob(spec)

    for job in coordinator.WatchJob(coordinator_pb2.JobRef(id=job.id)):
        print(job.progress.stage, file=sys.stderr)
    if job.state != result_pb2.Job.DONE:
        sys.exit(f"job {job.id} is {result_pb2.Job.State.Name(job.state)} {job.error}")
    for point in job.simulate.points:
        print(f"{point.ebn0} dB: FER {point.fer:.3e} ({point.fer_low:.1e} to {point.fer_high:.1e})")


if __name__ == "__main__":
    main()
