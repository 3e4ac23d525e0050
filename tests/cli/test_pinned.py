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


def test_revision_0_removes_a_crowded_list_in_the_published_order(subfloor):
    (subfloor.folder / "job.yaml").write_text(
        """
        revision: 0
        code: array:p=7,gamma=3,q=4
        optimize: {channel: {ebn0: 7}, decoder: {iterations: 10}, max_a: 4, rounds: 1,
                   precision: 0.5, method: wcm}
        """
    )
    assert digest(subfloor.json("run job.yaml")["code_hash"]) == "a63d1ad6e8cf"
