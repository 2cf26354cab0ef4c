"""Draws a site: its floor, lanes and places, and where something is wrong."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.graph import LaneGraph
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.studies.figures import draw_floor, literal, save
from done_cpta_ros.traffic.traps import Trap, refuges

_MOST_LABELS = 50
_BLUE = "#1f77b4"
_RED, _AMBER = "#d62728", "#ff7f0e"


def plot_site(path: Path, site: Site, findings: Sequence[Trap]) -> None:
    """Write the picture. A finding is marked with its number, from 1."""
    figure = Figure(figsize=(13, 9), layout="constrained")
    axes = figure.subplots()
    if site.floor is not None:
        draw_floor(axes, site.floor)
    _draw_areas(axes, site)
    if site.lanes is not None:
        with contextlib.suppress(InputError):  # lanes that cannot be built are among the findings
            _draw_lanes(axes, site.lanes.graph)
            _mark(axes, "refuge", refuges(site), "o", mfc="#a1d99b", mec="#2ca02c", ms=6)
    _draw_places(axes, site)
    for label, colour, error in (("error", _RED, True), ("warning", _AMBER, False)):
        marked = [
            (str(number), finding.point)
            for number, finding in enumerate(findings, start=1)
            if finding.point and finding.error == error
        ]
        _mark(
            axes, label, [point for _, point in marked], "o", mfc="none", mec=colour, ms=17, mew=2
        )
        _label(axes, marked, (-16, 9), colour)
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    axes.autoscale_view()
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=7, frameon=False)
    figure.suptitle(literal(site.name))
    save(figure, path)


def _draw_areas(axes: Axes, site: Site) -> None:
    for area in site.areas.values():
        axes.fill(*zip(*area.polygon, strict=True), c=_RED if area.closed else _AMBER, alpha=0.2)
    names = (
        (f"{name}: {'closed' if area.closed else f'{area.speed:g} m/s'}", area.polygon[0])
        for name, area in site.areas.items()
        if area.closed or area.speed < math.inf
    )
    _label(axes, names, (3, 3))


def _draw_lanes(axes: Axes, graph: LaneGraph) -> None:
    """A lane has an arrow unless the way back is as good."""
    flow = {graph.ends(lane) for lane in graph.lanes if not lane.against}
    for label, colour, slow in (("lane", _BLUE, False), ("speed limit", "#9467bd", True)):
        lines = [graph.ends(lane) for lane in graph.lanes if (lane.speed < math.inf) == slow]
        if lines:
            axes.add_collection(LineCollection(lines, colors=colour, linewidths=1, label=label))
    one_way = [ends for ends in flow if ends[::-1] not in flow]
    if one_way:
        start, end = np.array(one_way).transpose(1, 0, 2)
        heading = (end - start) / np.hypot(*(end - start).T)[:, None]
        size: dict[str, Any] = {
            "units": "inches",
            "scale": 11,
            "scale_units": "inches",
            "width": 0.02,
        }
        axes.quiver(
            *((start + end) / 2).T, *heading.T, color=_BLUE, pivot="mid", headwidth=4, **size
        )


def _draw_places(axes: Axes, site: Site) -> None:
    docks = [pose for spec in site.stations.values() for pose in spec.berths or [spec.pose]]
    for label, poses, marker, colour, size in (
        ("location", site.locations.values(), "o", "grey", 3),
        ("station", docks, "s", "black", 9),
        ("charger", site.chargers.values(), "P", "#ffd92f", 9),
        ("parking", site.parking.values(), "D", "#c6dbef", 8),
        ("start", [robot.start for robot in site.robots.values()], "^", "white", 7),
    ):
        _mark(axes, label, [pose.point for pose in poses], marker, mfc=colour, mec="black", ms=size)
    _label(axes, ((name, spec.pose.point) for name, spec in site.stations.items()), (8, -12))


def _mark(axes: Axes, label: str, points: Sequence[Point], marker: str, **style: Any) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), marker, label=label, **style)


def _label(
    axes: Axes, names: Iterable[tuple[str, Point]], offset: Point, colour: str = "black"
) -> None:
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    for name, point in itertools.islice(names, _MOST_LABELS):
        axes.annotate(literal(name), point, offset, textcoords="offset points", bbox=box, c=colour)
