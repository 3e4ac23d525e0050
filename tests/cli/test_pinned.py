"""Seeded results that only a new kernel version may change. Stores rely on that."""

from pathlib import Path

import pytest

ROWS = [
    line.split("\t") for line in Path(__file__).with_name("pinned.tsv").read_text().splitlines()
]


@pytest.mark.parametrize("command, errors, ber, iterations", ROWS[1:])
def test_a_seeded_result_is_as_pinned(subfloor, command, errors, ber, iterations):
    (point,) = subfloor.json(command)["points"]
    assert point["frame_errors"] == errors
    assert point["ber"] == pytest.approx(float(ber), rel=1e-8, abs=0)
    assert round(point["mean_iterations"] * int(point["frames"])) == int(iterations)
