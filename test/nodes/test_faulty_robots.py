"""Robots that are present but wrong, and clocks that change, with real processes."""

import math

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from geometry_msgs.msg import Pose as PoseMsg
from geometry_msgs.msg import PoseStamped, TransformStamped, Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState

from done_cpta_ros.model.pose import Pose, compose, origin_of
from done_cpta_ros.msg import RobotCapacity
from done_cpta_ros.nodes.convert import fill_pose, point_msg, time_msg
from done_cpta_ros.srv import LocateRobot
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

ONE_ROBOT = """\
travel: euclidean
pick_time: 1
stations: {dock: {x: 0, y: 0}}
robots:
  r1:
    capacity: 10
    speed: 2
    start: {x: 1, y: 0}
    topics: {odom: wheels/odom, battery: power}
"""
STEP = 0.05


class Wheels:
    """A base that obeys `cmd_vel`, and whose odometry counts from where it was switched on."""

    def __init__(self, ros, pose):
        self.pose = self._zero = pose
        self._silent_steps = 0
        self._commands = ros.listen(Twist, "r1/cmd_vel")
        self._odom = ros.node.create_publisher(Odometry, "r1/wheels/odom", 1)
        ros.node.create_timer(STEP, self._step)

    def restart(self, seconds):
        self._zero, self._silent_steps = self.pose, seconds / STEP

    def _step(self):
        if self._silent_steps > 0:
            self._silent_steps -= 1
            return
        twist = self._commands[-1] if self._commands else Twist()
        self.pose = compose(self.pose, Pose(twist.linear.x * STEP, 0, twist.angular.z * STEP))
        message = Odometry()
        message.header.frame_id = "odom"
        fill_pose(message.pose.pose, compose(origin_of(self._zero, Pose(0, 0)), self.pose))
        self._odom.publish(message)


def place_of(state, index=0):
    robot = state().robots[index]
    return robot.has_pose and (robot.pose.position.x, robot.pose.position.y)


def test_a_located_robot_whose_base_restarts_at_the_shelf_still_reaches_the_dock(ros, tmp_path):
    site = write_site(tmp_path, ONE_ROBOT)
    follower = ros.start("follow", site, "--robot", "r1")
    start_allocator(ros, site, refine_seconds=0.0)
    wheels, state = Wheels(ros, Pose(3, 1)), latest_state(ros)
    loads = ros.listen(RobotCapacity, "r1/capacity")
    wait_until(lambda: loads and place_of(state) == (1, 0))
    wait_until(lambda: ros.node.count_subscribers(f"{ros.namespace}/r1/initialpose") == 2)
    here = PoseMsg(position=point_msg(3, 1))
    wait_until(
        lambda: (
            ros.call(LocateRobot, "locate_robot", robot="r1", pose=here).accepted
            and "located at (3, 1)" in follower.log
        )
    )
    power, level = ros.publisher(BatteryState, "r1/power"), BatteryState(percentage=80.0)
    wait_until(lambda: power.publish(level) or state().robots[0].battery == 0.8)

    submit(ros, order_msg("A", 7))
    wait_until(lambda: loads[-1].load)
    wheels.restart(2.0)
    wait_until(lambda: status_of(ros, "A").state == "delivered")
    assert math.dist(wheels.pose.point, (0, 0)) < 0.5
    assert "its odometry restarted" in status_of(ros, "A").reason


def test_ages_and_ids_outlast_a_change_of_clock_either_way(ros, tmp_path):
    site, journal = write_site(tmp_path), tmp_path / "journal"
    clock, time = ros.node.create_publisher(Clock, "/clock", 10), [100.0]
    ros.node.create_timer(0.02, lambda: clock.publish(Clock(clock=time_msg(time[0]))))
    ros.node.create_timer(0.02, lambda: time.insert(0, time.pop() + 0.2))
    waited = 0.0
    for simulated in (True, False, True):
        options = {"use_sim_time": simulated, "refine_seconds": 0.0}
        allocator = start_allocator(ros, site, "--journal", journal, **options)
        assert submit(ros, order_msg("A", 5)).repeated == (waited > 0)
        assert waited <= status_of(ros, "A").waited < waited + 600
        wait_until(lambda: status_of(ros, "A").waited > 20)
        waited = status_of(ros, "A").waited
        assert allocator.interrupt() == 0


def test_a_robot_that_joins_is_placed_by_its_start_pose(ros, tmp_path):
    start = PoseStamped(pose=PoseMsg(position=point_msg(20, 4)))
    ros.publisher(PoseStamped, "guest/start_pose", LATCHED, 0).publish(start)
    start_allocator(ros, write_site(tmp_path), refine_seconds=0.0)
    state, capacity = latest_state(ros), ros.publisher(RobotCapacity, "guest/capacity")
    HandRobot(ros, "guest", x=1, frame="odom")
    report = RobotCapacity(max_load=5.0, speed=1.0)
    wait_until(lambda: capacity.publish(report) or place_of(state, -1) == (21, 4))


def test_a_robot_without_amcl_pose_is_placed_by_tf(ros, tmp_path):
    tf = pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is not installed; it has no wheel")
    start_allocator(ros, write_site(tmp_path), refine_seconds=0.0)
    state = latest_state(ros)
    HandRobot(ros, "r2", x=1, frame="odom")
    link = TransformStamped(child_frame_id="odom")
    link.header.frame_id, link.transform.translation.x = "map", 30.0
    transforms = ros.publisher(tf.TFMessage, "r2/tf")
    message = tf.TFMessage(transforms=[link])
    wait_until(lambda: transforms.publish(message) or place_of(state, -1) == (31, 0))
