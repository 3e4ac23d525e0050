"""The package, the library, completion and the generated reference."""

import json
import os
import re
import subprocess

from harness import BINARY, ROOT, figures

JOBS_OF_THE_LIBRARY = r"""
#include <subfloor/subfloor.h>
#include <iostream>
int main() {
  subfloor::JobOptions options;
  options.store = "kept";
  options.plugin = "own.so";
  std::cout << subfloor::RunJob(
      "{code: tanner155, simulate: {channel: {ebn0: 2}, stop: {frames: 500}}}", options);
  subfloor::RunJob("design: {kind: lift, kappa: 4, z: 20, girth: 8, output: lift.qc}");
  try {
    subfloor::RunJob("code: tanner155\nsimulat: {}");
  } catch (const std::runtime_error& error) {
    std::cout << error.what();
  }
}
"""


def output(*command, **options):
    return subprocess.check_output(command, text=True, **options)


def test_the_package_runs_elsewhere_and_an_outside_project_links_its_library(subfloor):
    folder = subfloor.folder
    output("cpack", "--config", ROOT / "build/CPackConfig.cmake", "-B", folder)
    assert "librocksdb" in output("dpkg-deb", "--field", folder / "subfloor.deb", "Depends")
    output("dpkg-deb", "--extract", folder / "subfloor.deb", folder)
    usr = folder / "usr"
    assert output(usr / "bin/subfloor", "--version") == subfloor.run("--version")[0]
    assert (usr / "share/bash-completion/completions/subfloor").exists()

    output(
        "cmake",
        "-S",
        usr / "share/subfloor/examples/library",
        "-B",
        folder / "b",
        f"-DCMAKE_PREFIX_PATH={usr}",
    )
    output("cmake", "--build", folder / "b")
    lines = output(folder / "b/floor_example").splitlines()
    (point,) = subfloor.json("simulate tanner155 --ebn0 3 --frames 20000")["points"]
    assert lines[:2] == ["rank 91, girth 8", "465 (8, 2) absorbing sets"]
    assert lines[2].startswith(f"{point['frame_errors']} errors in 20000 frames")

    installed = usr / "bin/subfloor"
    estimate = "estimate tanner155 --ebn0 3 --json --store".split()
    by_command = json.loads(output(installed, *estimate, folder / "store"))
    assert figures(json.loads("".join(lines[3:]))) == figures(by_command)

    examples = usr / "share/subfloor/examples"
    compiler = ["cc", "-O2", "-shared", "-fPIC", f"-I{usr}/include"]
    output(*compiler, examples / "plugin/min_sum.c", "-o", folder / "own.so", "-lm")
    simulate = f"simulate tanner155 --ebn0 2 --frames 500 --json --plugin {folder}/own.so --store"
    (point,) = json.loads(output(installed, *simulate.split(), folder / "store"))["points"]
    assert 0 < point["fer"] < 0.5

    (folder / "jobs.cc").write_text(JOBS_OF_THE_LIBRARY)
    (library,) = usr.glob("lib/**/libsubfloor.so")
    linked = [library, f"-Wl,-rpath,{library.parent}"]
    output("c++", "-std=c++11", f"-I{usr}/include", "jobs.cc", *linked, "-o", "jobs", cwd=folder)
    path = {**os.environ, "PATH": f"{usr}/bin"}
    text, refusal = output(folder / "jobs", cwd=folder, env=path).rsplit("}", 1)
    assert figures(json.loads(text + "}")["points"][0]) == figures(point)
    assert refusal.strip().startswith("job:2: unknown key")
    assert subfloor.json("code info lift.qc")["girth"] >= 8
    assert len(subfloor.json("jobs list --store kept")["jobs"]) == 1


def test_the_help_of_every_command_ends_with_an_example_of_its_own_flags(subfloor):
    commands = re.findall(r"^## subfloor ([a-z -]+)", subfloor.run("reference")[0], re.M)
    assert len(commands) > 30
    for command in map(str.strip, commands):
        flags, example = subfloor.run(f"{command} --help")[0].split("Example:\n")
        assert example.strip().startswith(f"subfloor {command}")
        assert set(re.findall(r" (--?[a-z][\w-]*)", example)) <= set(re.split(r"[\s,]", flags))


def test_bash_completes_commands_and_flags():
    def offered(*words):
        script = 'source <("$0" completion bash); COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))'
        script += '; _subfloor; echo "${COMPREPLY[@]}"'
        return output("bash", "-c", script, os.fspath(BINARY), "subfloor", *words).split()

    assert offered("si") == ["simulate"]
    assert offered("design", "c") == ["code", "columns", "cutting-vector"]
    assert offered("simulate", "tanner155", "--eb") == ["--ebn0"]
    assert offered("simulate", "") == []
    assert offered("simulate", "tanner155", "--decoder", "s") == ["sum-product", "soft-xor"]
    assert offered("estimate", "tanner155", "--channel", "b") == ["bsc", "bec"]


def test_the_command_reference_is_current(subfloor):
    assert (ROOT / "docs/commands.md").read_text() == subfloor.run("reference")[
        0
    ], "run ./dev reference"
