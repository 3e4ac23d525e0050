"""tune, its decoder file, and compare."""

import csv
import subprocess

import pytest

from harness import ROOT

CODE = "array:p=13,gamma=3"
DECODER = "--decoder min-sum --schedule layered --fixed 3.1 --offset 0.5 --iterations 10"


def overlap(point, other):
    return point["fer_low"] <= other["fer_high"] and other["fer_low"] <= point["fer_high"]


def test_plain_simulation_confirms_the_gain_and_the_waterfall(subfloor):
    command = f"tune {CODE} {DECODER} --ebn0 6.5 --free all --work 20s"
    result = subfloor.json(f"{command} -o tuned.yaml --report curves.csv")
    assert result["verdict"] == "BETTER" and result["gain_low"] > 3
    assert [stage["chosen"] for stage in result["stages"]].count(True) == 1
    assert result["tuned"]["decoder"]["fixed"] == "3.1"

    def simulate(flags, ebn0, errors):
        return subfloor.json(f"simulate {CODE} {flags} --ebn0 {ebn0} --errors {errors} --seed 7")[
            "points"
        ][0]

    assert overlap(simulate(DECODER, 6.5, 50), result["before"])
    assert overlap(simulate("--decoder-file tuned.yaml", 6.5, 30), result["after"])
    top = result["waterfall"]["before"]["ebn0"]
    allowed = simulate(DECODER, top - 0.05, 20000)
    assert simulate("--decoder-file tuned.yaml", top, 20000)["fer_low"] < allowed["fer_high"]

    with open(subfloor.folder / "curves.csv") as file:
        assert len({row["decoder"] for row in csv.DictReader(file)}) == 3
    text = subfloor.run(command)[0]
    assert "Mean iterations" in text and "sum-product" in text and "gain from them" in text


def test_the_result_does_not_depend_on_the_threads(subfloor):
    command = f"tune {CODE} {DECODER} --ebn0 6 --work 4s"
    one, two = (subfloor.json(f"{command} --threads {n} --store s{n}") for n in (1, 2))
    assert (one["tuned"], one["gain"]) == (two["tuned"], two["gain"])


@pytest.mark.parametrize(
    "setting, free",
    [
        (f"{CODE} {DECODER} --channel bsc --rber 2e-3 --work 4s", "llr, offset, scale, order"),
        (f"{CODE} {DECODER} --channel nlm --rber 2e-3 --time 4s", "llr, offset, scale, order"),
        (f"{CODE} {DECODER} --channel pr --snr 13 --passes 2 --work 6s", "offset, scale, order"),
        ("array:p=7,gamma=3,q=4 --channel nlm --rber 5e-3 --clip 3 --work 4s", "llr, clip"),
        (f"{CODE} --ebn0 5 --plugin own.so --iterations 5 --work 3s", "llr"),
    ],
)
def test_every_channel_and_decoder_gets_a_file_that_works(subfloor, setting, free):
    plugin = "--plugin own.so" if "--plugin" in setting else ""
    if plugin:
        source = ROOT / "examples/plugin/min_sum.c"
        flags = ["-O2", "-shared", "-fPIC", f"-I{ROOT}/library/include"]
        subprocess.check_call(["cc", *flags, source, "-o", subfloor.folder / "own.so", "-lm"])
    text = subfloor.run(f"tune {setting} -o tuned.yaml")[0]
    assert f"Free: {free}." in text and "Verdict: the new decoder measured worse" not in text
    channel = setting.replace(DECODER, "").replace("--clip 3", "").rsplit("--", 1)[0]
    (point,) = subfloor.json(f"simulate {channel} --decoder-file tuned.yaml --frames 200")["points"]
    assert point["frames"] == "200"


def test_a_decoder_file_is_the_same_as_its_flags_and_gives_way_to_them(subfloor):
    (subfloor.folder / "jobs").mkdir()
    settings = "algorithm: min-sum, schedule: layered, scale: [0.5, 0.75], layer_order: [2, 0, 1]"
    files = {
        "nested.yaml": f"decoder: {{{settings}}}\nllr_scale: 0.8\n",
        "channel.yaml": f"\ufeffdecoder: {{{settings}}}\r\nchannel: {{llr-scale: 0.8}}\r\n",
        "jobs/flat.yaml": f"{{{settings}, llr_scale: 0.8}}",
        "jobs/job.yaml": f"code: {CODE}\n"
        "simulate: {channel: {ebn0: 3}, decoder: flat.yaml, stop: {frames: 100}}",
    }
    for name, text in files.items():
        (subfloor.folder / name).write_text(text)

    def job(flags):
        return subfloor.json(f"simulate {CODE} --ebn0 3 --frames 100 {flags}")["job_id"]

    flags = "--decoder min-sum --schedule layered"
    expected = job(f"{flags} --scale 0.5,0.75 --layer-order 2,0,1 --llr-scale 0.8")
    assert {job(f"--decoder-file {name}") for name in list(files)[:3]} == {expected}
    assert subfloor.json("run jobs/job.yaml")["job_id"] == expected
    others = "--scale 0.9 --layer-order 1,2,0 --llr-scale 0.5"
    assert job(f"--decoder-file nested.yaml {others}") == job(f"{flags} {others}")


def test_compare_gives_ratios_and_narrows_them_with_the_same_noise(subfloor):
    for name, fixed in (("five", "4.1"), ("six", "4.2")):
        (subfloor.folder / f"{name}.yaml").write_text(f"fixed: {fixed}\noffset: 0.5\n")
    decoder = "--decoder min-sum --iterations 10"
    command = (
        f"compare {CODE} {decoder} --ebn0 3,4 --decoder-file five.yaml --decoder-file six.yaml"
    )
    first, second = sorted(subfloor.json(command)["ranking"], key=lambda each: each["number"])
    assert first["ratios"] == [] and second["point"]["ebn0"] == 4
    for ratio, point in zip(second["ratios"], second["points"], strict=True):
        assert ratio["same_noise"]
        assert ratio["high"] / ratio["low"] < point["fer_high"] / point["fer_low"]
        five, six = (
            subfloor.json(
                f"simulate {CODE} {decoder} --decoder-file {name}.yaml --ebn0 {point['ebn0']} "
                "--errors 20000"
            )["points"][0]
            for name in ("five", "six")
        )
        assert ratio["low"] < six["fer_high"] / five["fer_low"]
        assert ratio["high"] > six["fer_low"] / five["fer_high"]
    assert "same noise" in subfloor.run(f"{command} -o both.svg")[0]
    assert "six.yaml" in (subfloor.folder / "both.svg").read_text()

    ranking = subfloor.json(f"compare {CODE} tanner155 --ebn0 3 --iterations 10")["ranking"]
    assert ranking[0]["name"] == "tanner155" and ranking[0]["ratios"][0]["high"] < 0.5


@pytest.mark.parametrize(
    "arguments, words",
    [
        (f"tune {CODE} --ebn0 5 --free order", "layered schedule"),
        (f"tune {CODE} --ebn0 5 --free offset", "only min-sum"),
        (f"tune {CODE} --ebn0 5 --free ofset", "did you mean 'offset'"),
        (f"tune {CODE} --ebn0 5 --decoder bit-flip", "no setting to tune"),
        (f"tune {CODE} --ebn0 5 --waterfall-loss 2%", "in dB"),
        (f"tune {CODE} --channel bsc --rber 0.01 --waterfall-loss 2", "0 to 50%"),
        (f"tune {CODE} --channel bec --erasure 0.1", "peeling"),
        (f"tune {CODE} --ebn0 4,5", "one point"),
        (f"tune {CODE} --ebn0 5 -o curve.svg", "--report"),
        (f"compare {CODE} --ebn0 5", "two or more"),
        (f"simulate {CODE} --ebn0 5 --layer-order 0,1,2", "layered schedule"),
        (f"simulate {CODE} --ebn0 5 {DECODER} --layer-order 0,1", "layer 2 is missing"),
        (f"simulate {CODE} --ebn0 5 {DECODER} --layer-order 0,1,1", "twice"),
        (f"simulate {CODE} --ebn0 5 {DECODER} --layer-order 1,2,3", "no layer 3"),
        (f"simulate {CODE} --ebn0 5 {DECODER} --channel-weight 1,2", "below 2"),
        (f"simulate {CODE} --ebn0 5 --unsatisfied-scale 0.5", "min-sum"),
        (f"simulate {CODE} --ebn0 5 --decoder-file bad.yaml", "bad.yaml:2: unknown key 'ofset'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(subfloor, arguments, words):
    (subfloor.folder / "bad.yaml").write_text("algorithm: min-sum\nofset: 1\n")
    assert words in subfloor.run(arguments, status=2)[1]
