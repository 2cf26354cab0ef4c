"""Trouble that the books cannot show: a second allocator, no `/clock`, an uncompiled planner."""

from __future__ import annotations

import math
import time

from rclpy.node import Node

from done_cpta_ros.jit import SLOW
from done_cpta_ros.msg import FleetState
from done_cpta_ros.nodes import qos

_TWIN_GONE = 3.0  # wall seconds
_CLOCK_STOPPED = 5.0
_LOG_PERIOD = 10.0


class Alarms:
    """`instance` is what this allocator puts in its own `FleetState`."""

    def __init__(self, node: Node, instance: str) -> None:
        self._node = node
        self._instance = instance
        self._listener = None
        self._twin_heard_at = -math.inf
        self._reading = math.nan
        self._clock_moved_at = time.monotonic()
        self._logged_at: dict[str, float] = {}
        if SLOW:
            node.get_logger().warning(SLOW)

    def check(self, clock_reading: float) -> list[str]:
        """The alarms that stand now. One that may pass is logged again while it stands."""
        now = time.monotonic()
        self._watch_for_twin()
        if clock_reading != self._reading:
            self._reading, self._clock_moved_at = clock_reading, now
        alarms = []
        if now - self._twin_heard_at < _TWIN_GONE:
            alarms.append(
                f"ANOTHER ALLOCATOR is running in namespace {self._node.get_namespace()}: both "
                "take each order and robots get two routes; stop one, or give it a namespace"
            )
        if now - self._clock_moved_at > _CLOCK_STOPPED:
            alarms.append("use_sim_time is set but /clock stands still, so nothing is planned")
        for alarm in alarms:
            if now - self._logged_at.get(alarm, -math.inf) >= _LOG_PERIOD:
                self._logged_at[alarm] = now
                self._node.get_logger().error(alarm)
        return [*alarms, SLOW] if SLOW else alarms

    def _watch_for_twin(self) -> None:
        """A killed allocator lingers in the graph, so only a message proves a second one."""
        crowded = self._node.count_publishers("fleet_state") > 1
        if crowded and self._listener is None:
            self._listener = self._node.create_subscription(
                FleetState, "fleet_state", self._on_fleet_state, qos.LATEST
            )
        elif not crowded and self._listener is not None:
            self._node.destroy_subscription(self._listener)
            self._listener = None

    def _on_fleet_state(self, message: FleetState) -> None:
        if message.instance != self._instance:
            self._twin_heard_at = time.monotonic()
