"""An occupancy map: which cells of the floor are free."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Coordinate = TypeVar("Coordinate", float, NDArray[np.float64])


@dataclass(frozen=True, eq=False)
class OccupancyMap:
    """Cells are indexed [row, column], with row 0 at the origin's side. Neither mask: unknown."""

    free: NDArray[np.bool_]
    occupied: NDArray[np.bool_]
    resolution: float  # metres a cell
    origin: tuple[float, float, float]  # x, y and yaw of the outer corner of cell [0, 0]

    def to_grid(self, x: Coordinate, y: Coordinate) -> tuple[Coordinate, Coordinate]:
        """The row and column of a point, as fractions: a cell's centre is at a half."""
        cos, sin = math.cos(self.origin[2]), math.sin(self.origin[2])
        dx, dy = (x - self.origin[0]) / self.resolution, (y - self.origin[1]) / self.resolution
        return cos * dy - sin * dx, cos * dx + sin * dy

    def to_site(self, row: Coordinate, column: Coordinate) -> tuple[Coordinate, Coordinate]:
        """The inverse of `to_grid`."""
        cos, sin = math.cos(self.origin[2]), math.sin(self.origin[2])
        dx, dy = column * self.resolution, row * self.resolution
        return self.origin[0] + cos * dx - sin * dy, self.origin[1] + sin * dx + cos * dy
