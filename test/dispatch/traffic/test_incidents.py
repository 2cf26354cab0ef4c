"""Breakdowns, closed aisles, restarts and robots that keep to no moves."""

import math

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.robot.lanes.keeper import MoveKeeper
from done_cpta_ros.sim.robot import SimRobot
from support.halls import hall, pose, robot
from support.lanes import LaneBench, order

RACKS = [(3, 0, 9, 0.5), (3, 1.5, 9, 3.5), (3, 4.5, 9, 5)]  # single-file aisles at y = 1 and 4
LOWER = [(3, 0.5), (9, 0.5), (9, 1.5), (3, 1.5)]


def two_aisles(folder, **keys):
    keys.setdefault("robots", {"r1": robot(2, 1), "r2": robot(2, 2.5)})
    keys.setdefault("stations", {"dock": pose(0.6, 2.5)})
    return hall(folder, 12, 5, RACKS, **keys)


def break_down_in_an_aisle(bench):
    bench.submit(order("first", (11, 1), demand=30))
    robots = bench.fleet.robots
    bench.until(lambda: any(one.pose.x > 5 for one in robots.values()))
    dead = max(robots.values(), key=lambda one: one.pose.x)
    dead.held = True
    bench.silent.add(dead.name)
    return dead


def test_a_dead_robot_keeps_its_floor_and_is_routed_round(tmp_path):
    bench = LaneBench(two_aisles(tmp_path))
    dead = break_down_in_an_aisle(bench)
    held = [step.point for step in bench.track(dead.name).held]
    bench.submit(order("beyond", (11, 2)), order("under", dead.pose.point))
    bench.until(lambda: bench.delivered("first", "beyond"), 120)
    assert [step.point for step in bench.track(dead.name).held] == held
    assert bench.status("under").reason == f"pick under/1 is cut off by {dead.name}"

    bench.dispatcher.take_off_floor(dead.name)
    bench.carried_off.add(dead.name)
    bench.restart()
    bench.until(lambda: bench.delivered("under"), 60)
    assert bench.passage(dead.name).state == "off_floor"

    dead.held, dead.pose = False, Pose(11, 4.3)
    bench.silent.clear()
    bench.carried_off.clear()
    bench.run(1)
    bench.dispatcher.pause(dead.name, False)
    bench.submit(order("again", (11, 3.5)))
    bench.finish(90)
    assert bench.did("pick")[-1] == (dead.name, "again/1")


@pytest.mark.parametrize("cause", ["out of contact", "overdue", "off its lane"])
def test_the_warning_says_why_a_robot_is_routed_round(tmp_path, cause):
    bench = LaneBench(two_aisles(tmp_path))
    dead = break_down_in_an_aisle(bench)
    if cause != "out of contact":
        bench.silent.clear()
    if cause == "off its lane":
        dead.pose = Pose(dead.pose.x - 1.5, dead.pose.y)
    bench.until(lambda: bench.logged("routed round"), 30)
    assert bench.logged(f"routed round it: it is {cause}")


def test_a_robot_that_dies_on_a_dock_closes_that_station_until_it_is_gone(tmp_path):
    stations = {"dock": pose(0.6, 2.5), "far": pose(11.4, 2.5)}
    robots = {"r1": robot(2, 1), "dead": robot(0.6, 2.5)}
    bench = LaneBench(two_aisles(tmp_path, stations=stations, robots=robots))
    bench.silent.add("dead")
    bench.fleet.robots["dead"].held = True
    bench.run(12)
    bench.submit(order("A", (2, 4)))
    bench.finish(90)
    assert bench.stations_reached("A") == {"far"} and bench.logged("dock is cut off by dead")
    bench.restart()
    bench.dispatcher.take_off_floor("dead")
    bench.run(1)
    assert not bench.books.closed


def test_closing_an_aisle_brings_a_new_plan_and_outlasts_a_restart(tmp_path):
    bench = LaneBench(two_aisles(tmp_path, robots={"r1": robot(0.5, 1)}))
    bench.submit(order("beyond", (11, 1)), order("inside", (6, 1), demand=30))
    bench.step()
    bench.dispatcher.set_area("spill", False, LOWER)
    bench.restart()
    bench.until(lambda: bench.delivered("beyond"), 90)
    assert not any(4.5 < x < 9 and y < 2 for x, y in bench.trails["r1"])
    assert "cut off by spill" in bench.status("inside").reason
    bench.dispatcher.set_area("spill", True)
    bench.finish(60)


def test_a_robot_drives_out_of_an_area_that_is_closed_round_it(tmp_path):
    bench = LaneBench(two_aisles(tmp_path, robots={"r1": robot(5, 1)}))
    bench.dispatcher.set_area("spill", False, LOWER)
    bench.until(lambda: not 2.7 < bench.fleet.robots["r1"].pose.x < 9.3, 20)


def test_requests_about_areas_are_checked(tmp_path):
    bench = LaneBench(
        two_aisles(tmp_path, areas={"shut": {"polygon": [list(c) for c in LOWER], "closed": True}})
    )
    assert bench.submit(order("A", (6, 1)))[0].refusal
    for request, cause in [
        (("nowhere", False), "unknown area"),
        (("shut", True), "the site file closes"),
        (("line", False, LOWER[:2]), "2 corners"),
        (("nan", False, [*LOWER, (math.nan, 0)]), "within"),
    ]:
        with pytest.raises(InputError, match=cause):
            bench.dispatcher.set_area(*request)


def test_waiting_in_a_queue_is_shown_and_is_no_stall(tmp_path):
    stations = {"dock": {**pose(0.6, 2.5), "unload_time": 45}}
    bench = LaneBench(two_aisles(tmp_path, stations=stations))
    bench.submit(order("A", (2, 0.6), demand=30), order("B", (2, 3.5), demand=30))
    bench.run(44)
    (waiting,) = [name for name in ("r1", "r2") if bench.passage(name).state == "waiting"]
    other = "r1" if waiting == "r2" else "r2"
    assert bench.robot_state(waiting)[1:3] == ("working", f"it waits for {other}")
    assert bench.passage(waiting).waited > 30 < sum(bench.dispatcher.traffic.lost.values()) / 1000
    forecast = max(bench.status(name).expected_delivery for name in "AB")
    bench.finish(90)
    assert bench.fleet.now == pytest.approx(forecast, rel=0.12) and not bench.logged("stalled")


def test_a_restart_keeps_every_plan_and_the_order_among_them(tmp_path):
    bench = LaneBench(two_aisles(tmp_path), tmp_path / "journal.sqlite")
    bench.submit(order("A", (7, 1), demand=30), order("B", (6, 1), demand=30))

    def plans():
        return [
            (
                step.number,
                step.point,
                step.released,
                {(o.track.name, o.number) for o in step.after if not o.gone},
            )
            for name in ("r1", "r2")
            for step in bench.track(name).steps
        ]

    waits = 0
    while bench.books.orders:
        bench.run(1.5)
        before = plans()
        bench.restart()
        assert plans() == before
        bench.dispatcher.step()  # before any robot has been heard
        waits += any(after for *_, after in before)
    assert waits


def test_a_robot_that_is_moved_by_hand_goes_on_from_there(tmp_path):
    bench = LaneBench(two_aisles(tmp_path))
    bench.submit(order("A", (11, 1), demand=30), order("B", (11, 4), demand=30))
    moved = bench.fleet.robots["r1"]
    bench.until(lambda: moved.pose.x > 9.5)
    moved.pose = Pose(9.6, 2.5)
    bench.finish(90)


def test_a_follower_that_restarts_in_mid_move_keeps_its_turn(tmp_path):
    bench = LaneBench(two_aisles(tmp_path))
    bench.submit(order("A", (11, 1)))
    one = bench.fleet.robots["r1"]
    bench.until(lambda: one.pose.x > 5.1)
    track, one.moves = bench.track("r1"), MoveKeeper()
    one.moves.accept(bench.moves["r1"])
    bench.finish(60)
    assert bench.track("r1") is track


def test_a_robot_that_knows_only_routes_works_and_is_kept_clear_of(tmp_path):
    bench = LaneBench(two_aisles(tmp_path))
    bench.fleet.robots["r1"] = old = SimRobot(bench.site, "r1", bench.fleet.docks, bench.rng)
    bench.watch(old)
    bench.dispatcher.traffic.control.remove("r1")
    bench.submit(order("A", (8, 1), demand=30), order("B", (8, 4), demand=30))
    bench.finish(120)
    assert {name for name, _ in bench.did("deliver")} == {"r1", "r2"}
    assert "uncoordinated" in bench.robot_state("r1").reason


@pytest.mark.parametrize("both", [False, True])
def test_a_pallet_that_is_on_no_map_is_routed_round_or_waited_out(tmp_path, both):
    bench = LaneBench(two_aisles(tmp_path, robots={"r1": robot(2, 1)}))
    one, halts = bench.fleet.robots["r1"], []
    bench.submit(order("A", (11, 1)))
    while not bench.delivered("A"):
        assert bench.fleet.now < 120
        blocked = len(halts) < 6 and (both or one.pose.y < 2.5)
        ahead = one.moves.moves[:2]
        if blocked and any((move.start[0] < 6) != (move.end[0] < 6) for move in ahead):
            one.moves.halt(one.pose.point)
            halts.append(one.pose.y)
        bench.step()
    assert len(halts) == (6 if both else 2)
    assert any(y > 3.5 for x, y in bench.trails["r1"] if 4 < x < 8)
