"""How much room there is along a line: the metres to the nearest wall or closed area."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.lanes.geometry import between, gap
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Point

_BATCH = 5000  # segments at a time


class Clearance:
    """Room of more than `ample` metres counts as `ample`. Unknown cells count as walls."""

    def __init__(self, floor: OccupancyMap | None, areas: Iterable[Area], ample: float) -> None:
        self._floor = floor
        self._closed = [area for area in areas if area.closed]
        self._ample = ample
        if floor is not None:
            self._free = free = np.pad(floor.free, 1)
            rows, columns = (np.argwhere(ndimage.binary_dilation(free) & ~free) - 0.5).T
            self._walls = cKDTree(np.column_stack(floor.to_site(rows, columns)))

    def along(self, segments: Sequence[tuple[Point, Point]]) -> list[float]:
        rooms: list[float] = []
        for first in range(0, len(segments), _BATCH):
            rooms += self._to_walls(segments[first : first + _BATCH])
        for area in self._closed:
            for index, (start, end) in enumerate(segments):
                if area.touches(start, end, rooms[index]):
                    apart = min(gap(start, end, *side) for side in area.sides)
                    rooms[index] = 0.0 if area.holds(start) else apart
        return rooms

    def at(self, point: Point) -> float:
        return self.along([(point, point)])[0]

    def eased(self, point: Point, wanted: float, most: float) -> Point:
        """The point, moved up to `most` metres from the walls to have `wanted` room."""
        best = moved = point
        room = most_room = self.at(point)
        for _ in range(4):  # in a corner there is more than one wall to leave
            if self._floor is None or not 0 < room < wanted - 1e-3:
                break
            wall = tuple(self._walls.data[self._walls.query(moved)[1]].tolist())
            moved = between(moved, wall, -min(wanted - room, most / 2) / math.dist(moved, wall))
            if (room := self.at(moved)) > most_room and math.dist(point, moved) <= most + 1e-6:
                best, most_room = moved, room
        return best

    def _to_walls(self, segments: Sequence[tuple[Point, Point]]) -> list[float]:
        if (floor := self._floor) is None:
            return [self._ample] * len(segments)
        ends = np.array(segments, float)
        spans = ends[:, 1] - ends[:, 0]
        counts = np.ceil(np.hypot(*spans.T) / max(floor.resolution, 0.08)).astype(int) + 1
        firsts = np.cumsum(counts) - counts
        owner = np.repeat(np.arange(len(ends)), counts)
        shares = (np.arange(len(owner)) - firsts[owner]) / np.maximum(counts - 1, 1)[owner]
        samples = ends[owner, 0] + shares[:, None] * spans[owner]
        half = floor.resolution / 2
        rooms = self._walls.query(samples, distance_upper_bound=self._ample + half)[0] - half
        rows, columns = (
            np.clip(np.floor(values) + 1, 0, size - 1).astype(int)
            for values, size in zip(floor.to_grid(*samples.T), self._free.shape, strict=True)
        )
        rooms = np.clip(rooms, 0, self._ample) * self._free[rows, columns]
        return list(np.minimum.reduceat(rooms, firsts).tolist())
