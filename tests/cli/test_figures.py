"""Legends, captions and arrows, and the files for a paper."""

import csv
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

SVG = "{http://www.w3.org/2000/svg}"
SWEEP = "simulate tanner155 --ebn0 2,9 --frames 500"


def groups(path, kind):
    return [g for g in ElementTree.parse(path).iter(f"{SVG}g") if g.get("class") == kind]


def texts(path, kind):
    return ["".join(group.itertext()) for group in groups(path, kind)]


def pdf_text(path):
    return " ".join(subprocess.check_output(["pdftotext", path, "-"], text=True).split())


def test_long_names_stay_whole_and_inside_and_no_arrow_hides_another(subfloor, browser):
    names = [f"{'W' * 50} {number} {'Ж' * 40}é" for number in range(7)]
    jobs = [subfloor.json(f"{SWEEP} --name '{name}'")["job_id"] for name in names]
    subfloor.run(f"report {' '.join(jobs)} -o r.svg")
    plot = subfloor.folder / "r.svg"
    assert texts(plot, "entry") == names
    for name, job in zip(names, jobs):
        assert f"“{name}”: Job {job}" in texts(plot, "caption")[0]
    assert len({bound[-1].get("d") for bound in groups(plot, "bound")}) == len(names)
    browser.get(plot.as_uri())
    for font in ("Liberation Sans", "DejaVu Sans"):
        assert browser.execute_script(
            "const svg = document.documentElement, page = svg.getBoundingClientRect();"
            "svg.setAttribute('font-family', arguments[0]);"
            "return [...svg.querySelectorAll('text')].map(text => text.getBoundingClientRect())"
            ".every(box => box.right <= page.right && box.bottom <= page.bottom)",
            font,
        )


def test_a_job_has_one_colour_in_all_plots(subfloor):
    flash = "simulate tanner155 --channel nlm --rber 0.03 --frames 200 --name flash"
    jobs = [subfloor.json(command)["job_id"] for command in (f"{SWEEP} --name radio", flash)]
    subfloor.run(f"report {' '.join(jobs)} -o r.html")
    entry = r'"entry"><polygon [^>]* stroke="(#\w+)".*?>(radio|flash)<'
    found = re.findall(entry, (subfloor.folder / "r.html").read_text())
    assert len(found) == 5 and len(set(found)) == len(dict(found)) == 2


def test_a_gain_and_labels_are_on_the_plot(subfloor):
    result = subfloor.json("optimize qc:gamma=3,kappa=8,z=17 --ebn0 6 --iterations 10 --work 3s")
    report = f"report {result['job_id']}"
    subfloor.run(f"{report} --label Théirs --label Ours -o r.pdf")
    text = pdf_text(subfloor.folder / "r.pdf")
    gain = re.search(r"Gain at 6 dB: [a-z ]*([\d.]+)×", text)[1]
    assert float(gain) == pytest.approx(result["gain"], rel=0.005)
    assert f"“Ours”: The new code. Code hash {result['code_hash'][:12]}" in text
    fonts = subprocess.check_output(["pdffonts", subfloor.folder / "r.pdf"], text=True)
    assert {line.split()[-5] for line in fonts.splitlines()[2:]} == {"yes"}  # Embedded.

    subfloor.run(f"{report} --label Mine --no-caption --rate ber -o r.svg")
    plot = subfloor.folder / "r.svg"
    assert texts(plot, "entry") == ["Mine: before", "Mine: after"]
    assert groups(plot, "caption") == groups(plot, "gain") == []
    for flags, message in (
        ("--label a --label b --label c -o r.svg", "2 curves: 'before', 'after'"),
        ("--label a --label a -o r.svg", "given twice"),
        ("--profile -o r.pdf", "--profile"),
        ("--no-caption -o r.csv", "--no-caption"),
        ("--rate uber -o r.tex", "only jobs on Flash"),
    ):
        assert message in subfloor.run(f"{report} {flags}", 2)[1]


def test_candidates_of_one_name_keep_their_own_curves(subfloor):
    candidates = "[{name: same, code: tanner155}, {name: same, code: 'array:p=11,gamma=3'}]"
    (subfloor.folder / "job.yaml").write_text(
        f"compare: {{candidates: {candidates}, estimate: {{channel: {{ebn0: [1, 2]}}}}}}"
    )
    subfloor.run(f"report {subfloor.json('run job.yaml')['job_id']} -o r.svg")
    plot = subfloor.folder / "r.svg"
    assert sorted(texts(plot, "entry")) == ["same (candidate 1)", "same (candidate 2)"]
    assert len(groups(plot, "simulated")) == 4


def test_the_profile_as_a_table(subfloor):
    result = subfloor.json(SWEEP)
    job, profile = result["job_id"], result["points"][0]["profile"]
    subfloor.run(f"report {job} --profile -o p.csv")
    with open(subfloor.folder / "p.csv", newline="", encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    assert [(int(row["a"]), int(row["b"]), row["count"], float(row["fer"])) for row in rows] == [
        (row["a"], row["b"], row["count"], row["fer"]) for row in profile
    ]
    assert (rows[0]["kind"], profile[0]["kind"]) == ("diffuse", "NOT_CONVERGED")
    listed = subfloor.run(f"failures {job} --kind diffuse")[0]
    assert "diffuse" in listed and listed == subfloor.run(f"failures {job} --kind not-converged")[0]
    clean = subfloor.json("simulate tanner155 --ebn0 9 --frames 500")["job_id"]
    assert "nothing failed" in subfloor.run(f"report {clean} --profile -o p.csv", 2)[1]


def test_a_latex_table_holds_the_rates_and_keeps_text_as_text(subfloor):
    results = [subfloor.json(f"{SWEEP} --seed {seed}") for seed in (1, 2)]
    jobs = " ".join(result["job_id"] for result in results)
    subfloor.run(rf"report {jobs} --label '[a] \input{{x}} & 5% $_' --label b -o t.tex")
    lines = (subfloor.folder / "t.tex").read_text().splitlines()
    rows = [line.split(" & ") for line in lines if line.endswith(r"\\") and line[0] != "%"]
    assert rows[1][:2] == [r"{[a] \textbackslash{}input\{x\} \& 5\% \$\_}", "{2 dB}"]
    seen, unseen = results[0]["points"]
    for cell, rate in ((rows[1][2], seen["fer"]), (rows[2][2], unseen["fer_high"])):
        digits, power = re.fullmatch(r"\$<?([\d.]+)\\times10\^\{(-\d+)\}\$", cell).groups()
        assert float(f"{digits}e{power}") == float(f"{rate:.1e}")
    assert rows[2][2].startswith("$<") and {len(row) for row in rows} == {5}
    if shutil.which("pdflatex"):
        document = r"\documentclass{article}\begin{document}\input{t}\end{document}"
        command = ["pdflatex", "-halt-on-error", "-jobname=paper", document]
        subprocess.run(command, cwd=subfloor.folder, check=True, capture_output=True)
        assert "input{x} & 5%" in pdf_text(subfloor.folder / "paper.pdf")
