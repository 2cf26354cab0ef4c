"""Reads a Nav2 map: a YAML file and the image that it names."""

from __future__ import annotations

import io
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.formats.strict_yaml import Entry, load_yaml
from done_cpta_ros.formats.text import MEGABYTE, FilePath, quoted, read_bytes

MAX_CELLS = 64_000_000
MAX_IMAGE_BYTES = 256 * MEGABYTE

_MODES = ("trinary", "scale", "raw")
_WHITE = 3 * 255  # a shade is the sum of a pixel's three colours


def load_map(path: FilePath) -> OccupancyMap:
    """The map that a Nav2 map YAML describes. Raises InputError with the place and the cause."""
    keys = load_yaml(path, MEGABYTE).fields(
        ("image", "resolution", "origin", "occupied_thresh", "free_thresh"), ("negate", "mode")
    )
    resolution = keys["resolution"].number(0.001, 100.0)
    origin = _origin(keys["origin"])
    free, occupied = _classes(keys)
    try:
        shades, opaque = _read_image(Path(path).parent / keys["image"].text().replace("\\", "/"))
    except InputError as error:
        raise keys["image"].error(str(error)) from None
    # The image's first row is the top of the map.
    floor = OccupancyMap(
        (free[shades] & opaque)[::-1], (occupied[shades] & opaque)[::-1], resolution, origin
    )
    if not floor.free.any():
        raise InputError(f"{path}: no cell is free; check negate, mode and free_thresh")
    return floor


def _origin(entry: Entry) -> tuple[float, float, float]:
    values = entry.sequence()
    if len(values) != 3:
        raise entry.error(f"expected [x, y, yaw] with decimal points, found {len(values)} values")
    x, y, yaw = (value.number(-1e7, 1e7) for value in values)
    return x, y, yaw


def _classes(keys: dict[str, Entry]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which shades are free, and which are occupied."""
    mode = keys["mode"].text().lower() if "mode" in keys else "trinary"
    if mode not in _MODES:
        raise keys["mode"].error(f"expected trinary, scale or raw, found {quoted(mode)}")
    high = keys["occupied_thresh"].number(0.0, 1.0)
    low = keys["free_thresh"].number(0.0, 1.0)
    if low > high:
        raise keys["free_thresh"].error(f"{low:g} is above occupied_thresh, {high:g}")
    negate = "negate" in keys and keys["negate"].boolean()

    brightness = np.arange(_WHITE + 1) / _WHITE
    if mode == "raw":  # the grey level is the occupancy in percent, and unknown above 100
        percent = np.round(brightness * 255)
        return percent <= 100 * low, (percent > 100 * low) & (percent <= 100)
    occupancy = brightness if negate else 1 - brightness
    if mode == "scale":  # nothing opaque is unknown
        return occupancy < low, occupancy >= low
    return occupancy < low, occupancy > high


def _read_image(path: Path) -> tuple[NDArray[np.uint16], NDArray[np.bool_]]:
    """Each pixel's shade, and whether it is opaque."""
    data = read_bytes(path, MAX_IMAGE_BYTES)
    too_large = InputError(
        f"{path}: the image has more than the limit of {MAX_CELLS:,} cells; "
        "crop it or save it at a coarser resolution"
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(data), formats=("PPM", "PNG", "BMP"))
        if image.width * image.height <= MAX_CELLS:
            return _pixels(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(f"{path}: this is not a PGM, PNG or BMP image") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"{path}: the image is damaged or cut off: {error}") from None
    raise too_large


def _pixels(image: Image.Image) -> tuple[NDArray[np.uint16], NDArray[np.bool_]]:
    if image.mode.startswith("I"):  # 16 bits, which Pillow would clip on conversion
        shades = (3 * (np.asarray(image) >> 8)).astype(np.uint16)
        return shades, np.ones(shades.shape, np.bool_)
    colours = np.asarray(image.convert("RGBA"))
    shades = colours[..., 0].astype(np.uint16) + colours[..., 1] + colours[..., 2]
    return shades, colours[..., 3] == 255
