"""A node that keeps the allocator's latest `FleetState`, for a command to show."""

from __future__ import annotations

from rclpy.node import Node

from done_cpta_ros.msg import FleetState
from done_cpta_ros.nodes import qos


class WatcherNode(Node):
    """`state` is None until the allocator has been heard."""

    def __init__(self) -> None:
        super().__init__("watcher")
        self.state: FleetState | None = None
        self.create_subscription(FleetState, "fleet_state", self._on_state, qos.LATEST)

    def _on_state(self, state: FleetState) -> None:
        self.state = state
