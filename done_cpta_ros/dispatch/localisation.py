"""A robot's pose in the site's frame, from odometry that may be relative, late or wrong."""

from __future__ import annotations

import math
from collections import deque

from done_cpta_ros.model.orders import MAX_COORDINATE
from done_cpta_ros.model.pose import Pose

_JUMP = 2.0  # metres beyond what the robot can have driven
_SPEED_MARGIN = 3.0
_CLOCK_RESET = 3  # stamps in a row that are older than the newest one
_HISTORY = 32  # readings kept, to pair a late `amcl_pose` with the odometry of its moment


class Localiser:
    """Odometry in `frame` is used as it is. Any other counts from `start` until corrected."""

    def __init__(self, frame: str, start: Pose, speed: float) -> None:
        self.pose: Pose | None = None
        self._frame = frame.lstrip("/")
        self._origin = start  # of the odometry's frame, in the site's
        self._speed = speed
        self._relative: deque[tuple[float, Pose]] = deque(maxlen=_HISTORY)
        self._early_fix: Pose | None = None
        self._stamp = -math.inf
        self._older = 0
        self._heard_at = 0.0
        self._jump: Pose | None = None

    def odometry(self, frame: str, pose: Pose, stamp: float, now: float) -> bool:
        """Take a reading. False if it is ignored: not a number, out of date, or a lone jump."""
        if not _is_usable(pose) or self._is_out_of_date(stamp):
            return False
        if frame.lstrip("/") != self._frame:
            if self._early_fix is not None:
                self._origin = _compose(self._early_fix, _inverse(pose))
                self._early_fix = None
            self._relative.append((stamp, pose))
            pose = _compose(self._origin, pose)

        reach = _JUMP + _SPEED_MARGIN * self._speed * (now - self._heard_at)
        self._heard_at = now
        if self.pose is not None and _apart(pose, self.pose) > reach:
            confirmed = self._jump is not None and _apart(pose, self._jump) <= reach
            if not confirmed:
                self._jump = pose
                return False
        self.pose, self._jump = pose, None
        return True

    def correct(self, pose: Pose, stamp: float) -> None:
        """Take an `amcl_pose`: where the robot was at `stamp`, in the site's frame."""
        if not _is_usable(pose):
            return
        if not self._relative:
            self._early_fix = pose
            return
        _, then = self._relative[-1]
        if stamp > 0:
            _, then = min(reversed(self._relative), key=lambda entry: abs(entry[0] - stamp))
        self._origin = _compose(pose, _inverse(then))
        self.pose = _compose(self._origin, self._relative[-1][1])

    def _is_out_of_date(self, stamp: float) -> bool:
        if 0 < stamp < self._stamp:
            self._older += 1
            if self._older < _CLOCK_RESET:
                return True
            self._relative.clear()
        self._stamp, self._older = stamp, 0
        return False


def _is_usable(pose: Pose) -> bool:
    inside = abs(pose.x) <= MAX_COORDINATE and abs(pose.y) <= MAX_COORDINATE
    return inside and math.isfinite(pose.yaw)


def _apart(a: Pose, b: Pose) -> float:
    return math.hypot(a.x - b.x, a.y - b.y)


def _compose(origin: Pose, pose: Pose) -> Pose:
    cos, sin = math.cos(origin.yaw), math.sin(origin.yaw)
    return Pose(
        origin.x + cos * pose.x - sin * pose.y,
        origin.y + sin * pose.x + cos * pose.y,
        math.remainder(origin.yaw + pose.yaw, math.tau),
    )


def _inverse(pose: Pose) -> Pose:
    cos, sin = math.cos(pose.yaw), math.sin(pose.yaw)
    return Pose(-cos * pose.x - sin * pose.y, sin * pose.x - cos * pose.y, -pose.yaw)
