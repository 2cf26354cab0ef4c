"""A warehouse, as its site file describes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Euclidean, Manhattan, Travel
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.motion import Motion
from done_cpta_ros.model.order_format import OrderFormat
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.model.wiring import Frames, Topics


@dataclass(frozen=True)
class StationSpec:
    """A delivery station."""

    pose: Pose
    unload_time: float = 0.0
    docks: int = 0  # 0 for no limit
    berths: tuple[Pose, ...] = ()  # where a robot stands at each dock; with none, at `pose`

    def __post_init__(self) -> None:
        if self.berths and self.docks not in (0, len(self.berths)):
            raise InputError(
                f"docks is {self.docks}, but berths lists {len(self.berths)}; leave docks out"
            )
        if self.berths:
            object.__setattr__(self, "docks", len(self.berths))


@dataclass(frozen=True)
class RobotSpec:
    """A robot that the site file lists."""

    capacity: float
    speed: float
    start: Pose = field(default_factory=lambda: Pose(0.0, 0.0))
    model: str = ""
    radius: float = 0.3
    battery: Battery | None = None
    # Above zero for a robot that cannot report: a stop is done once it is this near.
    arrival_tolerance: float = 0.0
    acceleration: float | None = None
    turn_rate: float | None = None
    topics: Topics = field(default_factory=Topics)
    frames: Frames = field(default_factory=Frames)
    slots: int | None = None  # the most orders that it holds at once
    tags: frozenset[str] = frozenset()
    deviation: float = 0.1  # metres that it may be off its lane
    vda5050: Vda5050 | None = None  # for a vehicle that the bridge drives

    @property
    def motion(self) -> Motion:
        """Its limits as far as they are given."""
        return Motion(self.speed, self.acceleration, self.turn_rate)


@dataclass(frozen=True)
class Site:
    """Everything fixed about one warehouse. Stations, chargers and parking are on free floor."""

    name: str
    stations: Mapping[str, StationSpec]
    robots: Mapping[str, RobotSpec] = field(default_factory=dict)
    frame: str = "map"
    travel: Travel = field(default_factory=Manhattan)
    floor: OccupancyMap | None = None  # the map that `travel` follows, if any
    locations: Mapping[str, Pose] = field(default_factory=dict)
    chargers: Mapping[str, Pose] = field(default_factory=dict)
    parking: Mapping[str, Pose] = field(default_factory=dict)
    pick_time: float = 0.0
    one_order_one_station: bool = True
    order_format: OrderFormat = field(default_factory=OrderFormat)
    needs: Mapping[str, frozenset[str]] = field(default_factory=dict)  # tags, by location
    areas: Mapping[str, Area] = field(default_factory=dict)
    lanes: Layout | None = None
    path: Path | None = field(default=None, compare=False)  # the file that it was read from

    def has_floor_of(self, other: Site) -> bool:
        """Whether the same map, or the same kind of travel, is closed in the same places."""
        closed = ([area for area in site.areas.values() if area.closed] for site in (self, other))
        if next(closed) != next(closed):
            return False
        if (floor := self.floor) is None or other.floor is None:
            return type(self.travel) is type(other.travel) and floor is other.floor
        placed = (floor.resolution, floor.origin) == (other.floor.resolution, other.floor.origin)
        return placed and np.array_equal(floor.free, other.floor.free)

    def without_lanes(self) -> Site:
        """The same floor, for robots that find their own way."""
        if self.lanes is None:
            return self
        return replace(self, travel=(self.lanes.ground or Euclidean()).for_radius(None), lanes=None)

    def travel_of(self, robot: RobotSpec) -> Travel:
        """The robot's own floor: it has no way to a place where only smaller ones can stand."""
        return self.travel.for_radius(robot.radius)

    @property
    def ros_robots(self) -> dict[str, RobotSpec]:
        """Those that the VDA 5050 bridge does not speak for."""
        return {name: spec for name, spec in self.robots.items() if spec.vda5050 is None}

    def frames_of(self, robot: RobotSpec) -> frozenset[str]:
        """The names that mean the site's frame to that robot."""
        return frozenset(filter(None, (self.frame, robot.frames.map)))
