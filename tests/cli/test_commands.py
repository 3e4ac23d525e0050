import json

import pytest

from harness import figures

SWEEP = "simulate tanner155 --ebn0 1.5:0.5:2.5 --errors 50"
LOOP = "optimize array:p=11,gamma=3,q=4 --channel nlm --wear 9.5 --errors 60 --measure simulation"


def test_code_info(subfloor):
    info = subfloor.json("code info tanner155")
    expected = dict(n=155, checks=93, q=2, edges=465, rank=91, k=64, girth=8, cycles6="0")
    assert {key: info[key] for key in expected} == expected
    assert info["rate"] == pytest.approx(64 / 155)


def test_a_written_code_is_the_same_code(subfloor):
    subfloor.run("code convert tanner155:q=16 -o t.alist")
    assert subfloor.json("code info t.alist") == subfloor.json("code info tanner155:q=16")


def test_counts_and_profiles_do_not_depend_on_threads_or_instruction_set(subfloor):
    one = subfloor.json(f"{SWEEP} --threads 1 --store a")
    assert figures(subfloor.json(f"{SWEEP} --threads 5 --store b")) == figures(one)
    assert figures(subfloor.json(f"{SWEEP} --simd portable --store c")) == figures(one)
    assert figures(subfloor.json(f"{SWEEP} --seed 2")["points"]) != figures(one["points"])
    assert [point["ebn0"] for point in one["points"]] == [1.5, 2, 2.5]
    for point in one["points"]:
        assert point["fer_low"] < point["fer"] < point["fer_high"]
        assert sum(int(row["count"]) for row in point["profile"]) == int(point["frame_errors"])


def test_no_failures_give_a_bound(subfloor):
    command = "simulate tanner155 --ebn0 12 --frames 1000"
    (point,) = subfloor.json(command)["points"]
    assert (point["frames"], point["frame_errors"], point["fer"]) == ("1000", "0", 0)
    assert point["fer_high"] == pytest.approx(1 - 0.025**0.001)
    assert "< 3.7e-03" in subfloor.run(command)[0]


def test_flash_is_swept_by_wear_or_rber_and_reports_uber(subfloor):
    command = "simulate array:p=11,gamma=3 --channel nlm --frames 20000"
    (worn,) = subfloor.json(f"{command} --wear 8")["points"]
    (soft,) = subfloor.json(f"{command} --rber 4.713e-3 --reads 100 --sector-bytes 64")["points"]
    assert worn["rber"] == pytest.approx(4.713e-3, rel=2e-4)
    assert soft["wear"] == pytest.approx(8, abs=1e-3)
    assert worn["uber"] == pytest.approx(worn["fer"] / 4096)
    assert soft["uber"] == pytest.approx(soft["fer"] / 512)
    assert soft["fer_high"] < worn["fer_low"]


def test_a_high_error_rate_does_not_fill_the_store(subfloor):
    result = subfloor.json("simulate tanner155 --ebn0 -3 --iterations 2 --frames 4e5 --store s")
    assert int(result["points"][0]["frame_errors"]) > 390_000
    assert subfloor.json(f"failures {result['job_id']} --store s")["total"] <= 5000
    assert sum(file.stat().st_size for file in (subfloor.folder / "s/db").iterdir()) < 3e6


def test_replay_ends_in_the_stored_set(subfloor):
    result = subfloor.json("simulate array:p=11,gamma=3 --ebn0 4,5 --decoder min-sum --fixed 4.2")
    row = next(row for row in result["points"][1]["profile"] if row["kind"] == "ELEMENTARY")
    command = f"replay {result['job_id'][:5]} --failure {row['first_failure']}"
    replay = subfloor.json(command)
    stored = replay["failure"]["failed"]
    assert replay["failure"]["experiment"]["channel"]["ebn0"] == 5
    assert len(replay["steps"]) == 51
    assert len(stored["word"]["variables"]) == row["a"]
    seen = {v for step in replay["steps"][-16:] for v in step["word"]["variables"]}
    assert set(stored["word"]["variables"]) <= seen
    assert f"elementary ({row['a']}, {row['b']}," in subfloor.run(command)[0]
    assert "has failures 0 to" in subfloor.run(f"replay {result['job_id']} --failure 99999", 2)[1]


def test_optimize_changes_labels_and_nothing_else(subfloor):
    result = subfloor.json(f"{LOOP} -o new.alist")
    subfloor.run("code convert array:p=11,gamma=3,q=4 -o old.alist")
    old, new = (
        " ".join((subfloor.folder / name).read_text().splitlines()[4:125]).split()
        for name in ("old.alist", "new.alist")
    )
    assert old[0::2] == new[0::2]
    assert sum(a != b for a, b in zip(old[1::2], new[1::2])) == result["edges_changed"]
    assert subfloor.json("code info new.alist")["hash"] == result["code_hash"]
    assert result["rounds"][0]["sets_removed"] > 0
    assert result["gain"] == pytest.approx(result["before"]["fer"] / result["after"]["fer"])
    assert result["edges_changed"] > 0 and "rejected" not in result
    assert result["verdict"] == ("BETTER" if result["gain_low"] > 1 else "UNDECIDED")


def test_the_loop_by_simulation_gains_where_a_few_sets_dominate(subfloor):
    # With all labels 1, every absorbing set of the binary code is one over GF(8) too.
    subfloor.run("code convert array:p=5,gamma=3 -o ones.mtx")
    code = "ones.mtx --q 8 --labels integer"
    result = subfloor.json(
        f"optimize {code} --ebn0 5 --errors 100 --measure simulation -o new.alist"
    )
    assert "rejected" not in result and result["gain_low"] > 1
    assert subfloor.json("code info new.alist")["hash"] == result["code_hash"]


def test_a_job_file_is_the_same_job_as_its_flags(subfloor):
    job = {"code": "tanner155", "simulate": {"channel": {"ebn0": [1.5, 2, 2.5]}}}
    job["simulate"]["stop"] = {"errors": 50}
    (subfloor.folder / "job.json").write_text(json.dumps(job, indent="\t"), encoding="utf-16")
    assert figures(subfloor.json("run job.json --store a")) == figures(subfloor.json(SWEEP))


def test_jobs_are_listed_and_deleted_and_names_stay_text(subfloor):
    job = subfloor.json(f"{SWEEP} --name '\x1b[31m<b>'")["job_id"]
    assert "?[31m<b>" in subfloor.run("jobs list")[0]
    assert subfloor.json(f"jobs show {job}")["state"] == "DONE"
    subfloor.run(f"jobs delete {job}")
    assert subfloor.json("jobs list")["jobs"] == []


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("simulate missing.alist --ebn0 3", "missing.alist: cannot be read"),
        ("simulate broken.alist --ebn0 3", "broken.alist:2: "),
        ("simulate aray:p=5,gamma=3 --ebn0 3", "neither a file nor a recipe"),
        ("run broken.yaml", "broken.yaml:2: unknown key 'simulte'"),
        ("simulate tanner155", "needs ebn0"),
        ("simulate tanner155 --ebno 3", "did you mean '--ebn0'"),
        ("simulate tanner155 --ebn0 3 --ebn0 4", "--ebn0"),
        ("simulate tanner155 --ebn0 nan", "--ebn0: 'nan'"),
        ("simulate tanner155 --ebn0 3 --wear 3", "wear: the awgn channel is swept by ebn0"),
        ("simulate tanner155 --ebn0 3 --reads 3", "belong to Flash"),
        ("simulate tanner155 --channel nlm --wear 11", "wear: 11 is outside"),
        ("simulate tanner155 --channel nlm --rber 0.4", "rber: 0.4 is outside"),
        ("simulate tanner155 --channel bsc --rber 0.6", "rber: 0.6 is outside"),
        ("simulate tanner155 --ebn0 3 --offset 0.5", "belong to the min-sum"),
        ("simulate tanner155 --ebn0 3 --decoder min-sum --fixed 4.2 --offset 0.3", "multiple"),
        ("simulate tanner155:q=4 --ebn0 3 --decoder min-sum", "for binary codes"),
        ("simulate tanner155 --ebn0 3 --iterations -1", "iterations: '-1'"),
        ("simulate tanner155 --ebn0 3 --errors 0", "errors: "),
        ("simulate tanner155 --ebn0 3 --threads 0", "--threads"),
        ("simulate tanner155 --ebn0 3 --detach", "needs --server"),
        ("simulate tanner155 --ebn0 3 --q 4", "a recipe takes its field"),
        ("simulate tanner155 --ebn0 3 --store broken.yaml", "--store"),
        ("optimize tanner155 --ebn0 3 -o x.xlsx", "not written as .xlsx"),
        ("optimize tanner155:q=4 --ebn0 3,4 -o x", "one point"),
        ("optimize tanner155:q=4 --ebn0 3 -o nowhere/x", "cannot be written"),
        ("jobs show 123", "no job '123'"),
        ("serve --listen nowhere", "HOST:PORT"),
        ("simulat", "did you mean 'simulate'"),
    ],
)
def test_bad_input_gets_status_2_and_the_cause(subfloor, arguments, words):
    (subfloor.folder / "broken.alist").write_text("4 2\n2 x\n")
    (subfloor.folder / "broken.yaml").write_text("code: tanner155\nsimulte: {}\n")
    out, err = subfloor.run(arguments, status=2)
    assert words in err
    assert out == ""
    assert subfloor.json("jobs list")["jobs"] == []
