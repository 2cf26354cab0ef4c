"""One robot's part in the traffic: its rank, and the way that this leaves it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.costs import AT_EASE
from done_cpta_ros.robot.driving.crowd import in_the_way_of, scene_of
from done_cpta_ros.robot.driving.detour import warm_up, way_through
from done_cpta_ros.robot.driving.flood import REACH
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.radio import Radio
from done_cpta_ros.robot.driving.walls import Walls

_LISTEN = 15.0  # seconds that a robot waits, at its start, to hear from all the others
_CORNERED = 2.0  # seconds without a refuge, after which the robot takes the right of way
_CLAIM = 0.7  # of the reach of a search, so that a robot in a claim can see past its end


class Traffic:
    """A robot that makes way takes the rank just below the robot it makes way for."""

    def __init__(self, site: Site, name: str, walls: Walls) -> None:
        self.rank = Rank(math.inf, 0, name)
        self._own = self.rank
        self._name = name
        self._site = site
        self._radius = site.robots[name].radius
        self._walls = walls
        self._cell = max(0.3, *(robot.radius for robot in site.robots.values())) / 3
        self.radio = Radio()
        self._listen_until: float | None = None
        self._cornered_at: float | None = None
        # For a cornered robot with no stop: where it stood, for whom, and where it is heading.
        self._exit: tuple[Point, str, Point] | None = None
        warm_up()

    def hear(self, intent: Intent, now: float) -> None:
        self.radio.hear(intent, now)

    def peers(self, here: Point, metres: float, now: float) -> list[Intent]:
        """The robots that are within `metres` of this one's edge, or may roll that near."""
        return self.radio.rolling_near(self._name, here, self._radius + metres, now)

    def set_out(self, since: float) -> None:
        """Start on a stop, or with inf on none."""
        self.rank = self._own = Rank(since, 0, self.rank.robot)
        self._cornered_at = self._exit = None

    def claim(self, ahead: Sequence[Point]) -> tuple[Point, ...]:
        return tuple(way.head(ahead, _CLAIM * REACH * self._cell))

    def way(self, here: Point, wanted: Sequence[Point], now: float) -> list[Point]:
        """The way to drive for now, for a robot that would like to drive `wanted`."""
        if self._listen_until is None:
            self._listen_until = now + _LISTEN
        if now < self._listen_until and (
            self._site.robots.keys() - self.radio.heard.keys() - {self._name}
        ):
            return [here]
        peers = self.radio.claiming_near(self._name, here, self._radius + AT_EASE, now)
        wanted = self._way_out(here) or wanted
        hindered = in_the_way_of(here, self._radius, self._own, peers)
        # A borrowed rank lapses with its lender, or robots would go on making way for each other.
        hindered = [peer for peer in hindered if self.radio.lends(peer.rank.since)]
        self.rank = self._own
        if hindered:
            # The nearer of two robots that make way goes first, as it cannot leave otherwise.
            first = min(
                peer.rank._replace(distance=peer.rank.distance + math.dist(here, peer.pose.point))
                for peer in hindered
            )
            self.rank = first._replace(robot=self.rank.robot)
        found = self._through(here, wanted, bool(hindered), now)
        if found is not None:
            self._cornered_at = None
            return found
        if self._cornered_at is None:
            self._cornered_at = now
        elif now - self._cornered_at > _CORNERED:
            self._take_right_of_way(here, first)
        return [here]

    def _through(
        self, here: Point, wanted: Sequence[Point], must_leave: bool, now: float
    ) -> list[Point] | None:
        if len(wanted) == 1 and not must_leave:
            return [here]
        near = self.radio.claiming_near(
            self._name, here, REACH * self._cell + self._radius + AT_EASE, now
        )
        if not near:
            return list(wanted)
        scene = scene_of(here, self._walls, self._cell, self.rank, near)
        return way_through(scene, wanted, must_leave)

    def _take_right_of_way(self, here: Point, over: Rank) -> None:
        """The other robot has to back off: this one is in a dead end."""
        if math.isinf(self._own.since) or self._exit:
            places = [station.pose.point for station in self._site.stations.values()]
            places += [robot.start.point for robot in self._site.robots.values()]
            self._exit = here, over.robot, max(places, key=lambda place: math.dist(here, place))
        self._own = Rank(over.since - 1e-3, 0, self.rank.robot)
        self._cornered_at = None

    def _way_out(self, here: Point) -> list[Point]:
        """A robot with no stop drives off until the one it was cornered by has got past it."""
        if self._exit is None:
            return []
        corner, other, far_away = self._exit
        there = self.radio.heard[other].pose.point
        theirs, ours = (way.length(self._walls.path(at, corner)) for at in (there, here))
        onward = self._walls.path(here, far_away)
        if theirs < ours or way.length(onward) < 2 * self._radius:
            self.set_out(math.inf)
            return []
        return onward
