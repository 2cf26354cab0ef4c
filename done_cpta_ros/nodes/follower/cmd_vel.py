"""Connects a pilot to odometry, to `cmd_vel`, and to its moves or else the other followers."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.node import Node

from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import parameters, qos
from done_cpta_ros.nodes.follower.poses import PoseLink
from done_cpta_ros.nodes.move_msgs import MovesLink
from done_cpta_ros.robot.driving.steering import Command, Limits
from done_cpta_ros.robot.lanes.pilot import LanePilot
from done_cpta_ros.robot.memory import Memory

if TYPE_CHECKING:
    from done_cpta_ros.nodes.follower.intents import IntentLink
    from done_cpta_ros.robot.driving.pilot import Pilot

_LIMITS = {
    "turn_rate": (0.1, 10.0, "Most radians a second"),
    "acceleration": (0.1, 10.0, "m/s² in speeding up and braking; the base must manage it"),
    "reaction_time": (0.1, 2.0, "Seconds from a pose being measured to a command taking effect"),
    "goal_tolerance": (0.05, 2.0, "Metres from a stop that count as being there"),
    "yaw_tolerance": (0.02, math.tau, "Radians off a stop's heading; 3.15 or more for any"),
    "pose_timeout": (0.05, 10.0, "Seconds without odometry after which it commands zero"),
    "patience": (1.0, 86400.0, "Seconds without getting nearer to a stop, after which it fails"),
}


class CmdVelLink:
    """The topics of the `cmd_vel` driver."""

    def __init__(
        self, node: Node, site: Site, name: str, now: Callable[[], float], memory: Memory
    ) -> None:
        spec = site.robots[name]
        limits, knobs = Limits.of(spec), {}
        for key, (low, high, text) in _LIMITS.items():
            own = float(getattr(limits, key))
            knobs[key] = parameters.Knob(own, min(low, own), max(high, own), text)
        tuning = parameters.Tuning(node, knobs)
        vars(limits).update(tuning.values)
        tuning.follow(vars(limits).update)
        self._stamped = parameters.switch(node, "stamped", False, "cmd_vel is a TwistStamped")
        self.driver: LanePilot | Pilot
        self._traffic: MovesLink | IntentLink
        self.driver, self._traffic = _pilot(node, site, name, limits, now)
        self._node = node
        self.poses = PoseLink(node, site, name, now, memory, self.driver.locate)

        kind = TwistStamped if self._stamped else Twist
        self._commands = node.create_publisher(kind, f"{name}/cmd_vel", qos.LATEST)

    def step(self, now: float) -> None:
        self._send(self.driver.command(now))
        self._traffic.step(now)

    def close(self) -> None:
        """Many bases keep their last command for ever."""
        self._send(Command())
        self._commands.wait_for_all_acked(Duration(seconds=1))

    def _send(self, command: Command) -> None:
        message = twist = Twist()
        if self._stamped:
            message = TwistStamped()
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self.poses.base_frame
            twist = message.twist
        twist.linear.x, twist.angular.z = float(command.forward), float(command.turn)
        self._commands.publish(message)


def _pilot(
    node: Node, site: Site, name: str, limits: Limits, now: Callable[[], float]
) -> tuple[LanePilot, MovesLink] | tuple[Pilot, IntentLink]:
    if site.lanes:
        on_lanes = LanePilot(limits)
        return on_lanes, MovesLink(node, name, on_lanes.keeper)
    # Only a robot that finds its own way pays for loading SciPy and Numba.
    from done_cpta_ros.nodes.follower.intents import IntentLink
    from done_cpta_ros.robot.driving.pilot import Pilot

    pilot = Pilot(site, name, limits)
    return pilot, IntentLink(node, pilot, now)
