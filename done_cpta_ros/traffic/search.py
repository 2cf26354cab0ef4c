"""Safe-interval A*: one robot's way through its goals to a place where it can stay."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from done_cpta_ros.floor.lanes.geometry import bend
from done_cpta_ros.floor.lanes.network import AGAINST, Link
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.barriers import Barriers
from done_cpta_ros.traffic.guide import Guide
from done_cpta_ros.traffic.ledger import Interval, Ledger
from done_cpta_ros.traffic.legs import Leg, make_legs
from done_cpta_ros.traffic.tracks import FOREVER, LATEST, Goal, Step, Track

_WEAR = 0.4  # what driving costs beyond its time: it takes floor from others, and waiting less
_GREED = 1.2 + _WEAR  # the weight of the estimate: a little too much saves most of the search
_IN_THE_WAY = 5000  # milliseconds that it costs to pass where something is, or is soon to be


class Rest(NamedTuple):
    """Where a plan may end: at any point that `accepts`, and the search heads for `towards`."""

    towards: Point | None
    accepts: Callable[[Point], bool]


class _State(NamedTuple):
    leg: int
    point: Point
    until: int  # the end of the safe interval
    time: int
    toll: float  # what the way costs beyond its time
    heading: float
    standing: bool
    before: _State | None
    link: Link | None = None  # None for the start, and for doing a stop
    start: int = 0


class Search:
    """Starts at the end of the robot's released steps. The `movable` robots can be passed."""

    def __init__(
        self,
        ledger: Ledger,
        barriers: Barriers,
        guide: Guide,
        track: Track,
        movable: Container[Track] = (),
    ) -> None:
        self.effort = 0
        self._ledger = ledger
        self._barriers = barriers
        self._guide = guide
        self._track = track
        self._movable = movable
        self._links: dict[Link, tuple[list[Interval], float]] = {}
        self._spots: dict[Point, list[Interval]] = {}
        self._queue: list[tuple[int, float, int, _State, Link | None, int]] = []
        self._order = itertools.count()

    def run(self, goals: Sequence[Goal], rest: Rest, time: int, most: int) -> list[Step] | None:
        """None if there is no way, or none is found within `most` states."""
        base = self._track.held[-1]
        legs = make_legs(self._guide, self._track.body, base.point, goals, rest.towards)
        until = next((hi for lo, hi in self._spot(base.point) if lo <= time <= hi), None)
        if until is None or time >= LATEST or not all(self._opens(leg, time) for leg in legs):
            return None
        standing = base.goal is not None or base is self._track.head
        heading = base.goal.yaw if base.goal else base.heading
        first = _State(0, base.point, until, time, 0.0, heading, standing, None)
        self._queue = [(0, 0.0, 0, first, None, 0)]
        closed: set[tuple[int, Point, int]] = set()
        while self._queue and len(closed) < most:
            _, _, _, state, link, driving = heapq.heappop(self._queue)
            leg = legs[state.leg]
            if link is not None:
                self._drive(state, link, driving, leg, closed)
                continue
            if (key := state[:3]) in closed:
                continue
            closed.add(key)
            self.effort += 1
            if leg.goal is None:
                if state.until == FOREVER and rest.accepts(state.point):
                    return self._steps(state, legs)
            elif state.point == leg.goal.point and (done := self._stop(state, leg.goal)):
                if leg.goal.dwell == FOREVER:
                    return self._steps(done, legs)
                self._push(done, 0.0)
            if state.link is not None or self._opens(leg, state.time):
                self._offer(state, leg)
        return None

    def is_free(self, point: Point) -> bool:
        """Whether the robot could stay there, sooner or later."""
        return any(lo < LATEST and hi == FOREVER for lo, hi in self._spot(point))

    def _opens(self, leg: Leg, time: int) -> bool:
        """Note how soon the goal is free: until then, no way to it is better than another."""
        if (goal := leg.goal) is None:
            return True
        for lo, hi in self._spot(goal.point):
            fits = hi == FOREVER or hi - max(lo, time + leg.least) >= goal.dwell
            if fits and lo < LATEST:
                leg.opens = lo
                return not self._barriers.covers(goal.point, self._track.reach)
        return False

    def _stop(self, state: _State, goal: Goal) -> _State | None:
        body = self._track.body
        arriving = body.turning(bend(state.heading, goal.yaw)) + body.motion.ramp / 2
        there = state.time + 1 + int(1000 * arriving)
        done = min(there + goal.dwell, FOREVER)
        if done > state.until:
            return None
        leg = state.leg + 1
        return _State(
            leg, goal.point, state.until, done, state.toll, goal.yaw, True, state, None, there
        )

    def _offer(self, state: _State, leg: Leg) -> None:
        """Queue each link at its best. Most are never taken up, and so never surveyed."""
        body = self._track.body
        for link in leg.onward(state.point):
            if (left := leg.left(link)) == math.inf:
                continue
            turn = bend(state.heading, link.heading)
            seconds = link.metres / body.speed_on(link)
            if state.standing:
                seconds += body.turning(turn) + body.motion.ramp / 2
            elif turn > 0.01:
                seconds += body.cornering(turn)
            driving = 1 + int(1000 * seconds)
            cost = _cost(state.time + driving, left, leg) + state.toll + _toll(link, driving)
            self._push(state, cost, link, driving)

    def _drive(
        self, state: _State, link: Link, driving: int, leg: Leg, closed: Container[object]
    ) -> None:
        # A piece holds its end, so the end is safe for at least as long as the piece is.
        earliest = state.time + driving
        stays = [
            (lo, hi)
            for lo, hi in self._spot(link.end)
            if hi >= earliest and lo <= state.until and (state.leg, link.end, hi) not in closed
        ]
        if not stays:
            return
        windows, toll = self._links.get(link) or self._survey(link)
        for opens, closes in windows:
            if (start := max(state.time, opens)) > min(state.until, LATEST):
                break
            if (end := start + driving) > closes:
                continue
            if (until := next((hi for lo, hi in stays if lo <= end <= hi), None)) is not None:
                paid = state.toll + toll + _toll(link, driving)
                after = _State(
                    state.leg, link.end, until, end, paid, link.heading, False, state, link, start
                )
                self._push(after, _cost(end, leg.left(link), leg) + paid)

    def _push(self, state: _State, cost: float, link: Link | None = None, driving: int = 0) -> None:
        """Later legs come first, so that a wait in one does not reopen all of the one before."""
        heapq.heappush(self._queue, (-state.leg, cost, next(self._order), state, link, driving))

    def _survey(self, link: Link) -> tuple[list[Interval], float]:
        """When the link is safe, and what it costs that something is on it."""
        track, barriers = self._track, self._barriers
        piece = self._ledger.piece(link.start, link.end, lasting=link.index >= 0)
        windows = self._ledger.safe(piece, link.start, track, self._movable)
        toll = 0.0
        if self._movable and windows != self._ledger.safe(piece, link.start, track):
            toll += _IN_THE_WAY
        if barriers:
            if barriers.lasting(link.start, link.end, track.reach, track.name):
                windows = []
            elif barriers.passing(link.start, link.end, track.reach):
                toll += _IN_THE_WAY / 5
            elif barriers.covers(link.end, track.reach):
                toll += _IN_THE_WAY
        found = self._links[link] = windows, toll
        return found

    def _spot(self, point: Point) -> list[Interval]:
        if (safe := self._spots.get(point)) is None:
            piece = self._ledger.piece(point, point, lasting=point in self._guide.roads.onward)
            safe = self._spots[point] = self._ledger.safe(piece, point, self._track, self._movable)
        return safe

    def _steps(self, last: _State, legs: list[Leg]) -> list[Step]:
        track, body = self._track, self._track.body
        states = [last]
        while (before := states[-1].before) is not None:
            states.append(before)
        steps: list[Step] = []
        for before, state in itertools.pairwise(reversed(states)):
            link, point = state.link, state.point
            if link or not steps or steps[-1].goal:
                heading = link.heading if link else before.heading
                speed = body.speed_on(link) if link else body.motion.speed
                deviation = body.deviation_on(link.room) if link else body.deviation
                start = state.start if link else before.time
                steps.append(
                    Step(track, before.point, point, heading, speed, deviation, start, 0, 0)
                )
            step = steps[-1]
            step.end = state.time if link else state.start
            step.takes = step.end - step.start
            step.goal = None if link else legs[before.leg].goal
        return steps


def _toll(link: Link, driving: int) -> float:
    return driving * ((1 + _WEAR) * (AGAINST if link.against else 1) - 1)


def _cost(time: int, left: float, leg: Leg) -> float:
    return max(time + _GREED * left, leg.opens + (_GREED - 1) * left)
