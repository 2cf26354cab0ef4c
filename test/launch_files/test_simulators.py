"""turtlesim, Gazebo and Nav2 followers under the real `ros2 launch`, where they are installed."""

import functools
import math
import os
import re
import shutil
import socket
from pathlib import Path

import pytest

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from support.launching import launch, needs_launch
from support.waiting import wait_until

pytestmark = needs_launch
PATIENCE = 900  # seconds; Gazebo may run far slower than real time


def needs(package):
    from ament_index_python import get_packages_with_prefixes

    if package not in get_packages_with_prefixes():
        pytest.skip(f"the ROS package {package} is not installed")


@pytest.fixture
def quick(tmp_path):
    (tmp_path / "params.yaml").write_text("/**:\n  ros__parameters:\n    refine_seconds: 0.0\n")
    return tmp_path / "params.yaml"


def deliver(ros, process, site, orders):
    """Wait for the orders, and return the least gap that was seen between two robots."""
    from nav_msgs.msg import Odometry

    from done_cpta_ros.msg import FleetState
    from done_cpta_ros.nodes.qos import SENSOR

    states, places, gaps = ros.listen(FleetState, "fleet_state"), {}, [math.inf]

    def measure(name, odometry):
        places[name] = odometry.pose.pose.position.x, odometry.pose.pose.position.y
        for other in places.keys() - {name}:
            radii = site.robots[name].radius + site.robots[other].radius
            gaps[0] = min(gaps[0], math.dist(places[name], places[other]) - radii)

    for name in site.robots:
        hear = functools.partial(measure, name)
        ros.node.create_subscription(Odometry, f"{name}/odom", hear, SENSOR)
    wait_until(lambda: not process.running or (states and states[-1].delivered == orders), PATIENCE)
    assert process.running
    assert places.keys() == site.robots.keys()
    return gaps[0]


def end_without_orphans(process):
    started = [int(pid) for pid in re.findall(r"process started with pid \[(\d+)\]", process.log)]
    children = [
        int(child)
        for pid in started
        for task in Path(f"/proc/{pid}/task").iterdir()
        for child in (task / "children").read_text().split()
    ]
    assert process.interrupt() == 0
    assert "Traceback" not in process.log
    assert "escalating" not in process.log
    assert not [pid for pid in (*started, *children) if os.path.exists(f"/proc/{pid}")]


def test_turtles_deliver(ros, quick, monkeypatch):
    needs("turtlesim")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    process = launch(ros, "turtlesim", orders=6, order_rate=2, params_file=quick)
    assert deliver(ros, process, load_site(config_path("turtlesim.yaml")), 6) > 0
    end_without_orphans(process)


def test_gazebo_robots_deliver(ros, quick):
    needs("ros_gz_bridge")
    if not (shutil.which("gz") or shutil.which("ign")):
        pytest.skip("Gazebo is not installed")
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.skip("Gazebo announces itself to the network; run this under `unshare -n`")
    process = launch(ros, "gazebo", headless=True, orders=6, order_rate=2, params_file=quick)
    assert deliver(ros, process, load_site(config_path("aisle_demo.yaml")), 6) > 0
    end_without_orphans(process)


def test_a_nav2_robot_delivers(ros, quick):
    needs("nav2_msgs")
    from support.nav2 import Navigator
    from support.robots import HandRobot, order_msg, status_of, submit

    nav2, site = Navigator(ros.node, "r1"), config_path("turtlesim.yaml")
    process = launch(ros, "nav2", site=site, robots="r1", params_file=quick)
    process.wait_for_log("ready: r1 drives by nav2", 300)
    HandRobot(ros, "r1", 1.5, 1.5)

    def arrive(number, point):
        goal = wait_until(lambda: nav2.goals[number:])[0]
        position = goal.request.pose.pose.position
        assert (position.x, position.y) == point
        nav2.end(goal, "succeed")

    arrive(0, (1.5, 1.5))  # with no work yet, it parks
    assert submit(ros, order_msg("A1", 3)).accepted
    arrive(1, (3.0, 0.0))
    arrive(2, (1.5, 5.5))  # the nearer station
    wait_until(lambda: status_of(ros, "A1").state == "delivered")
    end_without_orphans(process)
