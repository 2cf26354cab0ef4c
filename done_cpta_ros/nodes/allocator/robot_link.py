"""The topics of one robot."""

from __future__ import annotations

import functools
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry, Path
from rclpy.node import Node
from rclpy.subscription import SubscriptionEventCallbacks
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header, String

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.frame_tree import TfReader
from done_cpta_ros.model.localiser import is_usable
from done_cpta_ros.model.moves import MovesUpdate
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import DELIVER, RouteUpdate
from done_cpta_ros.model.wiring import Topics
from done_cpta_ros.msg import MoveProgress, Moves, RobotCapacity, Route, StopResult
from done_cpta_ros.nodes import convert, move_msgs, qos
from done_cpta_ros.nodes.allocator.odometry_bytes import read_odometry
from done_cpta_ros.nodes.endpoints import Endpoints
from done_cpta_ros.nodes.tf_poses import TfPoses

_PATH_STOPS = 20  # a path is for looking at, and more than this is a tangle
# Of x, y and yaw. The allocator also knows its own messages by these, and does not take them twice.
_LOCATED_VARIANCES = {0: 0.0901, 7: 0.0901, 35: 0.0401}


class RobotLink:
    """What a robot says before it has joined is kept until it has: the latest of each topic."""

    def __init__(self, node: Node, dispatcher: Dispatcher, tf: TfPoses, name: str) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._robots = dispatcher.books.robots
        self._name = name
        self._tf = tf
        self._reader: TfReader | None = None
        self._early: dict[str, Callable[[], None]] = {}
        self._complaint = ""
        self._last_goal: tuple[str, Pose] | None = None
        self._undrawn: RouteUpdate | None = None

        ends = self._ends = Endpoints(node)
        fix, spec = PoseWithCovarianceStamped, dispatcher.books.site.robots.get(name)
        topics = (spec.topics if spec else Topics()).under(name)
        self._wiring = self._wiring_now()
        self._route = ends.create_publisher(Route, f"{name}/route", qos.LATCHED)
        self._goal = ends.create_publisher(PoseStamped, f"{name}/delivery_goal", qos.LATCHED)
        self._path = ends.create_publisher(Path, f"{name}/path", qos.LATCHED)
        self._located = ends.create_publisher(fix, f"{name}/initialpose", qos.LATEST)
        self._listen(Odometry, topics.odom, self._on_odometry, qos.SENSOR)
        self._listen(RobotCapacity, f"{name}/capacity", self._on_capacity, qos.SENSOR)
        # Nav2 latches its fix and sends none while the robot stands; others may do neither.
        for profile in (qos.SENSOR, qos.LATCHED):
            self._listen(fix, topics.pose, self._on_fix, profile)
            self._listen(String, f"{name}/condition", self._on_condition, profile)
            if spec is None:
                self._listen(PoseStamped, f"{name}/start_pose", self._on_start, profile)
        self._listen(fix, f"{name}/initialpose", self._on_located, qos.SENSOR)
        self._listen(BatteryState, topics.battery, self._on_battery, qos.SENSOR)
        self._listen(StopResult, f"{name}/stop_result", self._on_result, qos.RESULTS)
        if dispatcher.traffic:
            self._moves = ends.create_publisher(Moves, f"{name}/moves", qos.LATCHED)
            self._listen(MoveProgress, f"{name}/move_progress", self._on_progress, qos.SENSOR)
        self._follow_tf()

    @property
    def is_stale(self) -> bool:
        """Whether its robot has gone, or has other topics or frames."""
        gone = self._reader is not None and self._name not in self._robots
        return gone or self._wiring != self._wiring_now()

    def close(self) -> None:
        self._tf.forget(self._name)
        self._ends.close()

    def publish_moves(self, update: MovesUpdate, header: Header) -> None:
        self._moves.publish(move_msgs.moves_msg(update, header))

    def publish_located(self, pose: Pose, header: Header) -> None:
        """For the follower, and for a localisation that takes RViz's pose estimates."""
        message = PoseWithCovarianceStamped(header=header)
        convert.fill_pose(message.pose.pose, pose)
        for index, variance in _LOCATED_VARIANCES.items():
            message.pose.covariance[index] = variance
        self._located.publish(message)

    def publish_route(self, route: RouteUpdate, header: Header) -> None:
        self._route.publish(convert.route_msg(route, header))
        goal = next((stop for stop in route.stops if stop.kind == DELIVER), None)
        if goal is not None and (goal.id, goal.pose) != self._last_goal:
            self._last_goal = goal.id, goal.pose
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
            corners += self._robots[self._name].travel.path(start, goal)[1:]
        poses = [_stamped(Pose(*corner), header) for corner in corners]
        self._path.publish(Path(header=header, poses=poses))

    def _listen(self, kind: type, topic: str, take: Callable[[Any], None], profile: Any) -> None:
        def callback(message: Any) -> None:
            if kind is not RobotCapacity and self._name not in self._robots:
                self._early[topic] = lambda: callback(message)
                return
            try:
                take(message)
            except InputError as error:
                self._complain(topic, error)

        # rclpy warns of a publisher whose QoS does not match, which for results is worth knowing.
        events = SubscriptionEventCallbacks(use_default_callbacks=kind is StopResult)
        self._ends.create_subscription(
            kind, topic, callback, profile, event_callbacks=events, raw=kind is Odometry
        )

    def _wiring_now(self) -> object:
        spec = self._dispatcher.books.site.robots.get(self._name)
        return spec and (spec.topics, spec.frames)

    def _complain(self, topic: str, error: InputError) -> None:
        if (complaint := f"{topic} is ignored: {error}") != self._complaint:
            self._complaint = complaint
            self._node.get_logger().warning(complaint)

    def _follow_tf(self) -> None:
        if self._reader is None and (robot := self._robots.get(self._name)):
            odometry = functools.partial(self._dispatcher.odometry, self._name)
            site = self._dispatcher.books.site
            self._reader = self._tf.follow(site, self._name, robot.spec, robot.localiser, odometry)

    def _on_odometry(self, data: bytes) -> None:
        self._dispatcher.odometry(self._name, *read_odometry(data))
        if self._reader:
            self._reader.hear_odometry()

    def _on_capacity(self, message: RobotCapacity) -> None:
        self._dispatcher.capacity(self._name, convert.capacity_from(message))
        self._follow_tf()
        while self._early:
            self._early.popitem()[1]()

    def _on_progress(self, message: MoveProgress) -> None:
        self._dispatcher.move_progress(self._name, move_msgs.progress_from(message))

    def _on_fix(self, message: PoseWithCovarianceStamped) -> None:
        pose = convert.pose_from(message.pose.pose)
        self._dispatcher.amcl_pose(self._name, pose, convert.seconds(message.header.stamp))
        if self._reader:
            self._reader.hears_fixes |= is_usable(pose)

    def _on_start(self, message: PoseStamped) -> None:
        self._dispatcher.start_pose(self._name, convert.pose_from(message.pose))

    def _on_located(self, message: PoseWithCovarianceStamped) -> None:
        if tuple(message.pose.covariance[[*_LOCATED_VARIANCES]]) != (*_LOCATED_VARIANCES.values(),):
            self._dispatcher.locate(self._name, convert.pose_from(message.pose.pose))

    def _on_condition(self, message: String) -> None:
        self._dispatcher.condition(self._name, message.data)

    def _on_battery(self, message: BatteryState) -> None:
        self._dispatcher.battery(self._name, message.percentage)

    def _on_result(self, message: StopResult) -> None:
        self._dispatcher.stop_result(self._name, convert.result_from(message))


def _stamped(pose: Pose, header: Header) -> PoseStamped:
    message = PoseStamped(header=header)
    convert.fill_pose(message.pose, pose)
    return message
