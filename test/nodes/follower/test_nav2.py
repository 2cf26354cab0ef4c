"""The Nav2 driver against an action server. It runs where Nav2's messages are installed."""

import itertools
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")
pytest.importorskip("nav2_msgs", reason="nav2_msgs is not installed, and PyPI has no wheel of it")

from action_msgs.msg import GoalStatus
from nav2_msgs.action import FollowPath, NavigateToPose
from nav_msgs.msg import Odometry

from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.msg import Move, MoveProgress, Moves, RobotCapacity, Route, Stop, StopResult
from done_cpta_ros.nodes.follower.nav2 import Nav2Link
from support.halls import write_lanes
from support.nav2 import Navigator
from support.ros import LATCHED, wait_until

SITE = Path(__file__).parents[3] / "config" / "turtlesim.yaml"


class Robot:
    def __init__(self, ros, server_timeout=3600.0, site=SITE):
        self._results = ros.listen(StopResult, "r1/stop_result")
        self.capacity = ros.listen(RobotCapacity, "r1/capacity")
        self.follower = ros.start(
            "follow", site, "--robot", "r1", "--driver", "nav2", server_timeout=server_timeout
        )
        self._routes = ros.publisher(Route, "r1/route", LATCHED)
        self._revisions = itertools.count(1)

    def send(self, number, called_off=()):
        stop = Stop(id=str(number), kind="park", released=True)
        stop.pose.position.x = float(number)
        revision = next(self._revisions)
        self._routes.publish(Route(revision=revision, stops=[stop], called_off=list(called_off)))

    def result(self, number):
        found = wait_until(lambda: [one for one in self._results if one.stop_id == str(number)])
        return found[0].reason or found[0].outcome


def stop_at(x):
    return RouteStop(str(x), "park", "", (), Pose(x, 0.0), 0.0, 0.0, True)


def goal_for(nav2, number):
    def sent():
        return [goal for goal in nav2.goals if goal.request.pose.pose.position.x == number]

    return wait_until(sent)[0]


def test_a_goals_end_becomes_the_stops_result(ros):
    nav2, robot = Navigator(ros.node, "r1"), Robot(ros)
    robot.send(1)
    assert goal_for(nav2, 1).request.pose.header.frame_id == "map"
    nav2.end(goal_for(nav2, 1), "succeed")
    assert robot.result(1) == "done"

    robot.send(2)
    code = {"error_code": 208} if hasattr(NavigateToPose.Result(), "error_code") else {}
    nav2.end(goal_for(nav2, 2), "abort", **code)
    assert robot.result(2) == "Nav2 aborted the goal" + (" with error 208" if code else "")

    nav2.accepting = False
    robot.send(3)
    assert robot.result(3) == "robot: Nav2 rejected the goal"
    wait_until(lambda: robot.capacity[-1].paused)


def test_the_site_file_can_name_the_action(ros, tmp_path):
    (site := tmp_path / "site.yaml").write_text(
        "stations: {dock: {x: 0, y: 0}}\n"
        "robots: {r1: {capacity: 1, speed: 1, topics: {navigate: base/navigate_to_pose}}}\n"
    )
    nav2, robot = Navigator(ros.node, "r1/base"), Robot(ros, site=site)
    robot.send(1)
    nav2.end(goal_for(nav2, 1), "succeed")
    assert robot.result(1) == "done"


def test_on_lanes_the_controller_gets_the_lane_itself(ros, tmp_path):
    keys = {"stations": {"dock": {"x": 4, "y": 0}}, "robots": {"r1": {"capacity": 1, "speed": 1}}}
    nav2 = Navigator(ros.node, "r1", FollowPath, "follow_path")
    Robot(ros, site=write_lanes(tmp_path, [[(0, 0), (4, 0)]], **keys))
    progress, odometry = (
        ros.listen(MoveProgress, "r1/move_progress"),
        ros.publisher(Odometry, "r1/odom"),
    )
    move = Move(number=1, end_x=2.0, speed=1.0, deviation=0.35, released=True)
    ros.publisher(Moves, "r1/moves", LATCHED).publish(Moves(revision=1, moves=[move]))
    wait_until(lambda: odometry.publish(Odometry()) or nav2.goals)
    points = [one.pose.position for one in nav2.goals[0].request.path.poses]
    assert [point.x for point in points] == pytest.approx([k / 20 for k in range(41)])
    assert not any(point.y for point in points)
    nav2.end(nav2.goals[0], "succeed")
    wait_until(lambda: progress and progress[-1].number == 1)


def test_a_withdrawn_stop_and_a_shutdown_cancel_their_goals(ros):
    nav2, robot = Navigator(ros.node, "r1"), Robot(ros)
    robot.send(1)
    first = goal_for(nav2, 1)
    robot.send(2, called_off=["1"])
    second = goal_for(nav2, 2)
    assert first.status == GoalStatus.STATUS_CANCELED
    assert robot.result(1) == "called off"
    assert robot.follower.interrupt() == 0
    wait_until(lambda: second.status == GoalStatus.STATUS_CANCELED)
    assert "Traceback" not in robot.follower.log


def test_a_missing_or_silent_server_is_reported(ros):
    robot = Robot(ros, server_timeout=8.0)  # DDS repeats a lost greeting after 3 s
    robot.send(1)
    assert robot.result(1).startswith(f"robot: no action server at {ros.namespace}/r1/navigate")
    wait_until(lambda: robot.capacity and robot.capacity[-1].paused)

    nav2 = Navigator(ros.node, "r1")
    wait_until(lambda: not robot.capacity[-1].paused)
    feedback = ros.listen(
        NavigateToPose.Impl.FeedbackMessage, "r1/navigate_to_pose/_action/feedback"
    )
    robot.send(2)
    wait_until(lambda: len(feedback) > 5)
    nav2.talking = False
    assert robot.result(2).endswith("has stopped answering")


def test_a_stop_that_failed_for_want_of_a_server_is_never_sent(ros):
    link = Nav2Link(ros.node, load_site(SITE), "r1", lambda: 0.0)
    link.go(stop_at(1), 0.0)
    link.step(0.0)
    assert link.outcome(11.0).reason.startswith("robot: no action server")

    nav2 = Navigator(ros.node, "r1")
    wait_until(lambda: link.step(11.0) or not link.unready(11.0))
    link.go(stop_at(2), 11.0)
    wait_until(lambda: link.step(11.0) or nav2.goals)
    assert [goal.request.pose.pose.position.x for goal in nav2.goals] == [2]
