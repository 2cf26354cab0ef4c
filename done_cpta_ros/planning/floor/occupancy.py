"""An occupancy map: which cells of the floor are free."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class OccupancyMap:
    """Cells are indexed [row, column], with row 0 at the origin's side. Neither mask: unknown."""

    free: NDArray[np.bool_]
    occupied: NDArray[np.bool_]
    resolution: float  # metres a cell
    origin: tuple[float, float, float]  # x, y and yaw of the outer corner of cell [0, 0]
