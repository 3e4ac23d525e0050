"""The command's JSON, with its fields as attributes."""

import json
from typing import Any

# The JSON has 64-bit integers as strings.
LARGE_INTEGERS = frozenset(
    "bit_errors count cycles4 cycles6 errors fed_back_words frame frame_errors frames impulse_sets "
    "impulses n "
    "restart restarts seed tasks trials uber_bits undetected_errors words".split()
)


class Record(dict[str, Any]):
    """A message of proto/subfloor/v1. `get` reads a field that may be left out."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no field {name}; there are {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


def record_of(fields: dict[str, Any]) -> Record:
    for name in LARGE_INTEGERS & fields.keys():
        if isinstance(fields[name], str) and fields[name].isdigit():
            fields[name] = int(fields[name])
    return Record(fields)


def parse(text: str) -> Record:
    record: Record = json.loads(text, object_hook=record_of)
    return record
