"""The legs of one search: the links that each may use, and how far it is from each link."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from done_cpta_ros.floor.lanes.geometry import bend
from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.lanes.roads import Place
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.guide import Guide
from done_cpta_ros.traffic.tracks import FOREVER, Body, Goal

_POCKET = 200  # nodes; more are taken for open floor


class Leg:
    """From `source` to a goal. The last leg has none: it heads for `target`, if there is one."""

    def __init__(
        self, guide: Guide, body: Body, source: Place, target: Place | None, goal: Goal | None
    ) -> None:
        self.goal = goal
        self.opens = 0  # when the goal is free
        self._guide = guide
        self._source = source
        self._target = target
        self._scale = 1000 * guide.body.motion.speed / body.motion.speed
        roads = guide.roads
        room = min(body.radius, max((link.room for link in source.links), default=0.0))
        links = [link for link in source.links if link.fits(room) and link.end != source.point]
        self.least = 0  # the shortest time that it can take
        if target is not None:
            self._field = guide.field(target.point, goal.yaw if goal else None).data
            self.least = int(1000 * math.dist(source.point, target.point) / body.motion.speed)
            into = (*target.links, *roads.shortcut(source, target))
            links += [
                link for link in into if link.fits(body.radius) and link.start != target.point
            ]
        self.own: dict[Point, list[Link]] = {}  # where there are more ways than the lanes
        for link in links:
            self.own.setdefault(link.start, list(roads.onward.get(link.start, ()))).append(link)
        self._extra = links
        self._left: dict[Link, float] = {}

    def is_cut_off(self, is_open: Callable[[Link], bool]) -> bool:
        """Whether the goal lies in a pocket that no open link enters, as a blocked aisle is."""
        if self.goal is None:
            return False
        inward, point = self._guide.roads.inward, self.goal.point
        found: set[Point] = set()
        links: list[Link] = []
        while point != self._source.point and len(found) < _POCKET:
            found.add(point)
            links += [*inward.get(point, ()), *(one for one in self._extra if one.end == point)]
            while links and (links[-1].start in found or not is_open(links[-1])):
                links.pop()
            if not links:
                return True
            point = links.pop().start
        return False

    def _onward(self, point: Point) -> Sequence[Link]:
        return self.own.get(point) or self._guide.roads.onward.get(point, ())

    def left(self, link: Link) -> float:
        """Milliseconds from the end of the link to the target, on an empty floor."""
        if self._target is None:
            return 0.0
        if link.index >= 0:
            return float(self._field[link.index] * self._scale)
        if link not in self._left:
            self._left[link] = math.inf  # so that a way back to it is no way
            self._left[link] = self._beyond(link, self._target)
        return self._left[link]

    def _beyond(self, link: Link, target: Place) -> float:
        guide, body = self._guide, self._guide.body
        if link.end == target.point:
            turn = bend(link.heading, self.goal.yaw) if self.goal else 0.0
            return body.turning(turn) * self._scale
        return min(
            (
                (guide.cost(then) + body.cornering(bend(link.heading, then.heading))) * self._scale
                + self.left(then)
                for then in self._onward(link.end)
                if then.index >= 0 or then.end != link.start
            ),
            default=math.inf,
        )


def make_legs(
    guide: Guide, body: Body, start: Point, goals: Sequence[Goal], towards: Point | None
) -> list[Leg]:
    join = guide.roads.join
    legs, source = [], join(start)
    for goal in goals:
        legs.append(Leg(guide, body, source, join(goal.point), goal))
        source = join(goal.point)
        if goal.dwell == FOREVER:
            return legs
    return [*legs, Leg(guide, body, source, join(towards) if towards else None, None)]
