"""./dev fuzz: fuzzes each parser from a few valid inputs. Findings are left in the build folder."""

import gzip
import io
import os
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

WEIGHTS = "1 2 1 1\n3 2\n"
TEXTS = [
    f"4 2\n2 3\n{WEIGHTS}1 0\n1 2\n1 0\n2 0\n1 2 3\n2 4 0\n# subfloor punctured, from 0: 1-2\n",
    "2 1 8\n1 2\n1 1\n2\n1 3\n1 4\n1 3 2 4\n# subfloor labels: integer, polynomial: 11\n",
    f"4 2 4\n{WEIGHTS}1 1 2 3 3 2\n2 1 4 3\n",
    f"4 2 4\n{WEIGHTS}0 1 2\n1 3\n1 3 2\n1 3\n",
    "4 2\n2 3\n1\n1 2\n1\n2\n",
    "Title\n4\n2\n3\n1 2 3\n2 4\n",
    "0 1 2 4\n1 3\n",
    "nc: 4\nmc: 2\nnnz: 2\npuncture [1]: 3\nshorten [1]: 1\n0 0\n1 3\n",
    "%%MatrixMarket matrix coordinate integer symmetric\n% subfloor q: 4\n3 3 2\n2 1 3\n3 3 1\n",
    "%%MatrixMarket matrix array real general\n1 2\n1.0\n0\n",
    "1,0;1,0;0,0\n0,0;1,0;1,0\n",
    "1110\n0101\n",
    "4 2 3\n0 1 2 -1\n2 1 0 0\n1 1 0 1\n",
    ",0,1,2\n0,1,,1\n1,,1,1\n",
    ",a,b,c\nx,1,0,1\ny,0,1,1\n\n# more\nz,1,1,1\n",
    "Z = 5\n1, 2\t-\t3&4\n(0,1)\t2+3\t4\n",
    "3 2 4\n1 0 2 1\n0 1 1 2\n",
    "2 4 4\n1 1 1\n1 2 1\n2 3 1\n2 4 1\n",
    "N = 720, K = 360\n0 17 201\n",
    "Z = 3; H = [1 0 ...\n 2; NaN 1 1];\nG = np.array([[1, 0], [np.int8(1), [1, 2]]]).T",
    "/* h */ int h[2][3] = {1, 0, 1,\n 0, 1, 1};",
    "\\begin{tabular}{|c|}\\hline $1$ & 0 & 1 \\\\ \\cline{1-2} 0 & 1 & 1 \\end{tabular}",
    "  Columns 1 through 2\n\n1 0\n0 1\n\n  Column 3\n\n1\n1\n",
    "# name: H\n# type: sparse matrix\n# nnz: 1\n# rows: 1\n# columns: 2\n1 2 1\n"
    "# name: B\n# type: bool matrix\n# ndims: 2\n 1 2\n1\n1\n# name: Z\n# type: scalar\n3\n",
]
LIFTED = ["0 1 2 -1\n2 1 0 0\n", ";;0;1;2;3;4;5;6;7\n0;0;1;7;0;0;0;0;0;0\n;2;0;2;0;0;0;0;0;0\n"]


def npy(shape, values, kind="|u1"):
    header = f"{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}, }}".encode()
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + bytes(values)


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return packed.getvalue()


def listed(members):
    return b"\f".join(name.encode() + b"\n" + contents for name, contents in members.items())


DENSE = npy((2, 3), [1, 0, 1, 0, 1, 1])
SPARSE = {"shape.npy": npy((2,), [2, 3]), "data.npy": npy((2,), [1, 1])}
INDICES = npy((2,), [0, 1])
ARCHIVES = [
    {"H.npy": DENSE, "Z.npy": npy((), [3])},
    {**SPARSE, "format.npy": b"coo", "row.npy": INDICES, "col.npy": INDICES},
    {**SPARSE, "format.npy": b"csr", "indices.npy": INDICES, "indptr.npy": npy((3,), [0, 1, 2])},
    {
        "xl/workbook.xml": b'<w><sheets><sheet name="a" r:id="1"/></sheets></w>',
        "xl/_rels/workbook.xml.rels": b'<r><l Id="1" Target="s"/></r>',
        "xl/sharedStrings.xml": b"<s><si><t>1</t></si><si><r><t>a</t></r></si></s>",
        "xl/s": b'<w><sheetData><row r="2"><c r="B2" t="s"><v>0</v></c><c><f/><v>1</v></c></row>'
        b'<row><c t="inlineStr"><is><t>1</t></is></c></row></sheetData></w>',
    },
]
BYTES = [
    DENSE,
    *map(zipped, ARCHIVES),
    struct.pack("<7i", 0x5080, 1, 2, -1, 1, 2, 0),
    gzip.compress(TEXTS[0].encode()),
    TEXTS[0].encode("utf-16"),
]
DEVICES = [
    "V;11;10;00;01\n0;9;1;0;0\n1,5;1;9;1;0\n2;0;1;9;1\n3;0;0;1;9\n",
    "bits,mean_a,mean_b,mean_c,sigma_a,sigma_b,sigma_c\n1,0,1,1e-5,1,1,0\n0,9,1,0,1,1,0\n",
]
VALUES = [
    "s4:0.25:5,6",
    "t1h30m",
    "c\x08\x02\x18\x02\x22\x01\x02\x2a\x02\x00\x01",
    "rtanner155:q=4,seed=2",
    "rarray:p=5,gamma=3",
]
VALUES += [
    "rsc:p=5,cut=1/2/4,coupling=3,rows=0-2,columns=0-4",
    "rscb:p=7,rows=0/1/3",
    "rqc:gamma=2,kappa=3,z=5",
]

SEEDS = {
    "matrix": [b"\0\0\0" + seed for seed in [*map(str.encode, TEXTS), *BYTES]]
    + [b"\0\0\3" + text.encode() for text in LIFTED],
    "members": [listed(members) for members in ARCHIVES],
    "frames": [DENSE, b"1.5,-2,inf,0\n", b"# bits\n0110\n1001\n"],
    "job": [path.read_bytes() for path in EXAMPLES.rglob("*.yaml")],
    "device": [(EXAMPLES / "tlc.csv").read_bytes(), *map(str.encode, DEVICES)],
    "values": [value.encode() for value in VALUES],
}


def fuzz(build, parser, seconds):
    corpus = build / "corpus" / parser
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[parser]):
        (corpus / f"seed{number}").write_bytes(seed)
    flags = [
        f"-max_total_time={seconds}",
        "-max_len=2000",
        "-timeout=60",
        f"-artifact_prefix={build}/{parser}-",
    ]
    run = subprocess.run(
        [build / "fuzz_parsers", corpus, *flags],
        env={**os.environ, "SUBFLOOR_PARSER": parser},
        stderr=subprocess.PIPE,
        check=False,
        timeout=seconds + 300,
    )
    lines = run.stderr.decode(errors="replace").splitlines()
    print(parser, *lines[-2 if run.returncode == 0 else -40 :], sep="\n", flush=True)
    return run.returncode == 0


if __name__ == "__main__":
    clean = [fuzz(Path(sys.argv[1]), parser, int(sys.argv[2])) for parser in sys.argv[3:] or SEEDS]
    sys.exit(0 if all(clean) else 1)
