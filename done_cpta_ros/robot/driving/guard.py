"""How far a robot may roll straight on. Round robots can always turn on the spot."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.jit import kernel
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.robot.driving.costs import GAP, Numbers, room_at
from done_cpta_ros.robot.driving.intent import Intent, Rank

_COURTESY = 0.25  # metres more, ahead, for a robot that is making way for this one
MARGIN = GAP + _COURTESY  # a robot that stays further off than this is no reason to brake
_STEP = 0.04  # metres between looks at the map
_CREEP = 0.05  # metres granted to a robot that has to get away from a wall


def before_robots(
    pose: Pose, radius: float, rank: Rank, peers: Iterable[Intent], most: float
) -> float:
    """Metres to the nearest place where another robot is, or may be before it can stand."""
    here, back = complex(pose.x, pose.y), cmath.rect(1, -pose.yaw)
    for peer in peers:
        apart = radius + peer.radius + GAP
        start = (complex(peer.pose.x, peer.pose.y) - here) * back
        if abs(start) < apart + GAP / 2 and abs(start.imag) > apart - GAP / 2:
            apart -= GAP / 2
        yields = peer.rank.since == rank.since and peer.rank.distance > rank.distance
        discs = math.ceil(peer.stopping_distance / 0.2)
        step = cmath.rect(peer.stopping_distance / max(discs, 1), peer.pose.yaw - pose.yaw)
        if discs and start.real < 0 and abs(start.imag) < apart:
            discs = 0  # it is behind, and to brake would only bring it nearer
        for index in range(discs + 1):
            centre = start + index * step
            if centre.real > 0 and abs(centre.imag) < apart:
                contact = centre.real - math.sqrt(apart**2 - centre.imag**2)
                most = min(most, contact - (_COURTESY if yields else 0.0))
    return max(most, 0.0)


@kernel
def before_walls(
    room: NDArray[np.uint8], frame: Numbers, x: float, y: float, yaw: float, most: float
) -> float:
    """Metres to the first place where the robot would touch a wall."""
    dx, dy = _STEP * math.cos(yaw), _STEP * math.sin(yaw)
    for step in range(math.ceil(most / _STEP) + 1):
        if not room_at(room, frame, x + step * dx, y + step * dy):
            return (step - 1) * _STEP if step else min(most, _CREEP)
    return most
