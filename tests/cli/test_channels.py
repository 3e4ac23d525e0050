import pytest

from harness import ROOT, figures

SMALL = "array:p=7,gamma=3,q=4"
CHAIN = "sc:p=5,cut=1/3/4,coupling=6,q=4"
TLC = "mean,sigma\n" + "".join(f"{level},0.24\n" for level in range(8))

SETTINGS = [
    f"{SMALL} --channel chmm --rber 1.5e-2 --reads 6",
    f"{SMALL} --channel flash --device tlc.csv",
    f"{SMALL} --channel pr --snr 11 --passes 3",
    f"{SMALL} --channel pr --model ideal --target 1,0,-1 --snr 6 --passes 2",
    f"{SMALL} --ebn0 4.5 --fixed 4.1",
    "array:p=7,gamma=3,q=3 --ebn0 4.5",
    f"{CHAIN} --ebn0 6 --window 3 --iterations 10",
    f"{SMALL} --channel flash --device tlc --page worst --rber 0.03 --retry-reads 3"
    " --iterations 20",
    f"{SMALL} --ebn0 15 --modulation 16qam --fading rayleigh --outer-t 2 --iterations 20",
]


@pytest.mark.parametrize("setting", SETTINGS)
def test_every_command_works_with(subfloor, setting):
    (subfloor.folder / "tlc.csv").write_text(TLC)
    simulated = subfloor.json(f"simulate {setting} --errors 30")
    (plain,) = simulated["points"]
    replay = subfloor.json(f"replay {simulated['job_id']} --failure 2")
    assert len(replay["steps"]) == replay["failure"]["failed"]["iterations"] + 1
    assert replay["steps"][-1]["word"]["variables"]
    (estimate,) = subfloor.json(f"estimate {setting} --max-a 5 --trials 2e4")["points"]
    assert plain["fer_low"] / 2 < estimate["fer"] < plain["fer_high"] * 2
    result = subfloor.json(f"optimize {setting} --work 6s -o better.alist")
    own_setting = setting.split(" ", 1)[1]
    command = f"simulate better.alist {own_setting} --frames {plain['frames']} --seed 2"
    (of_new,) = subfloor.json(command)["points"]
    assert (
        result["after"]["fer_low"] / 2 < of_new["fer_high"]
        and of_new["fer_low"] < plain["fer_high"]
    )
    for curve in (result["before_curve"], result["after_curve"]):
        assert not any(top["estimated"] or top["lower_bound"] for top in curve[:1])
    assert subfloor.json("code info better.alist")["hash"] == result["code_hash"]


def test_a_window_reports_chains_and_blocks(subfloor):
    command = f"simulate {CHAIN} --ebn0 2 --schedule window --frames 2000"
    (point,) = subfloor.json(command)["points"]
    blocks = point["blocks"]
    assert blocks["positions"] == 6
    assert int(point["frame_errors"]) < int(blocks["errors"]) < 6 * int(point["frame_errors"])
    assert blocks["rate_low"] < blocks["rate"] < blocks["rate_high"]
    assert blocks["rate"] == int(blocks["errors"]) / 12000
    assert "single blocks" in subfloor.run(command)[0]


def test_the_pr_channel_does_not_depend_on_threads_or_instruction_set(subfloor):
    command = f"simulate {SMALL} --channel pr --snr 9,10 --frames 300"
    one = subfloor.json(f"{command} --threads 1 --store a")
    assert figures(subfloor.json(f"{command} --threads 3 --simd sse4 --store b")) == figures(one)
    assert [point["snr"] for point in one["points"]] == [9, 10]
    assert all(point["rber_low"] < point["rber"] < point["rber_high"] for point in one["points"])


def test_a_device_is_the_same_in_a_file_and_in_a_job(subfloor):
    (subfloor.folder / "jobs").mkdir()
    (subfloor.folder / "jobs/slc.csv").write_text("mean,sigma\n-1,0.5\n1,0.5\n")
    job = "code: tanner155\nsimulate: {channel: {kind: flash, device: %s}, stop: {frames: 100}}"
    (subfloor.folder / "jobs/a.yaml").write_text(job % "slc.csv")
    levels = "{levels: [{mean: -1, sigma: 0.5}, {mean: 1, sigma: 0.5}]}"
    (subfloor.folder / "jobs/b.yaml").write_text(job % levels)
    result = subfloor.json("run jobs/a.yaml")
    assert subfloor.json("run jobs/b.yaml")["job_id"] == result["job_id"]
    assert result["points"][0]["rber"] == pytest.approx(0.02275, rel=1e-4)


def test_a_histogram_warns_of_its_missing_tails(subfloor):
    (subfloor.folder / "h.csv").write_text("volts,E,A\n0,970,0\n1,20,10\n2,10,20\n3,0,970\n")
    command = "simulate tanner155 --channel flash --device h.csv --frames 100"
    (point,) = subfloor.json(command)["points"]
    assert point["rber"] == pytest.approx(0.01)
    assert "no tails" in point["warnings"][0]


@pytest.mark.parametrize(
    "flags, words",
    [
        ("tanner155 --channel pr --ebn0 3", "swept by snr"),
        ("tanner155 --ebn0 3 --passes 2", "belong to the pr channel"),
        ("tanner155 --channel pr --snr 9 --model ideal --jitter 0.5", "belong to the full model"),
        ("tanner155 --channel pr --snr 9 --detector bcjr --predictor-taps 1", "pdnp"),
        ("tanner155 --channel pr --snr 9 --target 1,1,1,1,1,1", "at most 5 taps"),
        ("tanner155 --channel chmm --wear 16", "outside the range 1 to 15"),
        ("tanner155 --channel flash", "needs a device"),
        ("tanner155 --channel flash --device missing.csv", "missing.csv"),
        ("tanner155:q=3 --channel nlm --wear 3", "awgn only"),
        ("tanner155:q=4 --ebn0 3 --decoder soft-xor", "for binary codes"),
        ("tanner155:q=4 --ebn0 3 --fixed 6.2", "at most 5 integer bits"),
        ("tanner155 --ebn0 3 --fixed 4.2", "soft-xor"),
        ("tanner155 --ebn0 3 --schedule window", "not a coupled chain"),
    ],
)
def test_what_cannot_run_is_refused(subfloor, flags, words):
    assert words in subfloor.run(f"simulate {flags}", 2)[1]


def test_every_example_is_a_valid_job(subfloor):
    _, address, _ = subfloor.serve()
    examples = sorted((ROOT / "examples").rglob("*.yaml"))
    for example in examples:
        subfloor.run(f"run {example} --server {address} --detach")
    assert len(subfloor.json(f"jobs list --server {address}")["jobs"]) == len(examples) > 10
