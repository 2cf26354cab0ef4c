"""Where a vehicle is to drive: along the site's paths, or along its moves on lanes."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from done_cpta_ros.floor.lanes.geometry import off
from done_cpta_ros.floor.travel import Point, Travel
from done_cpta_ros.model.moves import Move, MovesUpdate
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.robot.lanes.keeper import MoveKeeper
from done_cpta_ros.vda5050.order import Node

_SAME_PLACE = 0.05  # metres


class NoWayError(Exception):
    """The stop cannot be reached from where the vehicle is."""


class Progress(NamedTuple):
    here: Point
    passed: Node | None  # the last, by the vehicle's word
    end: Node  # of the base
    standing: bool


class Guide(Protocol):
    """`end` is the end of the base; with no order, it is where the vehicle stands."""

    def onward(self, end: Node, stop: RouteStop | None) -> list[Node]:
        """The nodes to add to the base."""

    def forecast(self, end: Node, coming: Sequence[RouteStop]) -> list[Node]:
        """The likely way on from there."""

    def leads_to(self, end: Node, stop: RouteStop) -> bool:
        """Whether the stop is to be done once the vehicle is at `end`."""

    def follow(self, progress: Progress, stop: RouteStop | None) -> bool:
        """Note how far the vehicle has come. False if it must give up the rest of its base."""

    def halt(self, here: Point) -> None:
        """The vehicle has given up its base, and stands."""


class PathGuide:
    """Without lanes, the whole path to the next released stop is released at once."""

    def __init__(self, travel: Travel, spec: RobotSpec) -> None:
        self._path = functools.lru_cache(maxsize=4)(travel.path)
        self._spec = spec
        travel.path(spec.start.point, spec.start.point)  # a map's first takes seconds

    def onward(self, end: Node, stop: RouteStop | None) -> list[Node]:
        if stop is None or self.leads_to(end, stop):
            return []
        if not (nodes := self._nodes(end, stop)):
            raise NoWayError
        return nodes

    def forecast(self, end: Node, coming: Sequence[RouteStop]) -> list[Node]:
        stop = next((stop for stop in coming if stop.id != end.stop_id), None)
        return self._nodes(end, stop) if stop else []

    def leads_to(self, end: Node, stop: RouteStop) -> bool:
        return end.stop_id == stop.id and end.point == stop.pose.point

    def follow(self, progress: Progress, stop: RouteStop | None) -> bool:
        _, passed, end, _ = progress
        return not end.stop_id or passed == end or (stop is not None and self.leads_to(end, stop))

    def halt(self, here: Point) -> None:
        pass

    def _nodes(self, start: Node, stop: RouteStop) -> list[Node]:
        goal, speed, deviation = stop.pose.point, self._spec.speed, self._spec.deviation
        if not (path := self._path(start.point, goal)):
            return []
        corners = [
            Node(float(x), float(y), speed, deviation)
            for x, y in path[1:-1]
            if min(math.dist((x, y), start.point), math.dist((x, y), goal)) > _SAME_PLACE
        ]
        return [*corners, Node(*goal, speed, deviation, stop.id, yaw=stop.pose.yaw)]


class LaneGuide:
    """On lanes, each move is an edge, and a released one is driven even if its stop is gone."""

    def __init__(self) -> None:
        self.keeper = MoveKeeper()
        self._update = MovesUpdate("", -1, ())

    def accept(self, update: MovesUpdate) -> None:
        self.keeper.accept(update)
        self._update = max(self._update, update, key=lambda one: one.revision)

    def onward(self, end: Node, stop: RouteStop | None) -> list[Node]:
        moves = [move for move in self.keeper.moves if move.number > end.move]
        if moves and not end.move and not _is_near(end.point, moves[0].start, moves[0]):
            self.keeper.halt(end.point)
            return []
        return [_node(move, stop) for move in _joined(moves, end)]

    def forecast(self, end: Node, coming: Sequence[RouteStop]) -> list[Node]:
        moves = [move for move in self._update.moves if not move.released]
        return [_node(move, coming[0] if coming else None) for move in _joined(moves, end)]

    def leads_to(self, end: Node, stop: RouteStop) -> bool:
        return end.stop_id == stop.id or self.keeper.is_at(stop, end.point)

    def follow(self, progress: Progress, stop: RouteStop | None) -> bool:
        keeper, (here, passed, end, standing) = self.keeper, progress
        while keeper.moves and passed is not None and _has_left(keeper.moves, passed, here):
            keeper.finish()
        # Moves that are left over at the end of the base, and do not go on from it, are given up.
        stranded = standing and passed == end and keeper.moves and not self.onward(end, stop)
        return not (stranded or keeper.is_astray(here) or self._is_taken_back(passed, end))

    def halt(self, here: Point) -> None:
        self.keeper.halt(here)

    def _is_taken_back(self, passed: Node | None, end: Node) -> bool:
        """As when an operator has taken the robot off the floor."""
        ahead = end.move > (passed.move if passed else 0) and self._update.revision >= 0
        return ahead and all(move.number != end.move for move in self.keeper.moves)


def _has_left(moves: Sequence[Move], passed: Node, here: Point) -> bool:
    """A vehicle may count a node as passed while it is still well on the lane before it."""
    move = moves[0]
    if passed.move != move.number:
        return passed.move > move.number
    onward = any(off(here, one.start, one.end) <= one.deviation for one in moves[1:2])
    return onward or _is_near(here, move.end, move)


def _is_near(here: Point, there: Point, move: Move) -> bool:
    return math.dist(here, there) <= move.deviation + _SAME_PLACE


def _joined(moves: list[Move], end: Node) -> list[Move]:
    return moves if moves and _is_near(end.point, moves[0].start, moves[0]) else []


def _node(move: Move, stop: RouteStop | None) -> Node:
    yaw = stop.pose.yaw if stop and stop.id == move.stop_id else None
    return Node(*move.end, move.speed, move.deviation, move.stop_id, move.number, yaw)
