"""Where the centre of a round robot can be: the map, inflated by the robot's radius."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.sight import FINE, Room
from done_cpta_ros.floor.travel import Point

MAX_OBSTACLES = 4000

Spot = tuple[float, float]  # row and column, as fractions

_MARGIN = 0.08  # metres
_STRIP = 2_000_000  # cells at a time: SciPy's distance transform takes about 35 bytes for each
_STEPS = [(r, c, math.hypot(r, c)) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c]


class FreeSpace:
    """The floor that is connected to an anchor, in regions that are not connected to each other.

    Unknown cells and the map's border count as obstacles. Without anchors, all floor is kept.
    """

    def __init__(
        self, floor: OccupancyMap, radius: float, anchors: Sequence[Point], reach: float
    ) -> None:
        # A border of blocked cells spares every walk over the grid its bounds checks.
        self.grid = OccupancyMap(
            np.pad(floor.free, 1),
            np.pad(floor.occupied, 1),
            floor.resolution,
            (*floor.to_site(-1.0, -1.0), floor.origin[2]),
        )
        self.margin = max(_MARGIN / floor.resolution, 1.0)  # cells
        self.room = _room(self.grid.free, radius / floor.resolution)
        drivable = self.room > 0
        if not drivable.any():
            raise InputError(f"the map has no room for a robot of radius {radius:g} m")
        self._edge = _edge(drivable)
        labels, count = ndimage.label(drivable)
        self._regions = labels.astype(np.min_scalar_type(count))
        del labels

        nearest = [self.nearest(anchor) for anchor in anchors]
        kept = [self.region(spot) for spot, metres in nearest if metres <= reach]
        if kept:
            self.room[~np.isin(self._regions, kept)] = 0
            self._edge = _edge(self.room > 0)
        if (obstacles := ndimage.label(self.room == 0)[1]) > MAX_OBSTACLES:
            raise InputError(
                f"the map has {obstacles} separate obstacles; the limit is {MAX_OBSTACLES}. "
                "Erase specks of noise, or split the site into zones"
            )
        self.shape = (len(set(kept)) or count, obstacles)  # how many regions, and obstacles

    def holds(self, point: Point) -> bool:
        """Whether `point` is on the floor that is kept."""
        spot = self.grid.to_grid(*point)
        return self._inside(spot) and bool(self.room[int(spot[0]), int(spot[1])])

    def near(self, wider: FreeSpace, metres: float) -> bool:
        """Whether all of a wider floor's edge is within about `metres` of this one's."""
        cells = metres / self.grid.resolution + 2
        return bool(self._edge.query(wider._edge.data, distance_upper_bound=cells)[0].max() < cells)

    def blocked_metres(self, start: Point, end: Point) -> float:
        """How much of the straight line is not on the map's free cells."""
        step, length = self.grid.resolution / 2, math.dist(start, end)
        share = np.arange(0, length, step) / (length or 1)
        xs, ys = (first + share * (last - first) for first, last in zip(start, end, strict=True))
        rows, columns = self.grid.to_grid(xs, ys)
        free = self.grid.free
        cells = np.ravel_multi_index((rows.astype(int), columns.astype(int)), free.shape, "clip")
        return step * int(np.count_nonzero(~free.take(cells)))

    def nearest(self, point: Point) -> tuple[Spot, float]:
        """The nearest spot that is kept, and the metres to it: 0 if `point` is one."""
        spot = self.grid.to_grid(*point)
        if self.holds(point):
            return spot, 0.0
        cells, index = self._edge.query(spot)
        row, column = self._edge.data[index].tolist()
        return (row, column), cells * self.grid.resolution

    def cut_off(self, point: Point) -> bool:
        """Whether a robot fits at `point` but has no way to an anchor."""
        spot = self.grid.to_grid(*point)
        return self._inside(spot) and bool(
            self.region(spot) and not self.room[int(spot[0]), int(spot[1])]
        )

    def on_map(self, point: Point) -> bool:
        return self._inside(self.grid.to_grid(*point))

    def region(self, spot: Spot) -> int:
        """The same number for spots that are connected."""
        return int(self._regions[int(spot[0]), int(spot[1])])

    def eye(self, foot: Spot) -> Spot:
        """The spot a margin out from the edge, or as far out as the passage allows.

        Sight is judged between eyes, so that a rough wall hides nothing from a point beside it.
        Lengths are measured between feet, so that the margin adds nothing to them.
        """
        room = self.room.item
        row, column = int(foot[0]), int(foot[1])
        eye = foot
        for _ in range(math.ceil(self.margin)):
            here = room(row, column)
            if here >= FINE * (self.margin + 0.5):
                break
            gain, down, across = max(
                ((room(row + r, column + c) - here) / length, r, c) for r, c, length in _STEPS
            )
            if gain < FINE / 4:
                break
            row, column = row + down, column + across
            eye = (row + 0.5, column + 0.5)
        return eye

    def _inside(self, spot: Spot) -> bool:
        rows, columns = self.room.shape
        return bool(1 <= spot[0] < rows - 1 and 1 <= spot[1] < columns - 1)


def _room(free: NDArray[np.bool_], radius: float) -> Room:
    limit = radius + 0.5 - 1e-6  # between centres; an obstacle reaches half a cell further
    overlap = math.ceil(limit) + 256 // FINE
    rows = max(_STRIP // free.shape[1], overlap)
    room = np.zeros(free.shape, np.uint8)
    for first in range(0, len(free), rows):
        top = max(first - overlap, 0)
        distance = ndimage.distance_transform_edt(free[top : first + rows + overlap])
        spare = distance[first - top :][:rows] - limit
        room[first : first + rows] = np.clip(np.ceil(spare * FINE), 0, 255)
    # A line would slip between blocked cells that touch only at their corners.
    blocked = room == 0
    room[:-1, 1:][blocked[:-1, :-1] & blocked[1:, 1:] & ~blocked[1:, :-1]] = 0
    room[:-1, :-1][blocked[:-1, 1:] & blocked[1:, :-1] & ~blocked[1:, 1:]] = 0
    return room


def _edge(drivable: NDArray[np.bool_]) -> cKDTree:
    return cKDTree(np.argwhere(drivable & ~ndimage.binary_erosion(drivable)) + 0.5)
