"""`simulate` with a file of orders, and the files that it writes."""

import csv
import itertools
import json
import math
from pathlib import Path

import pytest

from done_cpta_ros.cli.main import main
from support.pictures import is_a_picture

SITE = """
travel: euclidean
pick_time: 1
stations: {dock: {x: 0, y: 0, unload_time: 2}}
robots:
  r1: {capacity: 10, speed: 1, start: {x: 3, y: 3}}
  r2: {capacity: 10, speed: 2, start: {x: 3, y: -3}}
"""
ORDERS = "order,x,y,demand,at\nlast,4,1,8,40\n=A,6,4,8,\nB,7,-3,8,0\n"
REPLAY = ("simulate", "site.yaml", "--orders", "orders.csv")


@pytest.fixture(autouse=True)
def files(run):
    Path("site.yaml").write_text(SITE)
    Path("orders.csv").write_text(ORDERS)


def rows(name):
    with open(name, newline="") as file:
        return list(csv.DictReader(file))


def figures(printed):
    return {**json.loads(printed)["policies"]["refined"], "seconds": 0}


@pytest.mark.parametrize("motion", ["points", "bodies"])
def test_a_replay_ends_with_its_last_order_and_is_traced_without_changing(run, motion):
    words = (*REPLAY, "--motion", motion, "--json")
    shift = figures(run(*words, "--trace", "trace.csv", "--outcomes", "out/orders.csv"))
    assert shift == figures(run(*words))
    assert shift["contacts"] == (0 if motion == "bodies" else None)

    outcomes = rows("out/orders.csv")
    assert list(outcomes[0]) == ["order", "state", "accepted_at", "forecast_at", "finished_at"]
    assert [(row["order"], row["state"], float(row["accepted_at"])) for row in outcomes] == [
        ("'=A", "delivered", 0),
        ("B", "delivered", 0),
        ("last", "delivered", 40),
    ]
    assert float(outcomes[-1]["finished_at"]) == shift["makespan"]
    for row in outcomes:
        accepted, forecast, finished = map(float, list(row.values())[2:])
        assert accepted + 4 < forecast < finished + 5

    trace = rows("trace.csv")
    assert trace[0] == {"time": "0.0", "robot": "r1", "x": "3.0000", "y": "3.0000", "yaw": "0.0000"}
    times = [tenth / 10 for tenth in range(round(10 * shift["makespan"]) + 1)]
    for name, speed in (("r1", 1), ("r2", 2)):
        own = [row for row in trace if row["robot"] == name]
        assert [float(row["time"]) for row in own] == times
        points = [(float(row["x"]), float(row["y"])) for row in own]
        steps = itertools.starmap(math.dist, itertools.pairwise(points))
        assert max(steps) == pytest.approx(speed / 10, abs=1e-3)


def test_hours_cut_a_replay_short_even_if_they_are_the_default(run, capsys):
    Path("orders.csv").write_text(ORDERS + "next_shift,1,1,1,4000\n")
    assert figures(run(*REPLAY, "--json"))["delivered"] == 4
    assert main([*REPLAY, "--hours", "1", "--json"]) == 0
    printed = capsys.readouterr()
    assert figures(printed.out)["delivered"] == 3
    assert "before 1 of the file's orders came in" in printed.err


def test_a_replay_that_cannot_end_is_given_up_with_the_cause(run):
    flat = "battery: {range: 100, charge_time: 10, level: 0}, start:"
    Path("site.yaml").write_text(SITE.replace("start:", flat))
    complaint = run(*REPLAY, "--outcomes", "outcomes.csv", status=1)
    assert "the shift cannot end: nothing was picked or delivered for" in complaint
    assert "3 still open; order '=A' is" in complaint
    assert [row["finished_at"] for row in rows("outcomes.csv")] == [""] * 3


def test_a_long_charge_is_not_taken_for_a_shift_that_cannot_end(run):
    low = "battery: {range: 100, charge_time: 3000, level: 0.1}, start:"
    Path("site.yaml").write_text(SITE.replace("start:", low) + "chargers: {c: {x: 3, y: 0}}\n")
    shift = figures(run(*REPLAY, "--json"))
    assert shift["delivered"] == 3
    assert shift["makespan"] > 1500


def test_an_order_that_no_robot_can_carry_is_rejected_and_final(run):
    Path("orders.csv").write_text("order,x,y,demand\nanvil,1,1,500\n")
    assert figures(run(*REPLAY, "--json", "--outcomes", "outcomes.csv"))["rejected"] == 1
    assert list(rows("outcomes.csv")[0].values()) == ["anvil", "rejected", "", "", "0.0"]


def test_fleets_are_compared_on_the_same_orders(run):
    words = ("simulate", "site.yaml", "--fleet", "1,2,5", "--hours", 0.05, "--rate", 900)
    fleets = json.loads(run(*words, "--json", "--plot", "fleets.png"))["fleets"]
    assert [fleet["robots"] for fleet in fleets] == [1, 2, 5]
    shifts = [fleet["policies"]["refined"] for fleet in fleets]
    assert len({shift["delivered"] + shift["open"] for shift in shifts}) == 1
    assert shifts[0]["mean_wait"] > shifts[1]["mean_wait"] > shifts[2]["mean_wait"]
    assert is_a_picture("fleets.png")
    table = run(*words)
    assert ["Robots", "1", "2", "5"] in [line.split() for line in table.splitlines()]
    assert "Points leave out acceleration and turning" in table


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--fleet", "4,0"), "--fleet is '4,0'"),
        (("--fleet", ""), "--fleet is ''"),
        (("--fleet", "1,2", "--trace", "trace.csv"), "--trace records one shift, not 2"),
        (("--rate", 5), "--orders replaces made-up orders"),
        (("--outcomes", "orders.csv"), "would overwrite orders.csv"),
        (("--trace", "site.yaml/trace.csv"), "cannot be written"),
    ],
)
def test_bad_flags_are_refused_before_the_shift(run, words, cause):
    (line,) = run(*REPLAY, *words, status=2).splitlines()
    assert cause in line
    assert Path("orders.csv").read_text() == ORDERS


def test_times_of_day_in_place_of_seconds_are_refused(run):
    Path("orders.csv").write_text("order,x,y,demand,at\nA,1,1,1,17000000\n")
    assert "counts seconds from the shift's start" in run(*REPLAY, status=2)
