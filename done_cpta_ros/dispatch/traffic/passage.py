"""What the other rules may know of a robot's way through traffic. None of it is journalled."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from done_cpta_ros.floor.travel import Point

MOVING, WAITING, RESTING, STUCK = "moving", "waiting", "resting", "stuck"
UNCOORDINATED, OFF_FLOOR = "uncoordinated", "off_floor"


@dataclass(slots=True, eq=False)
class Passage:
    """On a site without lanes it stays as it starts."""

    state: str = ""
    waiting_for: str = ""
    shut_in: bool = False  # it has no way to a station
    times: dict[str, tuple[float, float]] = field(default_factory=dict)  # at and from each stop
    waited: float = 0.0
    reported_at: float = -math.inf
    number: int = 0  # the highest of a move that it was given, or has named
    strayed_at: float = math.inf
    seen: Point | None = None  # where it was when it last moved
    moved_at: float = -math.inf

    @property
    def remark(self) -> str:
        if self.state == WAITING and self.waiting_for:
            return f"it waits for {self.waiting_for}"
        if self.shut_in:
            return "it is shut in, so it gets no picks"
        return (
            "it is uncoordinated: it sends no move_progress" if self.state == UNCOORDINATED else ""
        )
