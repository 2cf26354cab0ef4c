"""Reads a Nav2 map: a YAML file and the image that it names."""

from __future__ import annotations

import difflib
import math
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.formats.map_image import WHITE, read_image
from done_cpta_ros.formats.strict_yaml import Entry, load_yaml
from done_cpta_ros.formats.text import MEGABYTE, FilePath, quoted

Shades = NDArray[np.bool_]  # for each shade, whether it is meant

_REQUIRED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")
_OPTIONAL = ("negate", "mode")
_MODES = ("trinary", "scale", "raw")
_UNMAPPED = 3 * 205  # the grey in which Nav2's map saver draws unknown cells


def load_map(path: FilePath, turn: bool | None = None) -> OccupancyMap:
    """The map that a Nav2 map YAML describes. Raises InputError with the place and the cause.

    `turn` says whether the origin's yaw is applied. If it is None, it is, with a warning.
    """
    keys = _keys(load_yaml(path, MEGABYTE))
    resolution = keys["resolution"].number(0.001, 100.0)
    x, y, yaw = _origin(keys["origin"])
    if turn is None and abs(math.remainder(yaw, math.tau)) > 1e-4:
        keys["origin"].warn(
            f"the yaw of {yaw:g} is applied, but Nav2's costmaps and AMCL ignore it. Write "
            "`map_yaw: ignore` in the site file for Nav2's reading, or else `map_yaw: apply`"
        )
    image = os.path.expanduser(keys["image"].text().replace("\\", "/"))
    try:
        shades, opaque = read_image(Path(path).parent / image)
    except InputError as error:
        raise keys["image"].error(str(error)) from None
    used = np.zeros(WHITE + 1, np.bool_)
    used[shades[opaque]] = True
    free, occupied = _classes(keys, used)
    if not (free & used).any():
        raise InputError(f"{path}: no cell is free; check negate, mode and free_thresh")
    # The image's first row is the top of the map.
    return OccupancyMap(
        (free[shades] & opaque)[::-1],
        (occupied[shades] & opaque)[::-1],
        resolution,
        (x, y, 0.0 if turn is False else yaw),
    )


def _keys(root: Entry) -> dict[str, Entry]:
    """Other keys are ignored, as in Nav2, but one may be a slip."""
    keys = root.fields(_REQUIRED, _OPTIONAL, others=True)
    absent = [key for key in _OPTIONAL if key not in keys]
    for written, entry in root.named().items():
        close = difflib.get_close_matches(written[:100].lower(), absent, n=1, cutoff=0.75)
        if close == ["negate"] and not entry.empty:  # Nav2 refuses a file without `negate` too
            raise entry.error("unknown key; did you mean 'negate'?")
        if close and not entry.empty:
            entry.warn(f"the key is ignored; did you mean {close[0]!r}?")
    return keys


def _origin(entry: Entry) -> tuple[float, float, float]:
    values = entry.sequence()
    if len(values) != 3:
        raise entry.error(f"expected [x, y, yaw] with decimal points, found {len(values)} values")
    x, y, yaw = (value.number(-1e7, 1e7) for value in values)
    return x, y, yaw


def _classes(keys: dict[str, Entry], used: Shades) -> tuple[Shades, Shades]:
    """Which shades are free, and which are occupied."""
    mode = keys["mode"].text().lower() if "mode" in keys else "trinary"
    if mode not in _MODES:
        raise keys["mode"].error(f"expected trinary, scale or raw, found {quoted(mode)}")
    high = keys["occupied_thresh"].number(0.0, 1.0)
    low = keys["free_thresh"].number(0.0, 1.0)
    if low > high:
        raise keys["free_thresh"].error(f"{low:g} is above occupied_thresh, {high:g}")
    negate = "negate" in keys and keys["negate"].boolean()

    brightness = np.arange(WHITE + 1) / WHITE
    if mode == "raw":  # the grey level is the occupancy in percent, and unknown above 100
        percent = np.round(brightness * 255)
        return percent <= 100 * low, (percent > 100 * low) & (percent <= 100)
    occupancy = brightness if negate else 1 - brightness
    free = _free(occupancy, low, used, keys["free_thresh"])
    if free[_UNMAPPED] and used[_UNMAPPED] and not negate:
        keys["free_thresh"].warn(
            f"at {low:g}, grey 205 is free floor, as in Nav2. SLAM tools draw unmapped floor in "
            "that grey, so routes may cross it; free_thresh: 0.196 keeps robots off it"
        )
    # In `scale`, nothing opaque is unknown.
    return free, ~free & ((occupancy >= high) | (mode == "scale"))


def _free(occupancy: NDArray[np.float64], low: float, used: Shades, entry: Entry) -> Shades:
    """Nav2 counts the threshold itself as free from Jazzy on, and not before."""
    below = occupancy < low
    level = ~below & (occupancy <= low + 1e-9)
    if not (below & used).any():
        return below | level if low < 1 else below
    if (level & used).any():
        entry.warn(
            f"cells at exactly {low:g} are not free here, but are in Nav2 from Jazzy on; "
            "move the threshold a little, and both agree"
        )
    return below
