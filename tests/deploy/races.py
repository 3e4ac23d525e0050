"""./dev tsan: the tests with several processes, on a binary built with ThreadSanitizer."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import ROOT


def main():
    with tempfile.TemporaryDirectory() as folder:
        # Debian's gRPC and RocksDB are not instrumented, so their own locks cannot be seen.
        options = f"log_path={folder}/report ignore_noninstrumented_modules=1 exitcode=0"
        options += f" suppressions={ROOT}/tests/deploy/races.supp"
        env = {
            **os.environ,
            "TSAN_OPTIONS": options,
            "SUBFLOOR_BINARY": str(ROOT / "build-tsan/subfloor"),
        }
        # GCC 12's runtime cannot cope with the address randomisation of recent kernels.
        command = [
            "setarch",
            "-R",
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "tests/cluster",
            *sys.argv[1:],
        ]
        status = subprocess.call(command, env=env)
        reports = [path.read_text() for path in Path(folder).iterdir()]
    print(*reports, f"{len(reports)} processes had a report", sep="\n")
    sys.exit(1 if reports or status != 0 else 0)


if __name__ == "__main__":
    main()
