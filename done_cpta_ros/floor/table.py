"""The distances among the points that the planner keeps asking about."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros import progress
from done_cpta_ros.floor.roadmap import Place, Roadmap
from done_cpta_ros.floor.travel import Point

_SPARE = 128  # slots beyond a quarter more than were last needed


class DistanceTable:
    """Works out only what is new. When full, it drops the points that are no longer asked for."""

    def __init__(self, roadmap: Roadmap, resolution: float) -> None:
        self._roadmap = roadmap
        self._resolution = resolution
        self._slots: dict[Point, int] = {}
        self._feet = np.empty((0, 2))
        self._eyes = np.empty((0, 2))
        self._offsets = np.empty(0)
        self._regions = np.empty(0, np.int64)
        self._fields = np.empty((roadmap.size, 0), np.float32)
        self._pairs = np.empty((0, 0), np.float32)

    def matrix(self, staying: Sequence[Point], passing: Sequence[Point]) -> NDArray[np.float32]:
        """Metres among all the points, but 0 between two passing ones."""
        wanted = dict.fromkeys(staying)
        new = [point for point in wanted if point not in self._slots]
        capacity = len(wanted) * 5 // 4 + _SPARE
        if not len(self._slots) + len(new) <= len(self._pairs) <= 2 * capacity:
            self._keep([point for point in wanted if point in self._slots], capacity)
        for done, point in enumerate(new):
            progress.report("Measuring the map", done / len(new))
            self._add(point)

        count = len(staying)
        slots = np.array([self._slots[point] for point in staying], np.intp)
        matrix = np.empty((count + len(passing),) * 2, np.float32)
        for row, slot in zip(matrix, slots.tolist(), strict=False):
            self._pairs[slot].take(slots, out=row[:count], mode="clip")
        for row, point in zip(matrix[count:], passing, strict=True):
            known = self._slots.get(point)
            metres = self._row(self._roadmap.place(point)) if known is None else self._pairs[known]
            row[:count] = metres[slots]
        matrix[:count, count:] = matrix[count:, :count].T
        matrix[count:, count:] = 0
        return matrix

    def _row(self, place: Place) -> NDArray[np.float64]:
        """What `Roadmap.length` gives from `place` to every slot, in metres."""
        used = len(self._slots)
        if not place.region:
            return np.full(used, np.inf)
        through = self._fields[place.corners, :used] + place.lengths.astype(np.float32)[:, None]
        apart = self._feet[:used] - place.foot
        between = np.where(
            self._roadmap.in_sight(place, self._eyes[:used]),
            np.sqrt(np.einsum("ij,ij->i", apart, apart)),
            through.min(axis=0),
        )
        between[self._regions[:used] != place.region] = np.inf
        return np.asarray((place.offset + between + self._offsets[:used]) * self._resolution)

    def _add(self, point: Point) -> None:
        place, field, _ = self._roadmap.goal(point)
        slot = len(self._slots)
        self._pairs[slot, :slot] = self._pairs[:slot, slot] = self._row(place)
        self._pairs[slot, slot] = 0
        self._feet[slot], self._eyes[slot] = place.foot, place.eye
        self._offsets[slot], self._regions[slot] = place.offset, place.region
        self._fields[:, slot] = field
        self._slots[point] = slot

    def _keep(self, points: Sequence[Point], capacity: int) -> None:
        kept = np.array([self._slots[point] for point in points], np.intp)
        spare = capacity - len(kept)
        self._slots = {point: slot for slot, point in enumerate(points)}
        self._feet = np.pad(self._feet[kept], ((0, spare), (0, 0)))
        self._eyes = np.pad(self._eyes[kept], ((0, spare), (0, 0)))
        self._offsets = np.pad(self._offsets[kept], (0, spare))
        self._regions = np.pad(self._regions[kept], (0, spare))
        self._fields = np.pad(self._fields.take(kept, axis=1), ((0, 0), (0, spare)))
        self._pairs = np.pad(self._pairs[kept].take(kept, axis=1), (0, spare))
