"""Test vectors for a decoder in hardware."""

import numpy as np
import pytest

P = 7
CODE = f"array:p={P},gamma=3"
ORDER = [2, 0, 1]
DECODER = "--decoder min-sum --schedule layered --fixed 4.1 --offset 0.5 --iterations 4"
DECODER += " --layer-order 2,0,1"


def words_of(path, bits=None):
    lines = path.read_text().splitlines()
    words = [int(line, 16) for line in lines if not line.startswith("//")]
    return [word - (word >> (bits - 1) << bits) if bits else word for word in words]


def plain_messages(matrix, llrs, iterations):
    """Layered offset min-sum on whole steps, as a test bench would have it."""
    totals = np.array(llrs)
    stored = np.zeros(matrix.shape, int)
    for _ in range(iterations):
        for row in (layer * P + i for layer in ORDER for i in range(P)):
            columns = np.flatnonzero(matrix[row])
            incoming = totals[columns] - stored[row, columns]
            for i, column in enumerate(columns):
                others = np.delete(incoming, i)
                size = max(min(np.abs(others).min(), 15) - 1, 0)
                stored[row, column] = size * np.prod(np.where(others < 0, -1, 1))
                yield stored[row, column]
            totals[columns] = incoming + stored[row, columns]


def test_a_failure_on_a_real_codeword_has_the_messages_of_a_plain_decoder(subfloor):
    folder = subfloor.folder
    job = subfloor.json(f"simulate {CODE} {DECODER} --ebn0 2 --errors 5")["job_id"]
    subfloor.run(f"replay {job} -o llrs.hex --codeword word.hex --messages messages.hex")
    subfloor.run(f"code convert {CODE} -o h.npy")
    matrix = np.load(folder / "h.npy")
    word = np.array(words_of(folder / "word.hex"))
    assert word.any() and not (matrix @ word % 2).any()

    subfloor.run(f"replay {job} -o zero.txt --integers")
    llrs = words_of(folder / "llrs.hex", 5)
    assert list(np.loadtxt(folder / "zero.txt") * (1 - 2 * word)) == llrs
    messages = words_of(folder / "messages.hex", 5)
    assert messages == list(plain_messages(matrix, llrs, len(messages) // matrix.sum()))
    assert "// frame 0, iteration 1, layer 2\n" in (folder / "messages.hex").read_text()

    subfloor.run(f"decode {CODE} {DECODER} --llrs llrs.hex --messages again.npy --integers")
    again = np.load(folder / "again.npy")
    assert list(again[:3, 2]) == ORDER and list(again[:, 3:].flat) == messages

    # A text in whole steps says so, and then needs no flag.
    subfloor.run(f"replay {job} -o plain.txt")
    for name in ("zero", "plain"):
        subfloor.run(f"decode {CODE} {DECODER} --llrs {name}.txt --trace {name}.npy")
    assert (np.load(folder / "zero.npy") == np.load(folder / "plain.npy")).all()
    subfloor.run(f"decode {CODE} {DECODER} --bits word.hex -o decoded.hex")
    assert words_of(folder / "decoded.hex") == list(word)


def test_hexadecimal_words_are_read_as_verilog_reads_them(subfloor):
    text = "/* two\r\n lines */ @0 1F 0_3 // the rest\r\n@2\t" + "0f\r\n" * (P * P - 2)
    (subfloor.folder / "llrs.mem").write_text(text)
    subfloor.run(f"decode {CODE} {DECODER} --llrs llrs.mem --messages m.npy --integers")
    assert list(np.load(subfloor.folder / "m.npy")[0, 3:5]) == [14, 0]


@pytest.mark.parametrize(
    "text, flags, words",
    [
        ("00\n3f\n", DECODER, "llrs.hex:2: '3f' does not fit in a word of 5 bits"),
        ("00\n0x\n", DECODER, "llrs.hex:2: '0x' is no hexadecimal word"),
        ("00\n@5 00\n", DECODER, "is not that of the next word"),
        ("00 /* open", DECODER, "inside a comment"),
        ("00\n" * 48, DECODER, "49"),
        ("00\n" * 49, "", "fixed point"),
        ("00\n" * 49, "--decoder soft-xor --messages m.txt", "only min-sum"),
    ],
)
def test_bad_words_are_refused(subfloor, text, flags, words):
    (subfloor.folder / "llrs.hex").write_text(text)
    assert words in subfloor.run(f"decode {CODE} {flags} --llrs llrs.hex", status=2)[1]
