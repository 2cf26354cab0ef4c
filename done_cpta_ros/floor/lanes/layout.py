"""A site's lanes. Nothing is built, and SciPy is not loaded, until somebody asks."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.lanes.graph import LaneGraph
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Point, Travel

if TYPE_CHECKING:
    from done_cpta_ros.floor.lanes.distances import Distances
    from done_cpta_ros.floor.lanes.network import Network

_LEAST_PITCH = 0.5  # metres


@dataclass(frozen=True, eq=False)
class Layout:
    """The lanes of `source`, or else lanes derived from `floor`."""

    source: LaneGraph | None
    floor: OccupancyMap | None  # with the closed areas as walls
    ground: Travel | None  # free paths on that floor
    areas: Sequence[Area]
    radii: Sequence[float]
    reach: float  # the most that any robot takes up round its line
    speed: float  # of a typical robot
    anchors: Sequence[Point]  # the stations
    stops: Sequence[Point] = ()  # where derived lanes should pass
    _sizes: dict[float, Distances] = field(default_factory=dict)
    _building: threading.RLock = field(default_factory=threading.RLock)

    @property
    def pitch(self) -> float:
        """Metres between two robots that can pass or queue."""
        return max(2 * self.reach, _LEAST_PITCH)

    @cached_property
    def graph(self) -> LaneGraph:
        if self.source is not None:
            return self.source
        from done_cpta_ros.floor.lanes.auto import derive

        assert self.floor is not None
        return derive(self.floor, self.radii, self.pitch, self.anchors, self.stops)

    @cached_property
    def network(self) -> Network:
        from done_cpta_ros.floor.lanes.clearance import Clearance
        from done_cpta_ros.floor.lanes.network import Network

        clearance = Clearance(self.floor, self.areas, self.reach + 0.2)
        return Network(self.graph, self.pitch, clearance, self.areas, self.source is None)

    def for_radius(self, radius: float) -> Distances:
        """Robots that fit the same lanes share the roads of the largest of them."""
        if (known := self._sizes.get(radius)) is not None:
            return known
        from done_cpta_ros.floor.lanes.distances import Distances
        from done_cpta_ros.floor.lanes.roads import Roads

        with self._building:
            rooms = (link.room for link in self.network.links if link.fits(radius))
            tightest = min(rooms, default=0.0)
            largest = max([radius, *(size for size in self.radii if size <= tightest)])
            if largest not in self._sizes:
                way = self.ground.path if self.ground else None
                roads = Roads(self.network, largest, self.anchors, way)
                self._sizes[largest] = Distances(roads, self.speed)
            return self._sizes.setdefault(radius, self._sizes[largest])
