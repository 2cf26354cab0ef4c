"""Lanes on which robots keep giving up their moves, as for a pallet that is on no map."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from done_cpta_ros.floor.lanes.geometry import between, off
from done_cpta_ros.floor.travel import Point

MEMORY = 180_000  # milliseconds, after which the lane is tried again
_TOLL = 30_000  # milliseconds that a link costs for each halt but the first, which may be a restart
_ALONG = 0.2  # metres
_MOST = 64


class Snags:
    """A snag is a price and no barrier, since it may be the only way, and free again by now."""

    def __init__(self) -> None:
        self._halts: deque[tuple[int, Sequence[tuple[Point, Point]]]] = deque(maxlen=_MOST)

    def __bool__(self) -> bool:
        return len(self._halts) > 1

    def note(self, moves: Sequence[tuple[Point, Point]], now: int) -> bool:
        """A robot has given these up. Returns whether that has happened there before."""
        self._halts.append((now, moves))
        return any(self.toll(*move) for move in moves)

    def forget(self, now: int) -> None:
        while self._halts and now - self._halts[0][0] > MEMORY:
            self._halts.popleft()

    def toll(self, start: Point, end: Point) -> int:
        middle = between(start, end, 0.5)
        halts = sum(any(off(middle, *move) < _ALONG for move in moves) for _, moves in self._halts)
        return _TOLL * max(halts - 1, 0)
