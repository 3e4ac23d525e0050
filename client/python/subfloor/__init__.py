"""Error floors of LDPC codes: how low they are, which sets cause them, and a better code.

Each function runs the `subfloor` command of the same name, which has to be on the PATH. Its
keywords are that command's flags, with `_` for `-`. Bad input raises ValueError.
"""

import pkgutil

from .codes import Code, ShiftTable, info, load
from .frames import decode, encode
from .jobs import compare, design, distance, estimate, job, optimize, run, sets, simulate
from .jobs import threshold, tune
from .records import Record
from .results import Result

# Stubs that are generated from the schema are subfloor.v1, in a folder of the user's own.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = [
    "Code",
    "Record",
    "Result",
    "ShiftTable",
    "compare",
    "decode",
    "design",
    "distance",
    "encode",
    "estimate",
    "info",
    "job",
    "load",
    "optimize",
    "run",
    "sets",
    "simulate",
    "threshold",
    "tune",
]
