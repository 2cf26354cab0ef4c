"""Plans one robot at a time. Every plan ends where the robot can stay; else the old one stands."""

from __future__ import annotations

import itertools
import math
from collections.abc import Container, Sequence

from done_cpta_ros.floor.lanes.geometry import off
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.barriers import Barriers
from done_cpta_ros.traffic.costs import WEAR
from done_cpta_ros.traffic.guide import Guide
from done_cpta_ros.traffic.ledger import SLACK, Ledger
from done_cpta_ros.traffic.search import Rest, Search
from done_cpta_ros.traffic.tracks import FOREVER, LATEST, Goal, Step, Track

_MOST_STATES = 4000  # of one search, beyond one for each node
_MOST_PUSHED = 12  # robots that are asked to make way for one
_GAIN = 300  # milliseconds by which a plan must beat one with the same goals
_ROUND_ABOUT = 4.0  # pitches of detour from which squeezing in is tried
_ONWARD = 0.9  # how much it counts that a refuge lies on the way to later stops
_HELD_UP = 0.5  # what it costs to delay those behind, who may have time to spare

Way = Sequence[tuple[Point, Point, float]]  # segments to keep clear of, each with a reach


class Planner:
    """`effort` counts the states that its searches have looked at."""

    def __init__(
        self, layout: Layout, ledger: Ledger, barriers: Barriers, refuges: Sequence[Point]
    ) -> None:
        self.effort = 0
        self.changed: dict[Track, None] = {}
        self._layout = layout
        self._ledger = ledger
        self._barriers = barriers
        self.refuges = dict.fromkeys(refuges)
        self._guides: dict[tuple[Roads, int], Guide] = {}

    def guide(self, track: Track) -> Guide:
        body = track.body
        roads = self._layout.for_radius(body.radius).roads
        key = roads, round(math.log2(body.motion.speed))
        if key not in self._guides:
            self._guides[key] = Guide(roads, body)
        return self._guides[key]

    def plan(self, track: Track, hurried: bool = False, pushy: bool = True) -> bool:
        """Whether the robot has a plan for its next goal, or for a refuge if it has none."""
        spared = {track} if pushy else set(self._ledger.tracks.values())
        goals, served = track.pending[: 1 if hurried else None], track.served
        search = self._search if hurried else self._best_way
        for count in sorted({len(goals), (len(goals) + 1) // 2, min(len(goals), 1)}, reverse=True):
            if (steps := search(track, goals[:count])) is not None:
                old = track.steps[track.released :]
                planned = sum(bool(step.goal) for step in old)
                same = goals and served == goals[:count] and planned == count
                if not same or _price(track, steps) + _GAIN < _price(track, old):
                    self._adopt(track, steps)
                return True
            if goals and len(served) >= (count + 1) // 2:
                return True
        if not goals:
            return self._step_aside(track, (), (), set(spared)) and self.is_sheltered(track)
        if self._push_through(track, goals[:1], (), set(spared)):
            return True
        if track.last.end >= LATEST or (track.steps and not self.is_sheltered(track)):
            self._step_aside(track, (), (), set(spared))  # rather than queue where others must pass
        return False

    def is_sheltered(self, track: Track) -> bool:
        return track.last.point in self.refuges and track.last.end < LATEST

    def clear(self, way: Way) -> None:
        """Send off the robots that rest on a way."""
        for track in list(self._ledger.tracks.values()):
            if not track.steps and track.is_movable and _on(track.head.point, track.reach, way):
                self._step_aside(track, (), way, {track})

    def _best_way(self, track: Track, goals: Sequence[Goal]) -> list[Step] | None:
        """Rather than go round and come back for a stop, hold up those behind for its time."""
        steps = self._search(track, goals)
        if steps and goals:
            ways = self._layout.for_radius(track.body.radius)
            points = [track.held[-1].point, *(goal.point for goal in goals)]
            shortest = sum(itertools.starmap(ways.distance, itertools.pairwise(points)))
            metres = sum(math.dist(step.origin, step.point) for step in _to_goals(steps))
            if metres > shortest + _ROUND_ABOUT * self._layout.pitch:
                squeezed = self._search(track, goals, squeeze=True)
                if squeezed and _price(track, squeezed) < _price(track, steps):
                    return squeezed
        return steps

    def _step_aside(self, track: Track, goals: Sequence[Goal], way: Way, asked: set[Track]) -> bool:
        """End the plan off `way`, in a refuge if it can."""
        if (steps := self._search(track, goals, way)) is not None:
            return self._adopt(track, steps)
        return self._push_through(track, goals, way, asked)

    def _push_through(
        self, track: Track, goals: Sequence[Goal], way: Way, asked: set[Track]
    ) -> bool:
        """Find the way that disturbs the fewest resting robots, and have them make way."""
        if (steps := self._search(track, goals, way, anywhere=True)) is not None:
            return self._adopt(track, steps)
        movable = {one for one in self._ledger.tracks.values() if one.is_movable} - asked
        if not movable:
            return False
        wish = self._search(track, goals, way, movable) or self._search(
            track, goals, way, movable, anywhere=True
        )
        if not wish:
            return False
        wanted = _way(wish)
        blockers = {
            other: place
            for place, segment in enumerate(wanted)
            for other in self._ledger.tracks.values()
            if other in movable and _on(other.halt.point, other.reach, [segment])
        }
        for other in sorted(blockers, key=blockers.__getitem__, reverse=True):
            if len(asked) <= _MOST_PUSHED and _on(other.halt.point, other.reach, wanted):
                asked.add(other)
                self._send_off(track, other, wish, asked)
        steps = self._search(track, goals, way)
        steps = self._search(track, goals, way, anywhere=True) if steps is None else steps
        return steps is not None and self._adopt(track, steps)

    def _send_off(self, track: Track, other: Track, wish: list[Step], asked: set[Track]) -> bool:
        """If it cannot leave the whole way, it leaves the part that it is on: another may do."""
        own = tuple(goal for goal in other.served if goal.dwell < FOREVER)
        wanted, needed = _way(wish), _way(_to_goals(wish) or wish)
        blocked = [one for one in needed if _on(other.halt.point, other.reach, [one])]
        return (
            self._step_aside(other, own, wanted, asked)
            or self._back_off(track, other, wanted, asked)
            or self._step_aside(other, own, needed, asked)
            or self._step_aside(other, own, blocked, asked)
        )

    def _back_off(self, track: Track, other: Track, wanted: Way, asked: set[Track]) -> bool:
        """Let out a robot that is shut in by the very one that it should make way for."""
        if not track.is_movable or not (
            wish := self._search(other, (), wanted, {track}, anywhere=True)
        ):
            return False
        backed_off = self._step_aside(track, (), _way(wish), asked)
        return backed_off and self._step_aside(other, (), wanted, asked)

    def _search(
        self,
        track: Track,
        goals: Sequence[Goal],
        way: Way = (),
        movable: Container[Track] = (),
        anywhere: bool = False,
        squeeze: bool = False,
    ) -> list[Step] | None:
        base, guide = track.held[-1], self.guide(track)
        search = Search(self._ledger, self._barriers, guide, track, movable, squeeze)

        def is_clear(point: Point) -> bool:
            return not (_on(point, track.reach, way) or self._barriers.covers(point, track.reach))

        def accepts(point: Point) -> bool:
            return (anywhere or point in self.refuges) and is_clear(point)

        def will_do(point: Point) -> bool:
            """A robot with work is planned again before it gets there, and others can pass it."""
            passable = goals and point in guide.roads.onward and not guide.roads.aisle(point)
            return is_clear(point) if passable else accepts(point)

        towards = None
        if not anywhere and not (goals and goals[-1].dwell == FOREVER):
            last = goals[-1].point if goals else base.point
            beyond = (goals and track.beyond) or last
            nearest = sorted(
                self.refuges, key=lambda p: math.dist(p, last) + _ONWARD * math.dist(p, beyond)
            )
            towards = next((p for p in nearest if accepts(p) and search.is_free(p)), None)
            if towards is None:
                return None
        most = _MOST_STATES + len(guide.roads.points)
        steps = search.run(goals, Rest(towards, accepts, will_do), base.end + base.dwell, most)
        self.effort += search.effort
        return steps

    def _adopt(self, track: Track, steps: list[Step]) -> bool:
        self._ledger.replace(track, steps)
        self.changed[track] = None
        return True


def _way(steps: Sequence[Step]) -> Way:
    return [(step.origin, step.point, step.track.reach) for step in steps]


def _on(point: Point, reach: float, way: Way) -> bool:
    return any(off(point, start, end) < reach + other - SLACK for start, end, other in way)


def _to_goals(steps: Sequence[Step]) -> Sequence[Step]:
    """Up to the last that ends at a goal."""
    return steps[: max((count for count, step in enumerate(steps, 1) if step.goal), default=0)]


def _price(track: Track, steps: Sequence[Step]) -> float:
    """When the last goal is reached, with the wear of driving and what is squeezed from others."""
    before = track.held[-1]
    time, toll = before.end, 0.0
    for step in _to_goals(steps):
        time = max(time + before.dwell, step.start) + step.takes
        toll, before = toll + WEAR * step.takes, step
    return time + toll + _HELD_UP * (time - before.end)
