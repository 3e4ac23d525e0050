"""The names and the order of what commands write, and what they need to write it."""

import gzip
import json

from harness import finish
from mounts import after_mounts


def test_mat_files_need_no_temporary_folder(subfloor):
    nowhere = ("env", "TMPDIR=/proc/absent", *after_mounts("mount -t tmpfs -o ro tmpfs /dev/shm"))
    for command in ("tanner155 -o a.mat", "a.mat -o b.mat.gz", "b.mat.gz -o c.alist"):
        finish(subfloor.start(f"code convert {command}", nowhere))
    subfloor.run("code convert tanner155 -o d.alist")
    assert (subfloor.folder / "c.alist").read_text() == (subfloor.folder / "d.alist").read_text()


def test_sub_codes_keep_the_whole_ending(subfloor):
    design = "design nested --p 7 --sub-codes 0-3 --memory 1 --coupling 4"
    subfloor.run(f"{design} -o x.mtx.gz")
    subfloor.run(f"{design} -o y.mtx")
    packed = gzip.decompress((subfloor.folder / "x-sub1.mtx.gz").read_bytes())
    assert packed == (subfloor.folder / "y-sub1.mtx").read_bytes()


def test_the_keys_of_a_map_come_in_order(subfloor):
    rows = [" ".join("1" if column <= row else "0" for column in range(12)) for row in range(12)]
    (subfloor.folder / "h.txt").write_text("\n".join(rows) + "\n")
    info = json.loads(subfloor.run("code info h.txt --format dense --json")[0])
    for weights in ("row_weights", "column_weights"):
        assert list(info[weights]) == [str(weight) for weight in range(1, 13)]
