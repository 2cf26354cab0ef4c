"""Safe-interval A*: one robot's way through its goals to a place where it can stay."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic import costs
from done_cpta_ros.traffic.barriers import Barriers
from done_cpta_ros.traffic.guide import Guide
from done_cpta_ros.traffic.ledger import Interval, Ledger
from done_cpta_ros.traffic.legs import Leg, make_legs
from done_cpta_ros.traffic.tracks import FOREVER, LATEST, Goal, Step, Track

_IN_THE_WAY = 5000  # milliseconds that it costs to pass where something is, or is soon to be
_PATIENCE = 100  # states in which to find a proper place of rest
_SUSPICION = 250  # states after which it looks from the goals whether there is a way at all
_ROUND = 700  # states of one leg, after which it settles for a later arrival
_LATER = 3  # times as late


class Rest(NamedTuple):
    """Where a plan may end: at any point that `accepts`, and the search heads for `towards`."""

    towards: Point | None
    accepts: Callable[[Point], bool]
    will_do: Callable[[Point], bool]  # once it has looked for long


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
    """Starts at the end of the robot's released steps. The `movable` robots can be passed.

    If it may `squeeze`, stops take no time in it. That gives a sound passing order all the same,
    in which those behind the robot wait for it; the next retiming shows how long.
    """

    def __init__(
        self,
        ledger: Ledger,
        barriers: Barriers,
        guide: Guide,
        track: Track,
        movable: Container[Track] = (),
        squeeze: bool = False,
    ) -> None:
        self.effort = 0
        self._squeeze = squeeze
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
        # It holds that spot, so it must leave before anybody who is planned to come there. Until
        # the next retiming, the end of a stop may seem to lie behind their passing.
        since, until = next(iter(self._spot(base.point)), (FOREVER, FOREVER))
        if not since <= time <= until or time >= LATEST:
            return None
        if not all(self._opens(leg, time) for leg in legs):
            return None
        standing = base.goal is not None or base is self._track.head
        heading = base.goal.yaw if base.goal else base.heading
        first = _State(0, base.point, until, time, 0.0, heading, standing, None)
        self._queue = [(0, 0.0, 0, first, None, 0)]
        closed: set[tuple[int, Point, int]] = set()
        patience, spent = _PATIENCE, [0] * len(legs)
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
            if self.effort == _SUSPICION and self._is_hopeless(legs[state.leg :], first):
                return None
            spent[state.leg] += 1
            if leg.goal and not spent[state.leg] % _ROUND:
                self._settle(state, leg, time)
            if leg.goal is None:
                patience -= 1
                accepts = rest.accepts if patience > 0 else rest.will_do
                if state.until == FOREVER and accepts(state.point):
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

    def _is_hopeless(self, legs: Sequence[Leg], first: _State) -> bool:
        pace = 1000 / self._track.body.motion.speed

        def is_open(link: Link) -> bool:
            soonest = first.time + int(pace * math.dist(first.point, link.end))
            windows, _ = self._links.get(link) or self._survey(link)
            return any(opens <= LATEST and closes >= soonest for opens, closes in windows)

        return any(leg.is_cut_off(is_open) for leg in legs)

    def _settle(self, state: _State, leg: Leg, time: int) -> None:
        """Act as if the goal opened later. A dock is often free while the way to it is not, and
        the whole floor would be searched for a sooner one."""
        before = leg.opens
        expected = max(state.time + (leg.left(state.link) if state.link else 0), before)
        leg.opens = int(time + _LATER * (expected - time))
        for index, (rank, cost, order, queued, link, driving) in enumerate(self._queue):
            if rank == -state.leg and (last := link or queued.link):
                arrival = max(queued.time + driving + leg.left(last), before)
                cost += max(leg.opens - arrival, 0)
                self._queue[index] = rank, cost, order, queued, link, driving
        heapq.heapify(self._queue)

    def _opens(self, leg: Leg, time: int) -> bool:
        """Note how soon the goal is free: until then, no way to it is better than another."""
        if (goal := leg.goal) is None:
            return True
        dwell = 0 if self._squeezes(goal) else goal.dwell
        for lo, hi in self._spot(goal.point):
            fits = hi == FOREVER or hi - max(lo, time + leg.least) >= dwell
            if fits and lo < LATEST:
                leg.opens = lo
                return not self._barriers.covers(goal.point, self._track.reach)
        return False

    def _squeezes(self, goal: Goal) -> bool:
        return self._squeeze and goal.dwell < FOREVER

    def _stop(self, state: _State, goal: Goal) -> _State | None:
        there = done = state.time + 1
        heading, standing = state.heading, state.standing
        if not self._squeezes(goal):
            there += costs.halting(self._track.body, heading, goal.yaw)
            done, heading, standing = min(there + goal.dwell, FOREVER), goal.yaw, True
        if done > state.until:
            return None
        leg, toll = state.leg + 1, state.toll
        return _State(
            leg, goal.point, state.until, done, toll, heading, standing, state, None, there
        )

    def _offer(self, state: _State, leg: Leg) -> None:
        """Queue each link at its best. Most are never taken up, and so never surveyed."""
        queue, order, rank, opens = self._queue, self._order, -state.leg, leg.opens
        time, paid, left_from = state.time, state.toll, leg.left
        links = leg.own.get(state.point)
        ways = (
            costs.ways_on(
                self._guide.roads, self._track.body, state.point, state.heading, state.standing
            )
            if links is None
            else costs.timed(links, self._track.body, state.heading, state.standing)
        )
        for link, driving, toll in ways:
            if (left := left_from(link)) < math.inf:
                cost = costs.estimate(time + driving, left, opens) + paid + toll
                heapq.heappush(queue, (rank, cost, next(order), state, link, driving))

    def _drive(
        self, state: _State, link: Link, driving: int, leg: Leg, closed: Container[object]
    ) -> None:
        # A piece holds its end, so the end is safe for at least as long as the piece is.
        number, _, leave_by, time, toll = state[:5]
        earliest, point = time + driving, link.end
        for lo, hi in self._spot(point):
            if lo > leave_by:
                break
            if hi < earliest or (number, point, hi) in closed:
                continue
            windows, extra = self._links.get(link) or self._survey(link)
            for opens, closes in windows:
                start = time if time > opens else opens
                if start > leave_by or start > LATEST:
                    break
                if lo <= (end := start + driving) <= hi and end <= closes:
                    paid = toll + extra + costs.toll(link, driving)
                    after = _State(
                        number, point, hi, end, paid, link.heading, False, state, link, start
                    )
                    self._push(after, costs.estimate(end, leg.left(link), leg.opens) + paid)
                    break

    def _push(self, state: _State, cost: float) -> None:
        """Later legs come first, so that a wait in one does not reopen all of the one before."""
        heapq.heappush(self._queue, (-state.leg, cost, next(self._order), state, None, 0))

    def _survey(self, link: Link) -> tuple[list[Interval], float]:
        """When the link is safe, and what it costs that something is on it."""
        track, barriers = self._track, self._barriers
        piece = self._ledger.piece(link.start, link.end, lasting=link.index >= 0)
        windows = self._ledger.safe(piece, link.start, track, self._movable)
        toll: float = barriers.snags.toll(link.start, link.end) if barriers.snags else 0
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
        for step, then in itertools.pairwise(steps):
            if step.goal and self._squeezes(step.goal) and step.origin != step.point:
                step.takes += costs.halting(body, step.heading, step.goal.yaw)
            if step.goal and self._squeezes(step.goal) and then.origin != then.point:
                then.takes += costs.halting(body, step.goal.yaw, then.heading)
        return steps
