"""Runs the commands of the README and the tutorial, with shorter time limits."""

import os
import re
import subprocess
import sys

from harness import BINARY, ROOT

LIMIT = "6s"


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def run(command, folder):
    environment = {
        **os.environ,
        "PATH": f"{BINARY.parent}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT / "client/python"),
        "XDG_DATA_HOME": str(folder / "data"),
        "MPLBACKEND": "agg",
    }
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_commands(page, folder):
    """Leaves out the block that builds the program."""
    script = "".join(block for block in blocks_of(page, "sh") if "./dev" not in block)
    script = re.sub(r" --time \w+", "", script)
    script = re.sub(
        r"subfloor (estimate|optimize|tune|design \w+)", rf"\g<0> --time {LIMIT}", script
    )
    job = "$(subfloor jobs list | awk '$2 == \"estimate\" { print $1 }')"
    return run(["bash", "-ec", script.replace("JOB", job)], folder)


def run_python(page, folder):
    script = re.sub(r'time="\w+"', f'time="{LIMIT}"', blocks_of(page, "python")[0])
    return run([sys.executable, "-c", script], folder)


def test_the_readme(tmp_path):
    assert "Eb/N0" in run_commands("README.md", tmp_path)
    assert {"gain.svg", "better.qc", "decoder.yaml", "floor.pdf", "new.qc"} <= set(
        os.listdir(tmp_path)
    )
    assert 0 < float(run_python("README.md", tmp_path)) < 1


def test_the_tutorial_on_the_command_line(tmp_path):
    out = run_commands("docs/tutorial.md", tmp_path)
    assert "Main causes" in out and "Gain:" in out and "0 of 1 frames ended on a codeword" in out


def test_the_tutorial_in_python(tmp_path):
    assert "The wrong bits are" in run_python("docs/tutorial.md", tmp_path)
    assert 0 < float(run_python("docs/python.md", tmp_path).split()[0]) < 1


def test_every_link_of_the_manual_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}

    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\(([^:#)]*)#?([^:)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            assert not anchor or anchor in anchors(target), (page, path, anchor)
