"""Coordinators, workers and commands as separate processes, on loopback."""

import json
import signal

from harness import figures, finish, metrics, wait_for

LONG = "simulate array:p=23,gamma=3 --ebn0 5 --frames 8e5"
LOOP = "optimize array:p=11,gamma=3,q=4 --channel nlm --wear 9.5 --errors 60 --measure simulation"


def test_a_server_with_two_workers_gives_the_local_figures(subfloor):
    _, address, page = subfloor.serve()
    for _ in range(2):
        subfloor.start(f"worker --server {address} --threads 1")
    remote = subfloor.json(f"{LOOP} --server {address} -o remote.alist")
    assert figures(remote) == figures(subfloor.json(f"{LOOP} --threads 3 -o local.alist"))
    written = [(subfloor.folder / name).read_text() for name in ("remote.alist", "local.alist")]
    assert written[0] == written[1]

    assert metrics(page)["subfloor_frames_total"] >= int(remote["before"]["frames"])
    assert [
        w["info"]["threads"] for w in subfloor.json(f"workers --server {address}")["workers"]
    ] == [1, 1]


def test_pages_constellations_and_distances_are_the_same_on_a_cluster(subfloor):
    _, address, _ = subfloor.serve()
    subfloor.start(f"worker --server {address} --threads 3")
    small = "array:p=7,gamma=3 --decoder min-sum --fixed 4.1 --iterations 8 --work 2s"
    for command in (
        f"estimate {small} --channel flash --device tlc --page all --rber 2e-3 --retry-reads 3",
        f"tune {small} --ebn0 22 --modulation 16qam --fading rayleigh --outer-t 1",
        "simulate nr:k=100,n=150,rv=0/2 --modulation 64qam --esn0 7 --errors 20",
        "distance wimax:n=576,rate=1/2",
    ):
        remote = subfloor.json(f"{command} --server {address}")
        assert figures(remote) == figures(subfloor.json(f"{command} --threads 1")), command


def test_ctrl_c_keeps_the_work_and_the_same_command_resumes(subfloor):
    process = subfloor.start(f"{LONG} --threads 1 --json")
    seen = wait_for(lambda: subfloor.frames_done())
    process.send_signal(signal.SIGINT)
    out, err = finish(process, status=1)
    assert "work is kept" in err
    job = subfloor.json(f"jobs show {json.loads(out)['job_id']}")
    assert job["state"] == "PAUSED"
    assert seen <= int(job["simulate"]["points"][0]["frames"]) < 8e5
    assert figures(subfloor.json(LONG)) == figures(subfloor.json(f"{LONG} --store fresh"))


def test_a_second_command_shares_the_store_and_outlives_the_first(subfloor):
    first = subfloor.start("simulate tanner155 --ebn0 9 --frames 1e12 --threads 1")
    wait_for(lambda: subfloor.frames_done())
    second = subfloor.start(f"{LONG} --threads 1 --json")
    wait_for(lambda: len(subfloor.json("jobs list")["jobs"]) == 2)
    first.kill()
    assert json.loads(finish(second)[0])["points"][0]["frames"] == "800000"
    assert [job["state"] for job in subfloor.json("jobs list")["jobs"]] == ["PAUSED", "DONE"]


def test_a_job_outlasts_its_coordinator_and_its_workers(subfloor):
    server, address, _ = subfloor.serve()
    worker = subfloor.start(f"worker --server {address} --threads 1")
    client = subfloor.start(f"{LONG} --server {address} --json")
    wait_for(lambda: subfloor.frames_done(f"--server {address}"))
    server.kill()
    server.wait()
    subfloor.serve(port=address.split(":")[1])
    subfloor.start(f"worker --server {address}")
    worker.terminate()
    finish(worker)
    assert figures(json.loads(finish(client)[0])) == figures(subfloor.json(LONG))


def test_a_client_and_a_worker_may_start_before_their_server(subfloor):
    server, address, _ = subfloor.serve()
    server.terminate()
    finish(server)
    worker = subfloor.start(f"worker --server {address}")
    client = subfloor.start(f"simulate tanner155 --ebn0 2 --server {address}")
    wait_for(lambda: "cannot reach" in worker.stderr.readline())
    subfloor.serve(port=address.split(":")[1])
    finish(client)


def test_detached_jobs_pause_resume_and_cancel(subfloor):
    _, address, _ = subfloor.serve()
    where = f"--server {address}"
    job = subfloor.run(f"simulate tanner155 --ebn0 2 {where} --detach")[0].strip()
    assert "cancel it first" in subfloor.run(f"jobs delete {job} {where}", status=2)[1]
    for verb, state in (("pause", "PAUSED"), ("cancel", "CANCELLED"), ("resume", "RUNNING")):
        assert subfloor.json(f"jobs {verb} {job} {where}")["state"] == state
    subfloor.start(f"worker {where}")
    assert int(subfloor.json(f"jobs watch {job} {where}")["points"][0]["frame_errors"]) >= 100


def test_a_busy_port_and_an_absent_server_are_reported(subfloor):
    server, address, _ = subfloor.serve()
    assert "port in use" in subfloor.run(f"serve --listen {address} --store other", status=1)[1]
    server.terminate()
    finish(server)
    assert "cannot reach" in subfloor.run(f"jobs list --server {address}", status=1)[1]
