"""Derives lanes from a map: a lattice along its walls, with alternating flow in the aisles."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.bridges import Cell, Neighbours, add_bridges
from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph
from done_cpta_ros.floor.lanes.lines import Line, Mask, find_lines, flows, widths
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Point

# Metres that a straight lane keeps from walls, beyond the robot's radius: a share of its deviation.
_WALL_SHARE, _LEAST_MARGIN, _MOST_MARGIN = 0.6, 0.07, 0.2
_MOST_CELLS = 1_000_000
_SMALL = 4000  # lanes; in a larger lattice, diagonals cost searches more than they save robots
_FINEST = 0.05  # metres a cell


def derive(
    floor: OccupancyMap,
    radii: Sequence[float],
    pitch: float,
    anchors: Sequence[Point],
    stops: Sequence[Point],
) -> LaneGraph:
    """Lanes `pitch` metres apart or more, on the floor round `anchors`, by `stops` if they can."""
    grid = _upright(floor)
    room = ndimage.distance_transform_edt(grid.free) - 0.5
    cells = math.ceil(pitch / grid.resolution - 1e-6)
    sizes = sorted({radius / grid.resolution for radius in radii}, reverse=True)
    room[~_connected(room >= sizes[-1], _cells(grid, anchors))] = -1.0
    deviation = pitch / 2 - max(radii)
    margin = min(max(_WALL_SHARE * deviation, _LEAST_MARGIN), _MOST_MARGIN) / grid.resolution
    across: list[Line] = []
    down: list[Line] = []
    for size in dict.fromkeys((sizes[0], sizes[-1])):
        drivable = room >= size + margin
        near = _nearest(drivable, _cells(grid, stops), cells)
        across += find_lines(drivable, cells, near, across)
        down += find_lines(drivable.T, cells, [cell[::-1] for cell in near], down)

    lattice = _Lattice(room, cells)
    drivable = room >= sizes[0] + margin
    lattice.add_lines(across, down, drivable, down=False)
    lattice.add_lines(down, across, drivable.T, down=True)
    if len(lattice.against) <= _SMALL:
        lattice.add_diagonals(sizes[0] + margin)
    regions = None
    for size in sizes:  # only a size that gets through where the last did not needs more
        before, regions = regions, ndimage.label(room < size)[1]
        if regions != before:
            lattice.add_bridges(size)
    if not lattice.against:
        raise InputError(f"the map has no room for lanes for a robot of radius {min(radii):g} m")
    return lattice.graph(grid)


class _Lattice:
    """Two-way lanes between cells."""

    def __init__(self, room: NDArray[np.float64], pitch: int) -> None:
        self.against: dict[tuple[Cell, Cell], bool] = {}
        self._room = room
        self._pitch = pitch

    def add_lines(self, lines: list[Line], others: list[Line], drivable: Mask, down: bool) -> None:
        """With `down`, the rows of `lines` and `drivable` are the lattice's columns."""
        crossings = np.zeros(drivable.shape, bool)
        for column, first, last in others:
            crossings[first : last + 1, column] = True
        aisle = widths(drivable) < 2 * self._pitch
        for line, flow in flows(lines).items():
            for low, high in itertools.pairwise(self._nodes(line, crossings[line.row])):
                one_way = bool(aisle[line.row, low : high + 1].mean() > 0.5)
                start, end = (low, high) if (flow > 0) != down else (high, low)
                if down:
                    self._join((start, line.row), (end, line.row), one_way)
                else:
                    self._join((line.row, start), (line.row, end), one_way)

    def add_diagonals(self, size: float) -> None:
        """Across each cell of the lattice that is about square."""
        lanes = self._neighbours(0.0)
        for corner, ends in lanes.items():
            for one, other in itertools.combinations(ends, 2):
                sides = abs(one[0] - other[0]), abs(one[1] - other[1])
                in_aisle = any(
                    self.against[corner, end] or self.against[end, corner] for end in (one, other)
                )
                square = 0 < min(sides) <= max(sides) < 2 * self._pitch
                if square and not in_aisle and self._least_room(one, other) >= size:
                    self._join(one, other)

    def add_bridges(self, size: float) -> None:
        lanes = self._neighbours(size)

        def join(start: Cell, end: Cell) -> None:
            self._join(start, end)
            lanes.setdefault(start, []).append(end)
            lanes.setdefault(end, []).append(start)

        add_bridges(lanes, self._room - size, self._pitch, join)

    def graph(self, grid: OccupancyMap) -> LaneGraph:
        cells = dict.fromkeys(start for start, _ in self.against)
        numbers = {cell: number for number, cell in enumerate(cells)}
        return LaneGraph(
            tuple(grid.to_site(row + 0.5, column + 0.5) for row, column in cells),
            tuple(
                Lane(numbers[start], numbers[end], against=against)
                for (start, end), against in self.against.items()
            ),
        )

    def _nodes(self, line: Line, crossings: Mask) -> list[int]:
        """Its crossings, and an end that lies far beyond them, as in a dead-end aisle."""
        inner = (line.first + np.flatnonzero(crossings[line.first : line.last + 1])).tolist()
        if not inner:
            return [line.first, line.last]
        first = [line.first] if inner[0] - line.first >= self._pitch else []
        return first + inner + ([line.last] if line.last - inner[-1] >= self._pitch else [])

    def _join(self, start: Cell, end: Cell, one_way: bool = False) -> None:
        self.against.setdefault((start, end), False)
        self.against.setdefault((end, start), one_way)

    def _neighbours(self, size: float) -> Neighbours:
        lanes: Neighbours = {}
        for start, end in self.against:
            if not size or self._least_room(start, end) >= size:
                lanes.setdefault(start, []).append(end)
        return lanes

    def _least_room(self, start: Cell, end: Cell) -> float:
        shares = np.arange(count := int(math.dist(start, end)) + 2) / (count - 1)
        rows = (start[0] + 0.5 + shares * (end[0] - start[0])).astype(int)
        columns = (start[1] + 0.5 + shares * (end[1] - start[1])).astype(int)
        return float(self._room[rows, columns].min())


def _upright(floor: OccupancyMap) -> OccupancyMap:
    """The floor on a grid of bounded size that runs along most of its walls, with a border."""
    height, width = floor.free.shape
    scale = max(_FINEST / floor.resolution, math.sqrt(height * width / _MOST_CELLS))
    scale = 1.0 if 0.5 <= scale <= 1 else scale
    angle = _wall_angle(floor.free[:: math.ceil(scale), :: math.ceil(scale)])
    cos, sin = math.cos(angle), math.sin(angle)
    turn = np.array([[cos, sin], [-sin, cos]])  # new rows and columns to old ones
    corners = np.array([[0, 0], [0, width], [height, 0], [height, width]]) @ turn / scale
    low = np.floor(corners.min(axis=0)) - 1
    shape = tuple((np.ceil(corners.max(axis=0)) + 1 - low).astype(int))
    free = ndimage.minimum_filter(floor.free, math.ceil(scale)) if scale > 1 else floor.free
    offset = turn @ (low + 0.5) * scale - 0.5
    free = ndimage.affine_transform(
        free.view(np.uint8), turn * scale, offset, shape, order=0, mode="grid-constant"
    ).astype(bool)
    origin = floor.to_site(*(turn @ low * scale).tolist())
    return OccupancyMap(free, ~free, floor.resolution * scale, (*origin, floor.origin[2] + angle))


def _wall_angle(free: Mask) -> float:
    down, across = (
        ndimage.gaussian_filter(free.astype(np.float32), 3, order) for order in ((1, 0), (0, 1))
    )
    edge = np.hypot(down, across) > 0.05
    angle = float(np.angle(np.exp(4j * np.arctan2(down[edge], across[edge])).sum())) / 4
    return angle if abs(angle) > math.radians(0.7) else 0.0


def _cells(grid: OccupancyMap, points: Sequence[Point]) -> NDArray[np.int64]:
    rows, columns = grid.to_grid(*np.array(points, float).reshape(-1, 2).T)
    cells = np.floor(np.column_stack([rows, columns]) - 1e-6)
    return np.asarray(np.clip(cells, 0, np.array(grid.free.shape) - 1), np.int64)


def _nearest(mask: Mask, cells: NDArray[np.int64], most: float) -> list[Cell]:
    if not mask.any():
        return []
    apart, nearest = ndimage.distance_transform_edt(~mask, return_indices=True)
    rows, columns = cells[apart[tuple(cells.T)] <= most].T
    return list(zip(*nearest[:, rows, columns].tolist(), strict=True))


def _connected(drivable: Mask, anchors: NDArray[np.int64]) -> Mask:
    labels, _ = ndimage.label(drivable)
    return np.isin(labels, [labels[cell] for cell in _nearest(drivable, anchors, math.inf)])
