"""The metrics, and the files of deploy/ against the real programs."""

import json
import shutil
import subprocess
import urllib.error
import urllib.parse

import pytest
import yaml

from harness import ROOT, fetch, free_port, metrics, wait_for

DEPLOY = ROOT / "deploy"
ENDLESS = "simulate array:p=23,gamma=3 --ebn0 4 --frames 1e12 --detach"


def test_prometheus_scrapes_a_job_and_every_query_has_data(subfloor):
    subfloor.run("credentials keys")
    _, address, page = subfloor.serve(flags="--credentials keys/coordinator")
    subfloor.run(f"{ENDLESS} --server {address} --credentials keys/client")
    subfloor.start(f"worker --server {address} --threads 1 --credentials keys/worker")
    settings = (DEPLOY / "prometheus/prometheus.yml").read_text()
    for old, new in (
        ("/credentials", "keys"),
        ("coordinator:7411", page.split("/")[-1]),
        ("15s", "1s"),
    ):
        settings = settings.replace(old, new)
    (subfloor.folder / "prometheus.yml").write_text(settings)
    shutil.copy(DEPLOY / "prometheus/alerts.yml", subfloor.folder)
    own = f"127.0.0.1:{free_port()}"
    command = [
        "prometheus",
        "--config.file=prometheus.yml",
        "--storage.tsdb.path=tsdb",
        f"--web.listen-address={own}",
    ]
    subfloor.processes.append(
        subprocess.Popen(command, cwd=subfloor.folder, stderr=subprocess.DEVNULL)
    )

    def values(query):
        try:
            status, body = fetch(f"http://{own}/api/v1/query?query={urllib.parse.quote(query)}")
        except urllib.error.URLError:
            return []
        rows = json.loads(body)["data"]["result"] if status == 200 else []
        return [float(row["value"][1]) for row in rows if row["value"][1] != "NaN"]

    wait_for(lambda: any(values("rate(subfloor_frames_total[1m])")))
    assert values("subfloor_workers") == [1] and values("subfloor_queue_depth")[0] > 0
    panels = json.loads((DEPLOY / "grafana/dashboards/subfloor.json").read_text())["panels"]
    for target in (target for panel in panels for target in panel["targets"]):
        assert wait_for(lambda: values(target["expr"].replace("$__rate_interval", "1m")))
    for rule in yaml.safe_load((DEPLOY / "prometheus/alerts.yml").read_text())["groups"][0][
        "rules"
    ]:
        assert values(
            rule["expr"]
            .replace(" > ", " > bool ")
            .replace(" < ", " < bool ")
            .replace(" == ", " == bool ")
        ), rule


def test_the_alerts_fire_when_they_should():
    subprocess.check_call(["promtool", "test", "rules", ROOT / "tests/deploy/alerts_test.yml"])


@pytest.mark.skipif(not shutil.which("kubectl"), reason="needs kubectl")
def test_kustomize_gives_each_pod_its_secret(subfloor):
    shutil.copytree(
        DEPLOY / "kubernetes", subfloor.folder / "k", ignore=shutil.ignore_patterns("credentials")
    )
    subfloor.run("credentials k/credentials --hosts subfloor")
    objects = list(
        yaml.safe_load_all(subprocess.check_output(["kubectl", "kustomize", subfloor.folder / "k"]))
    )
    secrets = {item["metadata"]["name"] for item in objects if item["kind"] == "Secret"}
    pods = [
        item["spec"]["template"]["spec"] for item in objects if "template" in item.get("spec", {})
    ]
    assert (
        len(secrets) == 2 and {pod["volumes"][0]["secret"]["secretName"] for pod in pods} == secrets
    )


def test_the_trials_of_an_estimate_are_counted(subfloor):
    _, address, page = subfloor.serve()
    command = "estimate tanner155 --ebn0 7 --iterations 10 --max-a 5 --trials 2000 --threads 2"
    (point,) = subfloor.json(f"{command} --server {address}")["points"]
    assert metrics(page)["subfloor_trials_total"] >= int(point["frames"]) > 0


def test_one_long_task_shows_its_progress(subfloor):
    job = subfloor.start("design peg --n 200000 --rate 1/2 --threads 1")
    assert any("% done" in line for line in job.stderr)
