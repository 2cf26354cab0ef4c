"""What a metre costs at each point, among walls and other robots.

Compiled, the formulas take one point at a time. Without Numba, which a robot need not have, the
same lines take whole arrays, so that a search still fits into a control step.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.jit import COMPILED, inline, jit

Numbers = NDArray[np.float64]

GAP = 0.1  # metres that a robot keeps from another; half of it to slip away from one
# Metres between the edges of two robots. Each is wider than the one before, so that a way which
# has been planned passes the guard, and a robot which has made way is not asked to again.
PASSING = GAP + 0.06
IN_THE_WAY = GAP + 0.1
_STANDING = GAP + 0.22
AT_EASE = GAP + 0.35
_RELUCTANCE = 12.0  # extra cost of a metre, for each metre that it comes too near
_WALL_ROOM, _WALL_EASE = 0.04, 0.2  # metres


class Scene(NamedTuple):
    """A robot's surroundings. A `least` is the smallest gap that it may drive through."""

    x: float
    y: float
    cell: float  # metres between the points of a search
    bodies: Numbers  # rows of x, y, both radii, least, and the least gap in which it may stay
    sides: Numbers  # of claims: x, y, dx, dy, both radii, least, and 1 on a claim's last side
    room: NDArray[np.uint8]  # see `room_at`
    frame: Numbers


@inline
def room_at(room: NDArray[np.uint8], frame: Numbers, x: Any, y: Any) -> Any:
    """Metres between the robot and the nearest wall if it stood there; 0 for none.

    `frame` turns x and y into a row and into a column, and ends with the metres of one unit.
    """
    row = np.minimum(np.maximum(frame[0] * x + frame[1] * y + frame[2], 0.0), room.shape[0] - 1)
    column = np.minimum(np.maximum(frame[3] * x + frame[4] * y + frame[5], 0.0), room.shape[1] - 1)
    return room[np.int64(row), np.int64(column)] * frame[6]


@inline
def among_robots(scene: Scene, x: Any, y: Any) -> tuple[Any, Any, Any]:
    """The extra cost of a metre, whether the point is forbidden, and whether one may not stay."""
    bodies, sides = scene.bodies, scene.sides
    cost, forbidden, in_the_way = 0.0 * x, x != x, x != x
    for at in range(len(bodies)):
        gap = np.sqrt((x - bodies[at, 0]) ** 2 + (y - bodies[at, 1]) ** 2) - bodies[at, 2]
        cost += _RELUCTANCE * np.maximum(AT_EASE - gap, 0.0)
        forbidden |= gap < bodies[at, 3]
        in_the_way |= gap < bodies[at, 4]
    nearest = np.inf  # squared
    for at in range(len(sides)):
        dx, dy, side_x, side_y = x - sides[at, 0], y - sides[at, 1], sides[at, 2], sides[at, 3]
        share = (dx * side_x + dy * side_y) / (side_x**2 + side_y**2 + 1e-18)
        share = np.minimum(np.maximum(share, 0.0), 1.0)
        nearest = np.minimum(nearest, (dx - share * side_x) ** 2 + (dy - share * side_y) ** 2)
        if sides[at, 6]:
            gap, nearest = np.sqrt(nearest) - sides[at, 4], np.inf
            cost += _RELUCTANCE * np.maximum(_STANDING - gap, 0.0)
            forbidden |= gap < sides[at, 5]
            in_the_way |= gap < _STANDING
    return cost, forbidden, in_the_way


@inline
def among_walls(scene: Scene, x: Any, y: Any) -> tuple[Any, Any, Any]:
    """Likewise, but with the cost of the metre itself."""
    room = room_at(scene.room, scene.frame, x, y)
    tight = room < _WALL_ROOM
    # Dear rather than forbidden close by: the robot may be standing against a wall.
    far = (x - scene.x) ** 2 + (y - scene.y) ** 2 >= (1.5 * scene.cell) ** 2
    return 1 + 5 * np.maximum(_WALL_EASE - room, 0.0) + tight, tight & (far | (room == 0)), tight


@inline
def _among_all(scene: Scene, x: Any, y: Any, walls: bool) -> tuple[Any, Any, Any]:
    cost, forbidden, in_the_way = among_robots(scene, x, y)
    if walls:
        more, solid, tight = among_walls(scene, x, y)
        return cost + more, forbidden | solid, in_the_way | tight
    return cost, forbidden, in_the_way


def _judge_at_once(
    scene: Scene, xs: Numbers, ys: Numbers, walls: bool
) -> tuple[Numbers, NDArray[np.bool_]]:
    cost, forbidden, in_the_way = _among_all(scene, xs, ys, walls)
    return np.where(forbidden, np.inf, cost), ~in_the_way


@jit
def _judge_in_turn(
    scene: Scene, xs: Numbers, ys: Numbers, walls: bool
) -> tuple[Numbers, NDArray[np.bool_]]:
    costs, may_stay = np.empty(len(xs)), np.empty(len(xs), np.bool_)
    for at in range(len(xs)):
        cost, forbidden, in_the_way = _among_all(scene, xs[at], ys[at], walls)
        costs[at], may_stay[at] = np.inf if forbidden else cost, not in_the_way
    return costs, may_stay


# The cost of a metre at each point (inf to forbid it), and whether one may stay there.
judge = _judge_in_turn if COMPILED else _judge_at_once
