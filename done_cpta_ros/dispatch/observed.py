"""What is only observed or derived about a robot. None of it is journalled."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.model.pose import Pose


@dataclass(slots=True, eq=False)
class Contact:
    """Whether a robot is being heard."""

    heard_at: float
    online: bool = True
    since: float = -math.inf  # when it last came online


@dataclass(slots=True, eq=False)
class Progress:
    """How a robot is getting on with its first released stop."""

    stop_id: str = ""
    anchor: Pose | None = None  # where it was when it last moved
    moved_at: float = 0.0
    deadline: float = math.inf
    held: bool = False
    stalled: bool = False
    stalled_at: float = 0.0
    freed_at: float = -math.inf  # when it last stopped being held
    free_at: float = 0.0  # as last forecast


@dataclass(slots=True, eq=False)
class Scale:
    """The load that a robot reports, in kilograms, as far as its cargo does not explain it."""

    reported: float | None = None  # not yet compared with the books
    cargo_changed_at: float = -math.inf
    loose: float = 0.0  # of no order, and to be left at the next station
    fixed: float = 0.0  # of no order, and still there after a delivery
    unloaded_loose: bool = False


@dataclass(slots=True, eq=False)
class Trouble:
    """A robot's latest failures."""

    failures: int = 0  # in a row, at stops other than picks
    failed_at: str = ""  # the target of the latest of those
    rest_until: float = -math.inf


@dataclass(slots=True, eq=False)
class Outlook:
    """What is expected of a robot."""

    forecast: list[StopRecord] = field(default_factory=list)
    expected: dict[str, float] = field(default_factory=dict)  # delivery times by order
    busy_at: float = -math.inf  # when it last had a released stop
    check_at: float = -math.inf
