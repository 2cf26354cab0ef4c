"""Gathers RViz markers, in place of all that were sent before."""

from __future__ import annotations

from collections.abc import Sequence

from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.nodes.convert import fill_pose, point_msg

GREEN = ColorRGBA(r=0.2, g=0.7, b=0.4, a=1.0)
BLUE = ColorRGBA(r=0.2, g=0.5, b=0.9, a=1.0)
AMBER = ColorRGBA(r=0.95, g=0.65, b=0.1, a=1.0)
RED = ColorRGBA(r=0.9, g=0.25, b=0.2, a=1.0)
GREY = ColorRGBA(r=0.6, g=0.6, b=0.6, a=1.0)
_WHITE = ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0)


class Sketch:
    """A `group` is a namespace, which RViz can hide."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self._shown: list[Marker] = []

    def add(
        self, group: str, shape: int, pose: Pose, size: tuple[float, ...], colour: ColorRGBA
    ) -> Marker:
        marker = Marker(header=self._header, ns=group, id=len(self._shown), type=shape)
        marker.color = colour
        fill_pose(marker.pose, pose)
        marker.scale.x, marker.scale.y, marker.scale.z = size
        self._shown.append(marker)
        return marker

    def points(
        self,
        group: str,
        shape: int,
        points: Sequence[Point],
        size: tuple[float, ...],
        colour: ColorRGBA,
    ) -> None:
        """Nothing for no points, which RViz would report as an error."""
        if points:
            marker = self.add(group, shape, Pose(0, 0), size, colour)
            marker.points = [point_msg(*point) for point in points]

    def label(self, text: str, pose: Pose) -> None:
        marker = self.add("labels", Marker.TEXT_VIEW_FACING, pose, (0.0, 0.0, 0.4), _WHITE)
        marker.text, marker.pose.position.z = text, 0.8

    def message(self) -> MarkerArray:
        clear = Marker(header=self._header, action=Marker.DELETEALL)
        return MarkerArray(markers=[clear, *self._shown])
