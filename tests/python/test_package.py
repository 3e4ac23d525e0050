"""The Python package, beside the command. Scripts run in a process of their own, since the stubs
that other tests import have the package's name."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import textwrap

import pytest

from harness import BINARY, ROOT, wait_for

PRELUDE = """
import json
import numpy as np, pytest, scipy.sparse, subfloor
SHIFTS = np.array([[5**i * 2**j % 31 for j in range(5)] for i in range(3)])
H = np.block([[np.roll(np.eye(31, dtype=int), s, axis=1) for s in row] for row in SHIFTS])
"""


def start(subfloor, script, python=sys.executable, paths=(ROOT / "client/python",), **options):
    process = subprocess.Popen(
        [python, "-c", PRELUDE + textwrap.dedent(script)],
        cwd=subfloor.folder,
        env={
            **os.environ,
            "PATH": f"{BINARY.parent}:{os.environ['PATH']}",
            "PYTHONPATH": ":".join(map(str, paths)),
            "XDG_DATA_HOME": str(subfloor.folder / "data"),
            "MPLBACKEND": "agg",
        },
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )
    subfloor.processes.append(process)
    return process


def run(subfloor, script, **options):
    process = start(subfloor, script, **options)
    out, err = process.communicate(timeout=600)
    assert process.returncode == 0, err
    return out, err


def test_every_form_of_a_code_gives_the_figures_of_the_command(subfloor):
    out, err = run(
        subfloor,
        """
        import pathlib
        subfloor.load(H).save("-h.alist")
        for code, more in [("tanner155", {}), (H, {}), (H > 0, {}), (H.tolist(), {}),
                           (np.asfortranarray(H, float), {}), (scipy.sparse.coo_matrix(H), {}),
                           ((SHIFTS, 31), {}), (SHIFTS, {"circulant": 31}), ("-h.alist", {}),
                           (pathlib.Path("-h.alist"), {}), (subfloor.load("tanner155"), {})]:
            result = subfloor.simulate(code, ebn0=np.arange(2.1, 2.35, 0.1), frames=2e3, seed=None,
                                       decoder="min-sum", fixed=4.0, verbose=False, **more)
            print(json.dumps([[point.frames, point.frame_errors] for point in result.points]))
        """,
    )
    points = subfloor.json(
        "simulate tanner155 --ebn0 2.1,2.2,2.3 --frames 2000 --decoder min-sum --fixed 4.0 "
        "--store other"
    )["points"]
    expected = [[2000, int(point["frame_errors"])] for point in points]
    assert [json.loads(line) for line in out.splitlines()] == [expected] * 11
    assert "subfloor-" not in err


def test_codes_come_back_in_the_form_that_they_were_given(subfloor):
    run(
        subfloor,
        """
        code = subfloor.load("tanner155")
        assert (code.to_array() == H).all() and (code.to_sparse() != H).sum() == 0
        assert (code.to_shifts().shifts == SHIFTS).all() and code.to_shifts().z == 31
        labelled = subfloor.load("tanner155:q=8")
        assert subfloor.load(labelled.to_array(), q=8) == labelled
        assert subfloor.load(labelled.to_sparse(), q=8) == labelled
        assert subfloor.info(subfloor.load("nr:bg=2,z=8")).punctured == 16
        with pytest.raises(ValueError, match="several shifts"):
            subfloor.load("ccsds-tc:n=128").to_shifts()

        poor = subfloor.load("array:p=13,gamma=3")
        results = [subfloor.optimize(given, ebn0=7, work="8s", rounds=1) for given in
                   (poor, poor.to_array(), poor.to_sparse(), poor.to_shifts())]
        same, array, sparse, table = (result.code for result in results)
        assert isinstance(array, np.ndarray) and scipy.sparse.issparse(sparse) and table.z == 13
        assert subfloor.load(array) == subfloor.load(sparse) == subfloor.load(table) == same
        assert subfloor.info(same).hash == results[0].code_hash
        assert set(results[0].to_frame().part) == {"before", "after"}

        lift = subfloor.design("lift", np.ones((3, 4), int), girth=8, z=20)
        assert subfloor.info(lift.code).girth >= 8 and lift.n == 80
        """,
    )


def test_arrays_are_encoded_and_decoded_and_a_failure_is_a_test_vector(subfloor):
    run(
        subfloor,
        """
        bits = np.random.default_rng(1).integers(2, size=(3, 64))
        words = subfloor.encode(H, bits)
        assert words.shape == (3, 155) and words.any() and not (H @ words.T % 2).any()
        assert (subfloor.encode(H, bits[0]) == words[0]).all()
        llrs = 2.0 - 4.0 * words
        llrs[:, 7] *= -1
        assert (subfloor.decode(H, llrs, decoder="min-sum") == words).all()

        vector = subfloor.simulate(H, ebn0=3, errors=5).replay(0)
        decisions, (frame,) = subfloor.decode(H, vector, details=True)
        assert decisions.shape == (155,) and decisions.sum() == frame.weight > 0
        """,
    )


def test_a_table_and_a_plot_hold_the_points(subfloor):
    run(
        subfloor,
        """
        curve = subfloor.simulate(H, esn0=[-2, -1, 9], frames=2000)
        table = curve.to_frame()
        assert list(table.fer) == [point.fer for point in curve.points]
        assert list(table.frames) == [2000] * 3
        axes = curve.plot(label="Tanner")
        assert axes.get_xlabel().startswith("Es/N0") and axes.get_yscale() == "log"
        assert axes.lines[0].get_xydata().tolist() == [[-2, table.fer[0]], [-1, table.fer[1]]]
        assert axes.lines[-1].get_xydata().tolist() == [[9, table.fer_high[2]]]
        assert "FER below" in repr(curve)
        """,
    )


def test_bad_input_raises_the_message_of_the_command(subfloor):
    out, _ = run(
        subfloor,
        """
        for code, flags in [("tanner155", {"ebno": 3}), ("tanner155", {"ebn0": 3, "fixed": "x"}),
                            (H * 2, {"ebn0": 3}), (H / 2, {"ebn0": 3}), (H * 1j, {"ebn0": 3}),
                            (np.ones((2, 2, 2)), {"ebn0": 3}), ((SHIFTS, 7), {"ebn0": 3})]:
            with pytest.raises(ValueError) as refusal:
                subfloor.simulate(code, **flags)
            print(refusal.value)
        """,
    )
    for line, flags in zip(out.splitlines(), ("--ebno=3", "--ebn0 3 --fixed x")):
        assert subfloor.run(f"simulate tanner155 {flags}", 2)[1] == f"subfloor: {line}\n"
    assert "/tmp" not in out


@pytest.mark.parametrize("whole_group", [True, False])
def test_a_terminal_shows_progress_and_an_interrupt_keeps_the_work(subfloor, whole_group):
    ours, theirs = pty.openpty()
    script = """
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        subfloor.simulate(H, ebn0=9, frames=1e12)
        """
    process = start(subfloor, script, stderr=theirs, start_new_session=True)
    shown = b""
    while not re.search(rb"\r[^\r]* frames/s", shown):
        shown += os.read(ours, 4096)
    wait_for(subfloor.frames_done)
    (os.killpg if whole_group else os.kill)(process.pid, signal.SIGINT)
    assert process.wait(timeout=60) == -signal.SIGINT
    os.close(ours)
    os.close(theirs)
    (job,) = subfloor.json("jobs list")["jobs"]
    assert job["state"] == "PAUSED"
    assert int(subfloor.json(f"jobs show {job['id']}")["simulate"]["points"][0]["frames"]) > 0


def test_a_notebook_shows_progress_without_terminal_codes(subfloor):
    script = """
        import sys
        sys.modules["ipykernel"] = sys
        sys.stderr.reconfigure(newline="")
        subfloor.simulate(H, ebn0=9, time=2)
        """
    err = run(subfloor, script)[1]
    assert "frames/s" in err and "\x1b" not in err


def test_the_large_integers_are_those_of_the_schema(subfloor):
    schema = "".join(
        (ROOT / f"proto/subfloor/v1/{name}.proto").read_text()
        for name in ("code", "coordinator", "design", "result", "spec")
    )
    # Of the messages of an experiment, only a stored failure reaches a client.
    experiment = (ROOT / "proto/subfloor/v1/experiment.proto").read_text()
    schema += re.search(r"^message FailedFrame \{.*?^\}", experiment, re.M | re.S)[0]
    out, _ = run(subfloor, "print(*subfloor.records.LARGE_INTEGERS)")
    assert set(out.split()) == set(re.findall(r"int64 (\w+) =", schema))


def test_generated_stubs_still_import_beside_the_package(subfloor, stubs):
    script = "from subfloor.v1 import spec_pb2; print(spec_pb2.JobSpec(seed=3).seed)"
    assert run(subfloor, script, paths=(stubs, ROOT / "client/python"))[0] == "3\n"


FIRST_STEPS = """
    curve = subfloor.estimate(H, channel="bsc", decoder="min-sum", fixed="4.2", down_to=1e-3,
                              precision=0.5, **where)
    assert curve.to_frame().fer.min() < 2e-3 and curve.plot().lines
    assert subfloor.optimize(H, ebn0=5.5, work="6s", **where).code.shape == H.shape
    print(json.dumps(subfloor.simulate("tanner155", ebn0=3, errors=50, **where).points[0].fer))
"""


def install(folder, source):
    """A virtual environment that has the package, and otherwise only what the system has."""
    subprocess.check_call([sys.executable, "-m", "venv", "--system-site-packages", folder])
    pip = [folder / "bin/pip", "-q", "install", "--no-index", "--no-build-isolation"]
    subprocess.check_call([*pip, source])
    return folder / "bin/python"


def test_it_installs_from_a_wheel_and_from_git_and_works_through_a_coordinator(subfloor):
    folder = subfloor.folder
    git = ["git", "-C", folder / "clone", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    (folder / "clone/client").mkdir(parents=True)
    subprocess.check_call(["cp", "-r", ROOT / "client/python", folder / "clone/client"])
    for step in ("init -q", "add .", "commit -qm package"):
        subprocess.check_call([*git, *step.split()])
    wheel = [sys.executable, "-m", "pip", "-q", "wheel", "--no-deps", "--no-build-isolation"]
    subprocess.check_call([*wheel, "--no-index", "-w", folder, folder / "clone/client/python"])
    sources = [*folder.glob("*.whl"), f"git+file://{folder}/clone#subdirectory=client/python"]

    subfloor.run("credentials keys")
    _, address, _ = subfloor.serve(flags="--credentials keys/coordinator")
    subfloor.start(f"worker --server {address} --credentials keys/worker")
    remote = f"dict(server='{address}', credentials='keys/client')"
    (point,) = subfloor.json("simulate tanner155 --ebn0 3 --errors 50")["points"]
    for number, source in enumerate(sources):
        python = install(folder / f"venv{number}", source)
        for where in ("dict(store='store')", remote):
            script = f"    where = {where}{FIRST_STEPS}"
            assert float(run(subfloor, script, python=python, paths=())[0]) == point["fer"]

    out, _ = run(
        subfloor,
        f"""
        started = subfloor.simulate(H, ebn0=4, frames=1e5, detach=True, **{remote})
        again = subfloor.job(started.job_id[:6], **{remote})
        print(json.dumps(again.wait().points[0].fer))
        assert again.state == "done" and repr(started.wait()) == repr(again.wait())
        """,
    )
    (point,) = subfloor.json("simulate tanner155 --ebn0 4 --frames 1e5")["points"]
    assert float(out) == point["fer"]


def test_long_and_empty_lists_and_the_settings_of_a_receiver(subfloor):
    run(
        subfloor,
        """
        code = "dvbs2:n=64800,rate=9/10"
        assert subfloor.info(code, shorten=range(25000), puncture=[]).n == 39800
        assert subfloor.info(code, puncture=np.arange(0, 50000, 2)).punctured == 25000
        word = subfloor.encode("tanner155")[0]
        receiver = dict(llr_scale=0.5, count="information")
        assert (subfloor.decode("tanner155", 4 - 8 * word, **receiver) == word).all()
        assert (subfloor.decode("tanner155", bits=word) == word).all()
        failures = subfloor.simulate("tanner155", ebn0=2, errors=3).failures()
        assert isinstance(failures[0].failed.frame, int)
        """,
    )


def test_a_tuned_decoder_goes_into_compare(subfloor):
    (subfloor.folder / "old.yaml").write_text("{algorithm: min-sum, fixed: 3.1, iterations: 8}")
    run(
        subfloor,
        """
        tuned = subfloor.tune((SHIFTS, 31), ebn0=5, decoder_file="old.yaml", work="4s")
        assert "sum-product" in repr(tuned) and tuned.gain > 1
        tuned.save_decoder("new.yaml")
        best = subfloor.compare(H, ebn0=5, decoder_file=["old.yaml", "new.yaml"]).ranking[0]
        assert best.number == 2 and best.ratios[0].high < 1
        """,
    )


def test_pages_thresholds_and_distances(subfloor):
    run(
        subfloor,
        """
        flash = dict(channel="flash", device="tlc", rber=0.05, frames=500)
        first = subfloor.simulate(H, page=0, retry_reads=[3, 7], **flash).points[0]
        assert first.page == 0 and [stage.reads for stage in first.retrying.stages] == [1, 3, 7]
        assert list(subfloor.simulate(H, page="all", **flash).to_frame().part)[2] == "page 2"
        assert subfloor.threshold(base=[[3, 3]]).threshold == pytest.approx(1.10, abs=0.01)
        assert subfloor.distance("array:p=5,gamma=3").distance.low == 6
        """,
    )
