"""Matrix files, puncturing and shortening, as a user meets them."""

import csv
import math
import os
from pathlib import Path

import numpy
import pytest
import scipy.io
import scipy.sparse
import scipy.stats

from harness import ROOT

# Public matrices, which are not part of the project, with a MANIFEST.tsv of their figures.
MATRICES = Path(os.environ.get("SUBFLOOR_MATRICES", ROOT.parent / "shared" / "matrices"))
TWINS = [
    "tanner.qc tanner_155_93.txt tanner.graph Alist_N155_M93.txt",
    "Margulis2640.1320.3.alist margulis.txt",
    "PEGReg504x1008.alist PEGReg504x1008_q2.alist PEGReg504x1008.pchk",
    "LDPC_N16_K8_GF64_exp.alist N96_K48_GF64",
]


@pytest.mark.skipif(not (MATRICES / "MANIFEST.tsv").exists(), reason="needs the public matrices")
def test_public_matrices_give_their_listed_figures(subfloor):
    found = {}
    with open(MATRICES / "MANIFEST.tsv", newline="") as manifest:
        for row in csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE):
            source = f"{MATRICES / row['file']} {row['options']}"
            info = found[row["file"]] = subfloor.json(f"code info {source}")
            figures = [info[key] for key in ("n", "checks", "q", "edges", "rank")]
            assert figures == [int(row[key]) for key in ("n", "m", "q", "edges", "rank")], source
            notes = subfloor.run(f"code convert {source} -o {row['file']}.mtx")[1]
            assert "read as" in notes and ("damaged" in notes) == ("DAMAGED" in row["dialect"])
            assert subfloor.json(f"code info {row['file']}.mtx") == info
    for twins in TWINS:
        assert len({(subfloor.folder / f"{name}.mtx").read_text() for name in twins.split()}) == 1
    assert (found["AR4JA_4096_8192.qc"]["rate"], found["libldpc_h.txt"]["punctured"]) == (0.5, 128)


def test_scipy_and_subfloor_read_each_others_files(subfloor):
    folder = subfloor.folder
    subfloor.run("code convert tanner155:q=8 --puncture 0,7 -o h.mat")
    subfloor.run("code convert h.mat -o h.mtx")
    written = scipy.io.loadmat(folder / "h.mat")
    assert (written["H"] != scipy.io.mmread(folder / "h.mtx")).nnz == 0
    assert (written["H"].nnz, written["q"].item(), written["punctured"].tolist()) == (
        465,
        8,
        [[1, 8]],
    )

    expected = subfloor.json("code info tanner155")
    ones = written["H"].toarray() != 0
    for matrix in (
        ones,
        ones.astype(float),
        ones.astype(numpy.int16),
        scipy.sparse.csc_matrix(ones),
        scipy.sparse.csc_matrix(ones * 1.0),
    ):
        for compress in (False, True):
            scipy.io.savemat(folder / "a.mat", {"checks": matrix, "z": 31}, do_compression=compress)
            assert subfloor.json("code info a.mat") == expected
    for matrix in (ones * 1.0, scipy.sparse.coo_matrix(ones * 1)):
        scipy.io.mmwrite(folder / "a.mtx", matrix)
        assert subfloor.json("code info a.mtx") == expected
    numpy.savetxt(folder / "a.txt.gz", ones)
    assert subfloor.json("code info a.txt.gz") == expected

    shifts = [[5**i * 2**j % 31 for j in range(5)] for i in range(3)]
    scipy.io.savemat(folder / "a.mat", {"B": shifts})
    assert subfloor.json("code info a.mat --circulant 31") == expected
    scipy.io.savemat(folder / "a.mat", {"B": shifts, "G": ones})
    assert "the matrices B, G" in subfloor.run("code info a.mat", 2)[1]


# Three copies of one symbol. Without the middle one, it is a repetition code of rate 1/2.
@pytest.mark.parametrize("decoder", ["", "--decoder min-sum", "--decoder soft-xor --fixed 5.7"])
def test_a_punctured_repetition_code_has_the_error_rate_of_bpsk(subfloor, decoder):
    (subfloor.folder / "h.txt").write_text("1 1 0\n0 1 1\n")
    assert subfloor.json("code info h.txt --puncture 1")["rate"] == 0.5
    flags = f"h.txt --puncture 1 {decoder} --ebn0"
    (point,) = subfloor.json(f"simulate {flags} 2 --frames 1e5")["points"]
    assert point["fer"] == pytest.approx(scipy.stats.norm.sf(math.sqrt(2 * 10**0.2)), rel=0.06)
    (point,) = subfloor.json(f"estimate {flags} 11 --trials 2e4 --impulses 0")["points"]
    assert point["fer"] == pytest.approx(scipy.stats.norm.sf(math.sqrt(2 * 10**1.1)), rel=0.15)


@pytest.mark.parametrize("channel", ["nlm --wear 10", "pr --snr 6", "awgn --ebn0 1"])
def test_a_punctured_copy_of_a_symbol_changes_nothing(subfloor, channel):
    (subfloor.folder / "two.txt").write_text("3 1 0 0\n0 0 1 2\n")
    (subfloor.folder / "more.txt").write_text("3 0 1 0 0\n0 0 0 1 2\n1 1 0 0 0\n")
    flags = f"--q 4 --channel {channel} --frames 1e5"
    plain, punctured = (
        subfloor.json(f"simulate {code} {flags}")["points"][0]
        for code in ("two.txt", "more.txt --puncture 1")
    )
    assert int(plain["frame_errors"]) > 30
    assert punctured["fer"] == pytest.approx(plain["fer"], rel=0.1)


def test_a_comparison_gives_the_rate_of_a_punctured_code(subfloor):
    (subfloor.folder / "h.txt").write_text("1 1 0\n0 1 1\n")
    (subfloor.folder / "job.yaml").write_text(
        "compare: {estimate: {channel: {ebn0: 11}, trials: 2000, impulses: 0},"
        " candidates: [code: {file: h.txt, puncture: 1}]}"
    )
    assert subfloor.json("run job.yaml")["ranking"][0]["rate"] == 0.5


def test_shortening_takes_columns_out(subfloor):
    shortened = subfloor.json("code info array:p=7,gamma=3 --shorten 7-13,35-48")
    assert shortened == subfloor.json("code info scb:p=7,rows=0-2,columns=0/2-4")
    assert "punctured too" in subfloor.run("code info tanner155 --shorten 3 --puncture 3", 2)[1]
    assert "too few" in subfloor.run("simulate tanner155 --puncture 0-99 --ebn0 3", 2)[1]


@pytest.mark.parametrize(
    "decoder", ["", "--decoder min-sum --schedule layered", "--decoder soft-xor"]
)
def test_empty_lines_and_checks_of_degree_1_run_with_a_warning(subfloor, decoder):
    (subfloor.folder / "h.txt").write_text("1 1 0 0\n0 0 0 0\n0 1 0 0\n")
    flags = f"h.txt --channel bsc --rber 0.1 --frames 1e5 {decoder}"
    warnings = subfloor.run(f"simulate {flags}")[1]
    assert all(words in warnings for words in ("empty columns", "empty rows", "degree 1"))
    assert subfloor.json(f"simulate {flags}")["points"][0]["fer"] == pytest.approx(
        1 - 0.9**2, rel=0.03
    )


def test_job_files_past_the_limits_are_refused(subfloor):
    many = "&c {design: {columns: 0-9999}}" + ", *c" * 9999
    for text, words in (
        ("name: " + "[" * 9000, "nested too deeply"),
        (f"compare: {{candidates: [{many}]}}", "more than 500000 values"),
    ):
        (subfloor.folder / "job.yaml").write_text(text)
        assert words in subfloor.run("run job.yaml", 2)[1]
