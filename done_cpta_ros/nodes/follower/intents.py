"""The topic `traffic`, on which followers without lanes tell each other where they mean to go."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.msg import Intent as IntentMsg
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.pilot import Pilot

# All followers write to one topic, so the queue has to hold a message from each.
_TRAFFIC = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)


class IntentLink:
    """Sends a pilot's intents, and gives it the others'."""

    def __init__(self, node: Node, pilot: Pilot, now: Callable[[], float]) -> None:
        self._pilot = pilot
        self._now = now
        self._intents = node.create_publisher(IntentMsg, "traffic", _TRAFFIC)
        node.create_subscription(IntentMsg, "traffic", self._on_intent, _TRAFFIC)

    def step(self, now: float) -> None:
        if (intent := self._pilot.intent(now)) is not None:
            self._intents.publish(_intent_msg(intent))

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
        self._pilot.traffic.hear(intent, self._now())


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
