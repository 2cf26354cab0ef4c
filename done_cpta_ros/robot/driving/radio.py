"""The latest intent of each robot. Robots that hear the same can share one of these."""

from __future__ import annotations

import math

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.intent import Intent

_SILENCE = 1.5  # seconds after which a robot is taken to be standing


class Radio:
    """`heard` is by robot, and may include the listener."""

    def __init__(self) -> None:
        self.heard: dict[str, Intent] = {}
        self._heard_at: dict[str, float] = {}
        self._rolls: dict[str, tuple[Point, float]] = {}  # where it is, and how far it may reach
        self._claims: dict[str, tuple[Point, float]] = {}

    def hear(self, intent: Intent, now: float) -> None:
        name = intent.rank.robot
        if intent != self.heard.get(name):
            if not intent.is_usable:
                return
            self.heard[name] = intent
            point = intent.pose[:2]
            self._rolls[name] = point, intent.radius + intent.stopping_distance
            self._claims[name] = point, intent.radius + way.length((point, *intent.claim))
        self._heard_at[name] = now

    def rolling_near(self, listener: str, here: Point, metres: float, now: float) -> list[Intent]:
        """The other robots that may come within `metres` before they can stand."""
        return self._near(self._rolls, listener, here, metres, now)

    def claiming_near(self, listener: str, here: Point, metres: float, now: float) -> list[Intent]:
        """The other robots whose claims may come within `metres`."""
        return self._near(self._claims, listener, here, metres, now)

    def lends(self, since: float) -> bool:
        """Whether a robot is on its own errand with this rank."""
        return any(rank.since == since and not rank.distance for rank, *_ in self.heard.values())

    def _near(
        self,
        circles: dict[str, tuple[Point, float]],
        listener: str,
        here: Point,
        metres: float,
        now: float,
    ) -> list[Intent]:
        heard, heard_at, dist = self.heard, self._heard_at, math.dist
        return [
            heard[name] if now - heard_at[name] < _SILENCE else heard[name].silenced()
            for name, (point, reach) in circles.items()
            if dist(here, point) < metres + reach and name != listener
        ]
