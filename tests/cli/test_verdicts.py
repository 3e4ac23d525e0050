"""What optimize decides, and how it says why its rounds ended."""

CODE = "qc:gamma=3,kappa=6,z=13,q=8"
POINT = "--ebn0 6.5 --iterations 15 --precision 0.4"


def test_a_worse_code_is_rejected_and_can_be_fetched(subfloor):
    first = subfloor.json(f"optimize {CODE} {POINT} --structure circulant --work 16s -o good.alist")
    assert first["verdict"] == "BETTER" and first["gain_low"] > 1
    for counts in (first, *first["rounds"]):
        assert counts["sets_listed"] == counts["sets_removed"] + counts["sets_not_removed"]
    assert all("ending" in each for each in first["rounds"])
    lasts = [each.get("last", "LAST_UNSPECIFIED") != "LAST_UNSPECIFIED" for each in first["rounds"]]
    assert lasts == [False] * (len(lasts) - 1) + [True]
    refusal = subfloor.run(f"jobs show {first['job_id']} --rejected -o x.alist", status=2)[1]
    assert "rejected no code" in refusal

    # Moving edges undoes what the labels were chosen for.
    command = f"optimize good.alist {POINT} --change edges --rounds 1 --work 16s"
    second = subfloor.json(f"{command} -o same.alist")
    assert second["verdict"] == "WORSE" and second["code_hash"] == first["code_hash"]
    assert f"jobs show {second['job_id']} --rejected" in subfloor.run(command)[0]
    subfloor.run(f"jobs show {second['job_id']} --rejected -o worse.alist")
    assert subfloor.json("code info worse.alist")["hash"] == second["rejected_code_hash"]


def test_a_diffuse_floor_says_what_is_left_to_gain_and_where_sets_dominate(subfloor):
    code = "qc:gamma=3,kappa=6,z=31,q=4"
    command = f"optimize {code} --ebn0 2.5 --iterations 30 --precision 0.3 --work 30s"
    result = subfloor.json(command)
    assert [each["ending"] for each in result["rounds"]] == ["DIFFUSE"]
    diffuse = result["diffuse"]
    assert diffuse["from_the_start"] and 1 <= diffuse["most_gain"] < 1.5
    assert result["gain_low"] < diffuse["most_gain_high"]
    assert result["verdict"] != "UNDECIDED" or 0 < result["to_settle"]["precision"] <= 0.3
    cleaner = diffuse["sets_dominate"]["ebn0"]
    assert cleaner > 2.5 and f"Its sets dominate at {cleaner:g} dB" in subfloor.run(command)[0]
    (point,) = subfloor.json(
        f"estimate {code} --ebn0 {cleaner} --iterations 30 --work 10s --seed 2"
    )["points"]
    assert sum(row["share"] for row in point["profile"] if row["kind"] != "NOT_CONVERGED") > 0.5
