"""Estimates against exact rates, far below anything that can be simulated."""

import itertools
import math
import random

import numpy
import pytest
from scipy import io, sparse

EXACT = "--decoder min-sum --clip 500 --work 20s"


def tail(x):
    return math.erfc(x / math.sqrt(2)) / 2


def repetition(length):
    return sparse.eye(length - 1, length) + sparse.eye(length - 1, length, 1)


def estimate(subfloor, matrix, flags):
    io.mmwrite(subfloor.folder / "code.mtx", sparse.coo_matrix(matrix), field="pattern")
    (point,) = subfloor.json(f"estimate code.mtx {flags}")["points"]
    return point


def assert_meets(point, exact):
    assert point["fer"] == pytest.approx(exact, rel=0.2, abs=0)


def test_hard_reads_fail_as_a_majority_does(subfloor):
    rber = 1e-6
    exact = sum(math.comb(5, k) * rber**k * (1 - rber) ** (5 - k) for k in (3, 4, 5))
    assert exact < 1e-15
    assert_meets(estimate(subfloor, repetition(5), f"--channel bsc --rber {rber} {EXACT}"), exact)


def test_erasures_fail_on_the_stopping_sets(subfloor):
    subfloor.run("code convert scb:p=5,rows=0/1/2,columns=0/1/2 -o small.mtx")
    matrix = io.mmread(subfloor.folder / "small.mtx").toarray().astype(int)
    erasure, exact = 1e-3, 0
    for pattern in itertools.product((0, 1), repeat=matrix.shape[1]):
        left = numpy.array(pattern)
        while (alone := matrix @ left == 1).any():
            left[matrix[alone].any(axis=0)] = 0
        exact += left.any() * math.prod(erasure if bit else 1 - erasure for bit in pattern)
    assert 0 < exact < 1e-15
    assert_meets(estimate(subfloor, matrix, f"--channel bec --erasure {erasure} --work 20s"), exact)


def test_a_long_code_does_not_hide_a_short_one(subfloor):
    subfloor.run("code convert wifi:n=1944,rate=1/2 -o long.mtx")
    both = sparse.block_diag([io.mmread(subfloor.folder / "long.mtx"), repetition(5)]).tocsc()
    order = random.Random(1).sample(range(both.shape[1]), both.shape[1])
    sigma = 0.27
    exact = tail(math.sqrt(5) / sigma)
    assert exact < 1e-15
    point = estimate(subfloor, both[:, order], f"--sigma {sigma} {EXACT}")
    assert_meets(point, exact)
    assert not point["lower_bound"]


# Its message is at most 15, so a channel value that rounds to -15 or less wins.
def test_a_bit_with_one_check_fails_once_it_outweighs_a_saturated_message(subfloor):
    command = "estimate ar4ja:k=1024,rate=1/2 --sigma 0.6 --decoder min-sum --schedule layered"
    (point,) = subfloor.json(f"{command} --fixed 5.1 --offset 0.5 --iterations 20 --work 10s")[
        "points"
    ]
    assert_meets(point, 512 * tail((14.75 + 2 / 0.6**2) / (2 / 0.6)))
