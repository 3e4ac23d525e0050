import hashlib
import math

import numpy as np
import pytest

SMALL = "array:p=7,gamma=3"
BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}

# k, n, the base graph, the versions, the modulation, and the start of the SHA-256 hash of the
# amplitudes as signed bytes. The hashes are from py3gpp at commit e440590: its encoder, rate
# matching and mapper.
PY3GPP = [
    (1024, 2048, 2, "0", "qpsk", "b0476b397b9a12be"),
    (1024, 2048, 2, "0/2", "16qam", "5503c1bfcad6627d"),
    (1000, 1500, 2, "0/2/3/1", "64qam", "b2a58aaa6b671947"),
    (3000, 4000, 1, "0/1", "256qam", "a6d9037eaba9ec7f"),
    (8448, 9504, 1, "0/2", "64qam", "fc3d453a753ceee8"),
    (4001, 6000, 1, "3", "16qam", "c254528600a52abc"),
    (700, 4400, 2, "0", "256qam", "e3020997958b05b3"),
    (700, 4398, 2, "2/3", "64qam", "83fa97d39bced936"),
    (2000, 2400, 1, "1", "qpsk", "101d85e78191c705"),
    (3840, 7680, 2, "0/0/3", "16qam", "9d91a5c1582af7c2"),
    (500, 1200, 1, "0/2/3/1", "256qam", "6013dc4a73bd58bb"),
]


@pytest.mark.parametrize("k, n, graph, versions, modulation, digest", PY3GPP)
def test_5g_sends_what_another_implementation_does(
    subfloor, k, n, graph, versions, modulation, digest
):
    bits = (hashlib.sha256(b"%d" % i).digest()[0] & 1 for i in range(k))
    (subfloor.folder / "bits.txt").write_text(" ".join(map(str, bits)))
    code = f"nr:k={k},n={n},bg={graph},rv={versions}"
    subfloor.run(f"encode {code} --bits bits.txt --modulation {modulation} -o points.npy")
    points = np.load(subfloor.folder / "points.npy")[0]
    amplitudes = np.rint(points * math.sqrt(2 * (2 ** BITS[modulation] - 1) / 3)).astype(np.int8)
    assert hashlib.sha256(amplitudes.tobytes()).hexdigest()[:16] == digest


def raw_rate(bits, esn0, fading):
    """The sum of Cho and Yoon."""
    levels = 2 ** max(1, bits // 2)
    snr = 10 ** (esn0 / 10) * (1 if bits == 1 else 1.5 / (2**bits - 1))
    total = 0
    for k in range(1, levels.bit_length()):
        for i in range(levels - levels // 2**k):
            part = i * 2 ** (k - 1) / levels
            own = (2 * i + 1) ** 2 * snr
            tail = 1 - math.sqrt(own / (1 + own)) if fading else math.erfc(math.sqrt(own))
            total += (-1) ** int(part) * (2 ** (k - 1) - int(part + 0.5)) * tail / levels
    return total / (levels.bit_length() - 1)


@pytest.mark.parametrize("fading", [False, True])
@pytest.mark.parametrize("modulation", BITS)
def test_the_raw_error_rate_is_its_closed_form(subfloor, modulation, fading):
    bits = BITS[modulation]
    flags = f"--modulation {modulation} --esn0 {3 * bits} --iterations 0 --frames 2000"
    flags += " --fading rayleigh" * fading + " --demapper max-log" * (bits > 2)
    (point,) = subfloor.json(f"simulate wifi:n=648,rate=1/2 {flags}")["points"]
    expected = raw_rate(bits, 3 * bits, fading)
    assert point["rber"] == pytest.approx(expected, rel=1e-6)
    assert point["ber"] == pytest.approx(expected, rel=5 / math.sqrt(expected * 648 * 2000))
    assert point["ebn0"] == pytest.approx(3 * bits - 10 * math.log10(bits / 2), abs=1e-4)


@pytest.mark.parametrize("name", ["code.alist", "code.mtx", "code.mat"])
def test_a_file_keeps_the_redundancy_versions(subfloor, name):
    code = "nr:k=200,n=400,rv=2/0/3"
    subfloor.run(f"code convert {code} -o {name}")
    info = subfloor.json(f"code info {name}")
    assert info["hash"] == subfloor.json(f"code info {code}")["hash"]
    assert info["rate"] == pytest.approx(1 / 6)


def test_decode_combines_the_versions_that_encode_sends(subfloor):
    code = "nr:k=200,n=240,rv=3/2/0"
    sent = np.array(subfloor.run(f"encode {code} --sent")[0].split(), dtype=int)
    np.save(subfloor.folder / "llrs.npy", 3.0 - 6 * sent)
    subfloor.run(f"decode {code} --llrs llrs.npy --sent -o word.txt")
    assert (subfloor.folder / "word.txt").read_text().split() == subfloor.run(f"encode {code}")[
        0
    ].split()


def test_the_same_version_twice_is_3_db_more(subfloor):
    flags = "--modulation qpsk --errors 400 --count information"
    (once,) = subfloor.json(f"simulate nr:k=200,n=400 --esn0 1.5103 {flags}")["points"]
    (twice,) = subfloor.json(f"simulate nr:k=200,n=400,rv=0/0 --esn0 -1.5 {flags}")["points"]
    assert twice["ebn0"] == pytest.approx(once["ebn0"], abs=1e-3)
    assert twice["fer"] == pytest.approx(once["fer"], rel=0.25)


def test_an_outer_code_leaves_the_frames_with_more_errors(subfloor):
    command = f"simulate {SMALL} --channel bsc --rber 0.05 --iterations 0 --frames 1e5 --outer-t 4"
    (point,) = subfloor.json(command)["points"]
    chances = [math.comb(49, i) * 0.05**i * 0.95 ** (49 - i) for i in range(50)]
    assert point["fer"] == pytest.approx(sum(chances[5:]), rel=0.04)
    left = sum(i * chance for i, chance in enumerate(chances) if i > 4)
    assert point["ber"] == pytest.approx(left / 49, rel=0.04)
    deep = f"estimate {SMALL} --channel bsc --rber 0.002 --iterations 0 --outer-t 6 --work 8s"
    (point,) = subfloor.json(deep)["points"]
    exact = sum(math.comb(49, i) * 0.002**i * 0.998 ** (49 - i) for i in range(7, 50))
    assert exact / 1.5 < point["fer"] < exact * 1.5


@pytest.mark.parametrize(
    "arguments, message",
    [
        (f"{SMALL} --ebn0 3 --modulation 8psk", "is none of bpsk"),
        (f"{SMALL} --ebn0 3 --demapper max-log", "max-log is exact below 16qam"),
        (f"{SMALL},q=16 --ebn0 3 --modulation 16qam --demapper max-log", "is one point"),
        (f"{SMALL},q=3 --ebn0 3 --fading rayleigh", "GF(3)"),
        (f"{SMALL} --channel bsc --rber 0.1 --modulation qpsk", "to the awgn channel"),
        (f"{SMALL} --ebn0 3 --outer-t 49", "outer_t: 49 is not in 0 to 48"),
        ("nr:k=200,n=400,rv=4 --ebn0 3", "rv"),
        ("nr:bg=1,z=4,rv=0 --ebn0 3", "rv: it goes with k and n"),
        ("nr:k=200,n=400,rv=0/2 --puncture 100 --ebn0 3", "redundancy versions"),
        ("nr:k=200,n=400,rv=2 --channel pr --snr 9", "redundancy versions"),
    ],
)
def test_refusals(subfloor, arguments, message):
    assert message in subfloor.run(f"simulate {arguments}", 2)[1]
