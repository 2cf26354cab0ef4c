"""What is planned for each robot. Times are whole milliseconds, so that touching is exact."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.motion import Motion

FOREVER = 10**18
SOMEDAY = 10**15  # when a robot that is stuck is taken to move again
LATEST = SOMEDAY // 2  # anything after this waits on such a robot
HEADWAY = 300  # from one robot clearing floor to the next one entering it

_TIGHT = 0.04  # metres from a wall within which a robot creeps
_CREEP = 0.4  # m/s


class Body(NamedTuple):
    """A round robot that keeps within `deviation` metres of its line."""

    radius: float
    deviation: float
    motion: Motion

    @property
    def reach(self) -> float:
        return self.radius + self.deviation

    def speed_on(self, link: Link) -> float:
        limit = _CREEP if link.room < self.radius + _TIGHT else math.inf
        return min(self.motion.speed, link.speed, limit)

    def deviation_on(self, room: float) -> float:
        return min(self.deviation, max(room - self.radius, _TIGHT / 2))

    def turning(self, radians: float) -> float:
        """Seconds to turn on the spot."""
        return radians / self.motion.turn_rate if self.motion.turn_rate else 0.0

    def cornering(self, radians: float) -> float:
        """Seconds that a bend adds to a drive."""
        return self.turning(radians) + self.motion.ramp * min(radians / 1.2, 1.0)


class Goal(NamedTuple):
    """A stop to make. A robot stays at one whose `dwell` is FOREVER."""

    id: str
    point: Point
    yaw: float
    dwell: int


# Pieces, steps and tracks refer to each other, so a generated repr would walk the whole floor.
@dataclass(slots=True, eq=False, repr=False)
class Piece:
    """A segment of floor, or a spot if both ends are the same, with the steps that use it."""

    ends: tuple[Point, Point]
    # For each piece close by: the metres to it, to its first end and to its second.
    near: dict[Piece, tuple[float, float, float]] = field(default_factory=dict)
    busy: dict[Piece, tuple[float, float, float]] = field(default_factory=dict)  # those in use
    steps: list[Step] = field(default_factory=list)


@dataclass(slots=True, eq=False, repr=False)
class Step:
    """One move of a plan. The robot then stands at its `point` until `leave`."""

    track: Track
    origin: Point
    point: Point
    heading: float
    speed: float
    deviation: float
    start: int
    end: int
    takes: int
    goal: Goal | None = None
    number: int = 0
    released: bool = False
    leave: int = FOREVER
    side: int = 1  # where `point` is in the entries of `Piece.near`
    piece: Piece = field(init=False)
    after: list[Step] = field(default_factory=list)  # other robots' steps that must finish first
    gone: bool = False  # finished, or replaced

    @property
    def dwell(self) -> int:
        return self.goal.dwell if self.goal and self.goal.dwell < FOREVER else 0


@dataclass(slots=True, eq=False, repr=False)
class Track:
    """A robot's plan. `head` is the spot where it last finished a move; it holds that too."""

    name: str
    body: Body
    reach: float
    head: Step = field(init=False)
    steps: list[Step] = field(default_factory=list)
    released: int = 0  # how many of the steps
    version: int = 0  # grows when the steps change, other than by being released or finished
    since: int = 0  # when it began its current move or stop
    goals: tuple[Goal, ...] = ()  # wanted, whether planned or not
    beyond: Point | None = None  # where it is likely to go after them
    allowed: frozenset[str] = frozenset()  # the ids of the stops that it may do
    stuck: bool = False  # it is not expected to move
    pinned: bool = False  # it is not to be sent out of the way
    waiting_for: str = ""
    shut_in_by: str = ""  # what keeps it from its next goal, if no plan gets there
    wayless_since: int = FOREVER  # since when no plan does
    pushed_at: int = -FOREVER  # when it last sent others aside in vain
    search_at: int = FOREVER  # when it is next to be planned
    lost: int = 0  # how long it was to wait on the way to its goals, at the latest search
    in_review: bool = False  # that search is only for a better plan
    searched_at: int = -FOREVER

    @property
    def held(self) -> list[Step]:
        return [self.head, *self.steps[: self.released]]

    @property
    def last(self) -> Step:
        return self.steps[-1] if self.steps else self.head

    @property
    def visits(self) -> list[Step]:
        """The steps that end at a goal."""
        return [step for step in (self.head, *self.steps) if step.goal]

    @property
    def at_stop(self) -> bool:
        return self.head.goal is not None

    @property
    def pending(self) -> tuple[Goal, ...]:
        """The goals for which no move is released."""
        made = [step.goal.id for step in self.held if step.goal]
        return tuple(goal for goal in self.goals if goal.id not in made)

    @property
    def served(self) -> tuple[Goal, ...]:
        """The first of those, as far as the plan gets to them."""
        steps = self.steps[self.released :]
        planned = [step.goal for step in steps if step.goal and step.end < LATEST]
        pairs = zip(self.pending, planned, strict=False)
        return tuple(goal for goal, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))

    @property
    def halt(self) -> Step:
        """The step after which it stays, for all that is known."""
        return next(step for step in (self.head, *self.steps) if step.leave >= LATEST)

    @property
    def is_movable(self) -> bool:
        return not (self.stuck or self.pinned)
