"""Connects a `Relay` to Nav2's controller, to the robot's pose and to its moves."""

from __future__ import annotations

import math
import posixpath
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node

from done_cpta_ros.floor.lanes.geometry import bearing, between
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import convert, qos
from done_cpta_ros.nodes.follower.nav2 import Nav2Link
from done_cpta_ros.nodes.follower.poses import PoseLink
from done_cpta_ros.nodes.move_msgs import MovesLink
from done_cpta_ros.robot.lanes.relay import Relay
from done_cpta_ros.robot.memory import Memory

_SPACING = 0.05  # metres between a path's poses, as Nav2's planners give them


class _Controller(Nav2Link):
    """A `Navigator` on `FollowPath`. Nav2's planner would leave the lane, even for a near goal."""

    def __init__(self, node: Node, site: Site, name: str, now: Callable[[], float]) -> None:
        super().__init__(node, site, name, now)
        from nav2_msgs.msg import SpeedLimit

        self._new_limit = SpeedLimit
        topic = posixpath.join(posixpath.dirname(self._action), "speed_limit")
        self._limits = node.create_publisher(SpeedLimit, topic, qos.LATEST)

    def follow(self, start: Point, end: Pose, speed: float) -> None:
        self._limits.publish(self._new_limit(speed_limit=speed))
        count, heading = (
            math.ceil(math.dist(start, end.point) / _SPACING),
            bearing(start, end.point),
        )
        poses = [Pose(*between(start, end.point, k / count), heading) for k in range(count)]
        request = self._kind.Goal()
        request.path.header.frame_id = self._frame
        request.path.poses = [self._path_pose(pose) for pose in (*poses, end)]
        if (goal := self._goal) and goal.handle and not (goal.outcome or goal.withdrawn):
            self._send(request, self._now())  # Nav2 takes it in place of the last without stopping
        else:
            self.rest()
            self._unsent = request

    def _path_pose(self, pose: Pose) -> PoseStamped:
        message = PoseStamped()
        message.header.frame_id = self._frame
        convert.fill_pose(message.pose, pose)
        return message

    def _choose(self, actions: Any, navigate: str) -> tuple[Any, str]:
        return actions.FollowPath, posixpath.join(posixpath.dirname(navigate), "follow_path")

    def _stamp(self, request: Any) -> None:
        request.path.header.stamp = self._node.get_clock().now().to_msg()


class Nav2LanesLink:
    """The topics of the `nav2` driver on a site with lanes."""

    def __init__(
        self, node: Node, site: Site, name: str, now: Callable[[], float], memory: Memory
    ) -> None:
        self._nav2 = _Controller(node, site, name, now)
        self.driver = Relay(self._nav2, site.robots[name].deviation, node.get_logger().warning)
        self.poses = PoseLink(node, site, name, now, memory, self.driver.locate)
        self._moves = MovesLink(node, name, self.driver.keeper)

    def step(self, now: float) -> None:
        self.driver.step(now)
        self._nav2.step(now)
        self._moves.step(now)

    def close(self) -> None:
        self._nav2.close()
