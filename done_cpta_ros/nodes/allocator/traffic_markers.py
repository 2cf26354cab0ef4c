"""Lanes, held floor and areas as RViz markers."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterable, Mapping

from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from done_cpta_ros.dispatch.traffic.passage import UNCOORDINATED
from done_cpta_ros.dispatch.traffic.report import AreaState, TrafficState
from done_cpta_ros.floor.lanes.graph import LaneGraph
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.nodes.allocator.sketch import AMBER, GREEN, GREY, RED, Sketch

_HELD = ColorRGBA(r=0.2, g=0.5, b=0.9, a=0.35)
_AVOIDED = ColorRGBA(r=0.95, g=0.65, b=0.1, a=0.35)
_BARB = 0.2  # metres


def lane_markers(graph: LaneGraph | None, refuges: Iterable[Point], header: Header) -> MarkerArray:
    """A lane with a flow has an arrowhead; one that runs both ways has none."""
    sketch = Sketch(header)
    if graph is not None:
        flowing = {(lane.start, lane.end) for lane in graph.lanes if not lane.against}
        sides = sorted({tuple(sorted((lane.start, lane.end))) for lane in graph.lanes})
        lines = [graph.points[end] for side in sides for end in side]
        barbs = [
            point
            for start, end in sorted(flowing)
            if (end, start) not in flowing
            for point in _arrowhead(graph.points[start], graph.points[end])
        ]
        sketch.points("lanes", Marker.LINE_LIST, lines, (0.03, 0.0, 0.0), GREY)
        sketch.points("directions", Marker.LINE_LIST, barbs, (0.04, 0.0, 0.0), GREY)
    sketch.points("refuges", Marker.CUBE_LIST, list(refuges), (0.25, 0.25, 0.02), GREEN)
    return sketch.message()


def add_traffic(sketch: Sketch, state: TrafficState, poses: Mapping[str, Pose]) -> None:
    """`poses` are those of the robots on the floor."""
    for area in state.areas:
        _add_area(sketch, area)
    for robot in state.robots:
        colour = _AVOIDED if robot.state == UNCOORDINATED else _HELD
        width = 2 * robot.reach
        sketch.points("held floor", Marker.SPHERE_LIST, robot.held, (width, width, 0.02), colour)
        for start, end in itertools.pairwise(robot.held):
            if side := complex(*end) - complex(*start):
                middle = complex(*start) + side / 2
                pose = Pose(middle.real, middle.imag, cmath.phase(side))
                sketch.add("held floor", Marker.CUBE, pose, (abs(side), width, 0.02), colour)
        if robot.name in poses and robot.waiting_for in poses:
            ends = [poses[robot.name].point, poses[robot.waiting_for].point]
            sketch.points("waits for", Marker.ARROW, ends, (0.08, 0.25, 0.3), AMBER)


def _add_area(sketch: Sketch, state: AreaState) -> None:
    corners, speed = state.area.polygon, state.area.speed
    group, colour, note = ("slow areas", AMBER, f":{speed:g}m/s")
    if state.closed:
        group, colour, note = "closed areas", RED, ":closed"
    elif math.isinf(speed):
        group, colour, note = "open areas", GREY, ""
    sketch.points(group, Marker.LINE_STRIP, [*corners, corners[0]], (0.1, 0.0, 0.0), colour)
    x, y = (sum(values) / len(corners) for values in zip(*corners, strict=True))
    sketch.label(state.name + note, Pose(x, y))


def _arrowhead(start: Point, end: Point) -> list[Point]:
    """Two lines, at the middle of the lane."""
    side = complex(*end) - complex(*start)
    tip = complex(*start) + side / 2
    left, right = (tip - cmath.rect(_BARB, cmath.phase(side) + turn) for turn in (0.6, -0.6))
    return [(point.real, point.imag) for point in (left, tip, right, tip)]
