"""Traffic control: goals and reports in, released moves out. Times are milliseconds."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.lanes.geometry import foot, off
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.moves import MoveReport
from done_cpta_ros.traffic.barriers import Barriers, Obstacle
from done_cpta_ros.traffic.ledger import Ledger
from done_cpta_ros.traffic.planner import Planner
from done_cpta_ros.traffic.release import release
from done_cpta_ros.traffic.timing import retime
from done_cpta_ros.traffic.tracks import FOREVER, LATEST, Body, Goal, Step, Track

EFFORT = 400  # states after which a step starts no further search

_RETIME = 500  # between retimings
_RETRY = 1000  # between searches for a robot that has no way
_INSIST = 10_000  # for which such a robot sends others aside at each search
_LULL = 30_000  # to which the pauses then grow, or they would shuffle to and fro for ever
_REVIEW = 2000  # between searches for a better plan
_SLIP = 1200  # of a robot's next arrival, for which such a search is made
_BACKLOG = 32  # robots to be planned, beyond which each is planned only to its next goal
_REVIEW_EFFORT = 2.0  # states a millisecond for robots whose next goal is planned


class Control:
    """Call `step` after events. `changed` names the robots whose moves are different."""

    def __init__(self, layout: Layout, refuges: Sequence[Point], reach: float) -> None:
        self.ledger = Ledger(reach)
        self.tracks = self.ledger.tracks
        self.barriers = Barriers()
        self.planner = Planner(layout, self.ledger, self.barriers, refuges)
        self.changed = self.planner.changed
        self.retimed_at = -FOREVER
        self._layout = layout
        self._review_at = -FOREVER
        self._stale = True  # the times hold no longer
        self._hungry: dict[Track, None] = {}  # those that may have a move to release

    def place(
        self, name: str, body: Body, point: Point, yaw: float, number: int, now: int
    ) -> Track:
        """Put a robot down, standing. Its moves are numbered from above `number`."""
        self.remove(name)
        track = self.ledger.place(name, body, point, yaw, now)
        track.head.number = number
        self.changed[track] = None
        return track

    def restore(self, track: Track, steps: list[Step], released: int) -> None:
        """Give a robot that has just been placed the plan that it had."""
        self.ledger.replace(track, steps)
        track.released = released
        for step in track.held:
            step.released = True

    def roads(self, track: Track) -> Roads:
        return self._layout.for_radius(track.body.radius).roads

    def remove(self, name: str) -> None:
        if (track := self.tracks.get(name)) is not None:
            self.ledger.remove(name)
            self._hungry.pop(track, None)
            self.changed.pop(track, None)
        self._stale = True

    def aim(self, track: Track, goals: tuple[Goal, ...], allowed: frozenset[str], now: int) -> None:
        """Plan through `goals`. The robot stops only for those whose ids are `allowed`."""
        if allowed != track.allowed:
            track.allowed, self._hungry[track] = allowed, None
        if (goal := track.head.goal) and goal.id not in allowed:
            track.head.goal, track.head.heading = None, goal.yaw
            self.changed[track] = None
        if goals != track.goals:
            track.goals, track.shut_in_by = goals, ""
            if not track.pending:
                track.wayless_since = FOREVER
            planned = any(step.goal for step in track.steps[track.released :])
            if track.served != track.pending or (planned and not track.pending):
                track.search_at, track.in_review = min(track.search_at, now), bool(track.served)

    def report(self, track: Track, report: MoveReport, now: int) -> bool:
        """Only a report frees floor. One that is late, or names no released move, does nothing.

        Returns whether the robot has halted at a snag, and so is to find another way.
        """
        last = track.held[-1].number
        if report.halted_at is not None and report.number == last:
            moves = [(step.origin, step.point) for step in track.held[1:]]
            if self.barriers.snags.note(moves, now):
                self.place(
                    track.name, track.body, report.halted_at, track.head.heading, last + 1, now
                )
                return True
            self._resume(track, report.halted_at, now)
        elif report.halted_at is None and track.head.number < report.number <= last:
            while track.head.number < report.number:
                self.ledger.finish(track, now)
            self.changed[track] = None
        return False

    def set_stuck(self, track: Track, stuck: bool) -> None:
        if stuck != track.stuck:
            track.stuck, self._hungry[track], self._stale = stuck, None, True

    def set_area(self, name: str, area: Area | None, now: int) -> None:
        """Close an area, or with None open it."""
        self.barriers.closed.pop(name, None)
        if area is not None:
            self.barriers.closed[name] = area
        self._stale = True
        for track in self.tracks.values():
            if track.steps or self.barriers.covers(track.head.point, track.reach):
                track.search_at, track.in_review = now, False

    def set_obstacle(self, name: str, obstacle: Obstacle | None) -> None:
        before = self.barriers.obstacles.pop(name, None)
        if obstacle is not None:
            self.barriers.obstacles[name] = obstacle
        if any(one and len(one.way) == 1 for one in (before, obstacle)):
            self._stale |= before != obstacle
        if obstacle is not None and obstacle != before:
            self.planner.clear(
                [(*side, obstacle.radius) for side in itertools.pairwise(obstacle.way)]
            )

    def step(self, now: int, effort: int = EFFORT) -> None:
        if self._stale or now - self.retimed_at >= _RETIME:
            self.retime(now)
        if effort:
            self._search(now, self.planner.effort + effort)
        self._hungry.update(self.changed)
        for track in list(self._hungry):
            before = track.released, track.waiting_for
            release(self.ledger, self.barriers, track, now)
            if (track.released, track.waiting_for) != before:
                self.changed[track] = None
            if track.in_review and not track.served:  # its planned goals are all released
                track.in_review = False
            if not track.waiting_for:
                del self._hungry[track]

    def retime(self, now: int) -> None:
        self._stale, self.retimed_at = False, now
        retime(self.ledger, self.barriers, now)
        self.ledger.sweep()
        self.barriers.snags.forget(now)
        for track in self.tracks.values():
            unserved = track.pending and not track.served
            if unserved or track.last.end >= LATEST:
                track.search_at = min(track.search_at, max(track.searched_at + _RETRY, now))
                track.in_review = False
            elif track.search_at == FOREVER and _could_do_better(track, now):
                track.search_at, track.in_review = now, True

    def _search(self, now: int, enough: int) -> None:
        due = [track for track in self.tracks.values() if track.search_at <= now]
        if now < self._review_at:
            due = [track for track in due if not track.in_review]
        for track in sorted(due, key=lambda track: (track.in_review, track.search_at)):
            review = track.in_review
            if (effort := self.planner.effort) < enough and not (review and now < self._review_at):
                self._plan(track, now, hurried=not review and len(due) > _BACKLOG)
                if review:
                    spent = (self.planner.effort - effort) / _REVIEW_EFFORT
                    self._review_at = max(self._review_at, now - _RETIME) + int(spent)

    def _plan(self, track: Track, now: int, hurried: bool) -> None:
        track.search_at, track.searched_at, track.in_review = FOREVER, now, False
        if track.stuck:
            return
        if not (track.pending or track.steps or track.at_stop or self._must_leave(track)):
            return
        lull = min(track.pushed_at - track.wayless_since - _INSIST, _LULL)
        versions = self._versions(but=track)
        found = self.planner.plan(track, hurried, pushy=now - track.pushed_at >= lull)
        track.lost = _lost(track)
        if found or not track.pending:
            track.wayless_since = FOREVER
        else:
            track.wayless_since = min(track.wayless_since, now)
            track.pushed_at = now if self._versions(but=track) != versions else track.pushed_at
        blocker = "" if found or not track.pending else self._in_the_way(track)
        if blocker != track.shut_in_by:
            track.shut_in_by, self.changed[track] = blocker, None
        if not found and not track.pending and track.steps:
            track.search_at = now + 5 * _RETRY  # a refuge may come free

    def _versions(self, but: Track) -> int:
        return sum(track.version for track in self.tracks.values() if track is not but)

    def _must_leave(self, track: Track) -> bool:
        return bool(self.barriers.covers(track.head.point, track.reach))

    def _in_the_way(self, track: Track) -> str:
        """The first thing on the shortest way that is there to stay."""
        ways = self._layout.for_radius(track.body.radius)
        others = [other for other in self.tracks.values() if other is not track]
        for start, end in itertools.pairwise(
            ways.path(track.held[-1].point, track.pending[0].point)
        ):
            if name := self.barriers.lasting(start, end, track.reach, track.name):
                return name
            near = (
                one for one in others if off(one.halt.point, start, end) < track.reach + one.reach
            )
            if first := min(near, key=lambda one: math.dist(one.halt.point, start), default=None):
                return first.name
        return self.barriers.covers(track.pending[0].point, track.reach)

    def _resume(self, track: Track, point: Point, now: int) -> None:
        """A robot that halted on its moves keeps its turn. Any other is put down where it is."""
        number = track.held[-1].number + 1
        on = (
            step for step in track.held[1:] if off(point, step.origin, step.point) <= step.deviation
        )
        if (current := next(on, None)) is not None:
            while track.steps[0] is not current:
                self.ledger.finish(track, now)
            current.origin = foot(point, current.origin, current.point)
        elif track.released or math.dist(point, track.head.point) > track.body.deviation:
            self.place(track.name, track.body, point, track.head.heading, number, now)
            return
        track.since = now
        track.version += 1
        for offset, step in enumerate((track.head, *track.steps)):
            step.number = number + offset
        self.changed[track] = None


def _could_do_better(track: Track, now: int) -> bool:
    rested = now >= track.searched_at + _REVIEW
    return rested and bool(track.pending) and _lost(track) > min(track.lost + _SLIP, 2 * _SLIP)


def _lost(track: Track) -> int:
    """How long the robot is to wait on the way to its goals."""
    lost = total = 0
    for before, step in itertools.pairwise((track.held[-1], *track.steps[track.released :])):
        lost += step.start - before.end - before.dwell
        total = lost if step.goal else total
    return total
