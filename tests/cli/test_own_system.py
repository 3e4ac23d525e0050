"""Standard codes, encoding, the user's own LLRs, and the settings of a real receiver."""

import csv
import itertools
import math
import random

import pytest

from harness import figures

HAMMING = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]


def rows_of(path):
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return [[float(cell) for cell in line.replace(",", " ").split()] for line in lines]


def checks_of(subfloor, code):
    subfloor.run(f"code convert {code} -o h.mtx")
    lines = [
        line for line in (subfloor.folder / "h.mtx").read_text().splitlines() if line[0] != "%"
    ]
    checks = [set() for _ in range(int(lines[0].split()[0]))]
    for line in lines[1:]:
        row, column = line.split()[:2]
        checks[int(row) - 1].add(int(column) - 1)
    return checks


def point_of(subfloor, arguments):
    (point,) = subfloor.json(arguments)["points"]
    return point


def test_every_listed_recipe_builds(subfloor):
    lines = subfloor.run("code list")[0].split("\n\n")[0].splitlines()[1:]
    assert len(lines) == 13
    for line in lines:
        assert subfloor.json(f"code info {line.split()[0]}")["k"] > 0


@pytest.mark.parametrize("ending", ["txt", "csv", "npy", "mat"])
def test_encoded_words_read_back_in_every_format(subfloor, ending):
    (subfloor.folder / "h.csv").write_text("".join(",".join(map(str, r)) + "\n" for r in HAMMING))
    (subfloor.folder / "bits.txt").write_text("1011\r\n0110\r\n")
    subfloor.run(f"encode h.csv --bits bits.txt -o words.{ending}")
    # A code without checks on its first seven bits hands them on.
    (subfloor.folder / "wide.csv").write_text("1,0,0,0,0,0,0,1\n")
    subfloor.run(f"encode wide.csv --format dense --bits words.{ending} -o again.csv")
    assert rows_of(subfloor.folder / "again.csv") == [
        [1, 0, 1, 1, 0, 1, 0, 1],
        [0, 1, 1, 0, 1, 1, 0, 0],
    ]


def test_a_noisy_5g_word_decodes_to_what_was_encoded(subfloor):
    code = "nr:k=40,n=300"
    assert subfloor.json(f"code info {code}")["information"] == "0-39"
    subfloor.run(f"encode {code} --frames 5 -o words.csv")
    subfloor.run(f"encode {code} --frames 5 --sent -o sent.csv")
    noise = random.Random(1)
    sent = rows_of(subfloor.folder / "sent.csv")
    assert [len(word) for word in sent] == [300] * 5
    llrs = [[2 * (1 - 2 * bit + noise.gauss(0, 1)) for bit in word] for word in sent]
    (subfloor.folder / "llrs.txt").write_text("\n".join(" ".join(map(str, row)) for row in llrs))
    result = subfloor.json(f"decode {code} --llrs llrs.txt -o decided.csv --trace trace.csv")
    words = rows_of(subfloor.folder / "words.csv")
    assert rows_of(subfloor.folder / "decided.csv") == words
    trace = rows_of(subfloor.folder / "trace.csv")
    assert len(trace) == sum(frame["iterations"] for frame in result["frames"])
    assert [belief < 0 for belief in trace[-1][2:]] == words[-1]


@pytest.mark.parametrize(
    "job, point, decoder, ending",
    [
        ("simulate", "--ebn0 3 --errors 5", "--decoder min-sum --fixed 3.1 --scale 0.75", "txt"),
        ("simulate", "--channel bsc --rber 0.04 --errors 5", "--decoder gallager-b", "mat"),
        ("estimate", "--ebn0 7 --precision 0.5", "--schedule layered", "npy"),
    ],
)
def test_an_exported_failure_fails_in_the_same_way(subfloor, job, point, decoder, ending):
    decoder += " --iterations 20"
    job_id = subfloor.json(f"{job} tanner155 {point} {decoder}")["job_id"]
    for number in range(3):
        replay = subfloor.json(f"replay {job_id} --failure {number} -o llrs.{ending}")
        (frame,) = subfloor.json(f"decode tanner155 --llrs llrs.{ending} {decoder} -o w.csv")[
            "frames"
        ]
        (word,) = rows_of(subfloor.folder / "w.csv")
        wrong = [v for v, bit in enumerate(word) if bit]
        assert wrong and wrong == replay["steps"][-1]["word"]["variables"]
        assert frame["iterations"] == replay["steps"][-1]["iteration"]


def peeled(checks, erased):
    erased = set(erased)
    while known := {v for check in checks if len(check & erased) == 1 for v in check & erased}:
        erased -= known
    return erased


@pytest.mark.parametrize("decoder", ["", "--decoder min-sum --fixed 3.1 --schedule layered"])
def test_the_erasure_channel_equals_peeling(subfloor, decoder):
    code = "qc:gamma=3,kappa=4,z=5"
    checks = checks_of(subfloor, code)
    result = subfloor.json(f"simulate {code} --channel bec --erasure 0.5 {decoder} --errors 3000")
    for number in range(10):
        replay = subfloor.json(f"replay {result['job_id']} --failure {number} -o llrs.csv")
        erased = [v for v, llr in enumerate(rows_of(subfloor.folder / "llrs.csv")[0]) if llr == 0]
        assert set(replay["steps"][-1]["word"]["variables"]) == peeled(checks, erased)
    draw = random.Random(1)
    frames = ([v for v in range(20) if draw.random() < 0.5] for _ in range(20_000))
    expected = sum(bool(peeled(checks, erased)) for erased in frames) / 20_000
    assert result["points"][0]["fer"] == pytest.approx(expected, rel=0.1)


def test_an_estimate_on_the_erasure_channel_has_the_exact_rate(subfloor):
    code, n, erasure = "array:p=5,gamma=3", 25, 0.01
    checks = checks_of(subfloor, code)
    exact = 0
    # All columns of an array code are alike, and larger patterns add about a hundredth.
    for size in range(1, 8):
        others = itertools.combinations(range(1, n), size - 1)
        failing = sum(bool(peeled(checks, (0, *rest))) for rest in others) * n / size
        exact += failing * erasure**size * (1 - erasure) ** (n - size)
    point = point_of(subfloor, f"estimate {code} --channel bec --erasure {erasure}")
    assert point["fer"] == pytest.approx(exact, rel=0.25)


def test_no_iterations_gives_the_error_rate_of_the_channel(subfloor):
    point = point_of(subfloor, "simulate tanner155 --sigma 0.4 --iterations 0 --frames 20000")
    wrong = math.erfc(1 / 0.4 / math.sqrt(2)) / 2
    assert point["ber"] == pytest.approx(wrong, rel=0.03)
    assert point["fer"] == pytest.approx(1 - (1 - wrong) ** 155, rel=0.03)


def test_the_three_axes_of_awgn_name_the_same_noise(subfloor):
    esn0 = 2 + 10 * math.log10(64 / 155)
    points = [
        point_of(subfloor, f"simulate tanner155 {axis} --errors 2000")
        for axis in ("--ebn0 2", f"--esn0 {esn0}", f"--sigma {10 ** (-esn0 / 20) / math.sqrt(2)}")
    ]
    for point in points[1:]:
        assert point["ebn0"] == pytest.approx(2, abs=1e-6)
        assert point["fer"] == pytest.approx(points[0]["fer"], rel=0.12)


def test_a_wrong_llr_scale_hurts_sum_product_and_not_min_sum(subfloor):
    def errors(flags):
        command = f"simulate tanner155 --ebn0 2.5 --frames 5000 {flags}"
        return int(point_of(subfloor, command)["frame_errors"])

    assert errors("--llr-scale 0.5") > 2 * errors("")
    plain = "--decoder min-sum --clip 1e6"
    assert errors(f"{plain} --llr-scale 0.5") == pytest.approx(errors(plain), rel=0.25)


def test_flash_prints_its_llr_table_and_takes_a_fixed_one(subfloor):
    command = "simulate array:p=13,gamma=3 --channel chmm --rber 2e-2 --reads 3 --errors 300"
    point = point_of(subfloor, command)
    assert len(point["thresholds"]) == 3 and len(point["llr_table"]) == 8
    assert "--llr-table" in subfloor.run(command)[0]
    table = ",".join(str(math.copysign(1.5, llr)) for llr in point["llr_table"])
    fixed = subfloor.json(f"{command} --llr-table={table}")
    subfloor.run(f"replay {fixed['job_id']} -o llrs.csv")
    assert {round(llr, 5) for llr in rows_of(subfloor.folder / "llrs.csv")[0]} == {-1.5, 1.5}
    assert fixed["points"][0]["fer"] > point["fer"]


def test_5g_parity_bits_of_weight_one_are_explained_and_can_be_left_out(subfloor):
    command = (
        "simulate nr:k=200,n=600 --decoder min-sum --fixed 4.2 --offset 0.5 --ebn0 8 --frames 2e4"
    )
    (subfloor.folder / "job.yaml").write_text(
        "code: nr:k=200,n=600\nsimulate:\n  channel: {kind: awgn, ebn0: 8}\n  stop: {frames: 2e4}\n"
        "  decoder: {algorithm: min-sum, fixed: 4.2, offset: 0.5, count: information}\n"
    )
    whole = point_of(subfloor, command)
    assert "WEIGHT_ONE_COLUMNS" in whole["warning_kinds"]
    counted = point_of(subfloor, f"{command} --count information")
    assert counted["fer_high"] < whole["fer_low"] and counted["warnings"] == []
    assert figures(point_of(subfloor, "run job.yaml")) == figures(counted)


@pytest.mark.parametrize(
    "setting",
    [
        "tanner155 --channel bsc --rber 0.006 --decoder gallager-b",
        "tanner155 --channel bsc --rber 0.012 --decoder gradient-bit-flip",
        "nr:k=40,n=300 --ebn0 4.5 --count information --iterations 10",
        "tanner155 --esn0 1.5 --llr-scale 1.5 --decoder min-sum --fixed 3.1 --scale 0.5,0.75",
    ],
)
def test_an_estimate_of_a_new_setting_agrees_with_simulation(subfloor, setting):
    plain = point_of(subfloor, f"simulate {setting} --errors 100 --frames 2e7 --seed 2")
    estimate = point_of(subfloor, f"estimate {setting} --method ladder --precision 0.2")
    assert 1 / 1.5 < estimate["fer"] / plain["fer"] < 1.5


def test_the_csv_names_the_axis_that_was_swept(subfloor):
    subfloor.run("simulate tanner155 --channel bec --erasure 0.45,0.5 --errors 20 -o points.csv")
    with open(subfloor.folder / "points.csv") as file:
        assert [row["erasure"] for row in csv.DictReader(file)] == ["0.45", "0.5"]


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("code info wifi:n=650,rate=1/2", "648"),
        ("code info dvbs2:n=16200,rate=9/10", "8/9"),
        ("code info nr:bg=2,z=17", "the next is 18"),
        ("code info nr:k=5000,n=25000", "several blocks"),
        ("simulate tanner155 --ebn0 3 --esn0 3", "one"),
        ("simulate tanner155 --ebn0 3 --flip-threshold 2", "gallager-b"),
        ("simulate tanner155 --ebn0 3 --decoder min-sum --total-bits 8", "need a format"),
        ("simulate nr:k=40,n=80 --ebn0 3 --decoder bit-flip", "punctured"),
        ("simulate tanner155 --ebn0 3 --information 0-155", "no column 155"),
        ("simulate tanner155 --channel bsc --rber 0.1 --llr-table 1,2,3", "llr_table"),
        ("decode tanner155 --llrs short.txt", "155"),
        ("encode tanner155 --bits short.txt", "64"),
    ],
)
def test_bad_input_gets_status_2_and_the_cause(subfloor, arguments, words):
    (subfloor.folder / "short.txt").write_text("1 0 1\n")
    assert words in subfloor.run(arguments, status=2)[1]
