"""Runs clang-tidy on the project's sources, skipping those that passed before as they are now.

Most of clang-tidy's time goes into headers, so it takes the sources in the units that the build
compiles (cmake/units.cmake). For a single source, run `clang-tidy -p build FILE`.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "subfloor-tidy"


@dataclass
class Unit:
    """What one run of the compiler took."""

    file: Path
    flags: list[str]
    sources: list[Path]
    inputs: list[Path]


def project_inputs(build: Path) -> dict[Path, list[Path]]:
    """For each object file, the files of the project that went into it."""
    listing = subprocess.check_output(["ninja", "-C", build, "-t", "deps"], text=True)
    inputs = {}
    for record in filter(None, listing.split("\n\n")):
        heading, *lines = record.splitlines()
        paths = {Path(os.path.abspath(build / line.strip())) for line in lines}
        inputs[build / heading.split(": ")[0]] = sorted(p for p in paths if p.is_relative_to(ROOT))
    return inputs


def find_units(build: Path) -> list[Unit]:
    """Units that hold each of the project's sources once."""
    inputs = project_inputs(build)
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        _, *flags, _, output, _, _ = shlex.split(entry["command"])  # c++ FLAGS -o OUTPUT -c FILE
        if file.is_relative_to(build / "units"):
            sources = [ROOT / name for name in re.findall(r'"(.+)"', file.read_text())]
        elif file.is_relative_to(build) or "_each.dir/" in output:
            continue
        else:
            sources = [file]
        units.append(Unit(file, flags, sources, inputs[build / output]))
    return units


def run_tidy(file: Path, flags: list[str]) -> subprocess.CompletedProcess[str]:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(file), "--"]
    gcc_only = "-Wno-unknown-warning-option"
    return subprocess.run([*command, *flags, gcc_only], capture_output=True, text=True, check=False)


def complaints(unit: Unit) -> str | None:
    """What clang-tidy said, if it failed."""
    if len(unit.sources) == 1:
        run = run_tidy(unit.sources[0], unit.flags)
        return run.stdout + run.stderr if run.returncode != 0 else None
    # Some checks look only at the main file, so the sources are pasted into one, not included.
    lines = [
        (f"{source}:{number}", line)
        for source in unit.sources
        for number, line in enumerate(source.read_text().split("\n"), 1)
    ]
    pasted = unit.file.with_suffix(".tidy.cc")
    pasted.write_text("\n".join(line for _, line in lines))
    run = run_tidy(pasted, unit.flags)
    if run.returncode == 0:
        return None
    place = re.escape(str(pasted)) + r":(\d+)"
    return re.sub(place, lambda match: lines[int(match[1]) - 1][0], run.stdout + run.stderr)


def check(unit: Unit, version: str) -> bool:
    digest = hashlib.sha256(" ".join([version, *unit.flags]).replace(str(ROOT), "").encode())
    for path in [ROOT / ".clang-tidy", *unit.inputs]:
        digest.update(path.read_bytes())
    stamp = PASSED / digest.hexdigest()
    if stamp.exists():
        return True
    said = complaints(unit)
    if said is not None:
        print(said, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    units = find_units(Path(sys.argv[1]).resolve())
    PASSED.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output(["clang-tidy", "--version"], text=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda unit: check(unit, version), units))
    total = sum(len(unit.sources) for unit in units)
    clean = sum(len(unit.sources) for unit, ok in zip(units, passed) if ok)
    print(f"clang-tidy: {clean} of {total} files are in clean units")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
