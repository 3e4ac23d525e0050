"""Measures Subfloor. Run it through ./dev bench on an otherwise idle machine."""

import argparse
from pathlib import Path

from agreement import bench_agreement
from coordinator import bench_coordinator, bench_wide_estimate
from decoders import bench_decoders, bench_large_fields
from designs import bench_designs, bench_lifts
from floors import bench_depth, bench_gains, bench_known
from intervals import bench_coverage, bench_standard
from links import bench_link_speeds, bench_links
from loading import bench_info, bench_loading
from parallel import bench_parallel
from scaling import bench_lengths, bench_scaling
from searches import bench_searches
from speeds import Programs, bench_speeds


USUAL = ["speeds", "search", "decoders", "lengths", "fields", "info"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        metavar="PART",
        help=f"{', '.join(USUAL)} (the default, about ten minutes); "
        "scaling, loading, coordinator, wide, parallel, designs, lifts, known, standard, coverage, "
        "agreement, links, link-speeds, depth and gains (four hours)",
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs of each decoder workload")
    parser.add_argument("--ethernet", type=Path, help="an 802.3an matrix, to search it too")
    parser.add_argument("--baseline", type=Path, help="an earlier release, to compare with")
    parser.add_argument("--aff3ct", type=Path, help="AFF3CT 3, built for this processor")
    parser.add_argument("--xdsopl", type=Path, help="the testbench of xdsopl/LDPC, likewise")
    parser.add_argument("--srsran", type=Path, help="srsRAN's ldpc_decoder_benchmark, likewise")
    parser.add_argument(
        "--matrices", type=Path, help="a folder of the public matrices in floors.py"
    )
    parser.add_argument("--draw", type=int, default=1, help="picks the settings of agreement")
    parser.add_argument(
        "--only", type=int, nargs="+", help="the numbers of those, or of links, to run"
    )
    options = parser.parse_args()
    programs = Programs(options.aff3ct, options.xdsopl, options.srsran, options.baseline)
    parts = {
        "decoders": lambda: bench_decoders(options.repeats, options.aff3ct),
        "speeds": lambda: bench_speeds(options.repeats, programs, options.matrices),
        "lengths": lambda: bench_lengths(options.repeats),
        "fields": lambda: bench_large_fields(options.repeats, options.baseline),
        "info": bench_info,
        "scaling": lambda: bench_scaling(options.repeats),
        "search": lambda: bench_searches(options.ethernet),
        "coordinator": bench_coordinator,
        "loading": bench_loading,
        "designs": bench_designs,
        "lifts": bench_lifts,
        "known": lambda: bench_known(options.matrices, options.aff3ct),
        "standard": bench_standard,
        "coverage": lambda: bench_coverage(options.matrices),
        "parallel": bench_parallel,
        "wide": bench_wide_estimate,
        "agreement": lambda: bench_agreement(options.draw, options.only),
        "links": lambda: bench_links(options.only),
        "link-speeds": lambda: bench_link_speeds(options.matrices),
        "depth": lambda: bench_depth(options.matrices),
        "gains": bench_gains,
    }
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}; the parts are {', '.join(parts)}")
    for name in options.parts or USUAL:
        parts[name]()
        print(flush=True)


if __name__ == "__main__":
    main()
