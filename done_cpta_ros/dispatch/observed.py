"""What is only observed or derived about a robot. None of it is journalled."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from done_cpta_ros.dispatch.faults.trail import Trail
from done_cpta_ros.dispatch.records import PickRecord, StopRecord
from done_cpta_ros.floor.travel import Point, Travel
from done_cpta_ros.model.pose import Pose


@dataclass(slots=True, eq=False)
class Contact:
    """Whether a robot is being heard."""

    heard_at: float
    online: bool = True
    since: float = -math.inf  # when it last came online
    condition: str = ""  # what it says is wrong with it


@dataclass(slots=True, eq=False)
class Sight:
    """How well a robot's poses are coming."""

    posed_at: float = math.inf
    bad_since: float = math.inf  # the first of the readings in a row that were ignored
    bad: str = ""  # what was wrong with the latest of those
    blind: str = ""  # why its place is not known
    told: str = ""  # the doubt about its pose that was last logged
    region: tuple[Travel | None, Point, int] = (None, (0.0, 0.0), -1)  # as last looked up
    trail: Trail = field(default_factory=Trail)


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
class Leg:
    """The times of a robot's drive to its first released stop."""

    stop_id: str = ""
    metres: float = 0.0
    began_at: float = 0.0
    seen_at: float = 0.0
    due_at: float = 0.0  # at full speed from where it was last seen on the way
    gap: float = 0.0  # the longest time between two poses
    near_at: float = math.inf
    arrived_at: float = math.inf


@dataclass(slots=True, eq=False)
class Scale:
    """The load that a robot reports, in kilograms, as far as its cargo does not explain it."""

    reported: float | None = None  # not yet compared with the books
    cargo_changed_at: float = -math.inf
    loose: float = 0.0  # of no order, and to be left at the next station
    fixed: float = 0.0  # of no order, and still there after a delivery
    unloaded_loose: bool = False


@dataclass(slots=True, eq=False)
class Charge:
    """How a robot that stands at its charger is getting on."""

    level: float
    gained_at: float
    gained: bool = False


class Miss(NamedTuple):
    """A stop that a robot has failed."""

    pick: PickRecord | None
    pose: Pose
    turn: int
    weight: float  # as evidence against the robot


@dataclass(slots=True, eq=False)
class Trouble:
    """A robot's latest failures, and what follows from them."""

    misses: list[Miss] = field(default_factory=list)  # since its last good pick
    fault: str = ""  # why they are taken to be its own
    drove: bool = False  # it has finished a stop since the last of them
    trial_due: bool = False
    on_trial: bool = False
    failures: int = 0  # in a row, that it had to rest for
    failed_at: str = ""  # the target of the latest of those
    contradiction: str = ""  # its latest result, if its poses contradicted that
    contradictions: int = 0  # in a row, that drift cannot explain
    uncharged: str = ""  # why it gave up its charger
    resting: bool = False  # it takes no picks
    rest_until: float = -math.inf  # for any stop
    picks_at: float = -math.inf  # for picks, while a sound robot can take them


@dataclass(slots=True, eq=False)
class Outlook:
    """What is expected of a robot."""

    forecast: list[StopRecord] = field(default_factory=list)
    expected: dict[str, float] = field(default_factory=dict)  # delivery times by order
    busy_at: float = -math.inf  # when it last had a released stop
    check_at: float = -math.inf
