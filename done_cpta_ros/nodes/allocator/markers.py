"""The floor as RViz markers."""

from __future__ import annotations

from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import OPEN, RELEASED
from done_cpta_ros.dispatch.reports.fleet_status import FleetStatus
from done_cpta_ros.dispatch.reports.robot_state import TROUBLED
from done_cpta_ros.dispatch.traffic.passage import OFF_FLOOR
from done_cpta_ros.dispatch.traffic.report import TrafficState
from done_cpta_ros.nodes.allocator.sketch import AMBER, BLUE, GREEN, GREY, RED, Sketch
from done_cpta_ros.nodes.allocator.traffic_markers import add_traffic

_MOST_PICKS = 5000


def markers(
    books: Books, status: FleetStatus, traffic: TrafficState, header: Header
) -> MarkerArray:
    sketch, site = Sketch(header), books.site
    for state, colour in ((OPEN, GREY), (RELEASED, AMBER)):
        picks = (pick for order in books.orders.values() for pick in order.picks)
        points = [pick.pose.point for pick in picks if pick.state == state][:_MOST_PICKS]
        sketch.points(f"{state} picks", Marker.SPHERE_LIST, points, (0.3, 0.3, 0.3), colour)
    for station in status.stations:
        colour = GREEN if station.open else RED
        for pose in site.stations[station.name].berths or [station.pose]:
            sketch.add("stations", Marker.CUBE, pose, (1.0, 1.0, 0.05), colour)
        sketch.label(station.name, station.pose)
    for pose in site.chargers.values():
        sketch.add("chargers", Marker.CYLINDER, pose, (0.8, 0.8, 0.02), AMBER)
    for pose in site.parking.values():
        sketch.add("parking", Marker.CYLINDER, pose, (0.8, 0.8, 0.02), GREY)
    gone = {robot.name for robot in traffic.robots if robot.state == OFF_FLOOR}
    poses = {}
    for robot in status.robots:
        if robot.pose is not None and robot.name not in gone:
            poses[robot.name] = robot.pose
            colour = RED if robot.state in TROUBLED else BLUE
            sketch.add("robots", Marker.ARROW, robot.pose, (0.8, 0.3, 0.3), colour)
            sketch.label(f"{robot.name}:{robot.load:.0f}/{robot.max_load:.0f}kg", robot.pose)
    add_traffic(sketch, traffic, poses)
    return sketch.message()
