"""Seeded results that only a new kernel version or revision may change. Stores rely on that."""

import hashlib
import json
from pathlib import Path

import pytest

# Each table starts with its headings, and a blank line ends it.
POINTS, RESULTS = (
    [line.split("\t") for line in table.splitlines()[1:]]
    for table in Path(__file__).with_name("pinned.tsv").read_text().split("\n\n")
)


@pytest.mark.parametrize("command, errors, ber, iterations", POINTS)
def test_a_seeded_result_is_as_pinned(subfloor, command, errors, ber, iterations):
    (point,) = subfloor.json(command)["points"]
    assert point["frame_errors"] == errors
    assert point["ber"] == pytest.approx(float(ber), rel=1e-8, abs=0)
    assert round(point["mean_iterations"] * int(point["frames"])) == int(iterations)


def digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


@pytest.mark.parametrize("command, field, expected", RESULTS)
def test_a_seeded_search_is_as_pinned(subfloor, command, field, expected):
    assert digest(subfloor.json(command)[field]) == expected
