"""Between messages and the plain values that the allocator and its robots exchange."""

from __future__ import annotations

import math

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point
from geometry_msgs.msg import Pose as PoseMsg
from std_msgs.msg import Header

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport, RouteStop, RouteUpdate, StopReport
from done_cpta_ros.msg import Order, Pick, RobotCapacity, Route, Stop, StopResult

_LAST_SECOND = 2**31 - 1


def seconds(stamp: Time) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def time_msg(time: float) -> Time:
    """Zero for a time that a stamp cannot hold, such as inf."""
    if not 0 < time < _LAST_SECOND:
        return Time()
    return Time(sec=int(time), nanosec=int(time % 1 * 1e9))


def point_msg(x: float, y: float) -> Point:
    return Point(x=float(x), y=float(y))


def pose_from(message: PoseMsg) -> Pose:
    q = message.orientation
    return Pose(message.position.x, message.position.y, yaw_of(q.x, q.y, q.z, q.w))


def yaw_of(x: float, y: float, z: float, w: float) -> float:
    """The quaternion need not be of unit length, and one of all zeros faces along x."""
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


def fill_pose(message: PoseMsg, pose: Pose) -> None:
    """In place: making a nested message costs several times as much as filling one."""
    message.position.x, message.position.y = float(pose.x), float(pose.y)
    if pose.yaw or message.orientation.z:
        message.orientation.z = math.sin(pose.yaw / 2)
        message.orientation.w = math.cos(pose.yaw / 2)


def order_from(message: Order) -> OrderRequest:
    picks = tuple(
        PickRequest(pick.demand, pick.position.x, pick.position.y, pick.location, pick.id)
        for pick in message.picks
    )
    return OrderRequest(message.id, picks, message.station, message.priority, message.due_in)


def order_msg(order: OrderRequest) -> Order:
    picks = [
        Pick(
            id=pick.id,
            location=pick.location,
            position=point_msg(pick.x, pick.y),
            demand=float(pick.demand),
        )
        for pick in order.picks
    ]
    return Order(
        id=order.id,
        picks=picks,
        station=order.station,
        priority=order.priority,
        due_in=float(order.due_in),
    )


def route_from(message: Route) -> RouteUpdate:
    stops = tuple(
        RouteStop(
            stop.id,
            stop.kind,
            stop.target,
            tuple(stop.orders),
            pose_from(stop.pose),
            stop.load_change,
            stop.eta,
            stop.released,
            stop.location,
        )
        for stop in message.stops
    )
    return RouteUpdate(message.robot, message.revision, stops, tuple(message.called_off))


def route_msg(route: RouteUpdate, header: Header) -> Route:
    return Route(
        header=header,
        robot=route.robot,
        revision=route.revision,
        stops=[stop_msg(stop) for stop in route.stops],
        called_off=list(route.called_off),
    )


def stop_msg(stop: RouteStop) -> Stop:
    message = Stop(
        id=stop.id,
        kind=stop.kind,
        target=stop.target,
        orders=list(stop.orders),
        load_change=float(stop.load_change),
        eta=float(stop.eta),
        released=stop.released,
        location=stop.location,
    )
    fill_pose(message.pose, stop.pose)
    return message


def result_from(message: StopResult) -> StopReport:
    """An empty outcome means done, so that `{stop_id: ...}` alone reports a stop."""
    if message.outcome not in (StopResult.DONE, StopResult.FAILED, ""):
        raise InputError(f"outcome is {message.outcome[:40]!r}; it must be done or failed")
    return StopReport(message.stop_id, message.outcome != StopResult.FAILED, message.reason)


def result_msg(report: StopReport) -> StopResult:
    outcome = StopResult.DONE if report.done else StopResult.FAILED
    return StopResult(stop_id=report.stop_id, outcome=outcome, reason=report.reason)


def capacity_from(message: RobotCapacity) -> CapacityReport:
    return CapacityReport(message.max_load, message.load, message.speed, message.paused)


def capacity_msg(report: CapacityReport) -> RobotCapacity:
    return RobotCapacity(
        max_load=float(report.max_load),
        load=float(report.load),
        speed=float(report.speed),
        paused=report.paused,
    )
