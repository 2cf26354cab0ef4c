"""The floor as RViz markers."""

from __future__ import annotations

from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import OPEN, RELEASED
from done_cpta_ros.dispatch.reports import fleet_status
from done_cpta_ros.dispatch.reports.robot_state import TROUBLED
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.nodes.convert import fill_pose, point_msg

_GREEN = ColorRGBA(r=0.2, g=0.7, b=0.4, a=1.0)
_BLUE = ColorRGBA(r=0.2, g=0.5, b=0.9, a=1.0)
_AMBER = ColorRGBA(r=0.95, g=0.65, b=0.1, a=1.0)
_RED = ColorRGBA(r=0.9, g=0.25, b=0.2, a=1.0)
_GREY = ColorRGBA(r=0.6, g=0.6, b=0.6, a=1.0)
_WHITE = ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0)
_MOST_PICKS = 5000


def markers(books: Books, status: fleet_status.FleetStatus, header: Header) -> MarkerArray:
    shown: list[Marker] = []

    def add(
        group: str, shape: int, pose: Pose, size: tuple[float, ...], colour: ColorRGBA
    ) -> Marker:
        marker = Marker(header=header, ns=group, id=len(shown), type=shape, color=colour)
        fill_pose(marker.pose, pose)
        marker.scale.x, marker.scale.y, marker.scale.z = size
        shown.append(marker)
        return marker

    def label(text: str, pose: Pose) -> None:
        marker = add("labels", Marker.TEXT_VIEW_FACING, pose, (0.0, 0.0, 0.4), _WHITE)
        marker.text, marker.pose.position.z = text, 0.8

    for state, colour in ((OPEN, _GREY), (RELEASED, _AMBER)):
        picks = [
            pick for order in books.orders.values() for pick in order.picks if pick.state == state
        ]
        if picks:
            marker = add(f"{state} picks", Marker.SPHERE_LIST, Pose(0, 0), (0.3, 0.3, 0.3), colour)
            marker.points = [point_msg(*pick.pose.point) for pick in picks[:_MOST_PICKS]]
    for station in status.stations:
        add(
            "stations",
            Marker.CUBE,
            station.pose,
            (1.0, 1.0, 0.05),
            _GREEN if station.open else _RED,
        )
        label(station.name, station.pose)
    for pose in books.site.chargers.values():
        add("chargers", Marker.CYLINDER, pose, (0.8, 0.8, 0.02), _AMBER)
    for pose in books.site.parking.values():
        add("parking", Marker.CYLINDER, pose, (0.8, 0.8, 0.02), _GREY)
    for robot in status.robots:
        if robot.pose is not None:
            colour = _RED if robot.state in TROUBLED else _BLUE
            add("robots", Marker.ARROW, robot.pose, (0.8, 0.3, 0.3), colour)
            label(f"{robot.name}:{robot.load:.0f}/{robot.max_load:.0f}kg", robot.pose)
    return MarkerArray(markers=[Marker(header=header, action=Marker.DELETEALL), *shown])
