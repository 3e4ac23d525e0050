"""Better shifts and edges, lifts, and codes grown from their degrees."""

from xml.etree import ElementTree

import pytest

from harness import figures

CODE = "qc:gamma=3,kappa=10,z=19"
QUICK = "--ebn0 6 --iterations 15 --rounds 1 --precision 0.4"
# Weights of 3 and 4, and a dual diagonal.
TABLE = """\
0 0 0 -1 0 0 0 0 1 0 -1 -1
0 1 2 3 -1 5 6 7 -1 0 0 -1
0 2 -1 6 8 10 12 14 0 -1 0 0
0 3 6 9 12 15 -1 21 1 -1 -1 0
"""
SHAPE = ("n", "k", "column_weights", "row_weights", "punctured")


def shape_of(subfloor, code):
    info = subfloor.json(f"code info {code}")
    return [info[key] for key in SHAPE]


def test_new_shifts_gain_what_plain_simulation_then_sees(subfloor):
    command = f"optimize {CODE} {QUICK} -o new.alist"
    result = subfloor.json(command)
    assert result["gain_low"] > 1 and not result["waterfall_is_worse"]
    assert shape_of(subfloor, "new.alist") == shape_of(subfloor, CODE)
    assert subfloor.json("code info new.qc")["hash"] == result["code_hash"]
    rows = (subfloor.folder / "new.qc").read_text().splitlines()[1:]
    assert [[int(shift) for shift in row.split()] for row in rows] == result["shifts"]
    for code, key in ((CODE, "before"), ("new.alist", "after")):
        plain = f"simulate {code} --ebn0 6 --iterations 15 --errors 30 --seed 5"
        assert 0.5 < subfloor.json(plain)["points"][0]["fer"] / result[key]["fer"] < 2

    places = [[point["ebn0"] for point in result[key]] for key in ("before_curve", "after_curve")]
    assert places[0] == places[1] and len(places[0]) > 1
    assert 0.02 < result["before_curve"][0]["fer"] < 0.4
    text = subfloor.run(command)[0]
    assert "x before" in text and "o after" in text and "waterfall is no worse" in text
    subfloor.run(f"report {result['job_id']} -o both.svg")
    marks = [part.get("class") for part in ElementTree.parse(subfloor.folder / "both.svg").iter()]
    assert marks.count("simulated") + marks.count("estimated") >= 2 * len(places[0]) + 2


def test_the_parity_part_and_the_kept_columns_stay_and_no_other_file_is_lost(subfloor):
    (subfloor.folder / "code.qc").write_text(TABLE)
    code = "code.qc --circulant 23 --puncture 0-22"
    result = subfloor.json(f"optimize {code} {QUICK} --work 12s --keep 1-2 -o code.alist")
    assert result["kept"] == "1-2/8-11" and result["edges_changed"] > 0
    for old, new in zip(TABLE.splitlines(), result["shifts"]):
        old = [int(shift) for shift in old.split()]
        assert old[1:3] == new[1:3] and old[8:] == new[8:]
        assert [shift < 0 for shift in old] == [shift < 0 for shift in new]
    assert shape_of(subfloor, "code.alist") == shape_of(subfloor, code)
    assert (subfloor.folder / "code.qc").read_text() == TABLE


def test_a_new_base_keeps_the_degrees_and_the_parity_part(subfloor):
    crowded = [row.split() for row in TABLE.splitlines()]
    for column in range(4):
        for row, shifts in enumerate(crowded):
            shifts[column] = "-1" if row == 3 else str(row * column)
    (subfloor.folder / "code.qc").write_text("".join(" ".join(row) + "\n" for row in crowded))
    code = "code.qc --circulant 23"
    result = subfloor.json(f"optimize {code} {QUICK} --change base --work 20s -o new.alist")
    assert result["edges_changed"] > 0
    assert [row[8:] for row in result["shifts"]] == [list(map(int, row[8:])) for row in crowded]
    assert shape_of(subfloor, "new.alist") == shape_of(subfloor, code)


def test_a_code_without_circulants_has_its_edges_swapped_whatever_the_threads(subfloor):
    subfloor.run("design peg --n 120 --rate 2/3 --restarts 1 -o peg.alist")
    command = f"optimize peg.alist {QUICK} --work 12s -o new.alist"
    result = subfloor.json(f"{command} --threads 1 --store a")
    assert result["edges_changed"] > 0 and result["shifts"] == []
    assert result["gain"] > 1.2
    assert shape_of(subfloor, "new.alist") == shape_of(subfloor, "peg.alist")
    assert figures(result) == figures(subfloor.json(f"{command} --threads 3 --store b"))


def test_all_changes_the_graph_and_then_the_labels(subfloor):
    code = "qc:gamma=3,kappa=8,z=13,q=4"
    result = subfloor.json(f"optimize {code} {QUICK} --work 24s --change all -o new.alist")
    assert ["predicted_gain" in each for each in result["rounds"]] == [True, False]
    assert result["gain_low"] > 1
    assert shape_of(subfloor, "new.alist") == shape_of(subfloor, code)


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("design lift --kappa 6 --girth 14", "2 x 3 part allows 12"),
        ("design lift --base 2/1,1/1 --girth 12", "allows 10"),
        ("design lift --base 2/2 --girth 10", "allows 8"),
        ("design peg --n 200000 --rate 1/2 -o h.qc", "no qc table"),
        ("design peg --n 200000 --rate 1/2 -o h.csv", "too large for a dense"),
        ("design cutting-vector --p 101 --coupling 50 -o h.npy", "too large for a dense"),
        ("optimize tanner155:q=4 --ebn0 5 -o h.qc", "no labels"),
        ("optimize nr:k=100,n=200 --ebn0 5 -o h.json", "which columns are sent"),
        ("estimate tanner155 --channel bsc --rber 0", "no errors"),
        ("optimize tanner155 --channel bec --erasure 0", "no errors"),
    ],
)
def test_hopeless_input_is_refused_before_any_job(subfloor, arguments, words):
    assert words in subfloor.run(arguments, status=2)[1]
    assert not (subfloor.folder / "data").exists()


@pytest.mark.parametrize("kappa, girth, smallest", [(5, 8, 13), (6, 8, 18), (4, 10, 37)])
def test_a_lift_reaches_the_smallest_known_size(subfloor, kappa, girth, smallest):
    result = subfloor.json(f"design lift --kappa {kappa} --girth {girth} --restarts 2 -o lift.qc")
    assert result["circulant"] == smallest
    info = subfloor.json("code info lift.qc")
    assert (info["n"], info["girth"]) == (kappa * smallest, girth)


def test_a_lift_avoids_the_sets_of_a_range(subfloor):
    subfloor.run("design lift --kappa 5 --z 29 --girth 8 --max-a 8 --max-b 3 -o lift.alist")
    assert subfloor.json("sets lift.alist --kind leafless --max-a 8 --max-b 3")["sets"] == []


@pytest.mark.parametrize("size", ["--z 23 --restarts 2", "--girth 8 --restarts 1 --time 3s"])
def test_a_lift_keeps_a_dual_diagonal_encodable(subfloor, size):
    rows = [[int(shift != "-1") for shift in row.split()] for row in TABLE.splitlines()]
    base = ",".join("/".join(map(str, row)) for row in rows)
    result = subfloor.json(f"design lift --base {base} {size} -o lift.alist")
    # The block rows add up to one circulant in the first parity column, and to none in the others.
    left = []
    for column in range(8, 12):
        shifts = [row[column] for row in result["shifts"] if row[column] >= 0]
        left.append(sum(shifts.count(shift) % 2 for shift in set(shifts)))
    assert left == [1, 0, 0, 0]
    assert any("linear time" in check for check in result["checks"])
    assert subfloor.json("code info lift.alist")["k"] == 8 * result["circulant"]


def test_a_lift_of_a_given_size_has_few_of_its_shortest_cycles(subfloor):
    result = subfloor.json("design lift --gamma 4 --kappa 40 --z 512 -o lift.alist")
    # Random shifts close each of the base's 6-cycles once in z times, and then z times over.
    at_random = 40 * 39 * 38 // 6 * 24
    assert int(subfloor.json("code info lift.alist")["cycles6"]) == int(result["cycles6"])
    assert int(result["cycles6"]) < at_random / 5


def test_a_protograph_keeps_its_parallel_edges(subfloor):
    (subfloor.folder / "base.csv").write_text("1,2,0,0,0\r\n0,3,1,1,1\r\n0,1,2,2,1\r\n")
    result = subfloor.json("design lift base.csv --z 32 --restarts 1 -o lift.alist")
    assert result["girth"] == 6 and len(result["shifts"][1][1]) == 3
    weights = subfloor.json("code info lift.alist")["column_weights"]
    assert weights == {"1": 32, "2": 32, "3": 64, "6": 32}


def test_peg_has_the_length_the_rate_and_the_degrees(subfloor):
    subfloor.run("design peg --n 1000 --rate 1/2 --degrees 2:0.3,3:0.5,8:0.2 -o peg.alist")
    info = subfloor.json("code info peg.alist")
    assert (info["n"], info["checks"], info["cycles4"]) == (1000, 500, "0")
    assert info["column_weights"] == {"2": 300, "3": 500, "8": 200}


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("optimize tanner155 --ebn0 5 --change labels", "has no labels"),
        ("optimize tanner155 --ebn0 5 --method wcm", "a binary code has none"),
        ("optimize tanner155 --ebn0 5 --keep 0-4", "all 5 columns would stay"),
        ("optimize tanner155 --ebn0 5 --keep 155", "keep"),
        ("optimize tanner155 --ebn0 5 --shorten 0 --change shifts", "not made of circulants"),
        ("optimize tanner155 --ebn0 5 --shorten 0 --change base", "has no base"),
        ("optimize sc:p=5,cut=1/3/4,coupling=9 --ebn0 5 --change base", "coupled chain"),
        ("optimize tanner155:q=4 --ebn0 5 --keep 0", "only labels"),
        ("optimize sc:p=5,cut=1/3/4,coupling=9 --ebn0 5 --window 3 --change edges", "chain"),
        ("design lift", "needs a base matrix"),
        ("design lift --kappa 5 --girth 7", "is odd"),
        ("design lift --kappa 9 --girth 8 --z 16", "at least 17"),
        ("design lift --base 3/1 --girth 8 --z 50 --restarts 1", "a triple edge allows 6 at most"),
        ("design lift --kappa 9 --girth 8 --z 19 --restarts 1", "found no such lift"),
        ("design lift --base 1/1,1", "row 2 has 1 entries"),
        ("design lift --kappa 5 --max-a 8", "give both"),
        ("design peg --n 100 --rate 0.5 --degrees 2:0.3,3:0.3", "add up to 0.6"),
        ("design peg --n 100 --rate 0.99", "leaves 1"),
    ],
)
def test_bad_input_gets_status_2_and_the_cause(subfloor, arguments, words):
    assert words in subfloor.run(arguments, status=2)[1]
