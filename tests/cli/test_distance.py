import itertools

import numpy as np
import pytest


def every_codeword(subfloor, code):
    info = subfloor.json(f"code info {code}")
    messages = np.array(list(itertools.product(range(info["q"]), repeat=info["k"])))
    np.save(subfloor.folder / "messages.npy", messages)
    subfloor.run(f"encode {code} --bits messages.npy -o words.npy")
    return np.load(subfloor.folder / "words.npy")


@pytest.mark.parametrize(
    "code",
    [
        "array:p=5,gamma=3",
        "array:p=5,gamma=2",
        "scb:p=7,rows=0/1/2,columns=0-3",
        "nr:k=14,n=60",
        "scb:p=5,rows=0/1,columns=0-2,q=4",
        "scb:p=7,rows=0/1/2,columns=0-3,q=3",
        "scb:p=3,rows=0/1,q=16",
    ],
)
def test_the_distance_is_that_of_all_codewords(subfloor, code):
    words = every_codeword(subfloor, code)[1:]
    weights = np.count_nonzero(words, axis=1)
    result = subfloor.json(f"distance {code}")
    found = result["distance"]
    assert found["low"] == found["high"] == weights.min()
    assert int(found["words"]) == np.count_nonzero(weights == weights.min())
    example = np.zeros(words.shape[1])
    example[result["variables"]] = result["values"]
    assert (words == example).all(axis=1).any()


def test_a_published_distance(subfloor):
    found = subfloor.json("distance wimax:n=576,rate=1/2")["distance"]
    assert (found["low"], found["high"], int(found["words"])) == (13, 13, 24)


def test_a_search_that_runs_out_gives_two_limits(subfloor):
    found = subfloor.json("distance tanner155 --work 0.2s")["distance"]
    assert 8 < found["low"] < 20 == found["high"] and "words" not in found
    assert "at most 20" in subfloor.run("distance tanner155 --work 0.2s")[0]


def test_a_code_without_codewords_is_refused(subfloor):
    (subfloor.folder / "h.txt").write_text("1 0 0\n1 1 0\n0 1 1\n")
    assert "only codeword is zero" in subfloor.run("distance h.txt --format dense", 2)[1]
