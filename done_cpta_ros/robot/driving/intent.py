"""What robots tell each other, and who has the right of way."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose


class Rank(NamedTuple):
    """The lower goes first. The robot that set out earliest is never held up, so all arrive."""

    since: float  # inf for a robot with no stop
    distance: float  # 0 on its own errand; else the metres from the robot that it makes way for
    robot: str


class Intent(NamedTuple):
    """Mirrors `Intent.msg`."""

    rank: Rank
    pose: Pose
    radius: float
    stopping_distance: float
    fixed: bool
    claim: tuple[Point, ...]

    @property
    def is_usable(self) -> bool:
        since, distance, _ = self.rank
        size = math.hypot(*self.pose, distance, *itertools.chain(*self.claim))  # NaN spreads
        fits = 0 <= self.radius < 100 and 0 <= self.stopping_distance < 100
        return fits and size < 1e9 and not math.isnan(since)

    def silenced(self) -> Intent:
        """What to assume once the robot is no longer heard: it stands where it was."""
        return self._replace(fixed=True, claim=())
