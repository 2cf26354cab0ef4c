"""Followers as real processes, on bases that hear nothing but cmd_vel."""

import importlib.util
import itertools
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from geometry_msgs.msg import PoseWithCovarianceStamped, TwistStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import String

from done_cpta_ros.cli.main import main
from done_cpta_ros.msg import Order, Pick, RobotCapacity, Route, Stop, StopResult
from done_cpta_ros.nodes.convert import point_msg
from support.robots import start_allocator, status_of, submit
from support.ros import LATCHED, wait_until

ROOT = Path(__file__).parents[3]


@pytest.fixture
def site(tmp_path):
    """One robot on open floor."""
    path = tmp_path / "site.yaml"
    path.write_text(
        "name: s\ntravel: euclidean\nstations: {dock: {x: 0, y: 0}}\n"
        "robots: {r1: {capacity: 10, speed: 1.5, start: {x: 1, y: 0}}}\n"
    )
    return path


def order_from(ros, name, x, y):
    assert submit(ros, Order(id=name, picks=[Pick(position=point_msg(x, y), demand=2.0)])).accepted


def is_delivered(ros, name):
    return status_of(ros, name).state == "delivered"


def route_to(*places):
    stops = [
        Stop(id=str(number), kind="pick", orders=["A"], load_change=2.0, released=True)
        for number in range(len(places))
    ]
    for stop, place in zip(stops, places, strict=True):
        stop.pose.position = point_msg(*place)
    return Route(robot="r1", revision=1, stops=stops)


def report_pose(ros, frame, xs=()):
    """A base that goes through `xs` from its frame's origin and stands, until the timer ends."""
    publisher, message = ros.node.create_publisher(Odometry, "r1/odom", 1), Odometry()
    message.header.frame_id, place, xs = frame, message.pose.pose.position, iter(xs)

    def report():
        place.x = next(xs, place.x)
        publisher.publish(message)

    return ros.node.create_timer(0.05, report)


def test_two_followers_pass_each_other_round_a_rack_and_deliver(ros, tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text(
        f"name: s\ntravel: {ROOT / 'config' / 'aisle_map.yaml'}\npick_time: 0.5\n"
        "stations: {dock: {x: 4, y: 5.6}}\nrobots:\n"
        "  r1: {capacity: 2, speed: 1.5, radius: 0.4, start: {x: 4, y: 3}}\n"
        "  r2: {capacity: 2, speed: 1.5, radius: 0.4, start: {x: 8, y: 2, yaw: 3}}\n"
    )
    nodes = [ros.start("follow", site, "--robot", name, use_sim_time=True) for name in ("r1", "r2")]
    nodes.append(start_allocator(ros, site, use_sim_time=True, refine_seconds=0.0))
    for node in nodes:
        node.wait_for_log("ready")
    bases = ros.start_node("diff_drive", site, time_factor=3.0)
    loads = [ros.listen(RobotCapacity, f"{name}/capacity") for name in ("r1", "r2")]
    wait_until(lambda: all(loads))
    for name, y in (("A", 3.2), ("B", 4.4)):
        order_from(ros, name, 7.5, y)
    wait_until(lambda: is_delivered(ros, "A") and is_delivered(ros, "B"), 120)
    assert any(report.load == 2 for reports in loads for report in reports)
    assert "touches" not in bases.log
    for node in (*nodes, bases):
        assert node.interrupt() == 0
        assert "Traceback" not in node.log


def test_its_limits_default_to_the_site_files(ros, site):
    site.write_text(site.read_text().replace("speed: 1.5", "speed: 1.5, turn_rate: 0.05"))
    commands = ros.listen(TwistStamped, "r1/cmd_vel")
    report_pose(ros, "odom")
    ros.start("follow", site, "--robot", "r1", stamped=True)
    ros.publisher(Route, "r1/route", LATCHED).publish(route_to((1, 9)))
    wait_until(lambda: commands and commands[-1].twist.angular.z)
    assert commands[-1].twist.angular.z == 0.05


def test_it_commands_zero_when_odometry_stops_and_when_it_shuts_down(ros, site):
    commands = ros.listen(TwistStamped, "r1/cmd_vel")
    odometry = report_pose(ros, "odom", itertools.count(0.0, 0.02))
    follower = ros.start("follow", site, "--robot", "r1", stamped=True)
    ros.publisher(Route, "r1/route", LATCHED).publish(route_to((900, 0)))

    def speed():
        return commands[-1].twist.linear.x if commands else None

    wait_until(lambda: speed() == pytest.approx(1.5))
    odometry.cancel()
    wait_until(lambda: speed() == 0)
    odometry.reset()
    wait_until(lambda: speed() == pytest.approx(1.5))
    assert follower.interrupt() == 0
    wait_until(lambda: speed() == 0, 5)


def test_it_says_so_when_odometry_shows_no_motion_and_keeps_its_stops(ros, site):
    conditions = ros.listen(String, "r1/condition", LATCHED)
    capacities = ros.listen(RobotCapacity, "r1/capacity")
    report_pose(ros, "odom")
    ros.start("follow", site, "--robot", "r1")
    ros.publisher(Route, "r1/route", LATCHED).publish(route_to((9, 0)))
    wait_until(lambda: conditions and "shows no motion" in conditions[-1].data)
    heard = len(capacities)
    wait_until(lambda: len(capacities) > heard + 1)
    assert not capacities[-1].paused


def test_a_pick_is_confirmed_once_though_the_follower_is_killed(ros, site):
    report_pose(ros, "odom")
    fix = PoseWithCovarianceStamped()
    fix.pose.pose.position = point_msg(5, 5)  # sent before the follower starts, as AMCL may have
    ros.publisher(PoseWithCovarianceStamped, "r1/amcl_pose", LATCHED, 0).publish(fix)
    ros.publisher(Route, "r1/route", LATCHED, 0).publish(route_to((5, 5), (5, 5)))
    requests, results = (
        ros.listen(Stop, "r1/handling", LATCHED),
        ros.listen(StopResult, "r1/stop_result"),
    )
    follower = ros.start("follow", site, "--robot", "r1", "--confirm", "picks")

    wait_until(lambda: requests and requests[-1].id == "0")
    assert not results
    ros.publisher(StopResult, "r1/confirm").publish(StopResult(stop_id="0", outcome="done"))
    wait_until(lambda: len(results) >= 2 and requests[-1].id == "1", what="a repeated result")
    follower.kill()

    del requests[:], results[:]
    loads = ros.listen(RobotCapacity, "r1/capacity")
    ros.start("follow", site, "--robot", "r1", "--confirm", "picks")
    wait_until(lambda: results and loads and requests and requests[-1].id == "1")
    assert "0" not in [request.id for request in requests]
    assert (results[-1].stop_id, results[-1].outcome, loads[-1].load) == ("0", "done", 2)


def test_an_unknown_robot_is_named(site, capsys):
    assert main(["follow", str(site), "--robot", "r11"]) == 2
    assert "there is no robot 'r11'; did you mean 'r1'?" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("parameters", "state", "cause"),
    [
        ({"control_rate": 1}, None, "parameter control_rate is 1"),  # with nothing open
        ({"turn_rate": 99}, None, "parameter turn_rate is 99"),  # with the state file open
        ({}, "{", "the state file is damaged"),  # with the driver too
    ],
)
def test_a_start_that_fails_half_way_gives_only_its_cause(
    ros, site, tmp_path, parameters, state, cause
):
    path = tmp_path / "state.json"
    if state:
        path.write_text(state)
    follower = ros.start("follow", site, "--robot", "r1", "--state", path, **parameters)
    assert follower.wait() == 2
    assert cause in follower.log
    assert "Traceback" not in follower.log


@pytest.mark.skipif(bool(importlib.util.find_spec("nav2_msgs")), reason="nav2_msgs is installed")
def test_the_nav2_driver_says_what_to_install(ros, site):
    follower = ros.start("follow", site, "--robot", "r1", "--driver", "nav2")
    assert follower.wait() == 2
    assert "needs the ROS package nav2_msgs" in follower.log


def test_the_example_robot_joins_and_delivers(ros, tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text("name: s\nstations: {dock: {x: 0, y: 0}}\n")
    robot = ros.spawn([sys.executable, ROOT / "examples/own_robot.py", *ros.ros_args(speed=5.0)])
    start_allocator(ros, site, refine_seconds=0.0)
    order_from(ros, "A1", 3, 4)
    wait_until(lambda: is_delivered(ros, "A1"))
    assert "pick at A1/1: 2 kg on board" in robot.log
    assert robot.interrupt() == 0
