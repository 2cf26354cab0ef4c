"""Traffic on lanes between real processes."""

import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from nav_msgs.msg import Odometry

from done_cpta_ros.msg import Lanes, Order, Pick, TrafficState
from done_cpta_ros.nodes.convert import point_msg
from done_cpta_ros.srv import SetArea, TakeOffFloor
from support.halls import pose, robot, write_hall
from support.robots import start_allocator, status_of, submit
from support.ros import LATCHED, wait_until

EXAMPLE = Path(__file__).parents[2] / "examples" / "own_robot_on_lanes.py"


def order(ros, name, x, y):
    assert submit(ros, Order(id=name, picks=[Pick(position=point_msg(x, y), demand=20.0)])).accepted


def delivered(ros, *names):
    return all(status_of(ros, name).state == "delivered" for name in names)


def test_followers_share_a_door_through_kills_without_touching(ros, tmp_path):
    robots = {"r1": robot(1, 1), "r2": robot(1, 3)}
    wall = [(3, 0, 3.3, 1.4), (3, 2.6, 3.3, 4)]
    site = write_hall(tmp_path, 6, 4, wall, stations={"dock": pose(1, 2)}, robots=robots)
    allocator = start_allocator(ros, site)
    bases = ros.start_node("diff_drive", site)
    followers = [ros.start("follow", site, "--robot", name) for name in robots]
    odometry = ros.listen(Odometry, "r1/odom", 10)
    order(ros, "A", 5, 1)
    order(ros, "B", 5, 3)
    wait_until(lambda: odometry and odometry[-1].pose.pose.position.x > 0.6)
    maps = Path(f"/proc/{followers[0].popen.pid}/maps").read_text()
    assert "/scipy/" not in maps and "/numba/" not in maps
    allocator.kill()
    assert followers[0].interrupt() == 0
    start_allocator(ros, site)
    ros.start("follow", site, "--robot", "r1")
    wait_until(lambda: delivered(ros, "A", "B"), 90)
    assert "touches" not in bases.log


def test_the_example_robot_waits_for_an_area_and_for_a_robot_that_is_carried_off(ros, tmp_path):
    areas = {"end": {"polygon": [[5, 0], [8, 0], [8, 4], [5, 4]]}}
    keys = {"stations": {"dock": pose(1, 1)}, "robots": {"absent": robot(7, 3)}, "areas": areas}
    start_allocator(ros, write_hall(tmp_path, 8, 4, **keys))
    lanes = ros.listen(Lanes, "lanes", LATCHED)
    states = ros.listen(TrafficState, "traffic_state", LATCHED)
    assert ros.call(SetArea, "set_area", area="end", open=False).accepted
    assert "unknown area" in ros.call(SetArea, "set_area", area="nowhere", open=False).reason
    ros.spawn([sys.executable, EXAMPLE, *ros.ros_args(speed=3.0)])
    wait_until(lambda: states and "resting" in [one.state for one in states[-1].robots])
    assert states[-1].areas[0].closed and len(lanes[-1].starts) > 100
    order(ros, "A", 7, 3)
    wait_until(lambda: "cut off by end" in status_of(ros, "A").reason)
    assert ros.call(SetArea, "set_area", area="end", open=True).accepted
    assert ros.call(TakeOffFloor, "take_off_floor", robot="absent").accepted
    wait_until(lambda: delivered(ros, "A"))
