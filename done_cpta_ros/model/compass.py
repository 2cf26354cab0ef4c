"""Tells a jump in the heading of a robot's odometry, as from a gyro's reset, from a turn."""

from __future__ import annotations

import math
from typing import NamedTuple

from done_cpta_ros.model.pose import Pose, apart, turned

_SLACK = 0.5  # radians by which two good readings may disagree
_TURN_RATE = 4.0  # radians a second that any robot may reach
_ON_THE_SPOT = 0.03  # metres between readings
_GRADUAL = 4  # readings over which a turn shows that the robot has a body


class Askew(NamedTuple):
    """A heading that has jumped and not come back."""

    since: float
    radians: float  # the sum of the jumps

    @property
    def text(self) -> str:
        return f"its odometry's heading has jumped by {abs(math.degrees(self.radians)):.0f}°"


class Compass:
    """An ideal robot turns in no time, so only one that has turned gradually is judged."""

    def __init__(self, spell: float) -> None:
        self.askew: Askew | None = None
        self._spell = spell  # seconds in which jumps are of one spell
        self._good = Pose(0.0, 0.0)  # the last reading before the latest spell
        self._jumped_at = -math.inf
        self._most: float | None = None  # radians a second
        self._turn = Pose(0.0, 0.0), 0  # where the turn under way began, and its readings

    def read(self, last: Pose, reading: Pose, seconds: float, now: float) -> None:
        step = turned(last, reading)
        if self.askew is None:
            if self._most is None or abs(step) <= _SLACK + self._most * seconds:
                self._learn(last, reading, step, seconds)
                return
            if now - self._jumped_at > self._spell:
                self._good, self._jumped_at = last, now
        if abs(step) > _SLACK:
            since, radians = self.askew or (now, 0.0)
            radians = math.remainder(radians + step, math.tau)
            is_back = min(abs(radians), abs(turned(self._good, reading))) <= _SLACK
            self.askew = None if is_back else Askew(since, radians)

    def _learn(self, last: Pose, reading: Pose, step: float, seconds: float) -> None:
        began, count = self._turn
        if not step or abs(step) > _SLACK or apart(last, reading) > _ON_THE_SPOT:
            self._turn = reading, 0
        elif step * turned(began, last) <= 0:
            self._turn = last, 1
        else:
            self._turn = began, count + 1
            if count >= _GRADUAL and abs(turned(began, reading)) > _SLACK:
                self._most = max(self._most or _TURN_RATE, 2 * abs(step) / max(seconds, 0.01))
