"""What the output claims is no more than was measured."""

import re
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"
BY_LIST = "estimate tanner155 --iterations 10 --method list --max-a 8 --impulses 0 --trials 2e4"


def test_at_least_is_the_lower_end_and_meets_no_target(subfloor):
    command = f"{BY_LIST} --ebn0 8,9 --target-fer 1e-3"
    first, last = subfloor.json(command)["points"]
    assert first["lower_bound"] and first["fer"] < 1e-3
    assert f"at least {last['fer_low']:.1e} at 9 dB" in subfloor.run(command)[0]


def test_a_rate_too_low_to_weigh_has_no_causes_and_the_bound_of_its_plain_frames(subfloor):
    command = "estimate tanner155 --ebn0 30 --iterations 5 --max-a 8 --trials 2000"
    (point,) = subfloor.json(command)["points"]
    assert point["fer"] == 0 and point["profile"] == []
    assert point["fer_high"] <= point["check"]["fer_high"]
    assert not re.search(r"inf%|nan%", subfloor.run(f"{command} --verbose")[0])


def test_a_curve_does_not_go_through_the_simulations_beside_it(subfloor):
    result = subfloor.json(f"{BY_LIST} --ebn0 3,3.5,4 -o curve.svg")
    assert all(point["check"]["fer"] > 0 for point in result["points"])
    groups = ElementTree.parse(subfloor.folder / "curve.svg").iter(SVG + "g")
    (line,) = (group for group in groups if group.get("class") == "line")
    assert [path.get("d").count("L") for path in line] == [0, 2]


def test_the_table_of_failures_names_their_points(subfloor):
    job = subfloor.json("simulate tanner155 --ebn0 1.5,2.5 --errors 5")["job_id"]
    rows = subfloor.run(f"failures {job}")[0].splitlines()
    assert "point" in rows[0] and "1.5 dB" in rows[1] and "2.5 dB" in rows[-1]


def test_a_5g_recipe_says_what_it_chose(subfloor):
    assert "base graph 2, Z = 384" in subfloor.run("code info nr:k=3840,n=7680")[1]


def test_the_rber_of_a_page_is_that_of_its_hard_reads(subfloor):
    peaks = [1, 0, 0, 1, 1, 0, 0, 1]
    rows = [
        f"{10 * level + step},{count * bit},{count * (1 - bit)}"
        for level, own in enumerate(peaks)
        for step, count, bit in [(1, 500, own), (2, 5, 1 - own), (3, 495, own), (9, 0, own)]
    ]
    (subfloor.folder / "page.csv").write_text("\n".join(["v,1,0", *rows]))
    command = "simulate tanner155 --channel flash --device page.csv --iterations 0 --frames 2e4"
    (point,) = subfloor.json(command)["points"]
    assert point["ber_low"] * 0.9 < point["rber"] < point["ber_high"] * 1.1 < 0.01
