"""Where the follower's robot is: from odometry, its localisation and an operator."""

from __future__ import annotations

from collections.abc import Callable

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from done_cpta_ros.model.localiser import Localiser, is_usable
from done_cpta_ros.model.pose import Pose, apart
from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import convert, qos
from done_cpta_ros.nodes.tf_poses import TfPoses
from done_cpta_ros.robot.memory import Memory

_WORTH_SAVING = 1.0  # metres


class PoseLink:
    """`locate` gets each pose that is fit to steer by, with the time."""

    def __init__(
        self,
        node: Node,
        site: Site,
        name: str,
        now: Callable[[], float],
        memory: Memory,
        locate: Callable[[Pose, float], object],
    ) -> None:
        spec = site.robots[name]
        self.base_frame = ""
        self._node = node
        self._now = now
        self._memory = memory
        self._locate = locate
        self._told = ""
        self._localiser = Localiser(site.frames_of(spec), spec.start, spec.speed)
        self._saved = memory.load_bearings()
        if self._saved is not None:
            state = memory.load()
            self._localiser.resume(self._saved, busy=bool(state.cargo or state.begun))
        self._tf = TfPoses(node).follow(site, name, spec, self._localiser, self._take)

        topics, fix = spec.topics.under(name), PoseWithCovarianceStamped
        node.create_subscription(Odometry, topics.odom, self._on_odometry, qos.SENSOR)
        node.create_subscription(fix, f"{name}/initialpose", self._on_located, qos.LATEST)
        # AMCL speaks only after the robot has moved, and keeps its last word for late listeners.
        for profile in (qos.SENSOR, qos.LATCHED):
            node.create_subscription(fix, topics.pose, self._on_fix, profile)

    @property
    def lost(self) -> str:
        """Why the robot has to be told where it is, if so."""
        return self._localiser.doubt.text if self._localiser.lost else ""

    def _on_odometry(self, message: Odometry) -> None:
        self.base_frame = message.child_frame_id
        self._tf.hear_odometry()
        pose, header = convert.pose_from(message.pose.pose), message.header
        self._take(header.frame_id, pose, convert.seconds(header.stamp))

    def _take(self, frame: str, reading: Pose, stamp: float) -> None:
        now, localiser = self._now(), self._localiser
        if localiser.odometry(frame, reading, stamp, now) and localiser.steady and localiser.pose:
            self._locate(localiser.pose, now)
            self._save()
        if localiser.doubt.text != self._told:
            self._told = localiser.doubt.text
            if localiser.doubt.text:
                self._node.get_logger().warning(localiser.doubt.text)

    def _on_fix(self, message: PoseWithCovarianceStamped) -> None:
        pose = convert.pose_from(message.pose.pose)
        self._tf.hears_fixes |= is_usable(pose)
        self._localiser.correct(pose, convert.seconds(message.header.stamp))

    def _on_located(self, message: PoseWithCovarianceStamped) -> None:
        if is_usable(pose := convert.pose_from(message.pose.pose)):
            self._localiser.place(pose)
            self._node.get_logger().info(f"located at ({pose.x:g}, {pose.y:g})")

    def _save(self) -> None:
        """A robot that has a localisation needs nothing kept."""
        bearings, saved = self._localiser.bearings, self._saved
        if bearings is None or self._localiser.fixed:
            return
        if saved and saved[:2] == bearings[:2] and apart(saved.pose, bearings.pose) < _WORTH_SAVING:
            return
        self._saved = bearings
        try:
            self._memory.save_bearings(bearings)
        except OSError as error:
            text = f"{self._memory.path}: the pose cannot be written beside it: {error.strerror}"
            self._node.get_logger().warning(text, once=True)
