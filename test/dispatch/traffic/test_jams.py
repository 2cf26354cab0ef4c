"""The alarm for waits that will not end by themselves."""

import pytest

from support.halls import lanes, pose, robot
from support.lanes import LaneBench, order


def one_lane(folder, capacity):
    """`front` stands between `back` and the shelves, and the lane has no place to pass."""
    robots = {"back": robot(2, 0), "front": robot(6, 0, capacity=capacity)}
    site = lanes(folder, [[(0, 0), (10, 0)]], stations={"dock": pose(0, 0)}, robots=robots)
    return LaneBench(site)


@pytest.mark.parametrize("capacity", [1, 30])
def test_robots_that_cannot_pass_raise_an_alarm_until_one_is_taken_off(tmp_path, capacity):
    bench = one_lane(tmp_path, capacity)
    bench.submit(order("A", (10, 0)))
    bench.run(25)
    assert not bench.dispatcher.alarms()
    bench.until(bench.dispatcher.alarms, 60)
    waiter, other = ("back", "front") if capacity == 1 else ("front", "back")
    assert f"traffic has jammed: {waiter} finds no way past {other}" in bench.dispatcher.alarms()[0]
    bench.dispatcher.take_off_floor(other)
    bench.carried_off.add(other)
    bench.finish(60)
    assert bench.delivered("A") and not bench.dispatcher.alarms()


def test_they_do_not_shuffle_to_and_fro_for_ever(tmp_path):
    bench = one_lane(tmp_path, capacity=1)
    bench.submit(order("A", (10, 0)))
    bench.run(90)
    before = sum(one.metres for one in bench.fleet.robots.values())
    bench.run(120)
    assert sum(one.metres for one in bench.fleet.robots.values()) - before < 20


def test_a_long_wait_behind_a_robot_at_work_is_no_jam(tmp_path):
    robots = {"r1": robot(2, 0, capacity=10), "r2": robot(2, 4, capacity=10)}
    ring = [(0, 0), (10, 0), (10, 4), (0, 4), (0, 0)]
    stations = {"dock": {**pose(0, 2), "unload_time": 90}}
    bench = LaneBench(lanes(tmp_path, one_way=[ring], stations=stations, robots=robots))
    bench.submit(order("A", (6, 0)), order("B", (6, 4)))
    while not bench.delivered("A", "B"):
        bench.run(1)
        assert not bench.dispatcher.alarms() and bench.fleet.now < 400
    assert max(bench.passage(name).waited for name in robots) > 60
