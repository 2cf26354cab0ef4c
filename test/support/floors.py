"""Small maps, and shortest paths at full resolution to compare against."""

import math

import numpy as np
from scipy import ndimage
from scipy.sparse import csgraph, csr_matrix

from done_cpta_ros.floor.occupancy import OccupancyMap


def room_with(width, height, boxes=(), resolution=0.05, origin=(0.0, 0.0, 0.0)):
    """An open floor with obstacles, each given as (left, bottom, right, top) in metres."""
    occupied = np.zeros((round(height / resolution), round(width / resolution)), bool)
    for box in boxes:
        left, bottom, right, top = (round(edge / resolution) for edge in box)
        occupied[bottom:top, left:right] = True
    return OccupancyMap(~occupied, occupied, resolution, origin)


class Reference:
    """Dijkstra over every cell, in 32 directions: at most 1.3% above the true shortest path.

    It shares no code with the roadmap.
    """

    def __init__(self, floor, radius):
        self.floor = floor
        clearance = ndimage.distance_transform_edt(np.pad(floor.free, 1))[1:-1, 1:-1] - 0.5
        self.drivable = clearance * floor.resolution >= radius - 1e-9
        height, width = self.drivable.shape
        padded = np.pad(self.drivable, 3)
        cells = np.arange(height * width, dtype=np.int32).reshape(height, width)
        starts, ends, lengths = [], [], []
        for down in range(4):
            for across in range(-3, 4):
                if math.gcd(down, across) != 1 or (down, across) == (0, -1):
                    continue
                clear = self.drivable.copy()
                # Shifted a little, so that no step squeezes between two cells that touch.
                crossed = {
                    (round(t * down + 0.02), round(t * across + shift))
                    for t in np.linspace(0, 1, 101)
                    for shift in (-0.04, 0.04)
                }
                for row, column in crossed:
                    clear &= padded[3 + row :, 3 + column :][:height, :width]
                starts.append(cells[clear])
                ends.append(starts[-1] + np.int32(down * width + across))
                lengths.append(np.full(len(starts[-1]), math.hypot(down, across)))
        self._graph = csr_matrix(
            (np.concatenate(lengths), (np.concatenate(starts), np.concatenate(ends))),
            shape=(cells.size, cells.size),
        )

    def points(self, cells):
        """The centres of cells, given as rows of (row, column)."""
        return np.column_stack(self.floor.to_site(*(cells.T + 0.5)))

    def metres(self, source, cells):
        """From one cell to many."""
        shape = self.drivable.shape
        field = csgraph.dijkstra(self._graph, False, np.ravel_multi_index(source, shape))
        return field.reshape(shape)[tuple(cells.T)] * self.floor.resolution

    def sample(self, rng, count):
        """Drivable cells: half of them anywhere, and half against an obstacle as picks are."""
        edge = self.drivable & ~ndimage.binary_erosion(self.drivable)
        halves = [rng.choice(np.argwhere(mask), count // 2) for mask in (self.drivable, edge)]
        return rng.permutation(np.concatenate(halves))
