"""Generated instances, and the bench report on them."""

import csv

from support.pictures import is_a_picture


def test_generate_repeats_with_a_seed_and_replaces_nothing(run, tmp_path):
    first, again, other = (
        (tmp_path / run("generate", "smt", "--seed", seed, "--out", out).strip()).read_text()
        for seed, out in ((1, "a"), (1, "b"), (2, "c"))
    )
    assert first == again != other
    assert "exists" in run("generate", "smt", "--seed", 1, "--out", "a", status=2)


def test_bench_writes_results_a_summary_and_box_plots(run, tmp_path):
    for picks in range(100, 106):
        run("generate", "wmt", "--picks", picks, "--robots", 15, "--variations", 2, "--out", "set")
    assert "a-ncar" in run("bench", "set", "--out", "out")
    with open("out/results.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["algorithm"] for row in rows] == ["done-cpta", "a-ncar"] * 12
    assert {row["faults"] for row in rows} == {"0"}
    with open("out/summary.csv", newline="") as file:
        ours, _ = csv.DictReader(file)
    assert ours["instances"] == "6"  # the variations of one count as their mean
    assert float(ours["cost_change"]) < 0
    assert 0 < float(ours["cost_p"]) < 0.05
    assert [is_a_picture(path) for path in tmp_path.glob("out/*.png")] == [True]


def test_bench_names_a_bad_file_and_goes_on(run, tmp_path):
    run("generate", "xmt", "--picks", 20, "--out", "set")
    (tmp_path / "set/A.vrp").write_text("NAME : cut\n")
    assert "A.vrp, line 1" in run("bench", "set", "--algorithm", "done-cpta", status=2)
    assert "XMT-t21" in (tmp_path / "bench/results.csv").read_text()
