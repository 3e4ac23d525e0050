"""Error rates measured by others on public matrices, which are not part of the project.

The folder holds the matrices and CURVES.tsv. It is ../shared/matrices unless SUBFLOOR_MATRICES
names another. SUBFLOOR_LEAST_FER sets how far down the curves are followed.
"""

import csv
import math
import os
from pathlib import Path

import pytest

from harness import ROOT

FOLDER = Path(os.environ.get("SUBFLOOR_MATRICES", ROOT.parent / "shared" / "matrices"))
LEAST_FER = float(os.environ.get("SUBFLOOR_LEAST_FER", 2e-3))


def published_points():
    if not (FOLDER / "CURVES.tsv").exists():
        return []
    with open(FOLDER / "CURVES.tsv") as file:
        rows = [r for r in csv.DictReader(file, delimiter="\t") if float(r["fer"]) >= LEAST_FER]
    names = ("matrix_file", "decoder", "ebn0_db")
    return [pytest.param(row, id="-".join(row[name] for name in names)) for row in rows]


@pytest.mark.parametrize("row", published_points())
def test_published_point(subfloor, row):
    flags = f"--ebn0 {row['ebn0_db']} --schedule {row['schedule']} --iterations {row['iterations']}"
    if row["decoder"] == "NMS":
        flags += " --decoder min-sum --scale " + row["factor_offset"].split("=")[1]
    # The published rates count only wrong information bits.
    flags += f" --count information --errors {200 if float(row['fer']) > 1e-4 else 20}"
    (point,) = subfloor.json(f"simulate {FOLDER / row['matrix_file']} {flags}")["points"]
    ratio = point["fer"] / float(row["fer"])
    deviation = math.sqrt(1 / int(row["frame_errors"]) + 1 / int(point["frame_errors"]))
    print(f"{point['fer']:.2e} against {row['fer']}: {math.log(ratio) / deviation:+.1f} sigma")
    assert abs(math.log(ratio)) < 3.5 * deviation
