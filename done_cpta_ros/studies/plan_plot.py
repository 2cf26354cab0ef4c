"""Draws a plan: the routes on the floor, and a timeline for each robot."""

from __future__ import annotations

import itertools
import math
from pathlib import Path
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.routes import CHARGE, DELIVER, PICK
from done_cpta_ros.planning.plan import Plan
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.studies.figures import draw_floor, literal, save

_MOST_LABELS = 50
_STAYS = {"wait": "#d62728", DELIVER: "black", CHARGE: "#ffd92f"}


def plot_plan(
    path: Path, problem: Problem, plan: Plan, title: str, floor: OccupancyMap | None = None
) -> None:
    """Write the picture. A robot has the same colour in both halves."""
    figure = Figure(figsize=(15, 7.5), layout="constrained")
    routes, timeline = figure.subplots(1, 2, gridspec_kw={"width_ratios": (6, 5)})
    # The strong shades first, then the pale ones; red and yellow mean waiting and charging.
    shades = [colormaps["tab20"](n) for n in (0, 2, 4, 8, 10, 12, 18, 16, 1, 3, 5, 9, 11, 13, 19)]
    colours = list(itertools.islice(itertools.cycle(shades), len(plan.routes)))
    if floor is not None:
        draw_floor(routes, floor)
    _draw_routes(routes, problem, plan, colours)
    _draw_timeline(timeline, problem, plan, colours)
    figure.suptitle(
        f"{literal(title)}, {plan.algorithm}: {plan.cost:,.0f} s of travel, "
        f"makespan {plan.makespan:,.0f} s, {plan.robots_used} of {len(problem.robots)} robots"
    )
    save(figure, path)


def _draw_routes(axes: Axes, problem: Problem, plan: Plan, colours: list[Any]) -> None:
    where = {
        kind: {place.id: (place.x, place.y) for place in places}
        for kind, places in (
            (PICK, problem.picks),
            (DELIVER, problem.stations),
            (CHARGE, problem.chargers),
        )
    }
    starts = {robot.id: (robot.x, robot.y) for robot in problem.robots}
    travels = {robot.id: problem.travel.for_radius(robot.radius) for robot in problem.robots}
    size = min(4.5, 70 / math.sqrt(len(problem.picks) + 1))
    for route, colour in zip(plan.routes, colours, strict=True):
        points = [starts.pop(route.robot), *(where[s.kind][s.target] for s in route.stops)]
        legs = [travels[route.robot].path(*ends) for ends in itertools.pairwise(points)]
        axes.add_collection(LineCollection(legs, colors=[colour], linewidths=1.1, alpha=0.8))
        picks = [where[PICK][stop.target] for stop in route.stops if stop.kind == PICK]
        axes.plot(*zip(*picks, strict=True), "o", color=colour, markersize=size)
        axes.plot(*points[0], "^", color=colour, markersize=8, markeredgecolor="black")
    axes.plot([], [], "o", color="grey", markersize=4.5, label="pick")
    axes.plot([], [], "^", color="grey", markersize=8, markeredgecolor="black", label="start")
    for label, marker, colour, places in (
        ("idle robot", "^", "white", list(starts.values())),
        ("station", "s", "black", list(where[DELIVER].values())),
        ("charger", "P", _STAYS[CHARGE], list(where[CHARGE].values())),
        ("unassigned", "X", _STAYS["wait"], [where[PICK][left.pick] for left in plan.unassigned]),
    ):
        if places:
            xs, ys = zip(*places, strict=True)
            axes.plot(xs, ys, marker, color=colour, markersize=9, mec="black", label=label)
    for name, point in itertools.islice(where[DELIVER].items(), _MOST_LABELS):
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
        axes.annotate(literal(name), point, (7, 7), textcoords="offset points", bbox=box)
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    axes.autoscale_view()
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=6, frameon=False)


def _draw_timeline(axes: Axes, problem: Problem, plan: Plan, colours: list[Any]) -> None:
    free_in = {robot.id: robot.free_in for robot in problem.robots}
    least = plan.makespan / 250  # so that a stop that takes no time still shows
    shown = set()
    for row, (route, colour) in enumerate(zip(plan.routes, colours, strict=True)):
        start = free_in[route.robot]
        bars = [(start, route.stops[-1].departure - start, colour)]
        for stop in route.stops:
            begin = stop.arrival + stop.wait
            if stop.wait:
                bars.append((stop.arrival, stop.wait, _STAYS["wait"]))
                shown.add("wait")
            if stop.kind != PICK:
                bars.append((begin, max(stop.departure - begin, least), _STAYS[stop.kind]))
                shown.add(stop.kind)
        spans = [(left, length) for left, length, _ in bars]
        axes.broken_barh(spans, (row - 0.38, 0.76), facecolors=[bar[2] for bar in bars])
        times = [stop.arrival for stop in route.stops if stop.kind == PICK]
        axes.vlines(times, row - 0.2, row + 0.2, colors="white", linewidths=0.8)
    rows = range(0, len(plan.routes), len(plan.routes) // _MOST_LABELS + 1)
    axes.set_yticks(rows, [literal(plan.routes[row].robot) for row in rows], fontsize=8)
    axes.set(xlabel="time (s)", ylabel="robot", ylim=(max(len(plan.routes), 1) - 0.4, -0.6))
    axes.set_xlim(left=0)
    keys = [Patch(facecolor="white", edgecolor="grey", label="pick")]
    keys += [Patch(color=colour, label=kind) for kind, colour in _STAYS.items() if kind in shown]
    axes.legend(handles=keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4, frameon=False)
