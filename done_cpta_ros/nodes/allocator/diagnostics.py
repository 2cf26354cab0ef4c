"""The allocator's health and each robot's, for `/diagnostics`."""

from __future__ import annotations

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from std_msgs.msg import Header

from done_cpta_ros.dispatch.reports.fleet_status import FleetStatus
from done_cpta_ros.dispatch.reports.robot_state import TROUBLED


def diagnostics(
    node: str, status: FleetStatus, alarms: list[str], header: Header
) -> DiagnosticArray:
    figures = {
        "open_orders": status.open_orders,
        "open_picks": status.open_picks,
        "planning_seconds": status.planning_seconds,
        **status.throughput._asdict(),
    }
    entries = [
        DiagnosticStatus(
            level=DiagnosticStatus.ERROR if alarms else DiagnosticStatus.OK,
            name=f"{node}: dispatcher",
            message="; ".join(alarms) or "running",
            hardware_id=node,
            values=[KeyValue(key=key, value=f"{value:g}") for key, value in figures.items()],
        )
    ]
    entries += [
        DiagnosticStatus(
            level=DiagnosticStatus.WARN if robot.state in TROUBLED else DiagnosticStatus.OK,
            name=f"{node}: robot {robot.name}",
            message=f"{robot.state}: {robot.reason}" if robot.reason else robot.state,
            hardware_id=robot.name,
        )
        for robot in status.robots
    ]
    return DiagnosticArray(header=header, status=entries)
