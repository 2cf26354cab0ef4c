"""What the allocator and a robot say to each other on lanes, free of ROS types."""

from __future__ import annotations

from dataclasses import dataclass

from done_cpta_ros.floor.travel import Point


@dataclass(frozen=True, slots=True)
class Move:
    """Mirrors `Move.msg`."""

    number: int
    start: Point
    end: Point
    speed: float
    deviation: float
    stop_id: str = ""
    released: bool = True


@dataclass(frozen=True, slots=True)
class MovesUpdate:
    """Mirrors `Moves.msg`."""

    robot: str
    revision: int
    moves: tuple[Move, ...]
    waiting_for: str = ""


@dataclass(frozen=True, slots=True)
class MoveReport:
    """Mirrors `MoveProgress.msg`."""

    number: int = 0
    halted_at: Point | None = None
