"""Encodes and decodes arrays."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from .codes import Array, CodeLike, call_with_code, save_numbers, scratch_folder
from .records import parse


def frames_file(frames: Any, path: Path) -> Any:
    is_given = frames is None or isinstance(frames, (str, os.PathLike))
    return frames if is_given else save_numbers(frames, path)


def shaped_like(given: Any, frames: Array) -> Array:
    single: Array = frames[0]
    return single if np.ndim(given) == 1 and len(frames) == 1 else frames


def encode(code: CodeLike, bits: Any = None, **flags: object) -> Array:
    """The codeword of each row of `bits`, or without them of random bits."""
    with scratch_folder() as folder:
        files = {
            "bits": frames_file(bits, folder / "bits.npy"),
            "output": folder / "words.npy",
        }
        call_with_code(["encode"], code, dict(**flags, **files), folder)
        return shaped_like(bits, np.load(folder / "words.npy"))


def decode(
    code: CodeLike,
    llrs: Any = None,
    *,
    bits: Any = None,
    details: bool = False,
    **flags: object,
) -> Any:
    """The decisions for each row of `llrs`, which are log P(0) / P(1), or of hard `bits`.

    With `details`, it returns them with a list that says how each frame ended.
    """
    with scratch_folder() as folder:
        files = {
            "llrs": frames_file(llrs, folder / "llrs.npy"),
            "bits": frames_file(bits, folder / "bits.npy"),
            "output": folder / "words.npy",
        }
        text = call_with_code(["decode"], code, dict(**flags, **files, json=True), folder)
        words = shaped_like(llrs if bits is None else bits, np.load(folder / "words.npy"))
    return (words, parse(text).frames) if details else words
