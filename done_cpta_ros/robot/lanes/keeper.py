"""The contract for moves as a robot keeps it: which are left to drive, and what to report."""

from __future__ import annotations

import math

from done_cpta_ros.floor.lanes.geometry import off
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.moves import Move, MoveReport, MovesUpdate
from done_cpta_ros.model.routes import RouteStop

_ASTRAY = 0.05  # metres beyond a move's deviation at which the robot gives it up
_AT_STOP = 0.25  # metres


class MoveKeeper:
    """Follows one robot's moves. A restart needs nothing kept."""

    def __init__(self, leeway: float = 0.0) -> None:
        """The robot gives up no move that it is within `leeway` metres of."""
        self._leeway = leeway
        self.moves: list[Move] = []  # released, and not finished
        self.coming: Move | None = None  # the first of the forecast
        self.waiting_for = ""
        self._revision = -1
        self._report = MoveReport()
        self.behind: Move | None = None  # finished

    def accept(self, update: MovesUpdate) -> None:
        """Take moves, unless newer ones are in hand."""
        if update.revision > self._revision:
            self._revision, self.waiting_for = update.revision, update.waiting_for
            self.coming = next((move for move in update.moves if not move.released), None)
            done = self._report.number
            self.moves = [move for move in update.moves if move.released and move.number > done]

    def report(self) -> MoveReport:
        return self._report

    def finish(self) -> None:
        """Note that the robot is at the end of the first move, or on the next."""
        self.behind = self.moves.pop(0)
        self._report = MoveReport(self.behind.number)

    def is_astray(self, point: Point) -> bool:
        """Whether the robot is off the move that it should be on."""
        return bool(self.moves) and all(
            off(point, move.start, move.end) > max(move.deviation + _ASTRAY, self._leeway)
            for move in self.moves[:3]
        )

    def halt(self, point: Point) -> None:
        """Give up the moves in hand. The robot must be standing, at `point`."""
        if self.moves:
            self._report, self.behind = MoveReport(self.moves[-1].number, point), None
            self.moves = []

    def is_at(self, stop: RouteStop, point: Point) -> bool:
        """Whether the moves have brought the robot to the stop, in this run or before it."""
        if self.moves:
            return False
        if self.behind is not None:
            return self.behind.stop_id == stop.id
        return self._revision >= 0 and math.dist(point, stop.pose.point) <= max(
            _AT_STOP, self._leeway
        )
