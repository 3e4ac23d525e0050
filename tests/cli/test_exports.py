"""An export says what it shows, and a figure can be made again from it."""

import csv
from xml.etree import ElementTree

import numpy as np
import scipy.io

SVG = "{http://www.w3.org/2000/svg}"


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as table:
        return list(csv.DictReader(table))


def test_each_export_holds_its_setting_and_the_job_that_makes_it_again(subfloor):
    seed = 2**63 + 1
    result = subfloor.json(
        f"simulate tanner155 --puncture 0-4 --ebn0 2,9 --frames 2000 --seed {seed} "
        "--decoder min-sum --fixed 3.1 --scale 0.75 --name '=1 <b> \u00e9\u4e16'"
    )
    folder = subfloor.folder
    for ending in ("csv", "svg", "mat"):
        subfloor.run(f"report {result['job_id']} -o r.{ending}")
    rows = rows_of(folder / "r.csv")
    assert rows[0]["seed"] == str(seed) and rows[0]["channel"] == "Channel awgn."
    assert "min-sum, fixed point 3.1, offset 0, scale 0.75" in rows[0]["decoder"]
    assert rows[0]["code_hash"] == subfloor.json("code info tanner155 --puncture 0-4")["hash"]

    plot = ElementTree.parse(folder / "r.svg")
    caption = "".join(plot.find(f"{SVG}g[@class='caption']").itertext())
    for part in ("tanner155, puncture=0-4", rows[0]["channel"], rows[0]["decoder"], f"Seed {seed}"):
        assert part in caption
    for number, text in enumerate((rows[0]["job_file"], plot.find(f"{SVG}desc").text)):
        (folder / "again.yaml").write_text(text)
        again = subfloor.json(f"run again.yaml --store store{number}")
        assert again["job_id"] == result["job_id"]
        assert again["points"][0]["fer"] == result["points"][0]["fer"]

    variables = scipy.io.loadmat(folder / "r.mat", squeeze_me=True)
    assert variables.keys() >= rows[0].keys()
    assert variables["ebn0"].tolist() == [2, 9]
    assert variables["fer"][0] == result["points"][0]["fer"] and np.isnan(variables["fer"][1])
    assert variables["name"][1] == "=1 <b> \u00e9\u4e16" and variables["seed"][0] == str(seed)


def test_each_curve_of_an_optimisation_names_its_own_code(subfloor):
    setting = "optimize array:p=13,gamma=3 --ebn0 7 --work 10s"
    assert "--report" in subfloor.run(f"{setting} --report r.png", 2)[1]
    result = subfloor.json(f"{setting} --report r.csv")
    hashes = {row["part"]: row["code_hash"] for row in rows_of(subfloor.folder / "r.csv")}
    assert hashes["before"] == subfloor.json("code info array:p=13,gamma=3")["hash"]
    assert hashes.get("after", hashes["before"]) == result["code_hash"]
