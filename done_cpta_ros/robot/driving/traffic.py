"""One robot's part in the traffic: its rank, and the way that this leaves it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.crowd import Crowd, in_the_way_of
from done_cpta_ros.robot.driving.detour import REACH, way_through
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.walls import Walls

_SILENCE = 1.5  # seconds after which a robot is taken to be standing
_LISTEN = 15.0  # seconds that a robot waits, at its start, to hear from all the others
_CORNERED = 2.0  # seconds without a refuge, after which the robot takes the right of way
_CLAIM = 0.7  # of the reach of a search, so that a robot in a claim can see past its end


class Traffic:
    """A robot that makes way takes the rank just below the robot it makes way for."""

    def __init__(self, site: Site, name: str, walls: Walls) -> None:
        self.rank = Rank(math.inf, 0, name)
        self._own = self.rank
        self._site = site
        self._radius = site.robots[name].radius
        self._walls = walls
        self._cell = max(0.3, *(robot.radius for robot in site.robots.values())) / 3
        self._heard: dict[str, tuple[float, Intent]] = {}
        self._listen_until: float | None = None
        self._cornered_at: float | None = None
        # For a cornered robot with no stop: where it stood, for whom, and where it is heading.
        self._exit: tuple[Point, str, Point] | None = None

    def hear(self, intent: Intent, now: float) -> None:
        if intent.rank.robot != self.rank.robot and intent.is_usable:
            self._heard[intent.rank.robot] = now, intent

    def peers(self, now: float) -> list[Intent]:
        return [
            intent if now - heard_at < _SILENCE else intent.silenced()
            for heard_at, intent in self._heard.values()
        ]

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
        if now < self._listen_until and len(self._site.robots.keys() - self._heard.keys()) > 1:
            return [here]
        peers = self.peers(now)
        wanted = self._way_out(here) or wanted
        hindered = in_the_way_of(here, self._radius, self._own, peers)
        self.rank = self._own
        if hindered:
            # The nearer of two robots that make way goes first, as it cannot leave otherwise.
            first = min(
                peer.rank._replace(distance=peer.rank.distance + math.dist(here, peer.pose.point))
                for peer in hindered
            )
            self.rank = first._replace(robot=self.rank.robot)
        reach = (1 + _CLAIM) * REACH * self._cell
        near = [peer for peer in peers if math.dist(here, peer.pose.point) < reach]
        crowd = Crowd(here, self._radius, self.rank, near)
        found = way_through(crowd, self._walls, wanted, self._cell, bool(hindered))
        if found is not None:
            self._cornered_at = None
            return found
        if self._cornered_at is None:
            self._cornered_at = now
        elif now - self._cornered_at > _CORNERED:
            self._take_right_of_way(here, first)
        return [here]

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
        there = self._heard[other][1].pose.point
        theirs, ours = (way.length(self._walls.path(at, corner)) for at in (there, here))
        onward = self._walls.path(here, far_away)
        if theirs < ours or way.length(onward) < 2 * self._radius:
            self.set_out(math.inf)
            return []
        return onward
