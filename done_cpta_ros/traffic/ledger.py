"""Who is where and when, and so who must pass before whom.

The resource is the swept shape. Two steps conflict if their segments are closer than the two
robots' reaches. The later one then waits until the earlier one is reported finished. Every such
wait points back in planned time, so no delay can close a cycle.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Container, Iterator

from done_cpta_ros.floor.lanes.geometry import cross, off
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.tracks import FOREVER, HEADWAY, LATEST, Body, Piece, Step, Track

Interval = tuple[int, int]

SLACK = 1e-3  # metres, so that lanes exactly a pitch apart do not conflict
_ALWAYS = [(-FOREVER, FOREVER)]


class Ledger:
    """`reach` is the greatest of any robot."""

    def __init__(self, reach: float) -> None:
        self.tracks: dict[str, Track] = {}
        self._range = 2 * reach - SLACK
        self._cell = max(2 * reach, 0.5)
        self._pieces: dict[tuple[Point, Point], Piece] = {}
        self._cells: dict[tuple[int, int], dict[Piece, None]] = {}
        self._passing: list[Piece] = []

    def piece(self, one: Point, other: Point, lasting: bool = False) -> Piece:
        """One that is not `lasting` is forgotten by `sweep` once it is unused."""
        ends = (one, other) if one <= other else (other, one)
        if (piece := self._pieces.get(ends)) is None:
            piece = self._pieces[ends] = Piece(ends)
            for cell in self._cells_of(ends, 0.0):
                self._cells.setdefault(cell, {})[piece] = None
            self._introduce(piece)
            if not lasting:
                self._passing.append(piece)
        return piece

    def sweep(self) -> None:
        unused = [piece for piece in self._passing if not piece.steps]
        self._passing = [piece for piece in self._passing if piece.steps]
        for piece in unused:
            del self._pieces[piece.ends]
            for cell in self._cells_of(piece.ends, 0.0):
                del self._cells[cell][piece]
            for other in list(piece.near):
                del other.near[piece]

    def place(self, name: str, body: Body, point: Point, yaw: float, now: int) -> Track:
        """Put a robot on the floor, standing, in place of any plan that it had."""
        self.remove(name)
        track = self.tracks[name] = Track(name, body, body.reach, since=now)
        self._stand(track, point, yaw, now)
        return track

    def remove(self, name: str) -> None:
        if (track := self.tracks.pop(name, None)) is not None:
            for step in (track.head, *track.steps):
                _drop(step)

    def finish(self, track: Track, now: int) -> None:
        """The robot is at the end of its first step."""
        step = track.steps.pop(0)
        track.released -= 1
        track.since = now
        end = step.end
        _drop(track.head)
        _drop(step)
        self._stand(track, step.point, step.heading, min(end, now))
        track.head.number, track.head.goal, track.head.leave = step.number, step.goal, step.leave

    def replace(self, track: Track, steps: list[Step]) -> None:
        """Put these in place of the steps that are not released."""
        for step in track.steps[track.released :]:
            _drop(step)
        track.steps[track.released :] = steps
        track.version += 1
        before = track.held[-1]
        for step in steps:
            step.number, before.leave, before = before.number + 1, step.start, step
            self._enter(step)
            for other in self.conflicts(step):
                if other is not other.track.head:
                    first, second = (other, step) if other.start < step.start else (step, other)
                    second.after.append(first)
        before.leave = FOREVER

    def conflicts(self, step: Step) -> Iterator[Step]:
        """Other robots' steps that overlap it, whenever they are."""
        track = step.track
        reach = track.reach - SLACK
        for piece, gaps in step.piece.busy.items():
            for other in piece.steps:
                if gaps[0] >= reach + other.track.reach or other.track is track:
                    continue
                if other is not other.track.head or not _parts(step.origin, other, gaps[0]):
                    yield other

    def safe(
        self, piece: Piece, origin: Point, track: Track, movable: Container[Track] = ()
    ) -> list[Interval]:
        """When the robot may be on the piece. The `movable` are taken not to stay for ever."""
        reach = track.reach - SLACK
        taken = []
        for near, gaps in piece.busy.items():
            gap = gaps[0]
            for step in near.steps:
                other = step.track
                if gap >= (least := reach + other.reach) or other is track:
                    continue
                until = step.leave if gaps[step.side] < least else step.end
                if until >= LATEST and other in movable:
                    until = step.end
                if not step.released:
                    taken.append((step.start, until))
                elif step is not other.head or not _parts(origin, step, gap):
                    taken.append((-FOREVER, until))
        if not taken:
            return _ALWAYS
        taken.sort()
        safe, free_from = [], -FOREVER
        for start, until in taken:
            if start - HEADWAY > free_from:
                safe.append((free_from, start - HEADWAY))
            if until + HEADWAY > free_from:
                free_from = until + HEADWAY
        if free_from < FOREVER:
            safe.append((free_from, FOREVER))
        return safe

    def _stand(self, track: Track, point: Point, heading: float, now: int) -> None:
        track.head = Step(track, point, point, heading, 0.0, 0.0, now, now, 0, released=True)
        self._enter(track.head)

    def _enter(self, step: Step) -> None:
        step.piece = self.piece(step.origin, step.point)
        step.side = 1 + step.piece.ends.index(step.point)
        if not step.piece.steps:
            for other in step.piece.near:
                other.busy[step.piece] = other.near[step.piece]
        step.piece.steps.append(step)

    def _introduce(self, piece: Piece) -> None:
        a, b = piece.ends
        cells = (self._cells.get(cell, ()) for cell in self._cells_of(piece.ends, self._range))
        (left, right), (low, high) = (a[0], b[0]), sorted((a[1], b[1]))
        far = self._range
        for other in dict.fromkeys(itertools.chain.from_iterable(cells)):
            c, d = other.ends
            if c[0] - right >= far or left - d[0] >= far:
                continue
            if (c[1] - high >= far <= d[1] - high) or (low - c[1] >= far <= low - d[1]):
                continue
            theirs, ours = (off(c, a, b), off(d, a, b)), (off(a, c, d), off(b, c, d))
            least = 0.0 if cross(a, b, c, d) else min(*theirs, *ours)
            if least < far:
                piece.near[other], other.near[piece] = (least, *theirs), (least, *ours)
                if other.steps:
                    piece.busy[other] = piece.near[other]

    def _cells_of(self, ends: tuple[Point, Point], margin: float) -> Iterator[tuple[int, int]]:
        size = self._cell
        xs, ys = (
            range(
                math.floor((min(pair) - margin) / size), math.floor((max(pair) + margin) / size) + 1
            )
            for pair in zip(*ends, strict=True)
        )
        return itertools.product(xs, ys)


def _parts(origin: Point, head: Step, gap: float) -> bool:
    """Robots that were put down too close together may still drive apart."""
    return math.dist(origin, head.point) <= gap + 1e-9


def _drop(step: Step) -> None:
    step.piece.steps.remove(step)
    if not step.piece.steps:
        for other in step.piece.near:
            del other.busy[step.piece]
    step.gone, step.end, step.after = True, -FOREVER, []
