"""The package, the library, completion and the generated reference."""

import os
import subprocess

from harness import BINARY, ROOT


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


def test_bash_completes_commands_and_flags():
    def offered(*words):
        script = 'source <("$0" completion bash); COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))'
        script += '; _subfloor; echo "${COMPREPLY[@]}"'
        return output("bash", "-c", script, os.fspath(BINARY), "subfloor", *words).split()

    assert offered("si") == ["simulate"]
    assert offered("design", "c") == ["columns", "cutting-vector"]
    assert offered("simulate", "tanner155", "--eb") == ["--ebn0"]
    assert offered("simulate", "") == []
    assert offered("simulate", "tanner155", "--decoder", "s") == ["sum-product", "soft-xor"]
    assert offered("estimate", "tanner155", "--channel", "b") == ["bsc", "bec"]


def test_the_command_reference_is_current(subfloor):
    assert (ROOT / "docs/commands.md").read_text() == subfloor.run("reference")[
        0
    ], "run ./dev reference"
