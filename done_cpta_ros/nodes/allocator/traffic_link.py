"""The topics and services by which traffic is watched and steered."""

from __future__ import annotations

import math
from collections.abc import Iterable

from rclpy.node import Node
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.traffic import report
from done_cpta_ros.dispatch.traffic.desk import Desk
from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.graph import LaneGraph
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.msg import AreaState, Lanes, RobotTraffic, TrafficState
from done_cpta_ros.nodes import qos
from done_cpta_ros.nodes.allocator.services import Services
from done_cpta_ros.nodes.allocator.traffic_markers import lane_markers
from done_cpta_ros.srv import SetArea, TakeOffFloor
from done_cpta_ros.traffic.traps import find_traps

_MOST_TRAPS = 10  # in the log


class TrafficLink:
    """Without lanes, `lanes` is empty and `traffic_state` has only the site's areas."""

    def __init__(self, node: Node, dispatcher: Dispatcher, services: Services) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._shown: object = None
        self._lanes = node.create_publisher(Lanes, "lanes", qos.LATCHED)
        self._drawn = node.create_publisher(MarkerArray, "lane_markers", qos.LATCHED)
        self._state = node.create_publisher(TrafficState, "traffic_state", qos.LATCHED)
        services.command(SetArea, "set_area", self._set_area)
        services.command(
            TakeOffFloor, "take_off_floor", lambda ask: dispatcher.take_off_floor(ask.robot)
        )

    def publish(self, header: Header) -> None:
        books, desk = self._dispatcher.books, self._dispatcher.traffic
        if fresh := books.site is not self._shown:
            self._shown, lanes = books.site, books.site.lanes
            self._lanes.publish(_lanes(lanes.graph, desk, header) if lanes and desk else Lanes())
            refuges = desk.control.planner.refuges if desk else ()
            self._drawn.publish(lane_markers(lanes.graph if lanes else None, refuges, header))
            for trap in [trap for trap in find_traps(books.site) if trap.error][:_MOST_TRAPS]:
                self._node.get_logger().warning(trap.text)
        if fresh or (desk and self._state.get_subscription_count()):
            self._state.publish(_state(report.traffic_state(books, desk), header))

    def _set_area(self, request: SetArea.Request) -> None:
        values = list(request.polygon)
        if len(values) % 2:
            raise InputError(f"the polygon has {len(values)} numbers; each corner takes x and y")
        corners = list(zip(values[::2], values[1::2], strict=True))
        self._dispatcher.set_area(request.area, request.open, corners)


def _lanes(graph: LaneGraph, desk: Desk, header: Header) -> Lanes:
    return Lanes(
        header=header,
        x=[float(x) for x, _ in graph.points],
        y=[float(y) for _, y in graph.points],
        starts=[lane.start for lane in graph.lanes],
        ends=[lane.end for lane in graph.lanes],
        speeds=[_limit(lane.speed) for lane in graph.lanes],
        against=[lane.against for lane in graph.lanes],
        refuges=_flat(desk.control.planner.refuges),
    )


def _state(state: report.TrafficState, header: Header) -> TrafficState:
    return TrafficState(
        header=header,
        robots=[
            RobotTraffic(
                name=robot.name,
                state=robot.state,
                waiting_for=robot.waiting_for,
                held=_flat(robot.held),
                reach=float(robot.reach),
                ahead=_flat(robot.ahead),
                waited=robot.waited,
            )
            for robot in state.robots
        ],
        areas=[
            AreaState(
                name=name,
                polygon=_flat(area.polygon),
                speed=_limit(area.speed),
                closed=closed,
                fixed=fixed,
            )
            for name, area, closed, fixed in state.areas
        ],
        lost_x=[float(x) for (x, _), _ in state.lost],
        lost_y=[float(y) for (_, y), _ in state.lost],
        lost_seconds=[seconds for _, seconds in state.lost],
    )


def _flat(points: Iterable[Point]) -> list[float]:
    return [float(value) for point in points for value in point]


def _limit(speed: float) -> float:
    return min(float(speed), 1e6) if speed < math.inf else 0.0
