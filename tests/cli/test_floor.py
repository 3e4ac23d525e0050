from collections import Counter

import pytest

from harness import figures

ESTIMATE = "estimate array:p=11,gamma=3 --max-a 6 --max-b 3 --impulses 500 --iterations 15"
ESTIMATE += " --method list"
OPTIMIZE = "--ebn0 9 --iterations 15 --max-a 4 --max-b 3 --rounds 1 --precision 0.5 --frames 2e4"


def by_size(rows):
    counts = Counter()
    for row in rows:
        counts[row["a"], row["b"]] += int(row["count"])
    return dict(counts)


def test_sets_finds_the_circulants_of_a_plain_alist(subfloor):
    subfloor.run("code convert array:p=7,gamma=4 -o array.alist")
    result = subfloor.json("sets array.alist --max-a 6 --max-b 4")
    assert by_size(result["sets"]) == {(4, 4): 294, (6, 2): 588, (6, 4): 1764}
    assert result["complete"] and result["symmetry"]["circulant"] == 7
    assert result["sets"][0]["shape"] == "ab ac ad bc bd cd"


def test_sets_of_a_labelled_code_are_among_its_candidates(subfloor):
    result = subfloor.json("sets array:p=13,gamma=3,q=4 --max-a 4 --max-b 2")
    assert by_size(result["candidates"]) == {(4, 2): 3 * 169 * 6}
    # Two independent cycles, each consistent one time in three.
    assert by_size(result["sets"])[4, 2] == pytest.approx(3 * 169 * 6 / 9, rel=0.3)


def test_a_search_that_runs_out_of_time_says_so(subfloor):
    command = "sets tanner155 --max-a 22 --max-b 6 --time 1s"
    result = subfloor.json(command)
    assert not result["complete"] and result["complete_to_a"] < 22
    assert all(row["a"] <= result["complete_to_a"] for row in result["sets"])
    assert "INCOMPLETE" in subfloor.run(command)[0]


def test_impulses_reach_past_the_exhaustive_range(subfloor):
    result = subfloor.json("sets tanner155 --max-a 4 --impulses 5000 --ebn0 6")
    assert (8, 2) in by_size(result["impulse_sets"])


def test_an_estimate_covers_a_sweep_and_says_what_it_covers(subfloor):
    result = subfloor.json(f"{ESTIMATE} --ebn0 5.5,8,11 --precision 0.3")
    assert result["coverage"]["searched"][-1] == {"a": 6, "max_b": 3}
    rates = [point["fer"] for point in result["points"]]
    assert rates[0] > 100 * rates[1] > 1e4 * rates[2] > 0
    for point in result["points"]:
        assert point["estimated"] and point["effective_samples"] > 40
        assert point["fer_low"] < point["fer"] < point["fer_high"] <= 1.3 * point["fer"]
        assert sum(row["share"] for row in point["profile"]) == pytest.approx(1, abs=0.01)
    (plain,) = subfloor.json("simulate array:p=11,gamma=3 --ebn0 5.5 --iterations 15")["points"]
    assert 0.5 < rates[0] / plain["fer"] < 2


def test_an_estimate_does_not_depend_on_threads(subfloor):
    command = f"{ESTIMATE} --channel bsc --rber 1e-4 --trials 20000"
    assert figures(subfloor.json(f"{command} --threads 3 --store a")) == figures(
        subfloor.json(f"{command} --threads 1 --store b")
    )


@pytest.mark.parametrize(
    "flags, words",
    [
        ("--ebn0 9 --max-a 5 --trials 100", "weights are unreliable"),
        ("--ebn0 1 --max-a 5 --trials 5000", "may be in the waterfall"),
        ("--ebn0 1 --max-a 2 --impulses 0", "plain simulation gives"),
        ("--ebn0 9 --max-a 2 --impulses 0", "no set was found"),
    ],
)
def test_an_estimate_warns_when_it_cannot_be_trusted(subfloor, flags, words):
    (point,) = subfloor.json(f"estimate tanner155 --method list --iterations 10 {flags}")["points"]
    assert any(words in warning for warning in point["warnings"])


@pytest.mark.parametrize("method", ["anneal", "wcm", "wcm --all-sets"])
def test_the_gain_is_measured_on_a_wider_search(subfloor, method):
    code = "qc:gamma=3,kappa=10,z=13,q=4"
    result = subfloor.json(f"optimize {code} {OPTIMIZE} --work 16s --method {method} -o new.alist")
    narrow, wide = (result[key]["searched"] for key in ("optimized_against", "after_coverage"))
    assert len(wide) > len(narrow) and wide[0]["max_b"] > narrow[0]["max_b"]
    assert int(result["after_coverage"]["impulses"]) > 0
    assert "rejected" not in result and result["edges_changed"] > 0
    assert result["gain_low"] > 1
    assert result["rounds"][0]["sets_removed"] > 0
    old, new = (subfloor.json(f"sets {name} --max-a 4 --max-b 2") for name in (code, "new.alist"))
    assert by_size(new["candidates"]) == by_size(old["candidates"])
    worst = result["rounds"][0]["measured"]["profile"][0]
    # Plain WCM goes only after the classes that dominate, and the others go after all.
    for size in {(worst["a"], worst["b"])} | (set() if method == "wcm" else {(4, 2)}):
        assert by_size(new["sets"]).get(size, 0) < by_size(old["sets"])[size]


def test_a_narrow_search_with_large_traps_still_gives_new_labels(subfloor):
    code = "qc:gamma=4,kappa=16,z=37,q=4"
    flags = "--channel nlm --wear 7 --reads 3 --max-a 6 --max-b 4 --rounds 1 --precision 0.5"
    result = subfloor.json(f"optimize {code} {flags} --work 40s -o new.alist")
    assert result["edges_changed"] > 0 and result["gain"] > 3
    assert (4, 4) in by_size(subfloor.json(f"sets {code} --max-a 4")["sets"])
    assert (4, 4) not in by_size(subfloor.json("sets new.alist --max-a 4")["sets"])


def test_an_unchanged_code_comes_with_the_true_reason(subfloor):
    command = "optimize tanner155:q=4 --ebn0 12 --measure simulation --frames 1000"
    assert subfloor.json(command)["unchanged"] == "NO_FAILURES"
    assert "Nothing failed at this point, so the code is unchanged" in subfloor.run(command)[0]


def compare(subfloor, estimate, *candidates):
    text = f"compare: {{estimate: {{{estimate}}}, candidates: [{', '.join(candidates)}]}}"
    (subfloor.folder / "job.yaml").write_text(text)
    return subfloor.json("run job.yaml")["ranking"]


def test_a_comparison_measures_an_optimised_code_beyond_what_it_was_trained_on(subfloor):
    sets = "max_a: 4, max_b: 2, precision: 0.5, work: 8s"
    (ranked,) = compare(
        subfloor,
        f"channel: {{ebn0: 8}}, decoder: {{iterations: 10}}, {sets}",
        f"{{code: 'array:p=7,gamma=3,q=4', optimize: {{rounds: 1, {sets}}}}}",
    )
    narrow, wide = ranked["optimize"]["optimized_against"], ranked["coverage"]
    assert len(wide["searched"]) > len(narrow["searched"])
    assert wide["searched"][0]["max_b"] > narrow["searched"][0]["max_b"]


def test_a_comparison_does_not_rank_a_code_last_for_having_no_sets(subfloor):
    first, second = compare(
        subfloor,
        "channel: {ebn0: 8}, max_a: 4, max_b: 2, impulses: 0, trials: 2e4",
        "{name: array, code: 'array:p=7,gamma=3'}",
        "{name: tanner, code: tanner155}",
    )
    assert (first["name"], second["name"]) == ("tanner", "array")
    assert first["coverage"]["words"] == "0"


def test_a_code_on_a_measured_device_can_be_clearly_better(subfloor):
    levels = "[{counts: [1e6, 1e3, 100, 1]}, {counts: [1, 100, 1e3, 1e6]}]"
    first, _ = compare(
        subfloor,
        f"channel: {{kind: flash, device: {{voltages: [0, 1, 2, 3], levels: {levels}}}}}",
        "{code: 'array:p=5,gamma=2'}",
        "{code: 'array:p=5,gamma=3'}",
    )
    assert first["number"] == 2 and first["clearly_better"]
    assert first["point"]["warning_kinds"] == ["HISTOGRAM_TAILS"]


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("sets tanner155 --max-a 27", "max_a: 27"),
        ("sets tanner155 --ebn0 3", "add impulses"),
        ("estimate tanner155 --ebn0 3 --precision 20", "precision: 20"),
        ("optimize tanner155:q=4 --ebn0 3 --method anneal --variant gast", "wcm method"),
        ("optimize tanner155:q=4 --ebn0 3 --method wcm --structure circulant", "anneal method"),
        ("optimize tanner155:q=4 --ebn0 3 --structure coupled", "not a coupled chain"),
    ],
)
def test_bad_input_gets_status_2_and_the_cause(subfloor, arguments, words):
    assert words in subfloor.run(arguments, status=2)[1]


def test_the_symmetry_of_dvbs2_changes_no_count(subfloor):
    command = "sets dvbs2:n=16200,rate=8/9 --max-a 4 --max-b 2"
    found, plain = subfloor.json(command), subfloor.json(f"{command} --symmetry none")
    assert found["symmetry"]["roots"] == 16200 // 360 and plain["symmetry"]["roots"] == 16200
    assert by_size(found["sets"]) == by_size(plain["sets"]) != {}
