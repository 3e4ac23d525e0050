import math

import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

SMALL = "array:p=7,gamma=3"
TLC = "--channel flash --device tlc"
MEANS = [-92.7, 66.6, 128.1, 191.9, 254.9, 318.3, 384.3, 448.1]
SIGMAS = [48.2, 9.7, 9.7, 9.4, 9.3, 9.1, 9.3, 8.5]
GRAY = ["111", "110", "100", "101", "001", "000", "010", "011"]


def page_rate(page):
    """Each threshold of the page alone, with the levels on either side of it."""
    total = 0
    for i in (i for i in range(7) if GRAY[i][page] != GRAY[i + 1][page]):

        def wrong(voltage):
            below = [
                j for j in range(i + 1) if all(GRAY[m][page] == GRAY[i][page] for m in range(j, i))
            ]
            tails = sum(norm.sf(voltage, MEANS[j], SIGMAS[j]) for j in below)
            return tails + norm.cdf(voltage, MEANS[i + 1], SIGMAS[i + 1])

        total += minimize_scalar(wrong, bounds=MEANS[i : i + 2], method="bounded").fun
    return total / 8


def test_each_page_has_its_own_raw_error_rate(subfloor):
    result = subfloor.json(
        f"simulate wifi:n=1944,rate=1/2 {TLC} --page all --iterations 0 --frames 4e4"
    )
    assert [point["page"] for point in result["points"]] == [0, 1, 2]
    assert result["worst_page"] == 2
    for page, point in enumerate(result["points"]):
        assert point["rber"] == pytest.approx(page_rate(page), rel=2e-3)
        assert point["ber"] == pytest.approx(
            point["rber"], rel=4 / math.sqrt(point["rber"] * 1944 * 4e4)
        )
        assert len(point["thresholds"]) == 2 ** page and len(point["llr_table"]) == 2
        assert int(point["uber_bits"]) == 972 and point["uber"] == point["fer"] / 972


def test_all_pages_are_on_the_same_cells(subfloor):
    command = f"simulate {SMALL} {TLC} --frames 2e4"
    points = subfloor.json(f"{command} --page all --rber 0.005")["points"]
    assert [float(f"{point['rber']:.2g}") for point in points] == [1.8e-3, 4.1e-3, 9.1e-3]
    (worst,) = subfloor.json(f"{command} --page worst --rber {points[2]['rber']}")["points"]
    assert worst["page"] == 2 and worst["cell_rber"] == pytest.approx(0.005, rel=1e-4)
    text = subfloor.run(f"{command} --page all --rber 0.005 -o pages.svg")[0]
    assert "Page 2 is the worst" in text and "the 30 information bits" in text
    assert "page 1" in (subfloor.folder / "pages.svg").read_text()
    tuned = subfloor.json(f"tune {SMALL} {TLC} --page all --rber 0.005 --decoder min-sum --work 2s")
    assert tuned["before"]["page"] == 2
    assert tuned["before"]["rber"] == pytest.approx(points[2]["rber"])


def test_a_result_without_a_page_says_so(subfloor):
    command = f"simulate {SMALL} --channel nlm --wear 9 --frames 100"
    text = subfloor.run(command)[0]
    assert "spans whole cells" in text and "a sector of 4,096 bits" in text
    assert subfloor.json(command)["points"][0]["spans_cells"]


def test_a_chain_reaches_each_retry_as_often_as_the_reads_before_fail(subfloor):
    command = f"simulate tanner155 {TLC} --page 1 --rber 0.07 --frames 3e4 --iterations 20"
    (chain,) = subfloor.json(f"{command} --retry-reads 3,7")["points"]
    (shorter,) = subfloor.json(f"{command} --retry-reads 3")["points"]
    hard, finest = (subfloor.json(f"{command} --reads {reads}")["points"][0] for reads in (1, 7))
    first, second, third = chain["retrying"]["stages"]
    assert third["thresholds"] == finest["thresholds"] and len(third["thresholds"]) == 14
    assert third["llr_table"] == pytest.approx(finest["llr_table"], abs=1e-4)
    assert second["reached"] == pytest.approx(hard["fer"], rel=0.15)
    assert third["reached"] == pytest.approx(shorter["fer"], rel=0.4)
    assert 0 < chain["fer"] < min(third["reached"], finest["fer_high"])
    mean = 1 + 3 * second["reached"] + 7 * third["reached"]
    assert chain["retrying"]["mean_reads"] == pytest.approx(mean)
    assert "retry 2 (7 reads) is reached" in subfloor.run(f"{command} --retry-reads 3,7")[0]


def test_each_retry_can_have_its_own_decoder_and_table(subfloor):
    (subfloor.folder / "last.yaml").write_text(
        "decoder: {algorithm: min-sum, fixed: 4.1, iterations: 9}\nllr_table: [-3, -1, 1, 3]\n"
    )
    (subfloor.folder / "job.yaml").write_text(
        """
        code: tanner155
        simulate:
          channel:
            {kind: flash, device: tlc, page: 2, rber: 0.08,
             retries: [{decoder: {iterations: 7}}, {reads: 3, decoder: last.yaml}]}
          decoder: {algorithm: bit-flip, iterations: 4}
          stop: {errors: 20}
        """
    )
    result = subfloor.json("run job.yaml")
    retrying = result["points"][0]["retrying"]
    assert retrying["stages"][2]["llr_table"] == [-3, -1, 1, 3]
    assert retrying["mean_reads"] == pytest.approx(1 + 3 * retrying["stages"][2]["reached"])
    assert len(subfloor.json(f"replay {result['job_id']} -o llrs.txt")["steps"]) == 1 + 4 + 7 + 9
    llrs = (subfloor.folder / "llrs.txt").read_text().splitlines()[-1].split()
    assert {abs(float(llr)) for llr in llrs} == {1, 3}


@pytest.mark.parametrize(
    "channel, bits", [("--channel bsc", 4096), ("--channel chmm --page 1", 30)]
)
def test_a_uber_is_crossed_where_its_fer_is(subfloor, channel, bits):
    result = subfloor.json(f"estimate {SMALL} {channel} --iterations 0 --cross-uber {0.05 / bits}")
    crossing = result["crossing"]
    low, high = (crossing.get(f"rber_{end}", crossing[end]) for end in ("low", "high"))
    assert low < 1 - 0.95 ** (1 / 49) < high < 3 * low
    assert {int(point["uber_bits"]) for point in result["points"]} == {bits}


@pytest.mark.parametrize(
    "arguments, message",
    [
        (f"{TLC} --page 3", "run from 0 to 2"),
        (f"{TLC} --page 1 --thresholds 1,2,3", "equally many at each of its 2"),
        (f"{TLC} --page all --thresholds 1,2", "each page has its own"),
        (f"{TLC} --page 2 --reads 64", "reads: 64 is not in 1 to 63"),
        (f"{TLC} --page 2 --llr-table 1,2,3", "needs 2"),
        (f"{TLC} --retry-reads 3", "retry 1: reads: 3 is fewer than the 7 before"),
        (f"{TLC} --page 0 --retry-reads 2-6", "the limit is 4"),
        ("--channel bsc --rber 0.1 --page 0", "to Flash channels"),
        ("--cross-uber 1e-15", "a UBER belongs to"),
        ("--channel bsc --cross-uber 1e-3", "an FER above 0.5"),
        ("--channel bsc --cross-uber 1e-9 --cross 1e-3", "not both"),
    ],
)
def test_refusals(subfloor, arguments, message):
    assert message in subfloor.run(f"estimate {SMALL} {arguments}", 2)[1]
