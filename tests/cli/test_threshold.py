import math
import re

import numpy as np
import pytest

FIVE_BITS = "--decoder min-sum --fixed 4.1 --offset 0.5"


@pytest.mark.parametrize(
    "ensemble, expected",
    [
        ("--base 3/3", 1.10),
        ("--degrees 4 --rate 1/2", 1.53),
        ("ar4ja:k=1024,rate=1/2", 0.63),
        ("ar4ja:k=1024,rate=2/3", 1.45),
        ("--base 1/2/0/0/0,0/3/1/1/1,0/1/2/2/1 --puncture 1", 0.63),
        ("--degrees 3 --check-degrees 6 --decoder min-sum", 1.70),
    ],
)
def test_published_thresholds_on_awgn(subfloor, ensemble, expected):
    result = subfloor.json(f"threshold {ensemble}")
    assert result["threshold"] == pytest.approx(expected, abs=0.02)
    assert result["capacity"] == pytest.approx(0.187 if result["rate"] < 0.6 else 1.059, abs=0.003)
    assert result["gap"] == pytest.approx(result["threshold"] - result["capacity"], abs=1e-4)


@pytest.mark.parametrize(
    "left, right, expected", [(3, 6, 0.42944), (4, 8, 0.38345), (4, 40, 0.07729)]
)
def test_published_thresholds_on_erasures(subfloor, left, right, expected):
    result = subfloor.json(f"threshold --degrees {left} --check-degrees {right} --channel bec")
    assert result["threshold"] == pytest.approx(expected, rel=1e-3)
    assert result["capacity"] == pytest.approx(left / right, rel=1e-3)


def test_an_irregular_distribution_follows_its_own_recursion(subfloor):
    result = subfloor.json("threshold --degrees 2:0.4,3:0.4,8:0.2 --check-degrees 7 --channel bec")

    def left_after(erasure):
        x = erasure
        for _ in range(5000):
            y = 1 - (1 - x) ** 6
            x = erasure * (0.8 * y + 1.2 * y**2 + 1.6 * y**7) / 3.6
        return x

    assert left_after(result["threshold"] * 0.999) < 1e-6 < left_after(result["threshold"] * 1.001)


def test_the_grid_is_close_to_the_published_threshold_of_the_bsc(subfloor):
    result = subfloor.json("threshold --base 3/3 --channel bsc")
    assert result["method"] == "GRID" and result["threshold"] == pytest.approx(0.084, rel=0.015)
    p = result["capacity"]
    assert -p * math.log2(p) - (1 - p) * math.log2(1 - p) == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize(
    "setting",
    [
        f"qc:gamma=3,kappa=6,z=2003 {FIVE_BITS}",
        f"qc:gamma=4,kappa=12,z=20011 {FIVE_BITS} --schedule layered --layer-order 2,0,3,1"
        " --channel-weight 0.75,1 --scale 0.875,1 --channel-bits 4",
        f"nr:k=8448,n=12672,rv=0/3 --count information {FIVE_BITS} --schedule layered",
        f"qc:gamma=3,kappa=12,z=1009 {FIVE_BITS} --channel flash --device tlc --page 1 --reads 3",
    ],
)
def test_density_evolution_gives_the_bit_error_rate_of_a_long_code(subfloor, setting):
    result = subfloor.json(f"threshold {setting} --iterations 4 --ber 3e-3")
    assert result["method"] == "INTEGERS"
    place = f"--{result['sweep']} {result['threshold']}"
    (point,) = subfloor.json(f"simulate {setting} --iterations 4 {place} --frames 400")["points"]
    assert point["ber"] == pytest.approx(3e-3, rel=0.1)


@pytest.mark.parametrize("decoder", ["--iterations 50", "--schedule layered --iterations 20"])
def test_a_threshold_lies_in_the_waterfall_of_100000_bits(subfloor, decoder):
    setting = f"qc:gamma=3,kappa=6,z=16667 {FIVE_BITS} {decoder}"
    threshold = subfloor.json(f"threshold {setting}")["threshold"]
    places = f"--ebn0 {threshold - 0.1},{threshold + 0.1}"
    before, after = subfloor.json(f"simulate {setting} {places} --frames 64")["points"]
    assert before["fer"] > 0.8 and after["fer"] < 0.2


def test_a_plot_shows_the_limits(subfloor):
    job = subfloor.json("simulate ccsds-tc:n=128 --ebn0 1:1:4 --errors 50")["job_id"]
    subfloor.run(f"report {job} -o plot.svg --limits")
    plot = (subfloor.folder / "plot.svg").read_text()
    assert "Normal approximation for (128, 64)" in plot
    across = {
        text: float(x) for x, text in re.findall(r'x="([\d.]+)" y="339[.0]*"[^>]*>([\d.]+)<', plot)
    }
    up = re.findall(r'y="([\d.]+)" text-anchor="end">10<tspan[^>]*>\W(\d)<', plot)
    (y,) = [float(y) - 4 for y, power in up if power == "3"]
    paths = re.findall(r'class="guide"><path d="([^"]+)"', plot)
    places = [float(re.search(rf"[ML]([\d.]+) {y:.1f}", path)[1]) for path in paths]
    decibels = [1 + (x - across["1"]) / (across["2"] - across["1"]) for x in places]
    sigma = 10 ** (-decibels[1] / 20)
    bits = 1 - np.log2(
        1 + np.exp(-2 * np.random.default_rng(1).normal(1, sigma, 10**6) / sigma**2)
    )
    assert decibels[0] == pytest.approx(0.187, abs=0.01)
    assert (128 * bits.mean() - 64 + 3.5) / math.sqrt(128 * bits.var()) == pytest.approx(
        3.09, abs=0.03
    )


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("", "give one of them"),
        ("tanner155 --base 3/3", "give one of them"),
        ("--degrees 3", "give rate or check_degrees"),
        ("--base 1/1,1/1", "the rate is 0"),
        ("--base 3/3 --puncture 2", "puncture"),
        ("--base 3/3 --circulant 3", "need a CODE"),
        ("array:p=7,gamma=3,q=4", "binary codes"),
        ("--base 3/3 --channel nlm", "a page of Flash"),
        ("--base 3/3 --decoder bit-flip", "sum-product or min-sum"),
        (f"--base 3/3 {FIVE_BITS} --total-bits 6", "cannot follow"),
        ("--degrees 3 --rate 1/2 --schedule layered --iterations 9", "need block rows"),
    ],
)
def test_refusals(subfloor, arguments, message):
    assert message in subfloor.run(f"threshold {arguments}", 2)[1]
