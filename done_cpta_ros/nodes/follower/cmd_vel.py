"""Connects a `Pilot` to odometry, to `cmd_vel` and to the other followers."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import Intent as IntentMsg
from done_cpta_ros.nodes import parameters, qos
from done_cpta_ros.nodes.follower.poses import PoseLink
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.driving.steering import Command, Limits
from done_cpta_ros.robot.memory import Memory

# All followers write to one topic, so the queue has to hold a message from each.
_TRAFFIC = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)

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
        limits = {}
        for key, (low, high, text) in _LIMITS.items():
            own = float(getattr(Limits.of(spec), key))
            limits[key] = parameters.number(node, key, own, min(low, own), max(high, own), text)
        self._stamped = parameters.switch(node, "stamped", False, "cmd_vel is a TwistStamped")
        self.driver = Pilot(site, name, Limits(spec.speed, **limits))
        self._node = node
        self._now = now
        self.poses = PoseLink(node, site, name, now, memory, self.driver.locate)

        kind = TwistStamped if self._stamped else Twist
        self._commands = node.create_publisher(kind, f"{name}/cmd_vel", qos.LATEST)
        self._intents = node.create_publisher(IntentMsg, "traffic", _TRAFFIC)
        node.create_subscription(IntentMsg, "traffic", self._on_intent, _TRAFFIC)

    def step(self, now: float) -> None:
        self._send(self.driver.command(now))
        if (intent := self.driver.intent(now)) is not None:
            self._intents.publish(_intent_msg(intent))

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

    def _on_intent(self, message: IntentMsg) -> None:
        claim = message.claim
        intent = Intent(
            Rank(message.since, message.distance, message.robot),
            Pose(message.x, message.y, message.yaw),
            message.radius,
            message.stopping_distance,
            message.fixed,
            tuple(zip(claim[::2], claim[1::2], strict=False)),
        )
        self.driver.traffic.hear(intent, self._now())


def _intent_msg(intent: Intent) -> IntentMsg:
    return IntentMsg(
        robot=intent.rank.robot,
        x=float(intent.pose.x),
        y=float(intent.pose.y),
        yaw=float(intent.pose.yaw),
        radius=float(intent.radius),
        stopping_distance=float(intent.stopping_distance),
        fixed=intent.fixed,
        since=float(intent.rank.since),
        distance=float(intent.rank.distance),
        claim=[float(value) for value in itertools.chain(*intent.claim)],
    )
