"""Saves Matplotlib figures. Nothing here needs a display."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.formats.output import writing

SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_picture_name(path: Path) -> None:
    """Refuse a kind of file that cannot be drawn, before any time is spent on its content."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a plot's name must end in {', '.join(SUFFIXES)}")


def save(figure: Figure, path: Path) -> None:
    """Write a figure in the format that the name ends in."""
    with writing(path):
        figure.savefig(path, dpi=130)


def draw_floor(axes: Axes, floor: OccupancyMap) -> None:
    """The map, as a background."""
    rows, columns = floor.free.shape
    width, height = columns * floor.resolution, rows * floor.resolution
    x, y, yaw = floor.origin
    pose = Affine2D().rotate(yaw).translate(x, y)
    shade = np.where(floor.free, 1.0, np.where(floor.occupied, 0.55, 0.85))
    axes.imshow(
        shade,
        cmap="gray",
        vmin=0,
        vmax=1,
        origin="lower",
        extent=(0, width, 0, height),
        transform=pose + axes.transData,
    )
    axes.ignore_existing_data_limits = True
    axes.update_datalim(pose.transform([(0, 0), (width, 0), (0, height), (width, height)]))
    axes.set_autoscale_on(True)
    axes.use_sticky_edges = False


def literal(text: str) -> str:
    """A user's text as a label, where dollar signs would start a formula."""
    return text.replace("$", r"\$")
