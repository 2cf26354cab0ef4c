"""Connects a `Relay` to Nav2, to the robot's pose and to its moves."""

from __future__ import annotations

from collections.abc import Callable

from rclpy.node import Node

from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes.follower.nav2 import Nav2Link
from done_cpta_ros.nodes.follower.poses import PoseLink
from done_cpta_ros.nodes.move_msgs import MovesLink
from done_cpta_ros.robot.lanes.relay import Relay
from done_cpta_ros.robot.memory import Memory


class Nav2LanesLink:
    """The topics of the `nav2` driver on a site with lanes."""

    def __init__(
        self, node: Node, site: Site, name: str, now: Callable[[], float], memory: Memory
    ) -> None:
        self._nav2 = Nav2Link(node, site, name, now)
        self.driver = Relay(self._nav2, site.robots[name].deviation, node.get_logger().warning)
        self.poses = PoseLink(node, site, name, now, memory, self.driver.locate)
        self._moves = MovesLink(node, name, self.driver.keeper)

    def step(self, now: float) -> None:
        self.driver.step(now)
        self._nav2.step(now)
        self._moves.step(now)

    def close(self) -> None:
        self._nav2.close()
