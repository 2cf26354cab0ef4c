"""A differential-drive controller that keeps a robot within the deviation of its moves.

It rounds each bend with an arc that fits in the deviation, or stops and turns where none does.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from done_cpta_ros.floor.lanes.geometry import bearing, off
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.moves import Move
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.robot.driving.steering import Command, Limits

_THERE = 0.03  # metres from an end at which the robot stands
_SHARP = 1.75  # radians of a bend above which it stops and turns
_TIGHTEST = 0.06  # metres of an arc's radius
_CUT = 0.55  # of the deviation, by which a bend may be cut
_SIDEWAYS = 1.0  # m/s² in a curve
_GAIN = 4.0  # radians a second for each radian of error


class _Arc(NamedTuple):
    radius: float  # 0 where the robot stops
    angle: float  # positive to the left
    lead: float  # metres from where it leaves the line to the bend


class _Line(NamedTuple):
    """What the way asks for at the robot's place."""

    heading: float
    offset: float  # metres to the left of it
    curvature: float = 0.0
    speed: float = math.inf


def is_finished(moves: Sequence[Move], point: Point) -> bool:
    """Whether the robot is done with the first of the moves."""
    move, left = moves[0], _left(moves[0], point)
    if len(moves) == 1 or not (arc := _arc(move, moves[1])).radius:
        return left <= _THERE and math.dist(point, move.end) <= max(move.deviation, _THERE)
    past = math.dist(*_ends(moves[1])) - _left(moves[1], point)
    onward = any(off(point, *_ends(then)) <= then.deviation for then in moves[1:3])
    return left <= arc.lead and past >= left and onward


def command(
    behind: Move | None, moves: Sequence[Move], pose: Pose, last: Command, limits: Limits
) -> Command:
    """`behind` is the move that it finished last, and `last` the command in force."""
    top = _top_speed(moves, pose.point, limits)
    ahead = _foreseen(pose, last, 0.55 * limits.reaction_time)
    if (
        _left(moves[0], pose.point) <= _THERE
        and off(pose.point, *_ends(moves[0])) > moves[0].deviation
    ):
        line, top = _Line(bearing(pose.point, moves[0].end), 0.0), 0.1  # it has missed the end
    else:
        line = _line([behind, *moves] if behind else moves, int(bool(behind)), ahead.point, limits)
    wanted = line.heading - math.atan(line.offset / (0.25 + 0.6 * last.forward))
    error = math.remainder(wanted - ahead.yaw, math.tau)
    allowed = min(0.15 + 3 * moves[0].deviation, 0.6)  # more would take it off its line
    if abs(error) > 2 * allowed and last.forward > 0.2:
        return Command()
    forward = min(top, line.speed, moves[0].speed) * max(1 - (error / allowed) ** 2, 0.0)
    rate = turn(error, limits) + min(forward, last.forward) * line.curvature
    return Command(forward, min(max(rate, -limits.turn_rate), limits.turn_rate))


def turn(error: float, limits: Limits) -> float:
    """The turn rate that takes away an error of heading."""
    gain = min(_GAIN, 1.2 / limits.reaction_time)
    return math.copysign(min(gain * abs(error), limits.turn_rate), error)


def _line(moves: Sequence[Move], index: int, point: Point, limits: Limits) -> _Line:
    for before, move in zip(moves[max(index - 1, 0) :], moves[max(index, 1) :], strict=False):
        arc = _arc(before, move)
        if not arc.radius and before is not moves[index]:
            continue
        if before is moves[index] and (not arc.radius or _left(before, point) > arc.lead):
            break
        if arc.lead and math.dist(*_ends(move)) - _left(move, point) < arc.lead:
            return _on_arc(move, arc, point, limits)
        index += before is moves[index]
    (x, y), heading = moves[index].start, bearing(*_ends(moves[index]))
    return _Line(heading, (point[1] - y) * math.cos(heading) - (point[0] - x) * math.sin(heading))


def _on_arc(then: Move, arc: _Arc, point: Point, limits: Limits) -> _Line:
    heading, side = bearing(*_ends(then)), math.copysign(1.0, arc.angle)
    cos, sin = math.cos(heading), math.sin(heading)
    centre = (
        then.start[0] + arc.lead * cos - side * arc.radius * sin,
        then.start[1] + arc.lead * sin + side * arc.radius * cos,
    )
    return _Line(
        bearing(centre, point) + side * math.pi / 2,
        side * (arc.radius - math.dist(centre, point)),
        side / arc.radius,
        _speed(arc, limits),
    )


def _top_speed(moves: Sequence[Move], point: Point, limits: Limits) -> float:
    """The highest from which the robot can take each bend, keep each limit and stand at the end."""
    top, metres = limits.speed, max(_left(moves[0], point), 0.0)
    for before, move in itertools.pairwise(moves):
        if not (arc := _arc(before, move)).radius:
            break
        final = min(move.speed, _speed(arc, limits))
        top = min(top, limits.speed_within(max(metres - arc.lead, 0.0), final))
        metres += math.dist(*_ends(move))
    return min(top, limits.speed_within(metres))


@functools.lru_cache(4096)
def _arc(move: Move, then: Move) -> _Arc:
    shorter = min(math.dist(*_ends(move)), math.dist(*_ends(then)))
    angle = math.remainder(bearing(*_ends(then)) - bearing(*_ends(move)), math.tau)
    if shorter and abs(angle) < 0.01:
        return _Arc(math.inf, 0.0, 0.0)
    if not shorter or abs(angle) > _SHARP:
        return _Arc(0.0, angle, 0.0)
    half = abs(angle) / 2
    cut = _CUT * min(move.deviation, then.deviation)
    radius = min(cut / (1 - math.cos(half)), shorter / 2 / math.tan(half))
    return (
        _Arc(radius, angle, radius * math.tan(half)) if radius >= _TIGHTEST else _Arc(0, angle, 0)
    )


def _speed(arc: _Arc, limits: Limits) -> float:
    return min(0.75 * limits.turn_rate * arc.radius, math.sqrt(_SIDEWAYS * arc.radius))


def _foreseen(pose: Pose, last: Command, seconds: float) -> Pose:
    heading, metres = pose.yaw + last.turn * seconds / 2, last.forward * seconds
    x, y = pose.x + metres * math.cos(heading), pose.y + metres * math.sin(heading)
    return Pose(x, y, pose.yaw + last.turn * seconds)


def _left(move: Move, point: Point) -> float:
    """Metres along the move from the point to its end."""
    (x0, y0), (x1, y1) = _ends(move)
    along = (x1 - point[0]) * (x1 - x0) + (y1 - point[1]) * (y1 - y0)
    return along / max(math.dist(move.start, move.end), 1e-9)


def _ends(move: Move) -> tuple[Point, Point]:
    return move.start, move.end
