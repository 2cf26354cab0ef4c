"""The driver on lanes for a robot that takes velocity commands: poses in, commands out."""

from __future__ import annotations

import math

from done_cpta_ros.floor.lanes.geometry import bearing
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.robot.driving.steering import Command, Limits
from done_cpta_ros.robot.lanes import tracking
from done_cpta_ros.robot.lanes.keeper import MoveKeeper

_LONGEST_STEP = 0.2  # seconds of acceleration in one command
_LOST = 10.0  # seconds without a pose, after which the robot takes no new stops
_ALIGNED = 0.1  # radians
_SETTLED = 0.5  # seconds of standing, after which the pose is where the robot stays


class LanePilot:
    """A `Driver`. It drives released moves with or without a stop, as others may wait for them."""

    def __init__(self, limits: Limits) -> None:
        self.keeper = MoveKeeper()
        self._limits = limits
        self._pose: Pose | None = None
        self._pose_at: float | None = None
        self._stop: RouteStop | None = None
        self._outcome: Outcome | None = None
        self._last = Command()
        self._commanded_at = self._moved_at = -math.inf
        self._got_on_at = math.inf

    def locate(self, pose: Pose, now: float) -> None:
        self._pose, self._pose_at = pose, now

    def go(self, stop: RouteStop, now: float) -> None:
        self._stop, self._outcome, self._got_on_at = stop, None, now

    def outcome(self, now: float) -> Outcome | None:
        if self._outcome is None and now - self._got_on_at > self._limits.patience:
            cause = "" if self._fresh_pose(now) else ": no odometry"
            self._outcome = Outcome(False, f"no progress for {self._limits.patience:g} s{cause}")
        return self._outcome

    def hold(self) -> None:
        self._outcome = DONE

    def rest(self) -> None:
        self._stop = self._outcome = None

    def unready(self, now: float) -> str:
        if self._pose_at is None:
            self._pose_at = now
        return f"no odometry for {_LOST:g} s" if now - self._pose_at > _LOST else ""

    def command(self, now: float) -> Command:
        """Zero while the pose is stale."""
        seconds, self._commanded_at = min(now - self._commanded_at, _LONGEST_STEP), now
        pose = self._fresh_pose(now)
        if pose is None or self._outcome == DONE:
            self._last = Command()
            return self._last
        forward, turn = self._wish(pose, now)
        change, speed = self._limits.acceleration * seconds, self._last.forward
        self._last = Command(min(max(forward, speed - change), speed + change), turn)
        if self._last.forward:
            self._moved_at = now
        return self._last

    def _fresh_pose(self, now: float) -> Pose | None:
        fresh = self._pose_at is not None and now - self._pose_at <= self._limits.pose_timeout
        return self._pose if fresh else None

    def _turn_to_go(self, pose: Pose) -> Command:
        """Turning on the spot takes no floor, so it need not wait for the release."""
        move = self.keeper.coming
        if move is None or move.start == move.end or self._last.forward:
            return Command()
        error = math.remainder(bearing(move.start, move.end) - pose.yaw, math.tau)
        return Command(0.0, tracking.turn(error, self._limits) * (abs(error) > _ALIGNED))

    def _wish(self, pose: Pose, now: float) -> Command:
        keeper, limits = self.keeper, self._limits
        while keeper.moves and tracking.is_finished(keeper.moves, pose.point):
            keeper.finish()
            self._got_on_at = now
        if keeper.is_astray(pose.point):
            if now - self._moved_at >= _SETTLED:
                keeper.halt(pose.point)
            return Command()
        if keeper.moves:
            return tracking.command(keeper.behind, keeper.moves, pose, self._last, limits)
        if self._stop is None or not keeper.is_at(self._stop, pose.point):
            self._got_on_at = now  # waiting for traffic is no lack of progress
            return self._turn_to_go(pose)
        error = math.remainder(self._stop.pose.yaw - pose.yaw, math.tau)
        if abs(error) > limits.yaw_tolerance:
            return Command(0.0, tracking.turn(error, limits))
        if self._last.forward < limits.acceleration * _LONGEST_STEP / 2:
            self.hold()
        return Command()
