"""What a search pays for driving a link and for halting, in milliseconds."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from done_cpta_ros.floor.lanes.geometry import bend
from done_cpta_ros.floor.lanes.network import AGAINST, Link
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.tracks import Body

WEAR = 0.4  # what driving costs beyond its time: it takes floor from others, and waiting less
_GREED = 1.2 + WEAR  # the weight of the estimate: a little too much saves most of the search
_CACHE_WAYS = 32_768

_Way = tuple[Link, int, float]  # with its milliseconds, and what it costs beyond them


def halting(body: Body, heading: float, other: float) -> int:
    """Milliseconds to brake and turn, or to turn and set out."""
    return int(1000 * (body.turning(bend(heading, other)) + body.motion.ramp / 2))


@functools.lru_cache(_CACHE_WAYS)
def ways_on(roads: Roads, body: Body, point: Point, heading: float, standing: bool) -> list[_Way]:
    return timed(roads.onward.get(point, ()), body, heading, standing)


def timed(links: Sequence[Link], body: Body, heading: float, standing: bool) -> list[_Way]:
    ways = []
    for link in links:
        turn = bend(heading, link.heading)
        seconds = link.metres / body.speed_on(link)
        if standing:
            seconds += body.turning(turn) + body.motion.ramp / 2
        elif turn > 0.01:
            seconds += body.cornering(turn)
        driving = 1 + int(1000 * seconds)
        ways.append((link, driving, toll(link, driving)))
    return ways


def toll(link: Link, driving: int) -> float:
    return driving * ((1 + WEAR) * (AGAINST if link.against else 1) - 1)


def estimate(time: int, left: float, opens: int) -> float:
    """No way to a goal is sooner than when the goal `opens`."""
    arrival = time + left
    return (arrival if arrival > opens else opens) + (_GREED - 1) * left
