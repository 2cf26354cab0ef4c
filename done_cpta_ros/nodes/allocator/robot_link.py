"""The topics of one robot."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry, Path
from rclpy.node import Node
from rclpy.subscription import SubscriptionEventCallbacks
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import DELIVER, RouteUpdate
from done_cpta_ros.msg import RobotCapacity, Route, StopResult
from done_cpta_ros.nodes import convert, qos
from done_cpta_ros.nodes.allocator.odometry_bytes import read_odometry

_PATH_STOPS = 20  # a path is for looking at, and more than this is a tangle


class RobotLink:
    """Until a robot that is not in the site file has joined, only its capacity is listened to."""

    def __init__(self, node: Node, dispatcher: Dispatcher, name: str) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._robots = dispatcher.books.robots
        self._name = name
        self._early_odometry: bytes | None = None
        self._complaint = ""
        self._goal_id = ""
        self._undrawn: RouteUpdate | None = None

        self._route = node.create_publisher(Route, f"{name}/route", qos.LATCHED)
        self._goal = node.create_publisher(PoseStamped, f"{name}/delivery_goal", qos.LATCHED)
        self._path = node.create_publisher(Path, f"{name}/path", qos.LATCHED)
        node.create_subscription(Odometry, f"{name}/odom", self._on_odometry, qos.SENSOR, raw=True)
        self._listen(RobotCapacity, "capacity", self._on_capacity, qos.SENSOR)
        # Nav2 latches its fix and sends none while the robot stands; others may do neither.
        for profile in (qos.SENSOR, qos.LATCHED):
            self._listen(PoseWithCovarianceStamped, "amcl_pose", self._on_amcl_pose, profile)
        self._listen(BatteryState, "battery_state", self._on_battery, qos.SENSOR)
        self._listen(StopResult, "stop_result", self._on_result, qos.RESULTS)

    def publish_route(self, route: RouteUpdate, header: Header) -> None:
        self._route.publish(convert.route_msg(route, header))
        goal = next((stop for stop in route.stops if stop.kind == DELIVER), None)
        if goal is not None and goal.id != self._goal_id:
            self._goal_id = goal.id
            self._goal.publish(_stamped(goal.pose, header))
        self._undrawn = route

    def publish_path(self, header: Header) -> None:
        """Paths cost searches on the map, so they are made only for someone who looks."""
        route = self._undrawn
        if route is None or not self._path.get_subscription_count():
            return
        self._undrawn = None
        pose = self._robots[self._name].pose
        points = [pose.point] if pose and route.stops else []
        points += [stop.pose.point for stop in route.stops[:_PATH_STOPS]]
        corners = points[:1]
        for start, goal in pairwise(points):
            corners += self._dispatcher.books.site.travel.path(start, goal)[1:]
        poses = [_stamped(Pose(*corner), header) for corner in corners]
        self._path.publish(Path(header=header, poses=poses))

    def _listen(self, kind: type, topic: str, take: Callable[[Any], None], profile: Any) -> None:
        def callback(message: Any) -> None:
            if kind is not RobotCapacity and self._name not in self._robots:
                return
            try:
                take(message)
            except InputError as error:
                self._complain(topic, error)

        # rclpy warns of a publisher whose QoS does not match, which for results is worth knowing.
        events = SubscriptionEventCallbacks(use_default_callbacks=kind is StopResult)
        name = f"{self._name}/{topic}"
        self._node.create_subscription(kind, name, callback, profile, event_callbacks=events)

    def _complain(self, topic: str, error: InputError) -> None:
        if (complaint := f"{self._name}/{topic} is ignored: {error}") != self._complaint:
            self._complaint = complaint
            self._node.get_logger().warning(complaint)

    def _on_odometry(self, data: bytes) -> None:
        if self._name not in self._robots:
            self._early_odometry = data
            return
        try:
            reading = read_odometry(data)
        except InputError as error:
            self._complain("odom", error)
        else:
            self._dispatcher.odometry(self._name, *reading)

    def _on_capacity(self, message: RobotCapacity) -> None:
        self._dispatcher.capacity(self._name, convert.capacity_from(message))
        if (early := self._early_odometry) is not None:
            self._early_odometry = None
            self._on_odometry(early)

    def _on_amcl_pose(self, message: PoseWithCovarianceStamped) -> None:
        stamp = convert.seconds(message.header.stamp)
        self._dispatcher.amcl_pose(self._name, convert.pose_from(message.pose.pose), stamp)

    def _on_battery(self, message: BatteryState) -> None:
        self._dispatcher.battery(self._name, message.percentage)

    def _on_result(self, message: StopResult) -> None:
        self._dispatcher.stop_result(self._name, convert.result_from(message))


def _stamped(pose: Pose, header: Header) -> PoseStamped:
    message = PoseStamped(header=header)
    convert.fill_pose(message.pose, pose)
    return message
