"""A differential-drive controller: it follows a way within the robot's limits."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.motion import ACCELERATION, TURN_RATE
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec

_GAIN = 3.0  # radians a second for each radian of error
_ON_THE_SPOT = 0.5  # radians of error above which the robot turns without driving
_CORNERING = 0.3  # metres a second through a bend of one radian
_SIDEWAYS = 0.8  # m/s² in a curve


class Command(NamedTuple):
    """Metres and radians a second."""

    forward: float = 0.0
    turn: float = 0.0


@dataclass
class Limits:
    """What the robot can do, and how near to a stop it has to get. These may be set any time."""

    speed: float
    turn_rate: float = TURN_RATE
    acceleration: float = ACCELERATION  # and braking
    reaction_time: float = 0.3  # from a pose being measured to a command taking effect
    goal_tolerance: float = 0.15
    yaw_tolerance: float = 0.15
    pose_timeout: float = 0.5
    patience: float = 120.0  # seconds without getting nearer to a stop, after which it fails

    @classmethod
    def of(cls, spec: RobotSpec) -> Limits:
        """What the site file says of a robot, and the defaults for the rest."""
        return cls(spec.speed, spec.turn_rate or TURN_RATE, spec.acceleration or ACCELERATION)

    def stopping_distance(self, speed: float) -> float:
        return speed * self.reaction_time + speed**2 / (2 * self.acceleration)

    def speed_within(self, metres: float, final: float = 0.0) -> float:
        """The highest speed from which the robot is down to `final` after `metres`."""
        lag = self.acceleration * self.reaction_time
        return max(math.sqrt(lag**2 + final**2 + 2 * self.acceleration * metres) - lag, final)


class Steering:
    """Keeps the way that is left. Its first point is the corner last passed."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._way: list[Point] = []

    def follow(self, way: Sequence[Point]) -> None:
        self._way = list(way)

    def ahead(self, pose: Pose) -> list[Point]:
        """The way from the robot on."""
        return [pose.point, *self._way[1:]]

    def command(self, pose: Pose, speed: float) -> Command:
        """What the way asks for of a robot that has `speed`."""
        way, here = self._way, pose.point
        while len(way) > 2 and _left(way[0], way[1], here) < 0.04 + 0.2 * speed:
            del way[0]
        if len(way) < 2 or (len(way) == 2 and math.dist(here, way[1]) < self._slack):
            return Command()

        (x0, y0), (x1, y1) = way[:2]
        beyond = max(_left(way[0], way[1], here) - 0.4 - 0.5 * speed, 0.0)
        share = min(beyond / max(math.dist(way[0], way[1]), 1e-9), 1.0)
        bearing = math.atan2(y1 + share * (y0 - y1) - pose.y, x1 + share * (x0 - x1) - pose.x)
        error = math.remainder(bearing - pose.yaw, math.tau)
        forward = self._top_speed(here) * max(1 - (error / _ON_THE_SPOT) ** 2, 0.0)
        if abs(error) > 2 * _ON_THE_SPOT and speed > 0.2:
            return Command()  # brake in a straight line, which is what other robots expect
        most = _SIDEWAYS / max(speed, 0.01)
        return Command(forward, min(max(self.turn(error), -most), most))

    def turn(self, error: float) -> float:
        """The turn rate that takes away an error of heading."""
        gain = min(_GAIN, 1 / self._limits.reaction_time)
        return math.copysign(min(gain * abs(error), self._limits.turn_rate), error)

    @property
    def _slack(self) -> float:
        return 0.6 * self._limits.goal_tolerance

    def _top_speed(self, here: Point) -> float:
        limits, way = self._limits, self._way
        top, metres = limits.speed, math.dist(here, way[1])
        for before, after in itertools.pairwise(itertools.pairwise(way)):
            if metres > limits.stopping_distance(limits.speed):
                return top
            bend = abs(math.remainder(_bearing(*after) - _bearing(*before), math.tau))
            top = min(top, limits.speed_within(metres, _CORNERING / max(bend, 0.01)))
            metres += math.dist(*after)
        return min(top, limits.speed_within(max(metres - 0.8 * self._slack, 0.0)))


def _bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


def _left(start: Point, end: Point, here: Point) -> float:
    """Metres along the side from `here` to its end."""
    along = (end[0] - here[0]) * (end[0] - start[0]) + (end[1] - here[1]) * (end[1] - start[1])
    return along / max(math.dist(start, end), 1e-9)
