"""The commands that run a job."""

import os
from collections.abc import Mapping
from typing import Any

from .codes import CodeLike, PathName, call_with_code, code_argument, form_of, scratch_folder
from .command import call
from .records import parse
from .results import Result


def run_on_code(kind: str, code: CodeLike, flags: Mapping[str, object]) -> Result:
    text = call_with_code([kind], code, {**flags, "json": True})
    return Result(parse(text), flags, form_of(code, flags))


def simulate(code: CodeLike, **flags: object) -> Result:
    """Error rates by plain simulation, in `points`."""
    return run_on_code("simulate", code, flags)


def estimate(code: CodeLike, **flags: object) -> Result:
    """Error rates far into the floor, in `points`. Each has its causes in `profile`."""
    return run_on_code("estimate", code, flags)


def optimize(code: CodeLike, **flags: object) -> Result:
    """A better `code`, with its `gain` and the points `before` and `after`."""
    return run_on_code("optimize", code, flags)


def tune(code: CodeLike, **flags: object) -> Result:
    """A better decoder, with its `gain`. `output` or `save_decoder` writes its file."""
    return run_on_code("tune", code, flags)


def compare(*codes: CodeLike, **flags: object) -> Result:
    """The `ranking` of several codes, or of the decoders that `decoder_file` lists."""
    given = {name: value for name, value in flags.items() if value is not None}
    with scratch_folder() as folder:
        arguments = []
        needs = []
        for number, code in enumerate(codes, 1):
            (folder / str(number)).mkdir()
            argument, implied = code_argument(code, flags, folder / str(number))
            arguments.append(argument)
            needs.append(implied)
        if any(implied != needs[0] for implied in needs):
            raise ValueError("the codes are of different forms; pass each through subfloor.load")
        text = call(["compare"], arguments, {**dict(*needs[:1]), **given, "json": True}, folder)
    return Result(parse(text), flags)


def sets(code: CodeLike, **flags: object) -> Result:
    """The counts of a code's small absorbing sets, in `sets`."""
    return run_on_code("sets", code, flags)


def threshold(code: CodeLike | None = None, **flags: object) -> Result:
    """The `threshold` of a code, or of `base` or `degrees`, with its `gap` to `capacity`."""
    if code is not None:
        return run_on_code("threshold", code, flags)
    return Result(parse(call(["threshold"], [], {**flags, "json": True})), flags)


def distance(code: CodeLike, **flags: object) -> Result:
    """The minimum `distance`, between its `low` and `high`, and the number of such `words`."""
    return run_on_code("distance", code, flags)


def design(kind: str, base: Any = None, **flags: object) -> Result:
    """A new `code`. For a lift, `base` is a file or an array with the edges of each block."""
    is_file = isinstance(base, os.PathLike) or isinstance(base, str) and os.path.exists(base)
    given = {**flags, "base": None if is_file else base, "json": True}
    return Result(
        parse(call(["design", kind], [os.fspath(base)] if is_file else [], given)),
        flags,
    )


def run(path: PathName, **flags: object) -> Result:
    """The result of a job file."""
    return Result(parse(call(["run"], [os.fspath(path)], {**flags, "json": True})), flags)


def job(job_id: str, **where: object) -> Result:
    """The result so far of a job in a store or on a server. Its `wait` follows it to its end."""
    stored = parse(call(["jobs", "show"], [job_id], {**where, "json": True}))
    # The result has the name of the job's kind, as that part of the spec has.
    so_far: Mapping[str, Any] = next((stored[name] for name in stored.spec if name in stored), {})
    return Result({**so_far, "job_id": stored.id}, where)
