"""The allocator's topics and services, as a program outside the package sees them."""

import math

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Path
from visualization_msgs.msg import MarkerArray

from done_cpta_ros.msg import Domains, Order, OrderStatus, RobotCapacity
from done_cpta_ros.nodes.qos import BURST
from done_cpta_ros.srv import CancelOrder, ListOrders, PauseRobot, ResolveStranded, SetStation
from support.robots import (
    HandRobot,
    latest_state,
    order_msg,
    start_allocator,
    status_of,
    submit,
    write_site,
)
from support.ros import LATCHED, wait_until


@pytest.fixture
def allocator(ros, tmp_path):
    process = start_allocator(ros, write_site(tmp_path), robot_timeout=600, hold_timeout=600)
    yield process
    assert process.interrupt() == 0 and "Traceback" not in process.log


def test_an_order_on_the_topic_becomes_a_route_a_goal_a_path_and_statuses(ros, allocator):
    statuses = ros.listen(OrderStatus, "order_status")
    robot = HandRobot(ros, "r1")
    orders = ros.publisher(Order, "orders")
    bad = order_msg("bad", math.nan)
    wait_until(lambda: orders.publish(bad) or statuses, what="a rejection")
    assert statuses[0].state == "rejected" and "position is (nan" in statuses[0].reason
    for _ in range(3):  # as `ros2 topic pub` repeats it
        orders.publish(order_msg("A1", 12, demand=2.0))

    stop = robot.next_stop("pick")
    assert (stop.target, stop.orders, stop.load_change, stop.eta) == ("A1/1", ["A1"], 2.0, 6.0)
    assert robot.routes[-1].header.frame_id == "map"
    goals = ros.listen(PoseStamped, "r1/delivery_goal", LATCHED)
    paths = ros.listen(Path, "r1/path", LATCHED)
    assert wait_until(lambda: goals)[-1].pose.position.x == 0
    wait_until(lambda: paths and [at.pose.position.x for at in paths[-1].poses] == [0, 12, 0])

    robot.finish("pick")
    robot.odometry.pose.pose.position.x = 1.0
    assert robot.finish("deliver").target == "west"
    wait_until(lambda: statuses[-1].state == "delivered")
    states = [status.state for status in statuses if status.id == "A1"]
    assert list(dict.fromkeys(states)) == ["queued", "assigned", "picking", "delivered"]
    assert latest_state(ros)().accepted == 1
    allocator.wait_for_log("robot r2 gets no work: it has no pose yet")


def test_the_services_answer_with_reasons(ros, allocator):
    named, nameless = submit(ros, order_msg("A", 5)), submit(ros, order_msg("", 5))
    assert (named.accepted, named.id) == (True, "A") and nameless.id
    assert submit(ros, order_msg("A", 5)).repeated
    assert submit(ros, order_msg("A", 6)).refusal == "conflict"
    assert "unknown station" in submit(ros, order_msg("B", 5, station="north")).reason
    assert status_of(ros, "A").reason == "no robot is available"

    assert ros.call(CancelOrder, "cancel_order", id="A").accepted
    assert "unknown order" in ros.call(CancelOrder, "cancel_order", id="Z").reason
    listed = ros.call(ListOrders, "list_orders", finished=10).orders
    assert [status.state for status in listed][-1] == "cancelled" and listed[-1].id == "A"
    assert (
        "no such goods"
        in ros.call(ResolveStranded, "resolve_stranded", robot="r1", action="repick").reason
    )

    assert ros.call(PauseRobot, "pause_robot", robot="r1", paused=True).accepted
    assert ros.call(SetStation, "set_station", station="west", open=False).accepted
    state = latest_state(ros)()
    assert state.robots[0].paused and not state.stations[0].open


def test_a_robot_joins_and_relative_odometry_is_corrected(ros, allocator):
    state = latest_state(ros)
    capacity = ros.publisher(RobotCapacity, "guest/capacity")
    guest = HandRobot(ros, "guest", x=20)
    report = RobotCapacity(max_load=50.0, speed=1.0)
    wait_until(lambda: capacity.publish(report) or len(state().robots) == 3)
    assert submit(ros, order_msg("heavy", 22, demand=30.0)).accepted
    assert guest.next_stop("pick").target == "heavy/1"

    HandRobot(ros, "r2", x=-3, frame="odom")
    wait_until(lambda: state().robots[1].pose.position.x == 37)
    fix = PoseWithCovarianceStamped()
    fix.pose.pose.position.x = 35.0
    amcl = ros.publisher(PoseWithCovarianceStamped, "r2/amcl_pose")
    wait_until(lambda: amcl.publish(fix) or state().robots[1].pose.position.x == 35)


def test_markers_domains_and_diagnostics_show_the_floor(ros, allocator):
    markers = ros.listen(MarkerArray, "markers")
    domains = ros.listen(Domains, "domains", LATCHED)
    health = ros.listen(DiagnosticArray, "/diagnostics")
    HandRobot(ros, "r1")
    submit(ros, order_msg("A", 10, 18))

    wait_until(lambda: markers and {"robots", "open picks"} <= {m.ns for m in markers[-1].markers})
    zones = wait_until(lambda: domains and domains[-1].dominant and domains[-1])
    assert {zones.robots[index] for index in zones.dominant} == {"r1"}
    name = f"{ros.namespace}/allocator: robot r2"
    (entry, *_) = wait_until(
        lambda: [s for array in health for s in array.status if s.name == name]
    )
    assert entry.level == entry.WARN and "no odometry" in entry.message


def test_a_burst_on_the_topic_loses_no_order(ros, allocator):
    state = latest_state(ros)
    orders = ros.publisher(Order, "orders", BURST)
    wait_until(lambda: orders.publish(order_msg("first", 1)) or state().accepted)
    for number in range(5000):
        orders.publish(order_msg(f"A{number}", number % 40))
    wait_until(lambda: state().accepted == 5001)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"robot_timeout": -1}, "parameter robot_timeout"),
        ({"max_attempts": "many"}, "parameter max_attempts"),
        ({"battery_low": 0.9}, "battery_resume must be above"),
    ],
)
def test_a_bad_parameter_is_one_line_and_exit_2(ros, tmp_path, parameters, cause):
    process = ros.start("run", write_site(tmp_path), **parameters)
    assert process.wait() == 2
    assert cause in process.log and len(process.log.splitlines()) == 1
