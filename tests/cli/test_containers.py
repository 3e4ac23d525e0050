"""Matrices in the files of NumPy, SciPy, MATLAB, Octave and spreadsheets."""

import csv
import gzip
import json
import re
import struct
import zipfile
from pathlib import Path

import hdf5storage
import numpy
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from harness import CASES, finish

SHIFTS = numpy.array([[5**i * 2**j % 31 for j in range(5)] for i in range(3)])
ONES = numpy.block([[numpy.roll(numpy.eye(31, dtype=int), s, 1) for s in row] for row in SHIFTS])


@pytest.fixture
def is_tanner(subfloor, monkeypatch):
    monkeypatch.chdir(subfloor.folder)
    expected = subfloor.json("code info tanner155")["hash"]
    return lambda source: subfloor.json(f"code info {source}")["hash"] == expected


@pytest.mark.skipif(not (CASES / "CASES.tsv").exists(), reason="needs the files of the cases")
@pytest.mark.parametrize("folder", [CASES, CASES / "unread"], ids=["cases", "unread"])
def test_the_cases_give_their_listed_results(subfloor, folder):
    with open(folder / "CASES.tsv", newline="") as cases:
        for row in csv.DictReader(cases, delimiter="\t", quoting=csv.QUOTE_NONE):
            command = f"code info {folder / row['file']} {row['options']}"
            if row["expect"] == "refuse":
                assert "add --" in subfloor.run(command, status=2)[1], command
                continue
            info = subfloor.json(command)
            keys = ("n", "checks", "edges", "rank", "cycles6")
            assert [str(info[key]) for key in keys] == [row[key] for key in keys], command


def test_numpy_and_scipy_files(subfloor, is_tanner):
    for kind in (bool, "u1", ">i4", "f2", "f8"):
        numpy.save("h.npy", numpy.asfortranarray(ONES.astype(kind)))
        assert is_tanner("h.npy")
    numpy.save("h.npy", ONES.T)
    assert "--transpose" in subfloor.run("code info h.npy", 2)[1]
    assert is_tanner("h.npy --transpose")
    for layout in ("csr", "csc", "coo"):
        scipy.sparse.save_npz("h.npz", scipy.sparse.coo_matrix(ONES).asformat(layout))
        assert is_tanner("h.npz")
    numpy.savez_compressed("h.npz", base=SHIFTS, Z=31, note="text")
    assert is_tanner("h.npz")
    numpy.savez("h.npz", ONES[:4], ONES)
    assert "arr_0, arr_1" in subfloor.run("code info h.npz", 2)[1]
    assert is_tanner("h.npz --variable arr_1")
    numpy.save("h.npy", numpy.array([{}]))
    assert "pickled" in subfloor.run("code info h.npy", 2)[1]


def test_matlab_and_octave_files(subfloor, is_tanner):
    for matrix in (ONES * 1.0, scipy.sparse.csc_matrix(ONES * 1.0)):
        scipy.io.savemat("h.mat", {"checks": matrix}, format="4")
        assert is_tanner("h.mat")
    for fields in ({"H": ONES, "G": ONES[:4], "Z": 31}, {"base": SHIFTS, "Z": 31}):
        scipy.io.savemat("h.mat", {"code": fields, "other": {"Z": 40}})
        assert is_tanner("h.mat")

    def saved(name, kind, head, rows):
        lines = "".join(" " + " ".join(map(str, row)) + "\n" for row in rows)
        return f"# name: {name}\n# type: {kind}\n{head}{lines}\n\n"

    entries = [(r + 1, c + 1, 1) for c, r in numpy.argwhere(ONES.T)]
    sparse = saved("S", "sparse matrix", "# nnz: 465\n# rows: 93\n# columns: 155\n", entries)
    text = saved("B", "matrix", "# rows: 3\n# columns: 5\n", SHIFTS) + sparse
    text += saved("Z", "scalar", "", [[31]])
    text += saved("L", "bool matrix", "# ndims: 2\n", [[93, 155], *ONES.T.reshape(-1, 1)])
    Path("h.txt").write_text("# Created by Octave\n" + text)
    assert all(is_tanner(f"h.txt --variable {name}") for name in "BSL")
    Path("h.txt").write_text(sparse[:-20])
    assert "damaged" in subfloor.run("code info h.txt", 2)[1]


def test_files_of_hdf5storage_and_of_a_tape(subfloor, is_tanner):
    for variables in ({"H": ONES * 1.0}, {"H": ONES > 0}, {"code": {"base": SHIFTS, "Z": 31}}):
        hdf5storage.savemat("h.mat", variables, truncate_existing=True)
        assert is_tanner("h.mat")
    Path("h.gz").write_bytes(gzip.compress(Path("h.mat").read_bytes()) + bytes(700))
    assert is_tanner("h.gz")


def test_lists_of_indices_in_source_code_and_under_one_line_of_sizes(subfloor, is_tanner):
    rows = [row.nonzero()[0].tolist() for row in ONES]
    from_one = "".join(" ".join(str(v + 1) for v in row) + " 0\n" for row in rows)
    flat = "".join(", ".join(map(str, row)) + ",\n" for row in rows)
    tuples = "".join(f"{tuple(row)}," + " \n"[i % 2] for i, row in enumerate(rows))
    by_row, by_column = scipy.sparse.csr_matrix(ONES), scipy.sparse.csc_matrix(ONES)
    julia = {"colptr": (by_column.indptr + 1).tolist(), "rowval": (by_column.indices + 1).tolist()}
    for text, flags in [
        ("155 93 6\n" + from_one, ""),
        ("93 155 6 0 0 0\n" + from_one, "--format row-list"),
        (f"H = (\n{tuples})", ""),
        ("int rows[] = {\n" + flat + "};", "--format row-list"),
        ("int rows[M][5] = {" + flat + "};\nint other[M][2] = {1, 2, 3, 4};", "--variable rows"),
        (json.dumps(julia, indent=1), ""),
        (f"indptr = {by_row.indptr.tolist()}\nindices = {by_row.indices.tolist()}", ""),
    ]:
        Path("h.txt").write_text(text)
        assert is_tanner(f"h.txt {flags}"), text
    numpy.savez("h.npz", indptr=by_row.indptr, indices=by_row.indices, data=by_row.data)
    assert is_tanner("h.npz")
    for text, words in [(tuples, "several lists"), ("155 93 6\n" + from_one[:900], "cut short")]:
        Path("h.txt").write_text(text)
        assert words in subfloor.run("code info h.txt --format row-list", 2)[1]


def test_an_alist_that_is_a_code_either_way_round_is_refused(subfloor, is_tanner):
    numpy.save("h.npy", numpy.vstack([ONES, ONES ^ numpy.roll(ONES, 1, 0)]))
    subfloor.run("code convert h.npy --format dense -o h.alist")
    Path("h.alist").write_text(Path("h.alist").read_text().split("#")[0])
    assert "n = 155, k = 64" in subfloor.run("code info h.alist", 2)[1]
    assert subfloor.json("code info h.alist --format alist")["k"] == 64


def test_a_generator_is_not_read_back_as_checks(subfloor):
    for name, layout in (("g.alist", "alist"), ("g.mtx.gz", "matrix-market"), ("g.mat", "mat")):
        subfloor.run(f"code convert tanner155 --to generator -o {name}")
        assert "generator matrix" in subfloor.run(f"simulate {name} --ebn0 3", 2)[1]
        assert subfloor.json(f"code info {name} --format {layout}")["rank"] == 64


def test_spreadsheets(subfloor, is_tanner):
    book = openpyxl.Workbook()
    book.active["A1"] = "Tanner's code, Z = 31"
    for (row, column), shift in numpy.ndenumerate(SHIFTS):
        book.active.cell(row + 3, column + 28, int(shift))
    book.create_sheet("empty")
    book.save("h.xlsx")
    assert is_tanner("h.xlsx")
    sheet = book.create_sheet("ones")
    for row, column in numpy.argwhere(ONES):
        sheet.cell(row + 1, column + 1, "1" if row % 2 else 1)
    book.save("h.xlsx")
    assert "Sheet, ones" in subfloor.run("code info h.xlsx", 2)[1]
    assert is_tanner("h.xlsx --variable ones")
    sheet["B5"] = "=A1"
    book.save("h.xlsx")
    assert "h.xlsx:5" in subfloor.run("code info h.xlsx --variable ones", 2)[1]
    # XlsxWriter gives such a formula the value 0.
    with zipfile.ZipFile("h.xlsx") as old, zipfile.ZipFile("zero.xlsx", "w") as new:
        for part in old.namelist():
            new.writestr(part, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>", old.read(part)))
    assert "never computed" in subfloor.run("code info zero.xlsx --variable ones", 2)[1]


@pytest.mark.parametrize("honest", [True, False])
def test_an_archive_past_the_cap_is_refused_in_little_memory(subfloor, honest):
    path = subfloor.folder / "h.npz"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("H.npy", "w") as member:
            for _ in range(300):
                member.write(bytes(1 << 20))
    if not honest:
        path.write_bytes(
            path.read_bytes().replace(struct.pack("<I", 300 << 20), struct.pack("<I", 99))
        )
    process = subfloor.start("code info h.npz", prefix=["prlimit", f"--data={100 << 20}"])
    assert ("limit of 256 MiB" if honest else "damaged") in finish(process, 2)[1]


def test_a_file_is_written_as_its_ending_says_or_not_at_all(subfloor, is_tanner):
    readers = {
        "h.csv": lambda name: numpy.loadtxt(name, delimiter=","),
        "h.npy": numpy.load,
        "h.json": lambda name: json.loads(Path(name).read_text()),
    }
    for name, read in readers.items():
        subfloor.run(f"code convert tanner155 -o {name}")
        assert numpy.array_equal(read(name), ONES) and is_tanner(name)
    for arguments in ("tanner155 -o x.xlsx", "tanner155 --puncture 0 -o x.csv"):
        assert ".alist" in subfloor.run(f"code convert {arguments}", 2)[1]
    assert not list(subfloor.folder.glob("x.*"))


def test_a_device_table_may_have_notes(subfloor):
    tables = [
        ("mean,sigma", ["0,1", "5,1"]),
        ("volts,1,0", ["0,90,1", "1,8,9", "2,2,90"]),
    ]
    for heading, rows in tables:
        results = []
        for extra, note in (("", ""), (",Notes", ',"worn, hot"')):
            lines = [heading + extra, rows[0] + note, *rows[1:]]
            (subfloor.folder / "d.csv").write_text("\n".join(lines))
            command = "simulate tanner155 --channel flash --device d.csv --frames 100"
            assert ("passed over the column 'Notes'" in subfloor.run(command)[1]) == bool(extra)
            results.append(subfloor.json(command)["job_id"])
        assert results[0] == results[1]
