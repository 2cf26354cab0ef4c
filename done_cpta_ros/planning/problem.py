"""What is to be planned: picks, robots and stations. Times count from the start of the plan."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Manhattan, Travel
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.checks import check_above_zero, check_amounts, refusal
from done_cpta_ros.model.motion import Motion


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
    needs: frozenset[str] = frozenset()  # tags that its robot must have

    def __post_init__(self) -> None:
        # The node makes thousands for each plan, so the usual case is settled in one test.
        total = self.x + self.y + self.demand + self.waited
        if not (math.isfinite(total) and self.demand >= 0 and self.waited >= 0):
            _check_place(self)
            check_amounts(self, "demand", "waited")
        if math.isnan(self.due):
            raise refusal(self, "due", "seconds from now, or inf")
        if self.needs:
            _make_set(self, "needs")

    def allows(self, robot: Robot) -> bool:
        """Whether the robot is not barred, and has the tags."""
        return robot.id not in self.barred and robot.tags.issuperset(self.needs)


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
    acceleration: float | None = None
    turn_rate: float | None = None
    leg_time: float = 0.0  # seconds more for each leg that has any length
    radius: float | None = None  # chooses its floor, on a map with robots of several sizes
    slots: int | None = None  # the most orders that it holds at once
    tags: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        _check_place(self)
        check_above_zero(self, "speed")
        check_amounts(self, "capacity", "load", "free_in", "leg_time")
        for name in ("acceleration", "turn_rate"):
            if getattr(self, name) is not None:
                check_above_zero(self, name)
        if self.radius is not None:
            check_amounts(self, "radius")
        if self.slots is not None and not (self.slots >= 1 and self.slots % 1 == 0):
            raise refusal(self, "slots", "a whole number above zero, or None for no limit")
        _make_set(self, "tags")

    @property
    def motion(self) -> Motion:
        """What its legs' times follow from."""
        return Motion(self.speed, self.acceleration, self.turn_rate, self.leg_time)

    @property
    def loaded(self) -> bool:
        """Whether it has anything to deliver."""
        return self.load > 0 or bool(self.cargo)


@dataclass(frozen=True, slots=True)
class Station:
    """A delivery station, where a robot unloads all that it carries."""

    id: str
    x: float
    y: float
    unload_time: float = 0.0
    docks: int = 0  # robots that can unload at once; 0 for no limit
    booked: tuple[float, ...] = ()  # arrival times of deliveries that are not this plan's to move
    changeover: float = 0.0  # seconds from one robot finishing at a dock until the next can begin

    def __post_init__(self) -> None:
        _check_place(self)
        check_amounts(self, "unload_time", "docks", "changeover")
        if not all(map(math.isfinite, self.booked)):
            raise refusal(self, "booked", "finite times")


@dataclass(frozen=True, slots=True)
class Charger:
    """A place where one robot at a time can charge."""

    id: str
    x: float
    y: float

    def __post_init__(self) -> None:
        _check_place(self)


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

    def __post_init__(self) -> None:
        check_amounts(self, "pick_time")
        for kind in ("picks", "robots", "stations", "chargers"):
            ids = [item.id for item in getattr(self, kind)]
            if len(set(ids)) < len(ids):
                raise InputError(f"two {kind} have the id {Counter(ids).most_common(1)[0][0]!r}")
        known = {"", *(station.id for station in self.stations)}
        for pick in self.picks:
            if pick.station not in known:
                raise refusal(pick, "station", "one of the problem's stations")
        for robot in self.robots:
            if robot.bound_for not in known:
                raise refusal(robot, "bound_for", "one of the problem's stations")


def _make_set(item: Pick | Robot, name: str) -> None:
    if isinstance(getattr(item, name), str):
        raise refusal(item, name, "a set of names, not one text")
    object.__setattr__(item, name, frozenset(getattr(item, name)))


def _check_place(item: Pick | Robot | Station | Charger) -> None:
    if not math.isfinite(item.x):
        raise refusal(item, "x", "a finite number")
    if not math.isfinite(item.y):
        raise refusal(item, "y", "a finite number")
