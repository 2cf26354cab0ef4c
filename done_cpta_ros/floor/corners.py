"""Traces the edge of the drivable floor, and keeps the few cells at which it turns."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.sight import Corners, Room, sees
from done_cpta_ros.floor.space import FreeSpace


def find_corners(space: FreeSpace) -> Corners:
    """The corners of polygons that follow every edge to within half a margin."""
    feet, eyes, normals, following = [], [], [], []
    count = 0
    for outline in _outlines(space.room > 0):
        out = np.array([space.eye((row, column)) for row, column in outline.tolist()])
        kept = _simplify(space.room, out, space.margin / 2)
        feet.append(outline[kept])
        eyes.append(out[kept])
        sides = np.roll(out[kept], -1, axis=0) - out[kept]
        after = sides[:, ::-1] * (1, -1) / np.maximum(np.hypot(*sides.T), 1e-9)[:, None]
        normals.append(np.hstack([np.roll(after, 1, axis=0), after]))
        following.append(count + np.roll(np.arange(len(kept)), -1))
        count += len(kept)
    return Corners(
        np.concatenate(feet),
        np.concatenate(eyes),
        np.concatenate(normals),
        np.concatenate(following),
        space.margin + 1.0,
    )


def _outlines(drivable: NDArray[np.bool_]) -> Iterator[NDArray[np.float64]]:
    """Closed walks over the centres of the drivable cells that lie beside blocked ones."""
    width = drivable.shape[1]
    flat = drivable.ravel()
    steps = np.array([1, width, -1, -width])
    # A face is a drivable cell and the side on which it is blocked, as 4 * cell + side.
    faces = np.concatenate(
        [4 * np.flatnonzero(flat & ~np.roll(flat, -steps[side])) + side for side in range(4)]
    )
    faces.sort()
    cells, sides = np.divmod(faces, 4)
    ahead = cells + steps[(sides + 1) % 4]
    beyond = ahead + steps[sides]
    onward = np.select(
        [~flat[ahead], ~flat[beyond]],
        [4 * cells + (sides + 1) % 4, 4 * ahead + sides],
        4 * beyond + (sides - 1) % 4,
    )
    successor = np.searchsorted(faces, onward).tolist()
    for first in range(len(faces)):
        walk, face = [], first
        while (then := successor[face]) >= 0:
            walk.append(face)
            successor[face], face = -1, then
        if walk:
            yield np.column_stack(np.divmod(cells[walk], width)) + 0.5


def _simplify(room: Room, ring: NDArray[np.float64], tolerance: float) -> list[int]:
    """Douglas and Peucker's method, which here also splits a side that is not drivable."""
    closed = np.vstack([ring, ring[:1]])
    kept = []
    spans = [(0, len(ring))]
    while spans:
        first, last = spans.pop()
        if last - first > 1:
            side = closed[last] - closed[first]
            inner = closed[first + 1 : last] - closed[first]
            along = np.clip(inner @ side / max(side @ side, 1e-9), 0, 1)
            off = np.hypot(*(inner - along[:, None] * side).T)
            if off.max() > tolerance or not sees(room, *closed[first], *closed[last]):
                middle = first + 1 + int(off.argmax())
                spans += [(middle, last), (first, middle)]
                continue
        kept.append(first)
    return kept
