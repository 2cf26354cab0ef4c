"""Where a robot has been since its last stop, since a result may come long after it has left."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

from done_cpta_ros.floor.travel import Point

_SPACING = 0.2  # metres between marks
_LONGEST = 5000  # marks
_BRIDGED = 2.0  # seconds between poses up to which the robot still counts as watched


class Mark(NamedTuple):
    """A place where the robot was seen."""

    point: Point
    slack: float  # metres that it can have strayed since the mark before
    time: float
    doubt: str  # about its pose at that time


class Visit(NamedTuple):
    """The robot's nearest approach to a place."""

    metres: float
    mark: int = 0  # its index
    point: Point = (0.0, 0.0)
    doubt: str = ""


class Trail:
    """Marks, oldest first."""

    def __init__(self) -> None:
        self._marks: deque[Mark] = deque(maxlen=_LONGEST)
        self._seen_at = -math.inf
        self._unbroken = 0  # marks since the latest gap
        self._gap = True

    def is_broken(self, now: float) -> bool:
        """Whether the robot went unwatched for a part of it."""
        return self._gap or now - self._seen_at > _BRIDGED

    def extend(self, point: Point, now: float, speed: float, doubt: str) -> None:
        seconds, self._seen_at = now - self._seen_at, now
        if seconds > _BRIDGED:
            self._gap, self._unbroken, seconds = True, 0, 0.0
        elif self._stays(point) and speed * seconds < 5 * _SPACING:  # too short for there and back
            return
        self._marks.append(Mark(point, speed * seconds / 2, now, doubt))
        self._unbroken += 1

    def visit(self, place: Point, within: float, since: float) -> Visit:
        """The first approach that came `within` metres, or else the nearest of all."""
        best = Visit(math.inf)
        for index, (point, slack, time, doubt) in enumerate(self._marks):
            metres = max(math.dist(point, place) - slack, 0.0)
            if time <= since:  # of these, only where it stood at `since` counts
                best = Visit(math.dist(point, place), index, point, doubt)
            elif metres < best.metres:
                best = Visit(metres, index, point, doubt)
            elif best.metres <= within < metres:
                break
        return best

    def cut(self, index: int = -1) -> None:
        """Forget what came before that mark; by default, all but the last."""
        for _ in range(index if index >= 0 else len(self._marks) - 1):
            self._marks.popleft()
        self._gap = self._gap and (len(self._marks) > self._unbroken or not self._marks)

    def _stays(self, point: Point) -> bool:
        return bool(self._marks) and math.dist(point, self._marks[-1].point) < _SPACING
