"""`estimate --cross`, against the closed forms of a repetition code."""

import math

import pytest

from harness import figures

REPETITION = "1 1 0\n0 1 1\n"
RATES = {
    "awgn": ("ebn0", lambda db: math.erfc(math.sqrt(10 ** (db / 10))) / 2),
    "bsc": ("rber", lambda p: 3 * p**2 - 2 * p**3),
}


@pytest.mark.parametrize(
    "channel, fer", [("awgn", 0.1), ("awgn", 1e-3), ("awgn", 1e-15), ("bsc", 0.1), ("bsc", 1e-6)]
)
def test_the_limits_hold_the_exact_crossing(subfloor, channel, fer):
    (subfloor.folder / "three.txt").write_text(REPETITION)
    # On a tree, min-sum decodes by maximum likelihood as long as no message is clipped.
    decoder = "--decoder min-sum --clip 500"
    result = subfloor.json(f"estimate three.txt --channel {channel} {decoder} --cross {fer}")
    sweep, rate = RATES[channel]
    crossing = result["crossing"]
    assert crossing["sweep"] == sweep
    assert crossing["low"] <= crossing["value"] <= crossing["high"]
    below, above = sorted(rate(crossing[limit]) for limit in ("low", "high"))
    assert fer / 3 < below < fer < above < 3 * fer
    assert rate(crossing["value"]) == pytest.approx(fer, rel=0.3)
    places = [point[sweep] for point in result["points"]]
    assert places == sorted(set(places), reverse=channel == "bsc")
    assert {crossing["low"], crossing["high"]} <= set(places)


def test_it_is_the_same_on_any_threads_and_is_said_in_words(subfloor):
    command = "estimate tanner155 --channel bsc --decoder min-sum --fixed 4.1 --cross 1e-2"
    one = subfloor.json(f"{command} --threads 1 --store one")
    three = subfloor.json(f"{command} --threads 3 --store three")
    assert one["crossing"] == three["crossing"]
    assert figures(one["points"]) == figures(three["points"])
    words = "The FER falls to 0.01 at RBER {value:g} (between {low:g} and {high:g})."
    text = subfloor.run(f"{command} --store one -o page.html")[0]
    assert words.format(**one["crossing"]) in text
    assert words.format(**one["crossing"]) in (subfloor.folder / "page.html").read_text()


def test_a_rate_that_is_never_reached_has_no_value(subfloor):
    command = "estimate tanner155 --channel nlm --cross 0.5"
    result = subfloor.json(command)
    rber = result["points"][0]["rber"]
    assert result["crossing"] == {"sweep": "wear", "low": 10, "rber_low": rber}
    assert "not found. The FER is below 0.5 at wear 10" in subfloor.run(command)[0]
