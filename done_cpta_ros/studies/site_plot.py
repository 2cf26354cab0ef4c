"""Draws a site: its floor, lanes and places, and where something is wrong."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.studies.figures import draw_floor, literal, save
from done_cpta_ros.studies.site_check import Finding

_MOST_LABELS = 50
_RED, _AMBER = "#d62728", "#ff7f0e"


def plot_site(path: Path, site: Site, findings: Sequence[Finding]) -> None:
    """Write the picture. A finding is marked with its number, from 1."""
    figure = Figure(figsize=(13, 9), layout="constrained")
    axes = figure.subplots()
    if site.floor is not None:
        draw_floor(axes, site.floor)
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
