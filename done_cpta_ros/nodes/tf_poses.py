"""Poses from TF, for robots whose localisation publishes nothing else. It needs `tf2_msgs`."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from done_cpta_ros.model.frame_tree import FrameTree, TfReader
from done_cpta_ros.model.localiser import Localiser
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site
from done_cpta_ros.nodes import convert

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None

_PERIOD = 0.1  # wall seconds
_ADVICE_PERIOD = 10.0
_QOS = {
    "tf": QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT),
    "tf_static": QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL),
}


@dataclass
class _Source:
    """One pair of TF topics."""

    tree: FrameTree = field(default_factory=FrameTree)
    subscriptions: list[Any] = field(default_factory=list)


class TfPoses:
    """Listens to `<robot>/tf` and `/tf` only while a robot needs them, since they are busy."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._readers: dict[str, TfReader] = {}
        self._sources: dict[str, _Source] = {}  # by robot; the shared one is under ""
        period, work = (_PERIOD, self._read) if TFMessage else (_ADVICE_PERIOD, self._advise)
        self._timer = node.create_timer(period, work, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def follow(
        self,
        site: Site,
        name: str,
        spec: RobotSpec,
        localiser: Localiser,
        odometry: Callable[[str, Pose, float], object],
    ) -> TfReader:
        """Tell the reader of the robot's other topics. `odometry` gets poses where none come."""
        reader = self._readers[name] = TfReader(site, name, spec, localiser, odometry)
        if TFMessage:
            self._listen({*self._sources, name, ""})
        return reader

    def forget(self, name: str) -> None:
        self._readers.pop(name, None)

    def _read(self) -> None:
        for reader in self._readers.values():
            reader.wait(_PERIOD)
        needy = {name: reader for name, reader in self._readers.items() if reader.is_needed}
        self._listen({*needy, ""} if needy else set())
        for name, reader in needy.items():
            reader.read(self._sources[name].tree, self._sources[""].tree)

    def _listen(self, wanted: set[str]) -> None:
        for name in self._sources.keys() - wanted:
            for subscription in self._sources.pop(name).subscriptions:
                self._node.destroy_subscription(subscription)
        for name in wanted - self._sources.keys():
            source = self._sources[name] = _Source()
            hear = functools.partial(_hear, source.tree)
            source.subscriptions = [
                self._node.create_subscription(TFMessage, f"{name}/{topic}", hear, profile)
                for topic, profile in _QOS.items()
            ]

    def _advise(self) -> None:
        needy = [name for name, reader in self._readers.items() if reader.is_needed]
        prefix = self._node.get_namespace().rstrip("/")
        topics = ["/tf", *(f"{prefix}/{name}/tf" for name in needy)] if needy else []
        if any(map(self._node.count_publishers, topics)):
            self._timer.cancel()
            self._node.get_logger().warning(
                "TF is published, but poses cannot be taken from it without the ROS package "
                "tf2_msgs; install ros-$ROS_DISTRO-tf2-msgs"
            )


def _hear(tree: FrameTree, message: Any) -> None:
    for link in message.transforms:
        shift, turn = link.transform.translation, link.transform.rotation
        pose = Pose(shift.x, shift.y, convert.yaw_of(turn.x, turn.y, turn.z, turn.w))
        tree.set(link.header.frame_id, link.child_frame_id, pose)
