"""The commands that need no ROS."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from done_cpta_ros.formats.resources import config_path
from support.pictures import is_a_picture

SITE, ORDERS = config_path("aisle_demo.yaml"), config_path("aisle_orders.csv")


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


def test_simulate_repeats_and_refinement_beats_the_other_policies(run):
    site = SITE.read_text().replace("lanes: auto\n", "")
    Path("site.yaml").write_text(site.replace("aisle_map", str(SITE.with_name("aisle_map"))))
    words = ("simulate", "site.yaml", "--hours", 0.2, "--rate", 900, "--json")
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


def test_plan_keeps_slots_and_needs(run, tmp_path):
    (tmp_path / "site.yaml").write_text(
        "stations: {dock: {x: 0, y: 0}}\n"
        "locations: {ice: {x: 9, y: 0, needs: [cold]}, top: {x: 9, y: 1, needs: [tall]}}\n"
        "robots:\n"
        "  quick: {capacity: 9, speed: 9}\n"
        "  cool: {capacity: 9, speed: 1, tags: [cold], slots: 1}\n"
    )
    (tmp_path / "orders.csv").write_text("order,location,demand\nA,ice,1\nB,ice,1\nC,top,1\n")
    plan = json.loads(run("plan", "site.yaml", "--orders", "orders.csv", "--json"))
    (route,) = plan["routes"]
    assert route["robot"] == "cool"
    assert [stop["target"] for stop in route["stops"]] == ["A/1", "dock", "B/1", "dock"]
    assert plan["unassigned"] == [
        {"pick": "C/1", "reason": "no robot has the tags that it needs (tall)"}
    ]
