"""Hands codes to the command, and takes them back."""

import io
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .command import call
from .records import Record, parse

Array = NDArray[Any]
PathName = str | os.PathLike[str]
# A recipe, a path, an array, a SciPy sparse matrix, a pair of shifts and their Z, or a Code.
CodeLike = Any


class ShiftTable(NamedTuple):
    """The shifts of z x z circulants, with -1 for a zero block."""

    shifts: Array
    z: int


class Code:
    """A parity-check matrix with its field and its puncturing. `load` makes one."""

    def __init__(self, matrix_market: bytes) -> None:
        self.matrix_market = matrix_market

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self.matrix_market == other.matrix_market

    def __repr__(self) -> str:
        rows, columns, _ = map(int, next(self._numbers()).split())
        return f"<subfloor.Code of {rows} x {columns}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.to_array(), dtype)

    def _numbers(self) -> Iterator[bytes]:
        """The line of sizes, and then one for each entry."""
        return (line for line in io.BytesIO(self.matrix_market) if line[:1].isdigit())

    def _entries(self) -> tuple[tuple[int, int], Array, Array, Array]:
        """The shape, and then the row, the column and the label of each entry."""
        sizes, *lines = self._numbers()
        rows, columns, _ = map(int, sizes.split())
        table = np.loadtxt(lines, dtype=int, ndmin=2)
        labels = table[:, 2] if table.shape[1] > 2 else np.ones(len(table))
        return (
            (rows, columns),
            table[:, 0] - 1,
            table[:, 1] - 1,
            labels.astype(np.uint8),
        )

    def to_array(self) -> Array:
        """Every entry. Like the other two forms, it leaves out the field and the puncturing."""
        shape, rows, columns, labels = self._entries()
        array = np.zeros(shape, np.uint8)
        array[rows, columns] = labels
        return array

    def to_sparse(self) -> Any:
        """A scipy.sparse.csr_matrix."""
        from scipy.sparse import csr_matrix

        shape, rows, columns, labels = self._entries()
        return csr_matrix((labels, (rows, columns)), shape)

    def to_shifts(self) -> ShiftTable:
        """Raises ValueError unless it is a binary code with at most one circulant in a block."""
        with scratch_folder() as folder:
            call_with_code(["code", "convert"], self, {"output": folder / "code.qc"}, folder)
            header, *lines = (folder / "code.qc").read_text().splitlines()
        _, rows, z = map(int, header.split())
        if any("&" in line for line in lines[:rows]):
            raise ValueError("a block has several shifts, which an array cannot hold; save as .qc")
        return ShiftTable(np.loadtxt(lines[:rows], dtype=int, ndmin=2), z)

    def save(self, path: PathName, **flags: object) -> None:
        """In the format that the path's ending stands for."""
        call_with_code(["code", "convert"], self, {"output": path, **flags})


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="subfloor-") as folder:
        yield Path(folder)


def save_numbers(values: object, path: Path) -> Path:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{path.stem}: expected an array of real numbers, not of {array.dtype}")
    np.save(path, array)
    return path


def is_shift_table(code: CodeLike) -> bool:
    return isinstance(code, tuple) and len(code) == 2 and np.ndim(code[1]) == 0


def is_sparse(code: CodeLike) -> bool:
    return hasattr(code, "tocsr")


def code_argument(code: CodeLike, flags: Mapping[str, object], folder: Path) -> tuple[str, Any]:
    """The command's CODE, and the flags that leave it no doubt about what the file holds."""
    if isinstance(code, str):
        return code, {}
    if isinstance(code, os.PathLike):
        return os.path.abspath(code), {}
    if isinstance(code, Code):
        (folder / "matrix.mtx").write_bytes(code.matrix_market)
        return str(folder / "matrix.mtx"), {}
    if is_shift_table(code):
        return code_argument(code[0], {"circulant": code[1]}, folder)
    labels = {} if flags.get("q") in (None, 2) else {"labels": "integer"}
    if is_sparse(code):
        from scipy.sparse import save_npz

        matrix = code.tocsr(copy=True)
        matrix.sum_duplicates()
        save_npz(folder / "matrix.npz", matrix, compressed=False)
        return str(folder / "matrix.npz"), labels
    if (z := flags.get("circulant")) is not None:
        path = save_numbers(code, folder / "shifts.npy")
        return str(path), {"format": "qc", "headings": "none", "circulant": z}
    path = save_numbers(code, folder / "matrix.npy")
    return str(path), {"format": "dense", "headings": "none", **labels}


def call_with_code(
    words: Sequence[str],
    code: CodeLike,
    flags: Mapping[str, object],
    folder: Path | None = None,
) -> str:
    if folder is None:
        with scratch_folder() as own:
            return call_with_code(words, code, flags, own)
    argument, implied = code_argument(code, flags, folder)
    given = {name: value for name, value in flags.items() if value is not None}
    return call(words, [argument], {**implied, **given}, folder)


def form_of(given: CodeLike, flags: Mapping[str, object]) -> Callable[[Code], Any]:
    """What turns a new code into the form of one that was given."""
    if isinstance(given, (str, os.PathLike, Code)):
        return unchanged
    if is_sparse(given):
        return Code.to_sparse
    if is_shift_table(given) or flags.get("circulant") is not None:
        return shifts_if_any if is_shift_table(given) else bare_shifts_if_any
    return Code.to_array


def unchanged(code: Code) -> Code:
    return code


def shifts_if_any(code: Code) -> ShiftTable | Code:
    try:
        return code.to_shifts()
    except ValueError:
        return code


def bare_shifts_if_any(code: Code) -> Array | Code:
    table = shifts_if_any(code)
    return table.shifts if isinstance(table, ShiftTable) else table


def load(code: CodeLike, **flags: object) -> Code:
    """Any form of a code, as a Code that gives the others."""
    with scratch_folder() as folder:
        call_with_code(["code", "convert"], code, {**flags, "output": folder / "code.mtx"}, folder)
        return Code((folder / "code.mtx").read_bytes())


def info(code: CodeLike, **flags: object) -> Record:
    """A code's size, rank and short cycles."""
    return parse(call_with_code(["code", "info"], code, {**flags, "json": True}))
