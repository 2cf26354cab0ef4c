"""The driver on lanes for a robot that takes velocity commands: poses in, commands out."""

from __future__ import annotations

import math

from done_cpta_ros.floor.lanes.geometry import bearing
from done_cpta_ros.model.pose import Pose, turned
from done_cpta_ros.model.routes import ROBOT_FAULT, RouteStop
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.robot.driving.feedback import Feedback
from done_cpta_ros.robot.driving.steering import Command, Limits
from done_cpta_ros.robot.lanes import tracking
from done_cpta_ros.robot.lanes.keeper import MoveKeeper

_LONGEST_STEP = 0.2  # seconds of acceleration in one command
_ALIGNED = 0.1  # radians
_SETTLED = 0.5  # seconds of standing, after which the pose is where the robot stays


class LanePilot:
    """A `Driver`. It drives released moves with or without a stop, as others may wait for them."""

    def __init__(self, limits: Limits) -> None:
        self.keeper = MoveKeeper()
        self._limits = limits
        self.feedback = Feedback(limits)
        self._stop: RouteStop | None = None
        self._outcome: Outcome | None = None
        self._last = Command()
        self._commanded_at = self._moved_at = -math.inf
        self._got_on_at = math.inf

    def locate(self, pose: Pose, now: float) -> None:
        self.feedback.locate(pose, now)

    def go(self, stop: RouteStop, now: float) -> None:
        self._stop, self._outcome, self._got_on_at = stop, None, now

    def outcome(self, now: float) -> Outcome | None:
        if self._outcome is None and now - self._got_on_at > self._limits.patience:
            reason, fault = f"no progress for {self._limits.patience:g} s", self.feedback.fault(now)
            self._outcome = Outcome(False, f"{ROBOT_FAULT}{reason}: {fault}" if fault else reason)
        return self._outcome

    def hold(self) -> None:
        self._outcome = DONE

    def rest(self) -> None:
        self._stop = self._outcome = None

    def unready(self, now: float) -> str:
        return self.feedback.unready(now)

    def command(self, now: float) -> Command:
        """Zero while the pose is stale."""
        seconds, self._commanded_at = min(now - self._commanded_at, _LONGEST_STEP), now
        pose = self.feedback.fresh(now)
        if pose is None or self._outcome == DONE:
            self._last = Command()
            return self._last
        forward, turn = self._wish(pose, now)
        change, speed = self._limits.acceleration * seconds, self._last.forward
        forward = min(max(forward, speed - change), speed + change)
        self._last = self.feedback.allow(Command(forward, turn), seconds, now)
        if self._last.forward:
            self._moved_at = now
        return self._last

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
        error = turned(pose, self._stop.pose)
        if abs(error) > limits.yaw_tolerance:
            return Command(0.0, tracking.turn(error, limits))
        if self._last.forward < limits.acceleration * _LONGEST_STEP / 2:
            self.hold()
        return Command()
