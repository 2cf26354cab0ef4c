"""What is to be planned: picks, robots and stations. Times count from the start of the plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from done_cpta_ros.planning.travel import Manhattan, Travel


@dataclass(frozen=True, slots=True)
class Pick:
    """Goods of `demand` kilograms to collect at (x, y)."""

    id: str
    x: float
    y: float
    demand: float
    order: str = ""  # picks that share one reach one station, unless the problem says otherwise
    station: str = ""  # the station that it must reach; empty for any
    priority: int = 0
    due: float = math.inf  # negative when already overdue
    waited: float = 0.0  # seconds that its order has waited already
    barred: frozenset[str] = frozenset()  # robots that may not take it


@dataclass(frozen=True, slots=True)
class Battery:
    """A battery that drains with the distance driven."""

    range: float  # metres on a full charge
    charge_time: float  # seconds from empty to full
    level: float = 1.0


@dataclass(frozen=True, slots=True)
class Robot:
    """A robot that is at (x, y) with `load` kilograms on board in `free_in` seconds."""

    id: str
    capacity: float
    speed: float
    x: float
    y: float
    load: float = 0.0
    free_in: float = 0.0
    bound_for: str = ""  # the station that its load must reach; empty for any
    cargo: tuple[Pick, ...] = ()  # the part of the load whose orders are waiting for it
    battery: Battery | None = None


@dataclass(frozen=True, slots=True)
class Station:
    """A delivery station, where a robot unloads all that it carries."""

    id: str
    x: float
    y: float
    unload_time: float = 0.0
    docks: int = 0  # robots that can unload at once; 0 for no limit
    booked: tuple[float, ...] = ()  # arrival times of deliveries that are not this plan's to move


@dataclass(frozen=True, slots=True)
class Charger:
    """A place where one robot at a time can charge."""

    id: str
    x: float
    y: float


@dataclass(frozen=True)
class Problem:
    """One planning task."""

    picks: Sequence[Pick]
    robots: Sequence[Robot]
    stations: Sequence[Station]
    travel: Travel = field(default_factory=Manhattan)
    pick_time: float = 0.0  # seconds that a robot stands at each pick
    one_order_one_station: bool = True
    chargers: Sequence[Charger] = ()
