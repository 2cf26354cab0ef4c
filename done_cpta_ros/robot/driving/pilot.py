"""The driver for a robot that takes velocity commands: poses in, commands and intents out."""

from __future__ import annotations

import math

from done_cpta_ros.floor.lanes.areas import stretches
from done_cpta_ros.model.pose import Pose, turned
from done_cpta_ros.model.routes import CHARGE, ROBOT_FAULT, RouteStop
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.robot.driving import guard, way
from done_cpta_ros.robot.driving.feedback import Feedback
from done_cpta_ros.robot.driving.intent import Intent
from done_cpta_ros.robot.driving.steering import Command, Limits, Steering
from done_cpta_ros.robot.driving.traffic import Traffic
from done_cpta_ros.robot.driving.walls import Walls

_REPLAN = 0.45  # seconds
_PROGRESS = 0.3  # metres nearer than ever that count as getting on
_LONGEST_STEP = 0.2  # seconds of acceleration in one command


class Pilot:
    """A `Driver`. Give it poses and the others' intents, and send each `command` to the base."""

    def __init__(self, site: Site, name: str, limits: Limits) -> None:
        self._limits = limits
        self._areas = list(site.areas.values())
        self._radius = site.robots[name].radius
        self._walls = Walls(site, name)
        self._steering = Steering(limits)
        self.traffic = Traffic(site, name, self._walls)
        self.feedback = Feedback(limits)
        self._stop: RouteStop | None = None
        self._charger: Pose | None = None  # where a resting robot returns to after making way
        self._outcome: Outcome | None = None
        self._turning = False
        self._speed = 0.0
        self._commanded_at = self._planned_at = self._nearer_at = -math.inf
        self._nearest = math.inf
        self._before_walls(Pose(0.0, 0.0), 0.0)  # compiles it

    def locate(self, pose: Pose, now: float) -> None:
        self.feedback.locate(pose, now)

    def go(self, stop: RouteStop, now: float) -> None:
        self._start(stop, now)
        self._charger = None
        self._nearest, self._nearer_at = math.inf, now

    def outcome(self, now: float) -> Outcome | None:
        if self._outcome is None and now - self._nearer_at > self._limits.patience:
            cause = self._hindrance(now)
            reason = f"no progress for {self._limits.patience:g} s{cause}"
            self._outcome = Outcome(False, ROBOT_FAULT + reason if cause else reason)
        return self._outcome

    def hold(self) -> None:
        self._outcome = DONE
        self._steering.follow([])

    def rest(self) -> None:
        if self._stop or self._outcome:
            if self._stop and self._stop.kind == CHARGE and self._outcome == DONE:
                self._charger = self._stop.pose
            self._start(None, math.inf)

    def unready(self, now: float) -> str:
        return self.feedback.unready(now)

    def command(self, now: float) -> Command:
        """Zero while the pose is stale."""
        seconds, self._commanded_at = min(now - self._commanded_at, _LONGEST_STEP), now
        pose, limits = self.feedback.fresh(now), self._limits
        if pose is None or self._outcome is not None:
            self._speed = 0.0
            return Command()
        forward, turn = self._wish(pose, now)
        if forward > 0 and self._areas:
            forward = min(forward, self._allowed(pose))
        if forward > 0:
            clear = limits.stopping_distance(forward)
            if peers := self.traffic.peers(pose.point, clear + guard.MARGIN, now):
                clear = guard.before_robots(pose, self._radius, self.traffic.rank, peers, clear)
            forward = min(forward, limits.speed_within(self._before_walls(pose, clear)))
        change = limits.acceleration * seconds
        forward = min(max(forward, self._speed - change), self._speed + change)
        command = self.feedback.allow(Command(forward, turn), seconds, now)
        self._speed = command.forward
        return command

    def intent(self, now: float) -> Intent | None:
        """What to tell the other robots, once there is a pose."""
        if (pose := self.feedback.pose) is None:
            return None
        fixed = self._turning or self._outcome == DONE or bool(self.feedback.fault(now))
        claim = () if fixed else self.traffic.claim(self._steering.ahead(pose))
        stopping = self._limits.stopping_distance(self._speed)
        return Intent(self.traffic.rank, pose, self._radius, stopping, fixed, claim)

    def _before_walls(self, pose: Pose, most: float) -> float:
        x, y, yaw = map(float, pose)
        return guard.before_walls(self._walls.room, self._walls.frame, x, y, yaw, most)

    def _start(self, stop: RouteStop | None, since: float) -> None:
        self._stop, self._outcome, self._turning = stop, None, False
        self._planned_at = -math.inf
        self._steering.follow([])
        self.traffic.set_out(since)

    def _allowed(self, pose: Pose) -> float:
        """The highest speed that keeps the limits of the areas that it is in or heading into."""
        limits, here = self._limits, pose.point
        metres = limits.stopping_distance(limits.speed)
        ahead = (pose.x + metres * math.cos(pose.yaw), pose.y + metres * math.sin(pose.yaw))
        top, start = limits.speed, here
        for end, limit in stretches(self._areas, here, ahead):
            top, start = min(top, limits.speed_within(math.dist(here, start), limit)), end
        return top

    def _wish(self, pose: Pose, now: float) -> Command:
        goal, limits = self._stop.pose if self._stop else self._charger, self._limits
        apart = math.dist(pose.point, goal.point) if goal else math.inf
        there = apart <= limits.goal_tolerance and self._speed < 0.2
        # Turning may shift the robot a little, which is no reason to drive up again.
        self._turning = bool(self._stop) and (
            there or (self._turning and apart <= 2 * limits.goal_tolerance)
        )
        if not self._turning and now - self._planned_at >= _REPLAN:
            self._plan(pose, None if there else goal, now)
        if goal and (self._turning or (there and len(self._steering.ahead(pose)) == 1)):
            error = turned(pose, goal)
            if abs(error) > limits.yaw_tolerance:
                return Command(0.0, self._steering.turn(error))
            if self._stop and not self._speed:
                self.hold()
            return Command()
        return self._steering.command(pose, self._speed)

    def _plan(self, pose: Pose, goal: Pose | None, now: float) -> None:
        self._planned_at = now
        wanted = self._walls.path(pose.point, goal.point) if goal else [pose.point]
        if not wanted and self._stop:
            self._outcome = Outcome(False, "the map has no way to it")
        elif self._stop and (metres := way.length(wanted)) < self._nearest - _PROGRESS:
            self._nearest, self._nearer_at = metres, now
        self._steering.follow(self.traffic.way(pose.point, wanted or [pose.point], now))

    def _hindrance(self, now: float) -> str:
        if (pose := self.feedback.fresh(now)) is None or self.feedback.is_numb:
            return f": {self.feedback.fault(now)}"
        near = [peer.rank.robot for peer in self.traffic.peers(pose.point, 6 * self._radius, now)]
        return f": held up by {', '.join(sorted(near))}" if near else ""
