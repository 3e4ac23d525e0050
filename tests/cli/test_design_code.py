import pytest

DECODER = "--decoder min-sum --schedule layered --fixed 5.1 --offset 0.5 --iterations 10"


def test_a_designed_code_crosses_where_its_job_says(subfloor):
    command = f"design code --n 192 --rate 2/3 --z 16 --max-edges 640 {DECODER} --cross 1e-4"
    result = subfloor.json(f"{command} --work 12s -o code.qc --report curves.svg")
    info = subfloor.json("code info code.qc")
    assert info["hash"] == result["code_hash"] and info["encoder"] == result["encoder"]
    assert info["n"] == 192 and info["edges"] <= 640 and 2 / 3 <= info["rate"] < 0.68
    assert info["encoder"]["gap"] <= 3 * 16
    assert result["best"] in (subfloor.folder / "curves.svg").read_text()
    crossing = result["crossing"]
    finalists = [each for each in result["candidates"] if each["optimized"]]
    assert crossing["value"] == min(each["crossing"].get("value", 99) for each in finalists)
    places = f"--ebn0 {crossing['low']},{crossing['high']}"
    above, below = subfloor.json(f"simulate code.qc {DECODER} {places} --seed 9")["points"]
    assert above["fer_high"] > 1e-4 > below["fer_low"]


@pytest.mark.parametrize(
    "code, kind",
    [
        ("dvbs2:n=16200,rate=1/2", "TRIANGULAR"),
        ("wifi:n=648,rate=1/2", "DUAL_DIAGONAL"),
        ("nr:k=1024,n=2048", "DUAL_DIAGONAL"),
        ("tanner155", "GAP"),
    ],
)
def test_info_names_the_encoder(subfloor, code, kind):
    assert subfloor.json(f"code info {code}")["encoder"]["kind"] == kind


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("--n 648 --rate 1/2", "needs n, rate and cross"),
        ("--n 647 --rate 1/2 --cross 1e-6", "no size of circulants"),
        ("--n 648 --rate 1/2 --z 28 --cross 1e-6", "does not divide"),
        ("--n 648 --rate 0.6 --z 27 --cross 1e-6", "the nearest rate at this size is 14/24"),
        ("--n 648 --rate 1/2 --z 27 --max-edges 1500 --cross 1e-6", "needs 1647"),
        ("--n 64 --rate 3/4 --z 4 --cross 1e-3 --work 2s", "raise z"),
        ("--n 648 --rate 1/2 --cross 1e-6 --ebn0 3", "a sweep is given"),
        ("--n 648 --rate 1/2 --cross 1e-6 --q 4 --decoder min-sum", "binary"),
    ],
)
def test_refusals(subfloor, arguments, message):
    assert message in subfloor.run(f"design code {arguments}", 2)[1]


def test_the_waterfall_limit_decides_which_bases_go_on(subfloor):
    command = f"design code --n 576 --rate 1/2 --z 24 {DECODER} --cross 1e-2 --work 8s"
    result = subfloor.json(f"{command} --waterfall-loss 0.1")
    bases = [each for each in result["candidates"] if not each["optimized"]]
    best = min(each["waterfall"].get("value", 99) for each in bases)
    for each in bases:
        known = each["waterfall"].get("value", each["waterfall"].get("low", 0))
        assert each["loses_waterfall"] == (known > best + 0.1)
        assert not (each["loses_waterfall"] and "crossing" in each)
    assert any(each["loses_waterfall"] for each in bases)
