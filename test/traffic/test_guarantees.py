"""Each test is a way in which traffic control is known to go wrong."""

import math
from itertools import pairwise

import pytest

from done_cpta_ros.model.moves import MoveReport
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from support.halls import hall, lanes, pose, robot
from support.lanes import LaneBench, order

CORRIDOR = [(3, 0, 9, 1.5), (3, 2.5, 9, 4)]  # one robot wide, between two rooms


def corridor(folder, robots=None, **keys):
    robots = robots or {"w": robot(1, 1), "e": robot(11, 3)}
    stations = {"west": pose(0.6, 2), "east": pose(11.4, 2)}
    return hall(folder, 12, 4, CORRIDOR, stations=stations, robots=robots, **keys)


def head_on(bench):
    bench.submit(order("A", (2, 1), station="east"), order("B", (10, 3), station="west"))


def test_robots_that_meet_head_on_take_turns(tmp_path):
    bench = LaneBench(corridor(tmp_path))
    head_on(bench)
    bench.finish(60)
    assert bench.delivered("A", "B")


@pytest.mark.parametrize("after", [1.0, 2.5, 4.0])
@pytest.mark.parametrize("late", ["w", "e"])
def test_the_order_holds_when_the_times_do_not(tmp_path, late, after):
    bench = LaneBench(corridor(tmp_path))
    head_on(bench)
    bench.run(after)
    bench.fleet.robots[late].held = True
    bench.run(8)
    bench.fleet.robots[late].held = False
    bench.finish(60)
    assert bench.delivered("A", "B")


def test_a_new_plan_does_not_slip_in_ahead_of_released_moves(tmp_path):
    """The slow robot's moves over the crossing are planned for later, but it may drive them now."""
    keys = {"stations": {"a": pose(6, 0), "b": pose(0, 3)}}
    keys["robots"] = {"slow": robot(-1.6, 0, speed=0.1), "quick": robot(0, -2.4, speed=2)}
    bench = LaneBench(
        lanes(tmp_path, [[(-1.6, 0), (0, 0), (6, 0)], [(0, -2.4), (0, 0), (0, 3)]], **keys)
    )
    bench.submit(order("A", (-1.6, 0), station="a"))
    bench.until(
        lambda: any(move.released and move.end == (0, 0) for move in bench.moves["slow"].moves)
    )
    bench.submit(order("B", (0, -2.4), station="b"))
    bench.run(4)
    assert bench.passage("quick").waiting_for == "slow"
    assert all(move.end[1] < -0.7 for move in bench.moves["quick"].moves if move.released)
    bench.finish(200)


def test_a_dead_end_is_served_by_many(tmp_path):
    robots = {f"r{k}": robot(0.6 + k % 2, 0.6 + k // 2 * 2.8) for k in range(4)}
    site = hall(tmp_path, 9, 4, CORRIDOR, stations={"a": pose(0.6, 2)}, robots=robots)
    bench = LaneBench(site)
    bench.submit(*(order(str(k), (8.5 - k % 4, 2), demand=30) for k in range(8)))
    bench.finish(200)
    assert len({name for name, _ in bench.did("pick")}) > 1


def test_idle_robots_make_way(tmp_path):
    """Two stand in the corridor, and are too weak for the order."""
    robots = {"r": robot(1, 1), "x": robot(5, 2, capacity=1), "y": robot(7, 2, capacity=1)}
    bench = LaneBench(corridor(tmp_path, robots))
    bench.submit(order("A", (10, 1), station="west"))
    bench.finish(90)


def test_a_robot_backs_off_to_let_out_the_one_that_it_wants_gone(tmp_path):
    robots = {"r": robot(5, 2), "deep": robot(8, 2, capacity=1)}
    bench = LaneBench(hall(tmp_path, 9, 4, CORRIDOR, stations={"a": pose(0.6, 2)}, robots=robots))
    bench.submit(order("A", (8.4, 2)))
    bench.finish(90)


def test_a_full_one_way_loop_without_refuges_keeps_moving(tmp_path):
    robots = {f"r{k}": robot(2 * k, 0, capacity=1 if k else 30) for k in range(4)}
    loop = [[(0, 0), (8, 0), (8, 4), (0, 4), (0, 0)]]
    bench = LaneBench(lanes(tmp_path, one_way=loop, stations={"a": pose(0, 2)}, robots=robots))
    bench.submit(order("A", (7, 0)), order("B", (4, 4)))
    bench.finish(200)
    for trail in bench.trails.values():
        bottom = [x for x, y in trail if y == 0]
        assert all(b >= a or b < 1 for a, b in pairwise(bottom))


def test_robots_that_start_too_close_drive_apart(tmp_path):
    bench = LaneBench(corridor(tmp_path, {"w": robot(1, 1), "e": robot(1.65, 1)}))
    bench.submit(order("A", (0.5, 3.5), demand=30), order("B", (2.5, 3.5), demand=30))
    bench.finish(60)
    assert len({name for name, _ in bench.did("pick")}) == 2


def test_only_the_small_robot_takes_the_small_door(tmp_path):
    robots = {"big": robot(1, 1, radius=0.6), "small": robot(1, 3, radius=0.25)}
    bench = LaneBench(hall(tmp_path, 12, 4, CORRIDOR, stations={"a": pose(0.7, 2)}, robots=robots))
    bench.submit(order("A", (11, 3)))
    bench.finish(90)
    assert bench.did("pick") == [("small", "A/1")]


def test_little_more_than_the_braking_distance_is_released(tmp_path):
    bench = LaneBench(corridor(tmp_path, {"w": robot(1, 1)}))
    bench.submit(order("A", (11, 3)))
    bench.run(3)
    lengths = [math.dist(move.start, move.end) for move in bench.moves["w"].moves if move.released]
    assert 0.75 + 0.45 <= sum(lengths[1:]) < 3 and len(lengths) < len(bench.moves["w"].moves)


def test_a_report_of_a_move_that_was_not_released_frees_nothing(tmp_path):
    bench = LaneBench(corridor(tmp_path))
    head_on(bench)
    bench.run(1)
    held = bench.track("w").held
    for report in (MoveReport(held[-1].number + 1), MoveReport(2**64 - 1), MoveReport(1, (5, 2))):
        bench.dispatcher.move_progress("w", report)
    assert bench.track("w").held == held


def test_speed_limits_and_picks_beside_the_lane(tmp_path):
    keys = {"stations": {"a": pose(0, 0)}, "robots": {"r": robot(0, 0, speed=2)}}
    bench = LaneBench(
        lanes(tmp_path, one_way=[[(0, 0), (8, 0), 0.5], [(8, 0), (4, 4), (0, 0)]], **keys)
    )
    bench.submit(order("A", (3.3, -1.5), (3.5, 0)))
    bench.finish(90)
    trail = bench.trails["r"]
    assert min(math.dist(point, (3.3, -1.5)) for point in trail) < 0.1
    steps = [math.dist(a, b) for a, b in pairwise(trail) if a[1] == b[1] == 0]
    assert max(steps) == pytest.approx(0.5 * 0.25)
    assert "no lane" in bench.submit(order("far", (4, -30)))[0].reason


def test_a_robot_with_many_picks_in_an_aisle_is_not_driven_out_by_those_behind_it(tmp_path):
    """Its plan covers only its next stops, and the other books the aisle behind that plan."""
    racks = [(3, 0, 17, 0.5), (3, 1.5, 17, 3.5), (3, 4.5, 17, 5)]
    robots = {"first": robot(2, 1, tags=["a"]), "second": robot(1, 1, tags=["b"])}
    shelves = {f"a{x}": {**pose(x, 1), "needs": ["a"]} for x in range(4, 16, 2)}
    shelves["b"] = {**pose(16, 1), "needs": ["b"]}
    keys = {"stations": {"dock": pose(19.4, 1)}, "locations": shelves, "pick_time": 3}
    bench = LaneBench(hall(tmp_path, 20, 5, racks, robots=robots, **keys))
    picks = {name: PickRequest(1.0, location=name) for name in shelves}
    bench.submit(OrderRequest("B", (picks.pop("b"),)), OrderRequest("A", tuple(picks.values())))
    bench.until(lambda: bench.delivered("A"), 200)
    assert sum(math.dist(*side) for side in pairwise(bench.trails["first"])) < 22
