"""What a pilot knows of its robot's pose: whether it is fresh, and whether it answers commands."""

from __future__ import annotations

import math

from done_cpta_ros.model.pose import Pose, apart, turned
from done_cpta_ros.robot.driving.steering import Command, Limits

NUMB = "its odometry shows no motion when it is driven; check the emergency stop and the encoders"

_LOST = 10.0  # seconds without a pose, after which the robot takes no new stops
_STIR = 0.01  # metres or radians that count as an answer
_METRES, _RADIANS = 0.3, 1.5  # that may always be commanded before one is due
_ROCK = 0.3  # radians a second
_CREEP = 0.1  # metres a second
_REST = 5.0  # seconds from one try at creeping to the next


class Feedback:
    """A pose that stays as it is may be a stopped base's, or a runaway's whose odometry has frozen.

    So such a robot only rocks on the spot, which takes no floor. Once its heading answers, as it
    would with a gyro and no encoders, it creeps a little now and then, until its position does.
    """

    def __init__(self, limits: Limits) -> None:
        self.pose: Pose | None = None  # the latest, however old
        self._limits = limits
        self._pose_at: float | None = None
        self._mark = Pose(0.0, 0.0)  # as of the latest answers
        self._metres = self._radians = 0.0  # commanded since then
        self._rocks = self._creeps = False
        self._crept_at = -math.inf

    @property
    def is_numb(self) -> bool:
        return self._rocks or self._creeps

    def locate(self, pose: Pose, now: float) -> None:
        resumed = self.fresh(now) is None  # as after a restart of the base, which may have cured it
        self.pose, self._pose_at = pose, now
        if resumed or apart(pose, self._mark) > _STIR:
            self._mark, self._metres, self._radians = pose, 0.0, 0.0
            self._rocks = self._creeps = False
        elif abs(turned(self._mark, pose)) > _STIR:
            self._mark, self._radians = self._mark._replace(yaw=pose.yaw), 0.0
            self._rocks = False

    def fresh(self, now: float) -> Pose | None:
        fresh = self._pose_at is not None and now - self._pose_at <= self._limits.pose_timeout
        return self.pose if fresh else None

    def unready(self, now: float) -> str:
        if self._pose_at is None:
            self._pose_at = now
        return f"no odometry for {_LOST:g} s" if now - self._pose_at > _LOST else ""

    def fault(self, now: float) -> str:
        """Why the robot cannot be steered, if so."""
        if self.fresh(now) is None:
            return "no odometry"
        return NUMB if self.is_numb else ""

    def allow(self, command: Command, seconds: float, now: float) -> Command:
        """What may be sent in place of a command that is to hold for about `seconds`."""
        forward, turn = command
        if not (forward or turn):
            return command
        lag = self._limits.pose_timeout + self._limits.reaction_time
        self._metres += forward * seconds
        self._radians += abs(turn) * seconds
        if not self._creeps and self._metres > max(_METRES, forward * lag):
            self._rocks = self._creeps = True
        self._rocks |= self._radians > max(_RADIANS, abs(turn) * lag)
        if self._rocks:
            return Command(0.0, math.copysign(_ROCK, math.sin(math.pi * now)))
        if not self._creeps:
            return command
        if now - self._crept_at >= _REST + lag:
            self._crept_at = now
        return Command(min(forward, _CREEP) if now - self._crept_at < lag else 0.0, turn)
