"""`plan`, `generate`, `bench` and `simulate`: the commands that need no ROS."""

import csv
import json
import os
import subprocess
import sys

import pytest
from PIL import Image

from done_cpta_ros.cli.main import main
from done_cpta_ros.formats.resources import config_path

SITE, ORDERS = config_path("aisle_demo.yaml"), config_path("aisle_orders.csv")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main([str(word) for word in words]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def is_a_picture(path):
    with Image.open(path) as picture:
        return len(picture.convert("RGB").getcolors(10**6)) > 50


def test_plan_prints_one_json_object_and_draws(run):
    plan = json.loads(run("plan", SITE, "--orders", ORDERS, "--json", "--plot", "plan.png"))
    figures = {"algorithm", "cost", "makespan", "robots_used", "station_visits", "seconds"}
    assert plan.keys() >= {*figures, "routes", "unassigned"}
    stops = [stop for route in plan["routes"] for stop in route["stops"]]
    assert sum(stop["kind"] == "pick" for stop in stops) == len(ORDERS.read_text().split()) - 1
    assert sum(stop["kind"] == "deliver" for stop in stops) == plan["station_visits"]
    assert is_a_picture("plan.png")


def test_a_generated_warehouse_plans_and_refines(run):
    run("generate", "aisles", "--picks", 60, "--seed", 4)
    words = ("plan", "site.yaml", "--orders", "orders.csv", "--json")
    plain, refined = json.loads(run(*words)), json.loads(run(*words, "--iterations", 500))
    assert plain["unassigned"] == refined["unassigned"] == []
    assert refined["cost"] < plain["cost"]


def test_generate_repeats_with_a_seed_and_replaces_nothing(run, tmp_path):
    first, again, other = (
        (tmp_path / run("generate", "smt", "--seed", seed, "--out", out).strip()).read_text()
        for seed, out in ((1, "a"), (1, "b"), (2, "c"))
    )
    assert first == again != other
    assert "exists" in run("generate", "smt", "--seed", 1, "--out", "a", status=2)


def test_output_survives_an_ascii_locale_and_a_reader_that_leaves(tmp_path):
    (tmp_path / "orders.csv").write_text("order,x,y,demand\nZoë,3,4,1\n", encoding="utf-8")
    plan = [
        sys.executable,
        "-m",
        "done_cpta_ros",
        "plan",
        SITE,
        "--orders",
        tmp_path / "orders.csv",
    ]
    done = subprocess.run(plan, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True)
    assert rb"Zo\xeb/1" in done.stdout
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(plan, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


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


def test_simulate_repeats_and_refinement_beats_the_other_policies(run):
    words = ("simulate", SITE, "--hours", 0.2, "--rate", 900, "--json")
    policies = json.loads(run(*words, "--policy", "all", "--plot", "shift.png"))["policies"]
    again = json.loads(run(*words))["policies"]["refined"]
    assert {**again, "seconds": 0} == {**policies["refined"], "seconds": 0}
    assert min(policies, key=lambda name: policies[name]["p95_wait"]) == "refined"
    assert is_a_picture("shift.png")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("plan", "gone.vrp"), "gone.vrp"),
        (("plan", SITE), "add --orders"),
        (("plan", SITE, "--orders", ORDERS, "--plot", "plan.doc"), "must end in .png"),
        (("generate", "smt", "--picks", 0), "--picks is 0"),
        (("simulate", SITE, "--hours", 0), "--hours is 0"),
        (("simulate", SITE, "--set", "max_wait=soon"), "max_wait takes a number"),
        (("simulate", SITE, "--plot", "shift.doc"), "must end in .png"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(run, words, cause):
    (line,) = run(*words, status=2).splitlines()
    assert cause in line


@pytest.mark.parametrize("command", ["plan", "generate", "bench", "simulate"])
def test_help_loads_neither_numpy_nor_ros(command):
    words = [sys.executable, "-X", "importtime", "-m", "done_cpta_ros", command, "--help"]
    done = subprocess.run(words, text=True, capture_output=True, check=True)
    modules = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "argparse" in modules
    assert not modules & {"numpy", "numba", "rclpy"}
