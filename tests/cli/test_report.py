"""Reports, exports and the ends of sweeps."""

import csv
import math
from xml.etree import ElementTree

import pytest

from harness import figures, wait_for

SVG = "{http://www.w3.org/2000/svg}"
NAME = '=1+1;@A1 <script>alert("&")</script>'
SWEEP = "simulate tanner155 --ebn0 2,3,9 --errors 200 --frames 2e4"
FLOOR = "estimate tanner155 --ebn0 7,8 --max-a 8 --trials 2000 --impulses 0 --iterations 5"


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def test_a_report_shows_the_jobs_and_runs_them_again(subfloor, browser):
    subfloor.run("code convert tanner155:q=4 -o 'my: code.mtx'")
    flash = "simulate 'my: code.mtx' --puncture 0-3 --channel chmm --wear 15 --reads 1"
    flash += " --frames 200 --time 1m"
    commands = [
        f"{SWEEP} --name '{NAME}'",
        FLOOR,
        flash,
        "sets tanner155",
        "design spreading --p 5",
    ]
    results = [subfloor.json(command) for command in commands]
    subfloor.run("report -o r.html " + " ".join(result["job_id"] for result in results))
    browser.get((subfloor.folder / "r.html").as_uri())

    def each(selector, expression):
        return browser.execute_script(
            f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})", selector
        )

    assert each("script, [src], [href]:not([href^='data:'])", "e.outerHTML") == []
    assert any(NAME in heading for heading in each("h2", "e.textContent"))
    assert [label.split()[0] for label in each(".plots > svg", "e.ariaLabel")] == [
        "Frame",
        "Frame",
        "Bit",
        "Bit",
        "UBER",
    ]
    assert len(each(".plots > svg:first-child .estimated", "1")) == 2
    for caption, a, b in each(
        "figure",
        "[e.lastChild.textContent, e.querySelectorAll('circle').length,"
        " e.querySelectorAll('rect:not([fill=\"#fff\"])').length]",
    ):
        assert caption.startswith(f"({a}, {b})")
    assert each(f"#job-{results[1]['job_id']} figure", "1")
    for result, settings in zip(results, each(".job-file", "e.textContent"), strict=True):
        (subfloor.folder / "job.yaml").write_text(settings)
        assert figures(subfloor.json("run job.yaml")) == figures(result)
    assert (
        "both the axes"
        in subfloor.run(f"report {results[0]['job_id']} {results[2]['job_id']} -o r.svg", 2)[1]
    )


def test_the_plot_and_the_table_hold_the_figures(subfloor):
    result = subfloor.json(f"{SWEEP} --name '{NAME}'")
    points = result["points"]
    for ending in ("svg", "csv"):
        subfloor.run(f"report {result['job_id']} -o r.{ending}")

    plot = ElementTree.parse(subfloor.folder / "r.svg")
    ticks = {
        -int(text[0].text.lstrip("\u2212")): float(text.get("y")) - 4
        for text in plot.iter(f"{SVG}text")
        if len(text)
    }
    marks = [
        g for g in plot.iter(f"{SVG}g") if g.get("class") not in (None, "caption", "line", "entry")
    ]
    assert [mark.get("class") for mark in marks] == ["simulated", "simulated", "bound"]
    for mark, point in zip(marks[:2], points):
        heights = [
            float(corner.split(",")[1])
            for corner in mark.find(f"{SVG}polygon").get("points").split()
        ]
        power = -1 - (sum(heights) / len(heights) - ticks[-1]) / (ticks[-2] - ticks[-1])
        assert power == pytest.approx(math.log10(point["fer"]), abs=0.01)
    assert NAME in "".join(plot.getroot().itertext())

    rows = rows_of(subfloor.folder / "r.csv")
    assert [float(row["fer_high"]) for row in rows] == [point["fer_high"] for point in points]
    assert [row["fer"] and float(row["fer"]) for row in rows] == [
        points[0]["fer"],
        points[1]["fer"],
        "",
    ]
    assert rows[0]["name"].startswith("'=1+1;'@A1")
    assert (
        "only jobs on Flash"
        in subfloor.run(f"report {result['job_id']} -o r.svg --rate uber", 2)[1]
    )


def test_failures_are_listed_and_exported_by_class(subfloor):
    result = subfloor.json("simulate array:p=11,gamma=3 --ebn0 5 --errors 200")
    row = next(row for row in result["points"][0]["profile"] if row["kind"] == "ELEMENTARY")
    query = f"failures {result['job_id']} --kind Elementary --a {row['a']} --b {row['b']}"
    listed = subfloor.json(query)["failures"]
    assert (len(listed), listed[0]["number"]) == (int(row["count"]), row["first_failure"])
    subfloor.run(f"{query} -o f.csv")
    exported = [
        [int(v) for v in line["variables"].split()] for line in rows_of(subfloor.folder / "f.csv")
    ]
    assert exported == [failure["failed"]["word"]["variables"] for failure in listed]
    assert exported[0] == row["example"]["variables"]


def test_a_sweep_ends_at_its_target(subfloor):
    rates = [
        point["fer"]
        for point in subfloor.json(
            "simulate tanner155 --ebn0 1:1:20 --target-fer 1e-3 --errors 20"
        )["points"]
    ]
    assert rates[-1] <= 1e-3 < min(rates[:-1])
    assert (
        len(
            subfloor.json(f"{FLOOR} --trials 2e4 --target-fer 0.1".replace("--trials 2000", ""))[
                "points"
            ]
        )
        == 1
    )


def test_a_point_out_of_reach_says_so_long_before_it_ends(subfloor):
    process = subfloor.start("simulate tanner155 --ebn0 12 --errors 1e4 --frames 1e9")
    wait_for(lambda: "past the limit. `subfloor estimate`" in process.stderr.readline())
    assert process.poll() is None
