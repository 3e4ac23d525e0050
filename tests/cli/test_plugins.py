"""Decoders of the user's own: the example, and faulty copies of it."""

import hashlib
import signal
import subprocess
from pathlib import Path

import pytest

from harness import ROOT, finish, wait_for

EXAMPLE = (ROOT / "examples" / "plugin" / "min_sum.c").read_text()
BUILT_IN = "--decoder min-sum --schedule layered --scale 0.75"
FIRST_STEP = "  memcpy(beliefs,"


def compiled(subfloor, name, *changes, links=()):
    source = EXAMPLE
    for old, new in changes:
        assert old in source
        source = source.replace(old, new)
    (subfloor.folder / f"{name}.c").write_text(source)
    flags = ["-O2", "-ffp-contract=off", "-shared", "-fPIC", f"-I{ROOT}/library/include"]
    subprocess.check_call(
        ["cc", *flags, f"{name}.c", *links, "-o", f"{name}.so"], cwd=subfloor.folder
    )
    return f"--plugin {name}.so"


def outcome(subfloor, result):
    (point,) = result["points"]
    failures = subfloor.json(f"failures {result['job_id']}")["failures"]
    # Few of the frames that did not converge are kept, and the two may differ on which those are.
    first = [each["failed"]["frame"] for each in failures[:20]]
    return [first, *(point[key] for key in ("frames", "frame_errors", "ber", "mean_iterations"))]


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("setting", ["tanner155 --ebn0 3", "nr:k=100,n=200 --ebn0 2.5"])
def test_the_example_has_the_failures_of_the_built_in_decoder(subfloor, setting, symmetric):
    changes = [] if symmetric else [("SUBFLOOR_PLUGIN_SYMMETRIC |", "")]
    command = f"simulate {setting} --frames 5000"
    own = subfloor.json(f"{command} {compiled(subfloor, 'own', *changes)}")
    assert int(own["points"][0]["frame_errors"]) > 20
    assert outcome(subfloor, own) == outcome(subfloor, subfloor.json(f"{command} {BUILT_IN}"))


def test_a_decoder_that_favours_zero_gains_nothing_by_it(subfloor):
    biased = (
        "  memset(decoder",
        "  for (int v = 0; v < 155; ++v) beliefs[v] += 2;\n  memset(decoder",
    )
    flag = compiled(subfloor, "biased", biased, ("SUBFLOOR_PLUGIN_SYMMETRIC |", ""))
    command = "simulate tanner155 --ebn0 3 --frames 2000"
    result = subfloor.json(f"{command} {flag}")
    assert (
        result["points"][0]["fer"] > subfloor.json(f"{command} {BUILT_IN}")["points"][0]["fer_high"]
    )
    replay = subfloor.json(f"replay {result['job_id']} {flag} -o llrs.npy")
    subfloor.run(f"decode tanner155 --llrs llrs.npy {flag} -o word.csv")
    word = (subfloor.folder / "word.csv").read_text().strip().split(",")
    ones = {v for v, bit in enumerate(word) if bit == "1"}
    assert ones ^ set(replay["sent"]["variables"]) == set(replay["steps"][-1]["word"]["variables"])


def test_a_deep_estimate_through_two_workers_agrees_with_the_built_in_decoder(subfloor):
    flag = compiled(subfloor, "own")
    _, address, _ = subfloor.serve()
    for flags in (flag, flag, ""):
        subfloor.start(f"worker --server {address} --threads 1 {flags}")
    command = "estimate tanner155 --ebn0 7 --iterations 20 --precision 0.2"
    (own,) = subfloor.json(f"{command} {flag} --server {address}")["points"]
    (built_in,) = subfloor.json(f"{command} {BUILT_IN}")["points"]
    assert 1e-11 < built_in["fer"] < 1e-9
    assert 1 / 1.5 < own["fer"] / built_in["fer"] < 1.5 and not own["lower_bound"]


def test_a_job_waits_for_a_worker_with_its_plugin_and_says_so(subfloor):
    flag = compiled(subfloor, "own")
    _, address, _ = subfloor.serve()
    subfloor.start(f"worker --server {address} --threads 1")
    job = subfloor.start(f"simulate tanner155 --ebn0 3 --frames 100 {flag} --server {address}")
    digest = hashlib.sha256((subfloor.folder / "own.so").read_bytes()).hexdigest()
    assert any("plug-in" in line and digest[:8] in line for line in job.stderr)
    subfloor.start(f"worker --server {address} --threads 1 {flag}")
    assert "100" in finish(job)[0]


def test_a_job_file_cannot_name_a_file_to_load(subfloor):
    compiled(subfloor, "own")
    (subfloor.folder / "job.yaml").write_text(
        "code: tanner155\nsimulate: {channel: {kind: awgn, ebn0: 3}, decoder: {plugin: ./own.so}}\n"
    )
    assert "never names a file" in subfloor.run("run job.yaml", status=2)[1]


@pytest.mark.parametrize(
    "fault, words",
    [
        ("if (llrs[0] < -3) abort();", "signal"),
        ("if (llrs[0] < -3) exit(0);", "ended its process"),
        ("for (volatile int on = llrs[0] < -3; on;) {}", "--plugin-timeout"),
        ("if (llrs[0] < -3) return -1;", "iterations"),
        ("max_iterations -= rand() % 40;", "not deterministic"),
    ],
)
def test_a_fault_fails_its_job_and_the_worker_goes_on(subfloor, fault, words):
    flag = compiled(subfloor, "faulty", (FIRST_STEP, fault + FIRST_STEP))
    _, address, _ = subfloor.serve()
    subfloor.start(f"worker --server {address} --threads 1 {flag} --plugin-timeout 1s")
    command = f"simulate tanner155 --ebn0 3 --frames 5000 --server {address}"
    assert words in subfloor.run(f"{command} {flag}", status=1)[1]
    assert subfloor.json(command)["points"][0]["frames"] == "5000"


def test_a_file_that_is_no_plugin_of_this_version_is_refused(subfloor):
    (subfloor.folder / "text.so").write_text("no library")
    newer = compiled(subfloor, "newer", ("{SUBFLOOR_PLUGIN_VERSION", "{99"))
    for flag, words in (("--plugin text.so", "text.so"), (newer, "99")):
        assert words in subfloor.run(f"simulate tanner155 --ebn0 3 {flag}", status=2)[1]


def build_model(subfloor, iterations):
    (subfloor.folder / "model.c").write_text(f"int most(void) {{ return {iterations}; }}")
    command = ["cc", "-shared", "-fPIC", "model.c", "-o", "libmodel.so"]
    subprocess.check_call(command, cwd=subfloor.folder)


def test_the_hash_covers_a_library_beside_the_plugin(subfloor):
    build_model(subfloor, 50)
    limited = (FIRST_STEP, "extern int most(void); max_iterations = most();" + FIRST_STEP)
    flag = compiled(subfloor, "own", limited, links=["-L.", "-lmodel", "-Wl,-rpath,$ORIGIN"])
    command = f"simulate tanner155 --ebn0 3 --frames 1000 {flag}"
    assert subfloor.json(command)["points"][0]["fer"] < 0.1
    build_model(subfloor, 1)
    assert subfloor.json(command)["points"][0]["fer"] > 0.5
    (subfloor.folder / "libmodel.so").unlink()
    assert "libmodel.so" in subfloor.run(command, status=2)[1]


def test_a_library_that_it_opens_itself_has_to_be_named(subfloor):
    build_model(subfloor, 50)
    opening = "#include <dlfcn.h>\n__attribute__((constructor)) static void Open(void) {"
    opening += 'dlopen("./libmodel.so", RTLD_NOW);}\n#include <stdlib.h>'
    flag = compiled(subfloor, "own", ("#include <stdlib.h>", opening))
    command = f"simulate tanner155 --ebn0 3 --frames 100 {flag}"
    assert "--plugin-uses" in subfloor.run(command)[1]
    command += " --plugin-uses libmodel.so"
    assert "Warning" not in subfloor.run(command)[1]
    first = subfloor.json(command)["job_id"]
    build_model(subfloor, 1)
    assert subfloor.json(command)["job_id"] != first


@pytest.mark.parametrize("ending", ["crash", "interrupt", "kill"])
def test_no_process_of_a_plugin_outlives_it(subfloor, ending):
    """Its create() starts a daemon, and then crashes or hangs."""
    body = f"""
        if (fork() == 0) {{
          setsid();
          FILE* file = fopen("part", "w");
          fprintf(file, "%d", getpid());
          fclose(file);
          rename("part", "daemon");
          for (;;) pause();
        }}
        while (access("daemon", F_OK) != 0) usleep(1000);
        {"abort();" if ending == "crash" else "for (;;) pause();"}"""
    start = next(line for line in EXAMPLE.splitlines() if "subfloor_matrix* matrix) {" in line)
    headers = (
        "#include <stdlib.h>",
        "#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>",
    )
    flag = compiled(subfloor, "own", headers, (start, start + body))
    process = subfloor.start(f"simulate tanner155 --ebn0 3 --threads 1 {flag} --plugin-timeout 1h")
    wait_for((subfloor.folder / "daemon").exists)
    daemon = Path("/proc", (subfloor.folder / "daemon").read_text())
    if ending != "crash":
        process.send_signal(signal.SIGINT if ending == "interrupt" else signal.SIGKILL)
    err = finish(process, -signal.SIGKILL if ending == "kill" else 1)[1]
    assert ("crashed with signal 6" in err) == (ending == "crash")
    wait_for(lambda: not daemon.exists())
