"""The whole estimate: one command for a curve, its methods, and its failures."""

from xml.etree import ElementTree

import pytest

from harness import figures

SHORT = "estimate array:p=7,gamma=3 --iterations 10 --max-a 5 --impulses 200 --precision 0.5"


def methods_of(point):
    return {part["method"]: part["fer"] for part in point["methods"]}


def test_one_command_takes_a_code_from_its_waterfall_to_its_floor(subfloor):
    command = f"{SHORT} --down-to 1e-8"
    text = subfloor.run(f"{command} -o curve.svg")[0]
    points = subfloor.json(command)["points"]
    rates = [point["fer"] for point in points]
    assert 0.02 < rates[0] < 0.4 and rates[-1] <= 1e-8 < rates[-2]
    assert rates == sorted(rates, reverse=True)
    assert set(methods_of(points[0])) == {"SIMULATION"} and not points[0]["estimated"]
    assert {"LIST", "LADDER"} <= set(methods_of(points[-1]))
    for point in points:
        assert not point["lower_bound"] and point["fer_high"] <= 1.5 * point["fer"]
        assert sum(methods_of(point).values()) == pytest.approx(point["fer"])
        assert sum(row["share"] for row in point["profile"]) == pytest.approx(1, abs=0.01)

    assert text.count("\n") < 45 and text.count("Main causes") == 1
    assert text.endswith("and no point is a lower bound.\n")
    assert "ESS" not in text and "ESS" in subfloor.run(f"{command} --verbose")[0]
    marks = [
        group.get("class") for group in ElementTree.parse(subfloor.folder / "curve.svg").iter()
    ]
    assert marks.count("simulated") + marks.count("estimated") == len(points)


@pytest.mark.parametrize(
    "channel, axis",
    [("bsc", "rber"), ("nlm", "wear"), ("chmm", "wear"), ("pr --model ideal --passes 2", "snr")],
)
def test_a_curve_finds_the_waterfall_of_any_channel(subfloor, channel, axis):
    points = subfloor.json(f"{SHORT} --channel {channel} --down-to 1e-3")["points"]
    assert 0.02 < points[0]["fer"] < 0.4 and points[-1]["fer"] <= 1e-3
    assert len({point[axis] for point in points}) == len(points)


def test_the_methods_agree_and_those_that_cover_a_part_say_so(subfloor):
    command = "estimate array:p=11,gamma=3 --iterations 10 --ebn0 6.2 --precision 0.3"
    points = {
        method: subfloor.json(f"{command} --method {method}")["points"][0]
        for method in ("simulation", "ladder", "planting")
    }
    for method, point in points.items():
        assert list(methods_of(point)) == [method.upper()]
        assert point["lower_bound"] == (method == "planting")
        assert 0.6 < point["fer"] / points["simulation"]["fer"] < 1.6
    assert "lower bound" in subfloor.run(f"{command} --method planting -o bound.svg")[0]
    assert 'class="lower-bound"' in (subfloor.folder / "bound.svg").read_text()


def test_what_the_list_lacks_is_still_counted(subfloor):
    command = "estimate tanner155 --iterations 10 --ebn0 7 --precision 0.3"
    (whole,) = subfloor.json(f"{command} --max-a 2 --impulses 0")["points"]
    (listed,) = subfloor.json(f"{command} --max-a 8 --impulses 2000")["points"]
    assert "LIST" not in methods_of(whole) and not whole["lower_bound"]
    assert 0.6 < whole["fer"] / listed["fer"] < 1.6


def test_failures_far_below_simulation_are_stored_and_replayed(subfloor):
    result = subfloor.json(f"{SHORT} --ebn0 10.5")
    (point,) = result["points"]
    assert point["fer"] < 1e-12
    row = point["profile"][0]
    failures = subfloor.json(f"failures {result['job_id']}")["failures"]
    failed = failures[row["first_failure"]]["failed"]
    assert failed["biased"] and failed["set_class"]["a"] == row["a"]
    for failure in (failures[0], failures[-1]):
        replay = subfloor.json(f"replay {result['job_id']} --failure {failure['number']}")
        assert replay["steps"][0]["word"]["variables"] and replay["steps"][-1]["word"]["variables"]
        assert len(replay["steps"]) == failure["failed"]["iterations"] + 1


def test_the_whole_estimate_does_not_depend_on_threads_or_instructions(subfloor):
    command = "estimate qc:gamma=3,kappa=12,z=43 --channel bsc --rber 5e-4 --max-a 4 --impulses 0"
    command += " --decoder min-sum --fixed 4.1 --iterations 10 --trials 2e4"
    first = subfloor.json(f"{command} --threads 3 --store a")
    assert {"PLANTING", "LADDER"} <= set(methods_of(first["points"][0]))
    assert first["coverage"]["oscillating"]
    assert figures(first) == figures(
        subfloor.json(f"{command} --threads 1 --simd portable --store b")
    )


def test_simulate_has_the_short_form_and_writes_its_curve(subfloor):
    text = subfloor.run("simulate tanner155 --ebn0 1,2,9 --frames 2000 -o curve.csv")[0]
    assert "* simulated" in text and "v nothing failed" in text and "diffuse" in text
    assert len((subfloor.folder / "curve.csv").read_text().splitlines()) == 4


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("--ebn0 5 --down-to 1e-9", "a sweep is given"),
        ("--ebn0 5 --work 0", "work"),
        ("--down-to 0.5", "down_to: 0.5"),
        ("--ebn0 5 --cross 1e-9", "cross: it picks the points"),
        ("--cross 1e-6 --down-to 1e-9", "leave out down_to"),
        ("--cross 1e-6 --method list", "cross: a list alone"),
        ("--cross 0.7", "cross: 0.7"),
        ("--cross 0", "cross: 0"),
        ("--method list", "needs ebn0"),
        ("--method ladder --ebn0 5 --max-a 4", "the ladder method has none"),
        ("--method planting --channel pr --snr 9", "without memory"),
        ("--ebn0 5 -o curve.png", "should end in"),
    ],
)
def test_bad_input_gets_status_2_and_the_cause(subfloor, arguments, words):
    assert words in subfloor.run(f"estimate tanner155 {arguments}", status=2)[1]


TIGHT = "estimate array:p=7,gamma=3 --iterations 10 --precision 0.003 --work 2s"


def test_work_gives_the_same_figure_anywhere_and_says_once_how_much_more_is_wanted(subfloor):
    first = subfloor.json(f"{TIGHT} --ebn0 9 --threads 3 --store a")
    assert figures(first) == figures(subfloor.json(f"{TIGHT} --ebn0 9 --threads 1 --store b"))
    (point,) = first["points"]
    assert point["ending"] == "WORK" and point["work_wanted"] > 2 and 1 < first["work"] < 2.6
    text = subfloor.run(f"{TIGHT} --ebn0 9,10")[0]
    assert text.count("--work") == 1 and "2 of the points ended short of the precision" in text


def test_the_sets_that_failures_end_in_join_the_list(subfloor):
    command = "estimate tanner155 --iterations 20 --ebn0 8 --max-a 5 --work 6s"
    fed, unfed = (subfloor.json(f"{command} --impulses {count}") for count in (1, 0))
    assert int(unfed["coverage"]["fed_back_words"]) == 0
    assert int(fed["coverage"]["fed_back_words"]) > 465
    assert fed["points"][0]["effective_samples"] > 2 * unfed["points"][0]["effective_samples"]


@pytest.mark.parametrize("method", ["auto", "list", "planting", "ladder"])
def test_every_method_stores_failures(subfloor, method):
    result = subfloor.json(f"estimate array:p=7,gamma=3 --ebn0 8 --method {method} --work 1s")
    assert result["points"][0]["fer"] > 0
    assert subfloor.json(f"replay {result['job_id']} --failure 0")["steps"]
