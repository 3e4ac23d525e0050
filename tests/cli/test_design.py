import pytest

from harness import figures


def checks_of(path):
    """The checks of an alist, each as its set of variables."""
    lines = path.read_text().splitlines()
    n, m = map(int, lines[0].split())
    return {frozenset(line.split()) - {"0"} for line in lines[4 + n : 4 + n + m]} - {frozenset()}


@pytest.mark.parametrize(
    "p, length, optima, count",
    [
        (7, 500, [[1, 3, 5], [2, 4, 6]], 55930),
        (17, 30, [[4, 8, 13], [4, 9, 13]], 59024),
        (23, 8, [[5, 11, 17], [6, 12, 18]], 38318),
        (29, 50, [[6, 14, 21], [8, 15, 23]], 521913),
        (43, 50, [[10, 21, 33], [10, 22, 33]], 1744424),
    ],
)
def test_optimal_cutting_vectors(subfloor, p, length, optima, count):
    result = subfloor.json(f"design cutting-vector --p {p} --coupling {length} -o c.alist")
    assert result["cutting_vector"] in optima and result["optimal"]
    info = subfloor.json("code info c.alist")
    assert int(result["cycles6"]) == int(info["cycles6"]) == count
    assert subfloor.json(f"code info {result['recipe']}")["hash"] == info["hash"]


def test_a_cutting_vector_for_the_4_2_sets_and_their_expected_number(subfloor):
    command = "design cutting-vector --p 13 --coupling 4 --rows 0,1,4 --columns 1-11 --q 4"
    for_cycles, for_sets = (
        subfloor.json(f"{command} --objective {o}") for o in ("cycles6", "sets42")
    )
    counts = [int(row["count"]) for row in for_sets["sets"]]
    assert counts[1] <= int(for_cycles["sets"][1]["count"])
    assert counts[0] >= int(for_cycles["cycles6"])
    found = subfloor.json(f"sets {for_sets['recipe']},q=4 --max-a 4 --max-b 3 --kind elementary")
    assert [int(row["count"]) for row in found["candidates"]] == counts
    for real, row in zip(found["sets"], for_sets["sets"], strict=True):
        assert abs(int(real["count"]) - row["expected"]) < 5 * row["expected"] ** 0.5


def test_all_sets_of_a_range_are_removed_on_request(subfloor):
    code = "sc:p=7,cut=1/3/5,coupling=4,q=8"
    flags = "--ebn0 7 --all-sets --max-a 3 --max-b 3 --rounds 1 --precision 1 --frames 100"
    flags += " --iterations 5 --work 12s"
    result = subfloor.json(f"optimize {code} {flags}")
    before = subfloor.json(f"sets {code} --max-a 3 --max-b 3")
    assert result["rounds"][0]["sets_found"] == int(before["candidates"][0]["count"])
    assert result["rounds"][0]["sets_removed"] == int(before["sets"][0]["count"])


def test_rows_are_chosen_and_analysed(subfloor):
    best = subfloor.json("design rows --p 37 --gamma 4 -o r.alist")
    found = subfloor.json("sets r.alist --max-a 6 --max-b 4")["sets"]
    (row,) = (row for row in best["sets"] if row["count"] != "0")
    assert [(r["shape"], r["count"]) for r in found] == [(row["shape"], row["count"])]
    assert best["optimal"] and row["at_large_primes"] and not row["avoidable"]
    (triangle,) = subfloor.json("design rows --p 7 --rows 0,1,3 --shape 'ab bc ca'")["sets"]
    assert triangle["count"] == str(7 * 7 * 6)
    assert [(x["rank"], len(x["null_space"]), x["exists"]) for x in triangle["labellings"]] == [
        (1, 1, True)
    ]


@pytest.mark.parametrize(
    "flags, least, optimal",
    [
        ("--p 23 --rows 0,1,3,4", 9, True),
        ("--p 23 --gamma 4", 11, False),
        ("--p 29 --rows 0,1,3,4 --method exact --restarts 1", 14, True),
        ("--p 29 --rows 0,1,3,4 --method greedy", 11, False),
        ("--p 29 --rows 0,1,3,4 --method approximate --layers 5", 13, False),
    ],
)
def test_columns_hold_no_small_set(subfloor, flags, least, optimal):
    result = subfloor.json(f"design columns {flags} -o c.alist")
    assert len(result["columns"]) >= least and result["optimal"] == optimal
    assert subfloor.json("sets c.alist --max-a 6 --max-b 4")["sets"] == []


def test_columns_meet_a_target(subfloor):
    command = "design columns --p 47 --rows 0,1,3,4"
    assert subfloor.json(f"{command} --rate 0.75")["design_rate"] == 0.75
    assert subfloor.json(f"{command} --length 800")["n"] == str(18 * 47)
    assert "take a larger p" in subfloor.run(f"{command} --rate 0.9 --restarts 1", 2)[1]


@pytest.mark.parametrize(
    "gamma, p, memory, most",
    [(3, 5, 1, 0), (3, 7, 1, 3 / 7), (3, 11, 2, 0), (4, 5, 1, 1.6), (4, 7, 2, 0.715), (5, 7, 2, 4)],
)
def test_spreading_meets_the_reference(subfloor, gamma, p, memory, most):
    flags = f"--p {p} --gamma {gamma} --memory {memory}"
    result = subfloor.json(f"design spreading {flags} --coupling 9 -o long.alist")
    assert result["cycles6_per_variable"] <= most
    matrix = ",".join("/".join(map(str, row)) for row in result["spreading"])
    subfloor.run(f"design spreading {flags} --coupling 8 --spreading {matrix} -o short.alist")
    long, short = (int(subfloor.json(f"code info {n}.alist")["cycles6"]) for n in ("long", "short"))
    assert (long - short) / p**2 == pytest.approx(result["cycles6_per_variable"])


def test_a_given_matrix_is_counted(subfloor):
    job = "design: {kind: spreading, p: 5, spreading: [[1,0,0,0,1], [1,1,1,0,0], [0,0,1,1,0]]}"
    (subfloor.folder / "job.yaml").write_text(job)
    result = subfloor.json("run job.yaml")
    assert result["cycles6_per_variable"] == 1.2 and not result["optimal"]


@pytest.mark.parametrize("flags", ["--memory 1", "--memory 2 --nesting 2 --order 2,1"])
def test_a_lift_of_5_frees_nested_codes_of_6_cycles(subfloor, flags):
    subfloor.run(
        f"design nested --p 7 --sub-codes 0-3,0-4 --lift 5 --coupling 6 {flags} -o n.alist"
    )
    for name, weight in (("n", 3), ("n-sub1", 4), ("n-sub2", 5)):
        info = subfloor.json(f"code info {name}.alist")
        assert (info["n"], info["column_weights"]) == (1470, {str(weight): 1470})
        assert info["girth"] >= 8
        assert checks_of(subfloor.folder / "n.alist") <= checks_of(
            subfloor.folder / f"{name}.alist"
        )


def test_the_code_that_goes_first_is_the_better_for_it(subfloor):
    def cycles(flags):
        result = subfloor.json(f"design nested --p 7 --memory 1 {flags}")
        return [code["cycles6_per_variable"] for code in [result, *result["sub_codes"]]]

    first, second, guided = map(cycles, ["", "--nesting 2 --order 1,2", "--method guided"])
    assert first[0] == 3 / 7 <= min(second[0], guided[0])
    assert second[1] <= min(first[1], guided[1], 22 / 7)


@pytest.mark.parametrize(
    "flags, published",
    [("--gamma 3 --z 17", 14960), ("--gamma 3 --z 17 --memory 2", 0), ("--gamma 4 --z 7", 2870)],
)
def test_oo_cpo_meets_its_published_counts(subfloor, flags, published):
    result = subfloor.json(f"design oo-cpo {flags} -o c.alist")
    info = subfloor.json("code info c.alist")
    assert int(info["cycles6"]) == int(result["cycles6"]) <= published
    assert info["cycles4"] == "0"


def test_a_design_does_not_depend_on_threads_and_uses_its_time(subfloor):
    command = "design spreading --p 13 --gamma 4"
    one = subfloor.json(f"{command} --restarts 3 --threads 1 --store a")
    assert figures(subfloor.json(f"{command} --restarts 3 --threads 3 --store b")) == figures(one)
    (stage,) = subfloor.json(f"{command} --time 1s")["stages"]
    assert int(stage["restarts"]) >= 1 and not stage["optimal"]


def test_one_job_designs_labels_optimises_and_ranks(subfloor):
    (subfloor.folder / "job.yaml").write_text(
        """
        compare:
          output: best.alist
          estimate: {channel: {ebn0: 8}, decoder: {iterations: 10}, max_a: 4, trials: 2e4}
          candidates:
            - {name: plain, code: "array:p=7,gamma=3"}
            - name: designed
              design: {kind: cutting-vector, p: 7, coupling: 2}
              q: 4
              optimize: {work: 4s}
        """
    )
    first, second = subfloor.json("run job.yaml")["ranking"]
    assert (first["name"], first["q"], second["name"]) == ("designed", 4, "plain")
    assert 0 < first["point"]["fer"] < second["point"]["fer"]
    assert first["design"]["optimal"] and first["optimize"]["code_hash"] == first["code_hash"]
    assert subfloor.json("code info best.alist")["hash"] == first["code_hash"]


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("rows --p 21", "nearest primes are 19 and 23"),
        ("columns --p 23 --rows 0,1,1,4", "1 is listed twice"),
        ("columns --p 23 --rate 0.9", "design rate of 0.8261"),
        ("columns --p 67 --method exact", "up to p = 61"),
        ("columns --p 23 --method guided", "local, exact, greedy, approximate"),
        ("cutting-vector --p 7", "give coupling"),
        ("cutting-vector --p 7 --coupling 3 --gamma 4 --objective sets42", "column weight 3"),
        ("cutting-vector --p 7 --coupling 3 --cut 1,3,5 --time 1s", "no search"),
        ("spreading --p 5 --spreading 1/0,0/1,1/1", "there are 5 columns"),
        ("spreading --p 7 --rate 0.5", "does not take '--rate'"),
        ("nested --p 7 --sub-codes 0/1/3/4", "row groups 0, 1 and 2"),
        ("nested --p 7 --order 1", "each of the sub-codes"),
        ("oo-cpo --z 2 --kappa 20 --restarts 1", "without 4-cycles"),
    ],
)
def test_what_is_impossible_gets_what_is_possible(subfloor, arguments, words):
    assert words in subfloor.run(f"design {arguments}", 2)[1]
