"""./dev kubernetes: deploy/kubernetes in a restricted namespace, with pods deleted during a job."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import compose
from harness import ROOT, Subfloor, figures, wait_for
from one_node import OneNode

IMAGE = "localhost/subfloor:check"
PAUSE = "localhost/subfloor-pause:check"
JOB = "simulate array:p=23,gamma=3 --ebn0 5 --frames 1e7"


def save_images(folder):
    compose.configure()
    (folder / "pause").mkdir()
    (folder / "pause/Dockerfile").write_text(f'FROM {IMAGE}\nENTRYPOINT ["sleep", "infinity"]\n')
    for command in (
        f"tag localhost/subfloor {IMAGE}",
        f"build --quiet --pull-never -t {PAUSE} {folder}/pause",
        f"save --quiet --multi-image-archive -o {folder}/images.tar {IMAGE} {PAUSE}",
    ):
        subprocess.check_call(["podman", *command.split()], stdout=subprocess.DEVNULL)
    return [folder / "images.tar"]


def apply(subfloor, node):
    """As docs/cluster.md says."""
    files = subfloor.folder / "files"
    shutil.copytree(ROOT / "deploy/kubernetes", files, ignore=shutil.ignore_patterns("credentials"))
    name, tag = IMAGE.split(":")
    text = (files / "kustomization.yaml").read_text()
    text = text.replace("newName: subfloor, newTag: latest", f"newName: {name}, newTag: {tag}")
    (files / "kustomization.yaml").write_text(text)
    subfloor.run("credentials files/credentials --hosts subfloor")

    node.kubectl("create namespace subfloor")
    levels = (f"pod-security.kubernetes.io/{mode}=restricted" for mode in ("enforce", "warn"))
    node.kubectl(f"label namespace subfloor {' '.join(levels)}")
    wait_for(lambda: node.kubectl("get serviceaccount default", check=False).returncode == 0)
    refusal = node.kubectl(f"run plain --image={IMAGE}", check=False).stderr
    assert "violates PodSecurity" in refusal, refusal
    node.kubectl(f"apply --warnings-as-errors -k {files}")
    wait_for(lambda: len(pods(node)) == 2)
    print("The API server admitted both pods to a restricted namespace.", flush=True)


def pods(node):
    return json.loads(node.kubectl("get pods -o json").stdout)["items"]


def wait_until_ready(node):
    for workload in ("statefulset/subfloor-coordinator", "deployment/subfloor-worker"):
        node.kubectl(f"rollout status {workload} --timeout=180s")


def forward(subfloor, node):
    """Returns the flags that reach the coordinator."""
    command = [
        "kubectl",
        f"--kubeconfig={node.config}",
        "port-forward",
        "service/subfloor",
        ":7410",
    ]
    subfloor.processes.append(
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    )
    address = subfloor.processes[-1].stdout.readline().split()[2]
    return f"--server {address} --credentials files/credentials/client"


def run_job(subfloor, node):
    # A pod that asks for four CPUs does not fit on every machine.
    node.kubectl("set resources deployment/subfloor-worker --requests=cpu=500m --limits=cpu=1")
    wait_until_ready(node)
    where = forward(subfloor, node)
    job = subfloor.run(f"{JOB} {where} --detach")[0].strip()
    wait_for(lambda: subfloor.frames_done(where))
    threads = {one["info"]["threads"] for one in subfloor.json(f"workers {where}")["workers"]}
    assert threads == {1}, threads
    node.kubectl("delete pods --all")
    wait_for(lambda: len(pods(node)) == 2)
    wait_until_ready(node)
    where = forward(subfloor, node)
    result = subfloor.json(f"jobs watch {job} {where}")
    workers = subfloor.json(f"workers {where}")["workers"]
    assert sum(int(worker["tasks"]) for worker in workers) > 0, workers
    assert figures(result) == figures(subfloor.json(JOB))
    print(
        "A kubelet ran both pods, and they were replaced during a job."
        " Its figures are those of a local run."
    )


def main():
    logs = ROOT / "build" / "kubernetes-logs"
    logs.mkdir(exist_ok=True)
    # Every address here is in this check's own network.
    os.environ.update(NO_PROXY="*", no_proxy="*")
    with tempfile.TemporaryDirectory() as folder:
        subfloor = Subfloor(Path(folder))
        node = OneNode(subfloor.folder, logs)
        try:
            archives = save_images(subfloor.folder)
            node.start_control_plane()
            apply(subfloor, node)
            node.start_node(archives, PAUSE)
            node.add_volume("20Gi")
            run_job(subfloor, node)
        finally:
            if "kubelet" in node.daemons and all(
                daemon.poll() is None for daemon in node.daemons.values()
            ):
                (logs / "pods.log").write_text(node.kubectl("describe pods").stdout)
                # The containers' cgroups are the machine's, and go only with their pods.
                node.kubectl("delete namespace subfloor --timeout=90s", check=False)
            subfloor.close()
            node.stop()


if __name__ == "__main__":
    main()
