"""Measures Subfloor. Run it through ./dev bench on an otherwise idle machine."""

import argparse
from pathlib import Path

from coordinator import bench_coordinator
from decoders import bench_decoders, bench_recording
from designs import bench_designs
from floors import bench_agreement, bench_depth, bench_gains
from loading import bench_loading
from searches import bench_searches


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        metavar="PART",
        help="decoders, recording and search (the default, 3 minutes); "
        "loading, coordinator, designs, agreement, depth and gains (20 minutes)",
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs of each decoder workload")
    parser.add_argument("--ethernet", type=Path, help="the 802.3an matrix, to search it too")
    options = parser.parse_args()
    parts = {
        "decoders": lambda: bench_decoders(options.repeats),
        "recording": bench_recording,
        "search": lambda: bench_searches(options.ethernet),
        "coordinator": bench_coordinator,
        "loading": bench_loading,
        "designs": bench_designs,
        "agreement": bench_agreement,
        "depth": bench_depth,
        "gains": bench_gains,
    }
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}; the parts are {', '.join(parts)}")
    for name in options.parts or ["decoders", "recording", "search"]:
        parts[name]()
        print(flush=True)


if __name__ == "__main__":
    main()
