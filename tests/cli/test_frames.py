"""The files of `encode` and `decode`, as people save them."""

import csv
import gzip
import json
import random
import signal

import numpy
import pandas
import pytest
import scipy.io

from harness import CASES, finish, wait_for

CODE = "qc:gamma=3,kappa=5,z=5"
UNREAD = CASES / "unread"


@pytest.fixture
def frames(subfloor, monkeypatch):
    """Three codewords, and LLRs that decode to them."""
    monkeypatch.chdir(subfloor.folder)
    subfloor.run(f"encode {CODE} --frames 3 -o sent.npy")
    words = numpy.load("sent.npy")
    return words, (1 - 2 * words) * numpy.random.default_rng(1).uniform(2, 9, words.shape).round(2)


def decoded(subfloor, text, flags="--llrs", code=CODE):
    (subfloor.folder / "in").write_bytes(text if isinstance(text, bytes) else text.encode())
    subfloor.run(f"decode {code} {flags} in -o out.npy")
    return numpy.load(subfloor.folder / "out.npy").tolist()


def lines(rows, separator=" ", ending="\n"):
    return "".join(separator.join(map(str, row)) + ending for row in rows)


@pytest.mark.skipif(not UNREAD.exists(), reason="needs the files of the cases")
def test_the_cases_give_their_listed_frames(subfloor):
    with open(UNREAD / "FRAMES.tsv", newline="") as cases:
        for row in csv.DictReader(cases, delimiter="\t"):
            command = f"decode {CODE} --llrs {UNREAD / row['file']}"
            if row["frames"] == "refuse":
                assert row["file"] in subfloor.run(command, status=2)[1]
                continue
            ends = [(of["codeword"], of["weight"]) for of in subfloor.json(command)["frames"]]
            assert ends == [(True, 0)] * int(row["frames"]), command


def test_every_spelling_gives_the_same_frames(subfloor, frames):
    words, llrs = frames
    table = pandas.DataFrame(llrs)
    wrapped = [frame[at:][:8] for frame in llrs for at in range(0, 25, 8)]
    texts = [
        lines(llrs, ";", "\r\n").replace(".", ","),
        lines(llrs, "\t").replace(".", ",").encode("utf-16"),
        gzip.compress(lines(llrs.T).encode()) + bytes(512),
        "LLRs of run 7\n" + lines([llrs.flatten()], ","),
        lines(wrapped),
        lines([(i, llr) for i, llr in enumerate(llrs.flatten(), 1)], ","),
        "time,sent,llr\n" + lines(zip(range(0, 750, 10), words.flat, llrs.flat), ","),
        lines([(f"frame{i}:", *row) for i, row in enumerate(llrs)]),
        table.to_csv(),
        table.to_csv(sep="\t", index=False),
        table.T.to_csv(),
        table.to_string(),
        pandas.Series(llrs.flatten()).to_csv(),
        json.dumps({"llrs": llrs.tolist()}, indent=1),
        repr(llrs),
        "llr = [" + lines(llrs, " ", ";\n") + "]';",
        "const float llr[3][25] = {\n" + lines(wrapped, ", ", ", // a note\n") + "};",
    ]
    for text in texts:
        assert decoded(subfloor, text) == words.tolist(), text
    for array in (llrs.T, numpy.asfortranarray(llrs), llrs.T.copy(), llrs.flatten().astype("f2")):
        numpy.save("in.npy", array)
        data = (subfloor.folder / "in.npy").read_bytes()
        assert decoded(subfloor, data) == decoded(subfloor, gzip.compress(data)) == words.tolist()
    scipy.io.savemat("in.mat", {"llr": llrs.T}, format="4")
    assert decoded(subfloor, (subfloor.folder / "in.mat").read_bytes()) == words.tolist()


def test_a_doubtful_file_is_refused_at_its_place(subfloor, frames):
    rows = frames[1].tolist()
    cases = [
        (lines([rows[0], [error, *rows[1][1:]]], ","), "in:2")
        for error in ("#DIV/0!", "#N/A", "#WERT!", "NaN", "", "1.#INF", "#####")
    ]
    cases += [
        (lines([rows[0], rows[1][1:], [*rows[2], 1]]), "in:2"),
        (lines([["101110"], ["001011"]] * 12 + [["000001"]]), "binary words"),
        (f"llr = -{rows[0]};", "outside the brackets"),
        (f"a = {rows[0]}\nb = {rows[1]}", "several variables"),
        (lines((0, i, llr) for i, llr in enumerate(rows[0])), "counts up"),
        (lines(row[:20] for row in rows + rows[:2]), "5 x 20"),
    ]
    for text, words in cases:
        (subfloor.folder / "in").write_text(text)
        assert words in subfloor.run(f"decode {CODE} --llrs in -o out.csv", status=2)[1], text
    assert not list(subfloor.folder.glob("out*"))


def test_hard_decisions_have_a_flag_of_their_own(subfloor, frames):
    words = frames[0]
    received = words.copy()
    received[:, 3] ^= 1
    for separator in ("", ","):
        assert decoded(subfloor, lines(received, separator), "--bits") == words.tolist()
    assert "use --bits" in subfloor.run(f"decode {CODE} --llrs in")[1]
    subfloor.run(f"decode {CODE} --bits in --rber 0.4999 --iterations 1", status=2)
    assert decoded(subfloor, lines(received), "--rber 0.49 --iterations 1 --bits") == (
        received.tolist()
    )


def test_as_many_bits_sent_as_columns_needs_a_flag(subfloor, frames):
    code = "nr:k=100,n=856"
    subfloor.run(f"encode {code} -o word.npy")
    subfloor.run(f"encode {code} --sent -o sent.npy")
    word, sent = numpy.load("word.npy"), numpy.load("sent.npy")
    assert word.shape == sent.shape
    assert decoded(subfloor, lines(4 - 8 * sent), "--sent --llrs", code) == word.tolist()
    assert "--sent for" in subfloor.run(f"decode {code} --llrs in", status=2)[1]
    assert decoded(subfloor, lines(4 - 8 * word), "--columns --llrs", code) == word.tolist()
    llrs = 4 - 8 * word
    llrs[:, : subfloor.json(f"code info {code}")["punctured"]] = 0
    assert decoded(subfloor, lines(llrs), code=code) == word.tolist()


@pytest.mark.parametrize("order, places", [("lsb", [0, 1, 2, 3]), ("msb", [3, 2, 1, 0])])
def test_the_bits_of_a_symbol_come_in_the_given_order(subfloor, order, places):
    def bits_of(symbols):
        return [symbol >> place & 1 for symbol in symbols for place in places]

    code = f"{CODE},q=16"
    message = random.Random(1).choices(range(16), k=subfloor.json(f"code info {code}")["k"])
    (subfloor.folder / "symbols").write_text(lines([message]))
    (subfloor.folder / "bits").write_text(lines([bits_of(message)]))
    word = [int(symbol) for symbol in subfloor.run(f"encode {code} --bits symbols")[0].split()]
    assert "--bit-order" in subfloor.run(f"encode {code} --bits bits", status=2)[1]
    flag = f"--bit-order {order}"
    assert subfloor.run(f"encode {code} --bits bits {flag}")[0] == lines([bits_of(word)])
    llrs = lines([[4 - 8 * bit for bit in bits_of(word)]])
    assert decoded(subfloor, llrs, f"{flag} --llrs", code) == [bits_of(word)]


def test_a_scale_and_a_count_apply_to_given_frames(subfloor, frames):
    words, llrs = frames
    numpy.save("in.npy", llrs)
    counted = subfloor.json(f"decode {CODE} --llrs in.npy --information 0-4")["frames"]
    assert [frame["weight"] for frame in counted] == words[:, :5].sum(axis=1).tolist()
    for scale in (1, 0.5):
        flags = f"--llr-scale {scale} --decoder min-sum --trace {scale}.npy"
        subfloor.run(f"decode {CODE} --llrs in.npy {flags}")
    assert numpy.load("0.5.npy")[:, 2:] == pytest.approx(numpy.load("1.npy")[:, 2:] / 2)


@pytest.mark.parametrize("ending", ["npy", "txt.gz"])
def test_a_file_may_be_larger_than_the_memory(subfloor, ending):
    """As doubles, its numbers take twice the limit."""
    code, count = "wifi:n=1944,rate=1/2", 10_500
    limit = ["prlimit", f"--data={80 << 20}"]
    finish(subfloor.start(f"encode {code} --frames {count} -o words.{ending}", limit))
    command = f"decode {code} --bits words.{ending} -o again.{ending} --json"
    ends = json.loads(finish(subfloor.start(command, limit))[0])["frames"]
    assert len(ends) == count and all(frame["codeword"] for frame in ends)
    words, again = (subfloor.folder / f"{name}.{ending}" for name in ("words", "again"))
    assert words.read_bytes() == again.read_bytes()


def test_ctrl_c_leaves_no_part_of_a_file(subfloor):
    process = subfloor.start("encode dvbs2:n=64800,rate=1/2 --frames 1e9 -o words.txt.gz")
    wait_for(lambda: list(subfloor.folder.glob("words*")))
    process.send_signal(signal.SIGINT)
    finish(process, status=1)
    assert not list(subfloor.folder.glob("words*"))


def test_a_long_generator_shows_its_progress(subfloor):
    process = subfloor.start("code convert dvbs2:n=64800,rate=9/10 --to generator -o g.mtx")
    assert "ing the" in process.stderr.readline()
