"""The dispatcher's reports as messages."""

from __future__ import annotations

from collections.abc import Callable

from std_msgs.msg import Header

from done_cpta_ros.dispatch.reports import fleet_status, order_status
from done_cpta_ros.msg import FleetState, OrderStatus, PickStatus, RobotState, StationState
from done_cpta_ros.nodes.convert import fill_pose, point_msg, time_msg


def order_status_msg(
    status: order_status.OrderStatus, header: Header, on_clock: Callable[[float], float]
) -> OrderStatus:
    picks = [
        PickStatus(
            id=pick.id,
            state=pick.state,
            robot=pick.robot,
            position=point_msg(*pick.position),
            demand=float(pick.demand),
        )
        for pick in status.picks
    ]
    return OrderStatus(
        header=header,
        id=status.id,
        state=status.state,
        reason=status.reason,
        station=status.station,
        priority=status.priority,
        waited=float(status.waited),
        expected_delivery=time_msg(on_clock(status.expected_delivery)),
        due=time_msg(on_clock(status.due)),
        late=bool(status.late),
        stranded=float(status.stranded),
        surplus=float(status.surplus),
        picks=picks,
    )


def fleet_state_msg(status: fleet_status.FleetStatus, header: Header) -> FleetState:
    counters = ("accepted", "delivered", "cancelled", "failed", "rejected", "plans")
    stations = [
        StationState(
            name=station.name,
            position=point_msg(*station.pose.point),
            open=station.open,
            docks=station.docks,
            inbound=station.inbound,
        )
        for station in status.stations
    ]
    return FleetState(
        header=header,
        robots=[_robot_state_msg(robot) for robot in status.robots],
        stations=stations,
        open_orders=status.open_orders,
        open_picks=status.open_picks,
        planning_seconds=float(status.planning_seconds),
        **{name: status.counts[name] for name in counters},
        **status.throughput._asdict(),
    )


def _robot_state_msg(robot: fleet_status.RobotStatus) -> RobotState:
    message = RobotState(
        name=robot.name,
        state=robot.state,
        reason=robot.reason,
        has_pose=robot.pose is not None,
        max_load=float(robot.max_load),
        load=float(robot.load),
        speed=float(robot.speed),
        battery=float(robot.battery),
        paused=robot.paused,
        stops=robot.stops,
        free_in=float(robot.free_in),
    )
    if robot.pose is not None:
        fill_pose(message.pose, robot.pose)
    return message
